import { CONTAINER_GETTERS } from './container-methods';
import { CONTEXT_USERS } from './injection-context';
import { RXJS_COMBINERS, RXJS_OPERATORS } from './operators';
import { ANGULAR_CORE, BUILT_IN, CDK, MATERIAL, RXJS, UNTIL_DESTROY } from './packages';
import { type Row, words } from './rows';

export type CallEffect =
  /** It changes nothing, and may call the functions that it is given before it returns. */
  | 'reads'
  /** It changes nothing, and does not call the functions that it is given yet. */
  | 'builds'
  /** It changes nothing, and calls the functions that it is given both at once and later. */
  | 'keeps'
  /** It cancels a timer or takes a listener off. */
  | 'releases'
  /** It changes some state, and may call the functions that it is given, but no listener. */
  | 'changes'
  /** It changes some state, and calls the functions that it is given later, if ever. */
  | 'schedules';

export interface CallRow extends Row {
  readonly effect: CallEffect;
}

const builtIn = (effect: CallEffect, holders: string, names?: string): CallRow => ({
  library: BUILT_IN,
  effect,
  ...(holders && { holders: words(holders) }),
  ...(names && { names: words(names) }),
});

const member = (library: string, effect: CallEffect, holders: string, names: string): CallRow => ({
  ...builtIn(effect, holders, names),
  library,
});

const FORMS = '@angular/forms';
const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array
  Uint32Array Float32Array Float64Array`;
const COLLECTIONS = `Array ReadonlyArray Map ReadonlyMap Set ReadonlySet WeakMap WeakSet FormData
  URLSearchParams ${TYPED_ARRAYS}`;

/**
 * The calls, constructors and setters that run none of the application's listeners before they
 * return. Any other call into a library may do anything.
 */
export const CALLS: readonly CallRow[] = [
  builtIn(
    'schedules',
    '',
    `setTimeout setInterval queueMicrotask requestAnimationFrame requestIdleCallback
    addEventListener then catch finally fetch`,
  ),
  builtIn(
    'releases',
    '',
    'clearTimeout clearInterval cancelAnimationFrame cancelIdleCallback removeEventListener',
  ),
  builtIn(
    'releases',
    'ResizeObserver MutationObserver IntersectionObserver',
    'disconnect unobserve',
  ),
  builtIn(
    'changes',
    COLLECTIONS,
    'push pop shift unshift splice sort reverse fill copyWithin add set append delete clear length',
  ),
  builtIn('reads', COLLECTIONS),
  builtIn(
    'reads',
    'NodeList NodeListOf HTMLCollection HTMLCollectionOf DOMRect DOMRectReadOnly',
    'forEach item toJSON',
  ),
  builtIn(
    'reads',
    '',
    `${TYPED_ARRAYS} ArrayBuffer FormData Blob TypeError RangeError Symbol BigInt`,
  ),
  builtIn('builds', '', 'Event CustomEvent AbortController matchMedia elementFromPoint getContext'),
  builtIn('reads', 'Crypto DateTimeFormat NumberFormat Collator TextEncoder TextDecoder'),
  // The browser fires the events for these in a later task.
  builtIn(
    'changes',
    '',
    'scroll scrollTo scrollBy scrollIntoView scrollTop scrollLeft sendBeacon postMessage',
  ),
  builtIn('changes', 'History', 'back forward go'),
  builtIn('changes', 'HTMLMediaElement', 'play pause load'),
  builtIn(
    'changes',
    `CanvasRect CanvasDrawPath CanvasPath CanvasState CanvasText CanvasTransform CanvasDrawImage
    WebGLRenderingContextBase WebGLRenderingContextOverloads WebGL2RenderingContextBase
    WebGL2RenderingContextOverloads`,
  ),
  builtIn('changes', 'ObjectConstructor', 'freeze seal'),
  builtIn('reads', 'ObjectConstructor', 'keys values entries fromEntries is hasOwn create'),
  builtIn(
    'changes',
    'Date',
    `setTime setDate setMonth setFullYear setHours setMinutes setSeconds setMilliseconds setUTCDate
    setUTCMonth setUTCFullYear setUTCHours setUTCMinutes setUTCSeconds setUTCMilliseconds`,
  ),
  builtIn('changes', 'Performance', 'mark measure clearMarks clearMeasures clearResourceTimings'),
  builtIn('reads', 'Performance', 'now getEntries getEntriesByName getEntriesByType'),
  builtIn(
    'reads',
    `String StringConstructor Number NumberConstructor Boolean Math JSON RegExp Object Date
    DateConstructor ArrayConstructor PromiseConstructor IteratorObject`,
  ),
  builtIn(
    'reads',
    '',
    `String Number Boolean Array Map Set WeakMap WeakSet Date RegExp Error Promise URL
    URLSearchParams parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI
    decodeURIComponent structuredClone atob btoa getComputedStyle getBoundingClientRect getItem
    querySelector querySelectorAll getElementById getElementsByTagName getElementsByClassName
    getAttribute hasAttribute contains closest`,
  ),
  builtIn('builds', '', 'bind ResizeObserver MutationObserver IntersectionObserver'),
  builtIn(
    'changes',
    `Console Storage DOMTokenList CSSStyleDeclaration CSSStyleDeclarationBase ResizeObserver MutationObserver
    IntersectionObserver WebSocket EventSource Worker BroadcastChannel MediaStreamTrack`,
  ),
  builtIn(
    'changes',
    '',
    `setAttribute removeAttribute createElement preventDefault stopPropagation revokeObjectURL
    createObjectURL removeListener`,
  ),

  member(ANGULAR_CORE, 'builds', '', 'signal computed linkedSignal EventEmitter asReadonly'),
  member(ANGULAR_CORE, 'builds', '', 'takeUntilDestroyed'),
  member(ANGULAR_CORE, 'reads', '', 'untracked isDevMode'),
  member(ANGULAR_CORE, 'reads', 'NgZone', 'run runGuarded runOutsideAngular'),
  member(ANGULAR_CORE, 'reads', 'QueryList', 'forEach map filter find some get toArray'),
  member(ANGULAR_CORE, 'builds', 'ChangeDetectorRef', 'markForCheck detach reattach'),
  member(ANGULAR_CORE, 'schedules', '', 'effect afterNextRender afterEveryRender onDestroy listen'),
  member(
    ANGULAR_CORE,
    'changes',
    'Renderer2',
    'addClass removeClass setStyle removeStyle setAttribute removeAttribute',
  ),
  member('@angular/common', 'reads', '', 'isPlatformBrowser isPlatformServer formatDate'),
  member(
    '@angular/common',
    'builds',
    'HttpClient',
    'get head options jsonp post put patch delete request',
  ),
  member(
    '@angular/common',
    'builds',
    'HttpParams HttpHeaders',
    'set append appendAll delete get getAll has keys toString',
  ),
  member('@angular/common', 'builds', '', 'HttpParams HttpHeaders HttpContext'),
  member('@angular/platform-browser', 'changes', 'Title Meta', ''),
  member('@angular/platform-browser', 'reads', 'DomSanitizer', ''),
  member(FORMS, 'reads', '', 'get getRawValue hasError getError at contains'),
  member(FORMS, 'keeps', '', 'FormControl FormGroup FormArray control group array'),
  member(FORMS, 'builds', 'Validators', ''),
  member(FORMS, 'schedules', '', 'setValidators addValidators removeValidators clearValidators'),
  member(CDK, 'reads', '', 'coerceBooleanProperty coerceNumberProperty'),

  member(
    CDK,
    'reads',
    'BreakpointObserver SelectionModel',
    'isMatched isSelected isEmpty hasValue',
  ),
  member(CDK, 'builds', 'BreakpointObserver', 'observe'),
  member(MATERIAL, 'changes', 'MatPaginator', 'pageIndex pageSize length'),
  // It starts the animation, at whose end the listeners run.
  member(MATERIAL, 'changes', 'MatSnackBar MatSnackBarRef', 'dismiss'),
  member(MATERIAL, 'builds', 'MatDialogRef MatSnackBarRef', 'afterClosed afterDismissed onAction'),
  member(
    '@angular/router',
    'reads',
    'Router',
    'createUrlTree serializeUrl parseUrl isActive getCurrentNavigation',
  ),
  member('@angular/router', 'reads', 'ParamMap', 'get getAll has'),
  member('@angular/common', 'reads', 'Location', 'path prepareExternalUrl'),
  member(
    '@angular/common',
    'reads',
    'DatePipe DecimalPipe CurrencyPipe PercentPipe TitleCasePipe',
    'transform',
  ),
  member('@angular/common', 'reads', '', 'formatNumber formatCurrency formatPercent'),
  member('@ngx-translate/core', 'reads', '', 'instant'),
  ...words('@jsverse/transloco @ngneat/transloco').map((library) =>
    member(library, 'reads', '', 'translate getActiveLang'),
  ),
  member('@ngxs/store', 'reads', 'Store', 'selectSnapshot snapshot'),
  member('@ngrx/store', 'builds', '', 'select createSelector createFeatureSelector'),
  ...words('backbone jointjs jquery leaflet mapbox-gl maplibre-gl echarts socket.io-client').map(
    (library) => member(library, 'schedules', '', 'off'),
  ),
  ...words('node electron eventemitter3 i18next').map((library) =>
    member(library, 'releases', '', 'off removeListener'),
  ),
  member('ol', 'releases', '', 'un unByKey'),
  // These await a lock before they fire any event.
  member(
    '@ionic/core',
    'changes',
    'IonLoading IonToast IonAlert IonActionSheet IonPopover',
    'dismiss',
  ),
  member('mousetrap', 'schedules', '', 'bind unbind'),
  member(
    '@datorama/akita',
    'reads',
    '',
    'getValue getAll getEntity getActive getActiveId hasEntity',
  ),
  ...words('lodash lodash-es').flatMap((library) => [
    member(library, 'schedules', '', 'debounce throttle defer delay once memoize'),
    member(
      library,
      'changes',
      '',
      'uniqueId assign defaults defaultsDeep extend merge mergeWith set unset remove pull pullAll reverse',
    ),
    member(
      library,
      'reads',
      '',
      `camelCase capitalize chunk clamp clone cloneDeep compact concat countBy difference
      differenceBy drop each endsWith every filter find findIndex findLast first flatMap flatten
      flattenDeep forEach get groupBy has head includes indexOf intersection isArray isBoolean isDate
      isEmpty isEqual isFinite isFunction isInteger isNaN isNil isNull isNumber isObject
      isPlainObject isString isUndefined kebabCase keyBy keys last map mapKeys mapValues max maxBy min
      minBy omit omitBy orderBy partition pick pickBy range reduce reject round size slice snakeCase
      some sortBy startCase startsWith sum sumBy take toNumber toString trim union unionBy uniq
      uniqBy upperFirst values without zip`,
    ),
  ]),
  member('uuid', 'reads', '', 'v1 v3 v4 v5 v6 v7 validate version parse stringify'),
  // Only the objects of Day.js and Luxon never change. Each of these packages has global settings.
  member('dayjs', 'reads', 'Dayjs', ''),
  member('dayjs', 'reads', '', 'dayjs unix isDayjs utc duration'),
  member('luxon', 'reads', 'DateTime Duration Interval Info', ''),
  member(
    'moment',
    'reads',
    'Moment',
    `clone diff format from fromNow calendar isAfter isBefore isBetween isSame isSameOrAfter
    isSameOrBefore isValid toDate toISOString toJSON unix valueOf`,
  ),
  member('moment', 'changes', 'Moment', ''),
  member(
    'moment',
    'reads',
    'Duration',
    'as asDays asHours asMinutes asSeconds asMilliseconds humanize',
  ),
  member('moment', 'reads', '', 'moment utc unix duration isMoment isDate min max'),
  member(
    'date-fns',
    'reads',
    '',
    `add addDays addHours addMinutes addMonths addSeconds addYears compareAsc compareDesc differenceInDays
    differenceInHours differenceInMilliseconds differenceInMinutes differenceInSeconds endOfDay endOfMonth format
    formatDistance formatDistanceToNow formatISO getTime isAfter isBefore isEqual isSameDay isToday isValid parse
    parseISO startOfDay startOfMonth startOfWeek sub subDays subHours subMinutes subMonths`,
  ),
  member(UNTIL_DESTROY, 'builds', '', 'untilDestroyed'),
  member(RXJS, 'reads', '', 'getValue isObservable noop identity'),
  member(
    RXJS,
    'builds',
    '',
    `pipe asObservable of throwError timer interval fromEvent range Observable Subject
    BehaviorSubject ReplaySubject AsyncSubject Subscription
    ${[...Object.keys(RXJS_OPERATORS), ...Object.keys(RXJS_COMBINERS)].join(' ')}`,
  ),
];

/** Calls that run `methods` of a service which the application may replace, by one of the `tokens`. */
export const EXTENSION_POINTS: readonly (Row & Record<'tokens' | 'methods', readonly string[]>)[] =
  [
    {
      library: '@ngx-translate/core',
      names: ['instant'],
      tokens:
        words(`MissingTranslationHandler missingTranslationHandler provideMissingTranslationHandler TranslateParser
      TranslateDefaultParser provideTranslateParser`),
      methods: words('handle interpolate'),
    },
    ...words('@jsverse/transloco @ngneat/transloco').map((library) => ({
      library,
      names: ['translate'],
      tokens: words(
        'TRANSLOCO_MISSING_HANDLER provideTranslocoMissingHandler TRANSLOCO_TRANSPILER provideTranslocoTranspiler',
      ),
      methods: words('handle transpile'),
    })),
    {
      library: '@angular/router',
      names: words('serializeUrl parseUrl isActive'),
      tokens: ['UrlSerializer'],
      methods: words('parse serialize'),
    },
    {
      library: '@angular/common',
      holders: ['Location'],
      tokens: ['LocationStrategy'],
      methods: words('path prepareExternalUrl'),
    },
  ];

/** These return a function that runs nothing but the functions that they were given. */
export const PURE_MAKERS: readonly Row[] = [
  { library: '@ngrx/store', names: words('createSelector createFeatureSelector createAction') },
  { library: FORMS, holders: ['Validators'] },
];

/** Functions of Angular that give a signal. */
export const SIGNAL_MAKERS = words(`signal computed linkedSignal toSignal input model required
  viewChild viewChildren contentChild contentChildren asReadonly selectSignal`);

/** Those whose signal runs their function when it is read. */
export const DERIVED_SIGNALS = words('computed linkedSignal');

/** Those that may make an output, which notifies the parent synchronously. */
export const OUTPUT_MAKERS = words('model output required');

/** These give a handle that only removes a listener, so releasing it runs no other code. */
export const INERT_HANDLES: readonly Row[] = [
  { library: RXJS, names: ['EMPTY'] },
  { library: ANGULAR_CORE, names: words('listen onDestroy') },
  { library: '@angular/platform-browser', names: ['addEventListener'] },
];

/** These give null or undefined if they find nothing, which the types of a lax project do not say. */
export const LOOK_UPS: readonly Row[] = [
  ...CONTAINER_GETTERS,
  { library: BUILT_IN, names: words('querySelector getElementById closest getItem getAttribute') },
];

/** These throw on a malformed text, outside an injection context, or once their injector is destroyed. */
export const THROWING_CALLS: readonly Row[] = [
  { library: BUILT_IN, holders: ['JSON'], names: ['parse'] },
  { library: BUILT_IN, names: words('decodeURI decodeURIComponent atob btoa URL BigInt') },
  { library: ANGULAR_CORE, holders: words('Injector EnvironmentInjector'), names: ['get'] },
  { library: ANGULAR_CORE, names: words('runInInjectionContext runInContext') },
  ...[...CONTEXT_USERS].flatMap(([name, { library, spare }]) =>
    spare?.by === 'destroy-ref' ? [] : { library, names: [name] },
  ),
];

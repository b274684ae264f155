import { ANGULAR_CORE, BUILT_IN, CDK, MATERIAL, RXJS } from './packages';
import { type Row, words } from './rows';

export type SourceKind =
  /** It emits all that it has, and ends, while it is being subscribed to. */
  | 'immediate'
  /** It emits once, in a later task or microtask, and completes. */
  | 'once'
  /** Like `once`, but subscribing starts work, and unsubscribing cancels it. */
  | 'request'
  /** It emits from a timer, without end. */
  | 'clock'
  /** It emits whenever code or the user triggers it. */
  | 'events'
  /** Like `events`, but it completes after the first. */
  | 'event'
  /** Nothing more is known of it, or unsubscribing does work of its own. */
  | 'foreign'
  | 'never';

export interface SourceRow extends Row {
  readonly kind: SourceKind;
  /**
   * What retains its subscribers: the application, the object that it is read from, its first
   * argument, or a connection that stays open until the stream is completed.
   */
  readonly retainer?: 'application' | 'receiver' | 'argument' | 'connection';
  /** Nothing completes it, not even the destruction of its object. */
  readonly neverCompletes?: true;
  /** With an argument at this position, the call may give another kind of stream. */
  readonly unlessGiven?: number;
  /** Angular completes it among the DestroyRef callbacks. */
  readonly completesOnDestroy?: true;
  /** It never emits synchronously during a call. */
  readonly isAsync?: true;
  /** It replays no value to a new subscriber. */
  readonly hasNoFirstValue?: true;
  /** Only a click, a key or the like makes it emit. */
  readonly isFromTheUser?: true;
  /** Only the user, Angular's check of its view, and these methods of its object make it emit. */
  readonly emittedBy?: readonly string[];
  /** The request only reads, so cancelling it loses no work. */
  readonly isRead?: true;
}

const OF_THE_APPLICATION = { kind: 'events', retainer: 'application' } as const;
const OF_THE_RECEIVER = { kind: 'events', retainer: 'receiver' } as const;
const HTTP = { library: '@angular/common', holders: ['HttpClient'], kind: 'request' } as const;

const applicationWide = (library: string, holders: string, names: string): SourceRow => ({
  library,
  ...(holders && { holders: words(holders) }),
  names: words(names),
  ...OF_THE_APPLICATION,
});

/** The streams that libraries make. A stream with no row is of an unknown kind. */
export const SOURCES: readonly SourceRow[] = [
  { library: RXJS, names: words('of EMPTY empty throwError range pairs'), kind: 'immediate' },
  { library: RXJS, names: words('NEVER never'), kind: 'never' },
  {
    library: RXJS,
    names: words('interval animationFrames'),
    kind: 'clock',
    retainer: 'application',
  },
  { library: RXJS, names: ['timer'], kind: 'once' },
  {
    library: RXJS,
    names: ['fromEvent'],
    kind: 'events',
    retainer: 'argument',
    neverCompletes: true,
    hasNoFirstValue: true,
  },
  { library: RXJS, names: ['webSocket'], kind: 'foreign', retainer: 'connection' },
  { library: RXJS, names: words('ajax fromFetch'), kind: 'request' },
  { library: RXJS, names: words('firstValueFrom lastValueFrom toPromise'), kind: 'once' },
  { library: BUILT_IN, holders: words('Promise PromiseConstructor'), kind: 'once' },
  { library: BUILT_IN, names: words('Promise fetch'), kind: 'once' },

  { ...HTTP, names: words('get head options jsonp'), isRead: true },
  { ...HTTP, names: words('post put patch delete request') },
  {
    library: ANGULAR_CORE,
    names: words('toObservable outputToObservable'),
    ...OF_THE_RECEIVER,
    completesOnDestroy: true,
  },
  {
    library: ANGULAR_CORE,
    names: ['changes'],
    ...OF_THE_RECEIVER,
    completesOnDestroy: true,
    emittedBy: ['notifyOnChanges'],
  },
  applicationWide(ANGULAR_CORE, '', 'onStable onUnstable onMicrotaskEmpty onError isStable'),
  {
    library: '@angular/forms',
    names: words('valueChanges statusChanges events ngSubmit'),
    neverCompletes: true,
    hasNoFirstValue: true,
    ...OF_THE_RECEIVER,
  },
  {
    library: '@angular/router',
    holders: ['Router'],
    names: ['events'],
    hasNoFirstValue: true,
    ...OF_THE_APPLICATION,
  },
  {
    library: '@angular/router',
    names: words('params paramMap queryParams queryParamMap data url fragment title'),
    neverCompletes: true,
    isAsync: true,
    ...OF_THE_RECEIVER,
  },
  { ...applicationWide(CDK, 'BreakpointObserver', 'observe'), isAsync: true },
  { library: CDK, holders: ['ContentObserver'], names: ['observe'], isAsync: true, kind: 'events' },
  { ...applicationWide(CDK, 'DragDropRegistry', 'pointerMove pointerUp'), isFromTheUser: true },
  applicationWide(
    CDK,
    'ScrollDispatcher ViewportRuler Directionality',
    'scrolled ancestorScrolled change',
  ),
  { library: CDK, holders: ['SelectionModel'], names: ['changed'], kind: 'events' },
  { library: CDK, holders: ['FocusMonitor'], names: ['monitor'], kind: 'events' },
  {
    library: CDK,
    holders: ['OverlayRef'],
    names: words('backdropClick keydownEvents outsidePointerEvents'),
    kind: 'events',
  },
  {
    library: MATERIAL,
    holders: ['MatSort'],
    names: ['sortChange'],
    kind: 'events',
    emittedBy: ['sort'],
  },
  {
    library: MATERIAL,
    holders: ['MatPaginator'],
    names: ['page'],
    kind: 'events',
    emittedBy: words('nextPage previousPage firstPage lastPage _changePageSize'),
  },
  applicationWide(CDK, 'InputModalityDetector', 'modalityChanged modalityDetected'),
  applicationWide(MATERIAL, 'MatDialog', 'afterOpened afterAllClosed'),
  applicationWide(MATERIAL, 'DateAdapter NativeDateAdapter', 'localeChanges'),
  applicationWide(
    MATERIAL,
    'MatPaginatorIntl MatSortHeaderIntl MatDatepickerIntl MatStepperIntl',
    'changes',
  ),
  applicationWide(
    '@angular/service-worker',
    '',
    'versionUpdates unrecoverable messages notificationClicks subscription',
  ),
  applicationWide('@angular/flex-layout', 'MediaObserver', 'media$'),
  // An injected object that is itself a stream is listed under the name of its class.
  { library: '@angular/common', names: ['Location'], kind: 'foreign', retainer: 'application' },
  applicationWide('@ngrx/store', '', 'Store ActionsSubject ScannedActionsSubject'),
  {
    library: '@datorama/akita',
    names: words(
      'select selectAll selectActive selectActiveId selectEntity selectMany selectFirst selectLast selectCount selectLoading selectError',
    ),
    ...OF_THE_RECEIVER,
  },
  applicationWide(
    '@angular/fire',
    '',
    'authState user idToken valueChanges snapshotChanges collectionData docData',
  ),
  {
    library: '@ng-bootstrap/ng-bootstrap',
    holders: ['NgbModalRef', 'NgbOffcanvasRef', ''],
    names: words('closed dismissed'),
    kind: 'event',
  },
  { library: '@angular/router', names: words('navigate navigateByUrl'), kind: 'once' },
  { library: '@ngrx/effects', names: ['Actions'], ...OF_THE_APPLICATION },
  // `Select` decorates a field, which then holds the stream.
  { library: '@ngxs/store', names: words('Actions Select'), ...OF_THE_APPLICATION },
  { library: '@ngrx/component-store', names: words('select state$'), ...OF_THE_RECEIVER },
  // In a fixed language, a translation completes.
  ...['@jsverse/transloco', '@ngneat/transloco'].flatMap((library) => [
    { library, names: words('langChanges$ events$'), ...OF_THE_APPLICATION },
    {
      library,
      names: words('selectTranslate selectTranslateObject'),
      unlessGiven: 2,
      ...OF_THE_APPLICATION,
    },
    { library, names: ['selectTranslation'], unlessGiven: 0, ...OF_THE_APPLICATION },
  ]),
  {
    library: MATERIAL,
    names: words('afterClosed beforeClosed afterDismissed onAction'),
    kind: 'event',
  },
  { library: '@ngrx/store', holders: ['Store'], names: ['select'], ...OF_THE_APPLICATION },
  { library: '@ngxs/store', holders: ['Store'], names: ['select'], ...OF_THE_APPLICATION },
  applicationWide(
    '@ngx-translate/core',
    '',
    'onLangChange onTranslationChange onDefaultLangChange onFallbackLangChange stream getStreamOnTranslationChange',
  ),
  { library: '@ngx-translate/core', names: words('get use getTranslation'), kind: 'event' },
];

/** The classes whose instances are streams that their owner emits on. */
export const SUBJECTS: readonly Row[] = [
  { library: RXJS, names: words('Subject BehaviorSubject ReplaySubject AsyncSubject') },
  { library: ANGULAR_CORE, names: ['EventEmitter'] },
];

/** These subscribe to the stream that their function returns, and hand it to no other code. */
export const EFFECT_MAKERS: readonly Row[] = [
  { library: '@ngrx/effects', names: ['createEffect'] },
  { library: '@ngneat/effects', names: ['createEffect'] },
  { library: '@ngrx/component-store', names: ['effect'] },
];

/** The pipes and inputs of NgRx and RxAngular that subscribe to a stream as `async` does. */
export const SUBSCRIBING_PIPES = words('ngrxPush push');
export const SUBSCRIBING_INPUTS = words('ngrxLet rxLet rxIf rxForOf');

export const SCHEDULERS: readonly Row[] = [
  {
    library: RXJS,
    names: words('async asap queue animationFrame').flatMap((name) => [name, `${name}Scheduler`]),
  },
];

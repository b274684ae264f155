import { ANGULAR_CORE, UNTIL_DESTROY } from './packages';
import { words } from './rows';

/** What an operator does besides handing on each value and the end of its source. */
export type Trait =
  /** It can emit as its source completes. */
  | 'flushes'
  /** It can raise an error as its source completes. */
  | 'fails'
  /** It can subscribe to something as its source completes. */
  | 'continues'
  /** It can subscribe to its own source again, or late. */
  | 'resubscribes'
  /** It can go on after its source has completed. */
  | 'outlives'
  /** It never emits a value synchronously as it receives one. */
  | 'defers'
  /** It completes after a number of values. */
  | 'limits'
  /** It can complete while its source goes on. */
  | 'stops'
  /** It stays subscribed to its source when its own subscribers leave. */
  | 'keepsSource'
  /** It subscribes to its arguments. */
  | 'joins'
  /** It subscribes to what its function returns. */
  | 'projects'
  /** What its function returns may also be a list of streams. */
  | 'projectsLists'
  /** It subscribes to the values of its source. */
  | 'flattens'
  /**
   * Its other streams only control it, as the notifier of `takeUntil` does. Their values are
   * dropped.
   */
  | 'isSteered'
  /** It subscribes to the other streams on some notification, and not at the start. */
  | 'joinsLate'
  /** It acts on an error of its source. */
  | 'catches'
  /** It emits on a timer of its own. */
  | 'ticks';

type Rows = Readonly<Record<string, readonly Trait[] | undefined>>;

const PLAIN = [] as const;
const FLUSHES = ['flushes'] as const;
const MAPS = ['projects', 'joinsLate', 'outlives'] as const;
const MAPS_TO = ['joins', 'joinsLate', 'outlives'] as const;
const FLATTENS = ['flattens', 'outlives'] as const;
const COLLECTS = ['flattens', 'outlives', 'continues', 'flushes'] as const;
const JOINS = ['joins', 'outlives'] as const;
const APPENDS = ['joins', 'joinsLate', 'outlives', 'continues', 'flushes'] as const;
const TIMED_BY = ['projects', 'joinsLate', 'isSteered'] as const;
const READS_OTHERS = [...TIMED_BY, 'projectsLists'] as const;
const PUBLISHES = ['keepsSource', 'projects'] as const;

/** Every operator that RxJS exports. */
export const RXJS_OPERATORS: Rows = {
  audit: [...TIMED_BY, 'outlives'],
  auditTime: ['defers', 'outlives'],
  buffer: ['joins', 'isSteered', 'flushes'],
  bufferCount: FLUSHES,
  bufferTime: ['flushes', 'ticks'],
  bufferToggle: ['joins', ...TIMED_BY, 'flushes'],
  bufferWhen: [...TIMED_BY, 'flushes'],
  catchError: [...MAPS, 'catches'],
  combineAll: COLLECTS,
  combineLatest: JOINS,
  combineLatestAll: COLLECTS,
  combineLatestWith: JOINS,
  concat: APPENDS,
  concatAll: FLATTENS,
  concatMap: MAPS,
  concatMapTo: MAPS_TO,
  concatWith: APPENDS,
  connect: ['projects', 'outlives', 'continues', 'flushes'],
  count: FLUSHES,
  debounce: [...TIMED_BY, 'flushes'],
  debounceTime: ['defers', 'flushes'],
  defaultIfEmpty: FLUSHES,
  delay: ['defers', 'outlives'],
  delayWhen: [...TIMED_BY, 'joins', 'outlives'],
  dematerialize: ['stops'],
  distinct: ['joins', 'isSteered'],
  distinctUntilChanged: PLAIN,
  distinctUntilKeyChanged: PLAIN,
  elementAt: ['limits', 'flushes', 'fails'],
  endWith: FLUSHES,
  every: ['stops', 'flushes'],
  exhaust: FLATTENS,
  exhaustAll: FLATTENS,
  exhaustMap: MAPS,
  expand: MAPS,
  filter: PLAIN,
  finalize: PLAIN,
  find: ['limits', 'flushes'],
  findIndex: ['limits', 'flushes'],
  first: ['limits', 'flushes', 'fails'],
  flatMap: MAPS,
  // Each group completes with the source, which notifies the group's own subscribers.
  groupBy: FLUSHES,
  ignoreElements: PLAIN,
  isEmpty: ['limits', 'flushes'],
  last: ['flushes', 'fails'],
  map: PLAIN,
  mapTo: PLAIN,
  materialize: ['flushes', 'catches'],
  max: FLUSHES,
  merge: JOINS,
  mergeAll: FLATTENS,
  mergeMap: MAPS,
  mergeMapTo: MAPS_TO,
  mergeScan: MAPS,
  mergeWith: JOINS,
  min: FLUSHES,
  multicast: [...PUBLISHES, 'flushes'],
  observeOn: ['outlives'],
  onErrorResumeNext: [...APPENDS, 'catches'],
  onErrorResumeNextWith: [...APPENDS, 'catches'],
  pairwise: PLAIN,
  partition: PLAIN,
  pluck: PLAIN,
  publish: PUBLISHES,
  publishBehavior: ['keepsSource'],
  publishLast: ['keepsSource', 'flushes'],
  publishReplay: PUBLISHES,
  race: JOINS,
  raceWith: JOINS,
  reduce: FLUSHES,
  refCount: PLAIN,
  repeat: ['resubscribes', 'outlives', 'continues', 'flushes'],
  repeatWhen: [...TIMED_BY, 'resubscribes', 'outlives', 'continues', 'flushes'],
  retry: ['resubscribes', 'catches'],
  retryWhen: [...TIMED_BY, 'resubscribes', 'catches'],
  sample: ['joins', 'isSteered'],
  sampleTime: ['defers'],
  scan: PLAIN,
  sequenceEqual: [...JOINS, 'stops', 'flushes'],
  share: PLAIN,
  shareReplay: ['keepsSource'],
  single: ['flushes', 'fails'],
  skip: PLAIN,
  skipLast: PLAIN,
  skipUntil: ['joins', 'isSteered'],
  skipWhile: PLAIN,
  startWith: PLAIN,
  subscribeOn: ['resubscribes'],
  switchAll: FLATTENS,
  switchMap: MAPS,
  switchMapTo: MAPS_TO,
  switchScan: MAPS,
  take: ['limits'],
  takeLast: FLUSHES,
  takeUntil: ['joins', 'isSteered', 'stops'],
  takeWhile: ['stops'],
  tap: PLAIN,
  throttle: [...TIMED_BY, 'outlives'],
  throttleTime: ['outlives'],
  throwIfEmpty: ['fails'],
  timeInterval: PLAIN,
  timeout: ['stops', 'ticks'],
  timeoutWith: [...MAPS_TO, 'stops', 'ticks'],
  timestamp: PLAIN,
  toArray: FLUSHES,
  window: ['joins', 'isSteered', 'flushes'],
  windowCount: FLUSHES,
  windowTime: ['flushes', 'ticks'],
  windowToggle: ['joins', ...TIMED_BY, 'flushes'],
  windowWhen: [...TIMED_BY, 'flushes'],
  withLatestFrom: ['joins'],
  zip: [...JOINS, 'stops'],
  zipAll: COLLECTS,
  zipWith: [...JOINS, 'stops'],
};

/** The functions of RxJS that make a stream of other streams. Each of those counts as a source. */
export const RXJS_COMBINERS: Rows = {
  combineLatest: JOINS,
  concat: APPENDS,
  connectable: ['joins', 'keepsSource', 'resubscribes'],
  defer: ['projects'],
  forkJoin: [...JOINS, 'flushes'],
  from: ['joins'],
  iif: ['joins'],
  merge: JOINS,
  onErrorResumeNext: [...APPENDS, 'catches'],
  race: JOINS,
  scheduled: [...MAPS_TO, 'resubscribes'],
  using: ['projects'],
  zip: [...JOINS, 'stops'],
};

/** The operators of other packages. */
export const LIBRARY_OPERATORS: Readonly<Record<string, Rows | undefined>> = {
  [ANGULAR_CORE]: { takeUntilDestroyed: ['stops'] },
  [UNTIL_DESTROY]: { untilDestroyed: ['stops'] },
  '@ngrx/store': { select: PLAIN },
  '@datorama/akita': {
    filterNil: PLAIN,
    filterNilValue: PLAIN,
    distinctUntilArrayItemChanged: PLAIN,
  },
  '@ngrx/effects': { ofType: PLAIN, concatLatestFrom: READS_OTHERS },
  '@ngrx/operators': { concatLatestFrom: READS_OTHERS },
  '@ngxs/store': Object.fromEntries(
    ['', 'Dispatched', 'Successful', 'Canceled', 'Errored', 'Completed'].map((state) => [
      `ofAction${state}`,
      PLAIN,
    ]),
  ),
};

/** The operators that end a stream when their owner is destroyed, with no notifier. */
export const DESTROY_OPERATORS: readonly string[] = ['takeUntilDestroyed', 'untilDestroyed'];

/**
 * The functions and methods that turn a stream into a promise, which settles when the stream ends.
 */
export const PROMISE_MAKERS: readonly string[] = [
  'firstValueFrom',
  'lastValueFrom',
  'toPromise',
  'forEach',
];

export function operatorsWith(trait: Trait): string[] {
  return Object.keys(RXJS_OPERATORS).filter((name) => RXJS_OPERATORS[name]?.includes(trait));
}

/** Their arguments are counts, times, keys or values, and never a function that they call. */
export const TAKES_NO_FUNCTION = words(`auditTime bufferCount bufferTime debounceTime defaultIfEmpty
  delay elementAt endWith mapTo observeOn ofType pluck sampleTime shareReplay skip skipLast startWith
  subscribeOn take takeLast takeUntilDestroyed throttleTime timeout untilDestroyed windowCount windowTime`);

export const PASSES_EVERY_VALUE = words('map mapTo pluck scan startWith tap finalize share merge');

/** The handlers of an observer, in the order in which `subscribe` takes them one by one. */
export const HANDLERS = ['next', 'error', 'complete'];

/** These act at once, unless they are given a scheduler. */
export const SCHEDULES_ITS_VALUES = words('startWith endWith shareReplay publishReplay expand');

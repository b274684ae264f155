/** Options that are their own names. */
const table = (text) =>
  Object.fromEntries(
    text
      .trim()
      .split(/\s*\n\s*/)
      .map((code) => [code, code]),
  );

const sources = {
  defaultWeight: 6,
  weight: 4,
  plain: table(`
    source$
    source$.asObservable()
    this.feed.values$
    merge(source$, of(0))
    combineLatest([source$, of(0)])
  `),
  hazards: table(`
    of(7)
    EMPTY
    NEVER
    timer(2)
    interval(2)
    request()
    this.api.save()
    from(Promise.resolve(7))
    defer(() => { log('subscribed'); return source$; })
    new Observable<number>((out) => { const one = source$.subscribe(out); return () => { one.unsubscribe(); source$.next(-3); }; })
    using(() => ({ unsubscribe: () => log('disposed') }), () => source$)
    throwError(() => new Error('failed'))
    forkJoin([source$, of(0)])
    this.query$
    this.own
    this.title.text
    this.feed.shared$
    this.feed.counted$
    this.store.values$
    this.modern$
  `),
};

const HARMLESS = table(`
  map((value) => [value])
  filter((value) => value !== null)
  distinctUntilChanged()
  startWith(0)
`);

/** Operators that act on completion, hold values back, subscribe to more, or hear the end. */
const DELICATE = table(`
  tap((value) => log('tapped', value))
  tap({ complete: () => log('tap complete') })
  tap({ unsubscribe: () => log('tap unsubscribe') })
  tap({ finalize: () => source$.next(-4) })
  toArray()
  last()
  last(null, 'none')
  first((value) => String(value) === '9')
  single((value) => String(value) === '9')
  elementAt(5)
  takeLast(1)
  skipLast(1)
  take(1)
  take(5)
  count()
  max()
  reduce((sum) => sum + 1, 0)
  scan((sum) => sum + 1, 0)
  every(() => true)
  find(() => false)
  findIndex(() => false)
  ignoreElements(), isEmpty()
  ignoreElements(), defaultIfEmpty('empty')
  ignoreElements(), throwIfEmpty()
  sequenceEqual<unknown>(of(1, 2))
  endWith('end')
  concatWith(of('next'))
  concatWith(request())
  onErrorResumeNextWith(of('resumed'))
  materialize(), map(({ kind }) => kind)
  repeat(2)
  retry(1)
  catchError(() => source$)
  pairwise()
  bufferCount(5)
  bufferTime(3)
  buffer(NEVER)
  bufferWhen(() => NEVER)
  bufferToggle(of(0), () => NEVER)
  windowCount(5), mergeMap((part) => part.pipe(count()))
  groupBy(() => 0), mergeMap((part) => part.pipe(toArray()))
  debounceTime(2)
  debounce(() => NEVER)
  auditTime(2)
  sampleTime(2)
  throttleTime(2, undefined, { trailing: true })
  delay(2)
  delayWhen(() => timer(2))
  timeout({ each: 3, with: () => of('late') })
  observeOn(asyncScheduler)
  subscribeOn(asyncScheduler)
  switchMap(() => source$)
  switchMap(() => request())
  mergeMap(() => request())
  concatMap(() => this.api.save())
  exhaustMap(() => timer(2))
  map(() => of(0)), combineLatestAll()
  mergeWith(source$)
  combineLatestWith(source$)
  zipWith(interval(2))
  withLatestFrom(of(0))
  raceWith(NEVER)
  share()
  share({ resetOnRefCountZero: false })
  shareReplay(1)
  shareReplay({ bufferSize: 1, refCount: true })
  connect((shared) => merge(shared, shared.pipe(count())))
  takeUntil(this.closed)
  summed()
  (input) => concat(input, of('inline'))
  pipe(map(String), toArray())
  farewell()
`);

/** What runs when a stream ends in any way. */
const ENDINGS = table(`
  finalize(() => log('finalized'))
  finalize(() => source$.next(-5))
  finalize(() => this.changed.emit('finalized'))
  finalize(() => this.done.emit('finalized'))
  finalize(() => this.busy.set(false))
  finalize(() => (state.isOpen = true))
  finalize(() => log('open', state.isOpen))
  finalize(() => this.title.reset())
  finalize(() => this.save())
  finalize(announce)
  whenOver(() => this.changed.emit('over'))
`);

const NONE = { none: '' };
const operators = (weight) => ({
  weight,
  defaultWeight: 5,
  plain: { ...NONE, ...HARMLESS },
  hazards: DELICATE,
});
const endings = (weight) => ({
  weight,
  plain: NONE,
  hazards: Object.fromEntries(
    Object.keys(ENDINGS).flatMap((code) => [
      [`${code} before the guard`, { before: code }],
      [`${code} after the guard`, { after: code }],
    ]),
  ),
});

module.exports = { endings, operators, sources, table };

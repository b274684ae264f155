// What the options may mention. A program gets only the entries that it uses.

const root = (name, body) =>
  `@Injectable({ providedIn: 'root' })\nexport class ${name} { ${body} }`;

const DECLARATIONS = {
  state: 'export const state = { isOpen: false };',
  announce: 'export function announce() { source$.next(-10); }',
  claim: 'export function claim() { return inject(DestroyRef).onDestroy(announce); }',
  isMissing:
    'export function isMissing(value: unknown): boolean { return value === undefined || value === null; }',
  hasValue: 'export function hasValue(value: unknown): boolean { return !isMissing(value); }',
  fire: 'export function fire(subject: Subject<void>) { subject.next(); }',
  dispose: 'export function dispose(thing?: OnDestroy) { thing?.ngOnDestroy(); }',
  stopOn: "export function stopOn(end: Observable<void>) { end.subscribe(() => log('stopped')); }",
  request: `export function request() {
  return new Observable<string>((out) => {
    log('sent');
    const wait = setTimeout(() => { log('stored'); out.next('answer'); out.complete(); }, 2);
    return () => clearTimeout(wait);
  });
}`,
  summed: 'export function summed<T>() { return (input: Observable<T>) => input.pipe(count()); }',
  farewell: `export function farewell<T>() {
  return (input: Observable<T>) => new Observable<unknown>((out) =>
    input.subscribe({ next: (value) => out.next(value), complete: () => { out.next('farewell'); out.complete(); } }));
}`,
  whenOver: 'export function whenOver<T>(act: () => void) { return finalize<T>(act); }',
  listener: "export const listener = { next: log, complete: () => log('listener complete') };",
  relay: `export function relay() {
  const subject = new Subject<unknown>();
  subject.pipe(count()).subscribe((n) => log('relayed', n));
  return subject;
}`,
  collect:
    'export function collect(input: Observable<unknown>) { input.pipe(toArray()).subscribe(log); }',
  Farewell: 'export class Farewell { constructor() { announce(); } }',
  Bag: `export class Bag {
  private entries: Subscription[] = [];
  push(one: Subscription) { this.entries.push(one); }
  clear() { this.entries.forEach((one) => one.unsubscribe()); this.entries = []; }
}`,
  Slot: `export class Slot {
  private entry?: Subscription;
  push(one: Subscription) { this.clear(); this.entry = one; }
  clear() { this.entry?.unsubscribe(); }
}`,
  Destroy: `@Injectable()
export class Destroy extends Subject<void> { ngOnDestroy() { this.next(); this.complete(); } }`,
  Store: `@Injectable()
export class Store {
  private inner = new Subject<number>();
  values$ = this.inner.pipe(startWith(0), debounceTime(9));
  ngOnDestroy() { this.inner.complete(); }
}`,
  Feed: `@Injectable({ providedIn: 'root' })
export class Feed {
  values$ = source$.asObservable();
  shared$ = source$.pipe(shareReplay(1));
  counted$ = source$.pipe(finalize(announce), share());
  set latest(n: number) { this.publish(n); }
  get next() { this.publish(-11); return 'next'; }
  publish(n: number) { source$.next(n); }
  toString() { return this.next; }
}`,
  Picks: root('Picks extends Set<number>', 'override clear() { super.clear(); announce(); }'),
  Title: root('Title', "text = new BehaviorSubject('title'); reset() { this.text.next(''); }"),
  Api: root('Api', 'save() { return request(); }'),
  Queue: root('Queue', 'later(act: () => void) { setTimeout(act); }'),
};

/** Members of the owner, by their names. */
const MEMBERS = {
  notes: 'notes = 0;',
  closed: 'protected closed = new Subject<void>();\nclose() { this.closed.next(); }',
  own: 'protected own = new Subject<number>();',
  feed: 'protected feed = inject(Feed);',
  api: 'protected api = inject(Api);',
  title: 'protected title = inject(Title);',
  store: 'protected store = inject(Store);',
  queue: 'protected queue = inject(Queue);',
  picks: 'protected picks: Set<number> = inject(Picks);',
  query: "protected query = signal('query');",
  query$: 'protected query$ = toObservable(this.query).pipe(debounceTime(9));',
  modern$: 'protected modern$ = source$.pipe(takeUntilDestroyed(), toArray());',
  job: 'protected job = NEVER.pipe(finalize(announce)).subscribe();',
  watcher: 'protected watcher = effect((onCleanup) => onCleanup(announce));',
  onLeave: 'protected onLeave: () => void = announce;',
  changed: 'changed = new EventEmitter<unknown>();',
  done: 'done = new EventEmitter<unknown>();',
  busy: 'busy = signal(true);',
  note: "protected note(value: unknown) { this.notes++; log('noted', value); }",
  save: "protected save() { this.api.save().subscribe(() => log('saved')); }",
};

/** What those members are in a component or a directive, and how the host listens to them. */
const OUTPUTS = {
  changed: ['@Output() changed = new EventEmitter<unknown>();', '(changed)="heard($event)"'],
  done: ['done = output<unknown>();', '(done)="heard($event)"'],
  busy: ['busy = model(true);', '(busyChange)="heard($event)"'],
};

module.exports = { DECLARATIONS, MEMBERS, OUTPUTS };

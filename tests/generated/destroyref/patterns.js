// A pattern has `members`, the statements that `end` its streams, and either a `guard` for the pipe
// or a way to `keep` a subscription. `held` is its name, which is numbered in a program.

const notifier = (value, end, rest) => ({
  members: [`held = ${value};`],
  end,
  guard: 'takeUntil(this.held)',
  ...rest,
});
const subject = (end, rest) => notifier('new Subject<void>()', end, rest);
const FIRE = 'this.held.next();';

const flag = (guard, rest) => ({
  members: ['held = true;'],
  end: 'this.held = false;',
  guard,
  ...rest,
});
const holder = (member, end, keep, rest) => ({ members: [member], end, keep, ...rest });
const bag = (keep, rest) =>
  holder('held = new Subscription();', 'this.held.unsubscribe();', keep, rest);
const add = (started) => `this.held.add(${started});`;
const push = (started) => `this.held.push(${started});`;
const assign = (started) => `this.held = ${started};`;
const list = (end, keep = push) => holder('held: Subscription[] = [];', end, keep);
const single = (end, keep = assign) =>
  holder('held?: Subscription;', end, keep, { holdsOne: true });
const RELEASE = 'this.held?.unsubscribe();';
const RELEASE_ALL = 'this.held.forEach((one) => one.unsubscribe());';
const checked = (member, keep = assign) =>
  holder(member, '', keep, { holdsOne: true, untilDestroy: 'checkProperties: true' });

const plain = {
  subject: subject(FIRE),
  'completed subject': subject(`${FIRE}\nthis.held.complete();`),
  'replay subject': notifier('new ReplaySubject<boolean>(1)', 'this.held.next(true);'),
  'async subject': notifier('new AsyncSubject<void>()', `${FIRE}\nthis.held.complete();`),
  emitter: notifier('new EventEmitter<void>()', 'this.held.emit();'),
  asObservable: subject(FIRE, { guard: 'takeUntil(this.held.asObservable())' }),
  getter: subject(FIRE, {
    members: ['held = new Subject<void>();', 'get heldEnd() { return this.held.asObservable(); }'],
    guard: 'takeUntil(this.heldEnd)',
  }),
  'array of notifiers': notifier(
    '[new Subject<void>()]',
    'this.held.forEach((one) => one.next());',
    {
      guard: 'takeUntil(this.held[0])',
    },
  ),
  'home-made operator': subject(FIRE, {
    members: ['held = new Subject<void>();', 'heldGuard<T>() { return takeUntil<T>(this.held); }'],
    guard: 'this.heldGuard()',
  }),
  'merged notifier': subject(FIRE, { guard: 'takeUntil(merge(this.closed, this.held))' }),
  'dispose method': subject('this.heldDispose();', {
    members: ['held = new Subject<void>();', `heldDispose() { ${FIRE} }`],
  }),
  'destroy service': notifier('inject(Destroy)', '', { provider: 'Destroy' }),
  flag: flag('takeWhile(() => this.held)'),
  untilDestroyed: { members: [], guard: 'untilDestroyed(this)', untilDestroy: '' },
  bag: bag(add),
  'bag through a local': bag((started) => `{\n  const one = ${started};\n  ${add('one')}\n}`),
  'bag through a helper': bag((started) => `this.heldTrack(${started});`, {
    members: ['held = new Subscription();', `heldTrack(one: Subscription) { ${add('one')} }`],
  }),
  list: list(RELEASE_ALL),
  'list in a loop': list('for (const one of this.held) one.unsubscribe();'),
  'filtered list': list(
    'this.held.filter((one) => hasValue(one)).forEach((one) => one.unsubscribe());',
  ),
  single: single(RELEASE),
  'single behind if': single('if (this.held) this.held.unsubscribe();'),
  'single behind a predicate': single('if (hasValue(this.held)) this.held!.unsubscribe();'),
  SubSink: holder(
    'held = new SubSink();',
    'this.held.unsubscribe();',
    (started) => `this.held.sink = ${started};`,
  ),
  'home-made bag': holder('held = new Bag();', 'this.held.clear();', push),
  checkProperties: checked('held?: Subscription;'),
  arrayName: { ...list(''), untilDestroy: "arrayName: 'held'" },
};

const free = {
  'compound flag': flag('takeWhile((value) => this.held && String(value) !== "9")'),
  'negated flag': flag('takeWhile(() => !this.held)', {
    members: ['held = false;'],
    end: 'this.held = true;',
  }),
  'listened notifier': subject(FIRE, { opening: "this.held.subscribe(() => log('cleaned up'));" }),
  'listener that stays': subject(FIRE, {
    opening: "this.held.subscribe({ next: () => log('heard') });",
  }),
  'stop that lowers a flag': {
    ...single('this.heldStop();', (started) => `this.heldStop();\n${assign(started)}`),
    members: [
      'held?: Subscription;',
      'heldRuns = true;',
      `heldStop() { ${RELEASE} this.heldRuns = false; }`,
    ],
  },
  restarted: single(RELEASE, (started) => `${RELEASE}\n${assign(started)}`),
  'assigned, then added to': single(
    RELEASE,
    (started) => `${assign(started)}\nthis.held.add(source$.subscribe((n) => log('added', n)));`,
  ),
  'teardown function': bag(add, { opening: add("() => log('torn down')") }),
  'array of clean-ups': holder(
    'held: (() => void)[] = [];',
    'this.held.forEach((cleanUp) => cleanUp());',
    (started) => `{\n  const one = ${started};\n  ${push('() => one.unsubscribe()')}\n}`,
  ),
  'already modern': {
    members: ['held = inject(DestroyRef);'],
    guard: 'takeUntilDestroyed(this.held)',
  },
};

const hazards = {
  'silent notifier': subject('this.held.complete();', { leaks: true }),
  'completed before it emits': subject(`this.held.complete();\n${FIRE}`, { leaks: true }),
  'async subject left open': notifier('new AsyncSubject<void>()', FIRE, { leaks: true }),
  'unsubscribed notifier': subject(`${FIRE}\nthis.held.observers.length = 0;`),
  'asynchronous emitter': notifier('new EventEmitter<void>(true)', 'this.held.emit();'),
  'behaviour subject': notifier('new BehaviorSubject(false)', 'this.held.next(true);'),
  'delayed notifier': subject(FIRE, { guard: 'takeUntil(this.held.pipe(delay(2)))' }),
  'notifier that skips': subject(FIRE, { guard: 'takeUntil(this.held.pipe(skip(1)))' }),
  'notifier fired by a timer': subject('setTimeout(() => this.held.next());'),
  'notifier fired on a condition': subject(`if (state.isOpen) ${FIRE}`),
  'notifier fired early': subject(FIRE, { poke: FIRE }),
  'notifier fired and renewed': subject(FIRE, {
    poke: `${FIRE}\nthis.held.complete();\nthis.held = new Subject<void>();`,
  }),
  'notifier lent out': subject(FIRE, { opening: 'stopOn(this.held);' }),
  'notifier replaced': subject(FIRE, { poke: 'this.held = new Subject<void>();' }),
  'notifier handed out': subject(FIRE, { poke: 'fire(this.held);' }),
  'notifier fired by key': subject(FIRE, { poke: "(this as any)[['held'].join()].next();" }),
  'listener that emits': subject(FIRE, { opening: 'this.held.subscribe(() => source$.next(-2));' }),
  'merged with one that fires': subject(FIRE, {
    guard: 'takeUntil(merge(this.closed, this.held))',
    poke: 'this.closed.next();',
  }),
  'merged with one that is tapped': subject(FIRE, {
    guard: "takeUntil(merge(this.closed.pipe(tap(() => log('closed'))), this.held))",
  }),
  'merged with one that has a finalizer': subject(FIRE, {
    guard: "takeUntil(merge(this.held, this.closed.pipe(finalize(() => log('unheard')))))",
  }),
  'listener that stays and emits': subject(FIRE, {
    opening: 'this.held.subscribe({ next: () => source$.next(-2) });',
  }),
  'flag before a test that logs': flag("takeWhile(() => this.held && (log('tested'), true))"),
  'single behind an early return': {
    ...single('if (!this.held) return;\nthis.held.unsubscribe();'),
    leaks: true,
  },
  'destroy service with a second user': notifier('inject(Destroy)', '', {
    provider: 'Destroy',
    opening: 'stopOn(this.held);',
  }),
  'inclusive flag': flag('takeWhile(() => this.held, true)'),
  'flag cleared early': flag('takeWhile(() => this.held)', { poke: 'this.held = false;' }),
  'flag read later': flag('takeWhile(() => this.held)', {
    opening: "setTimeout(() => log('alive', this.held), 2);",
  }),
  'flag with a test of the value': flag('takeWhile((value) => this.held && String(value) !== "2")'),
  'bag ended early': bag(add, { poke: 'this.held.unsubscribe();' }),
  'bag that is read': bag(add, { opening: "setTimeout(() => log('closed', this.held.closed));" }),
  'teardown function that emits': bag(add, { opening: add('() => source$.next(-2)') }),
  'list emptied early': { ...list(RELEASE_ALL), poke: 'this.held = [];', leaks: true },
  'list released backwards': list('this.held.reverse().forEach((one) => one.unsubscribe());'),
  'list released in part': {
    ...list('this.held.filter((_, index) => index > 0).forEach((one) => one.unsubscribe());'),
    leaks: true,
  },
  'single behind a false predicate': {
    ...single('if (isMissing(this.held)) this.held?.unsubscribe();'),
    leaks: true,
  },
  'single ended early': { ...single(RELEASE), poke: RELEASE },
  'bag class that keeps the last': holder('held = new Slot();', 'this.held.clear();', push),
  'checked field of any type': checked('held: unknown;'),
  'checked field set by a call': checked('held?: object;', (started) =>
    assign(`identity(${started})`),
  ),
};

module.exports = { plain, free, hazards };

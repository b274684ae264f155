// What a base can hold. `members` and `built` (statements of the constructor) go into the base,
// `init` and `end` into its hooks, and `use` and `shown` into an heir's code and template.
// `parameter` is declared by the base and passed up by the heirs, or given as `argument`.

const plain = {
  none: {},
  formatter: {
    members: 'protected twice(n: number) { return n * 2; }',
    use: 'log(this.twice(2), [1].map(this.twice));',
    shown: '{{ twice(3) }}',
  },
  'functions and a constant': {
    members: [
      "private readonly unit = 'px';",
      'size(n: number) { return this.whole(n) + this.unit; }',
      'whole = (n: number) => Math.round(n);',
    ],
    use: 'log(this.size(1.4));',
  },
  'a static helper': {
    members: 'static half(n: number) { return n / 2; }',
    use: 'log(OWNER.half(8));',
  },
  'a member of the heir': {
    members: ['protected abstract name: string;', "get caption() { return this.name + '!'; }"],
    heir: "protected name = 'HEIR';",
    use: 'log(this.caption);',
    shown: '{{ caption }}',
  },
  counter: {
    members: ['count = 0;', 'protected bump() { return ++this.count; }'],
    use: "log('count', this.bump());",
    shown: '{{ count }}',
  },
  'a lone field': {
    members: 'busy = signal(false);',
    use: 'this.busy.set(true);',
    shown: '{{ busy() }}',
  },
  'a field set by the constructor': {
    members: ['rows: number[];', 'addRow() { this.rows.push(1); }'],
    built: 'this.rows = [0];',
    use: 'this.addRow();',
    shown: '{{ rows.length }}',
  },
  'inject()': {
    members: 'protected words = inject(Words);',
    use: 'log(this.words.next());',
    shown: '{{ words.said }}',
  },
  'a parameter': {
    parameter: 'protected clock: Clock',
    use: 'log(this.clock.now);',
    shown: '{{ clock.now }}',
  },
  'Injector.get': {
    parameter: 'injector: Injector',
    members: ['spare: Words;', 'say() { return this.spare.next(); }'],
    built: 'this.spare = injector.get(Words);',
    use: 'log(this.say());',
  },
  'an argument': {
    parameter: 'private owner: string',
    argument: "'HEIR'",
    members: ['private calls = 0;', 'announce() { log(this.owner, ++this.calls); }'],
    use: 'this.announce();',
  },
  notifier: {
    members: 'protected gone = new Subject<void>();',
    end: 'this.gone.next();',
    start: "source$.pipe(takeUntil(this.gone)).subscribe((n) => log('HEIR heard', n));",
  },
  'a subscribe helper': {
    members: [
      'private over = new Subject<void>();',
      'protected listen<T>(stream: Observable<T>, next: (value: T) => void) { return stream.pipe(takeUntil(this.over)).subscribe(next); }',
    ],
    end: 'this.over.next();',
    start: "this.listen(source$.pipe(map((n) => -n)), (n) => log('HEIR listened', n));",
  },
  'state that follows a stream': {
    members: ['latest = 0;', 'private following?: Subscription;'],
    init: 'this.following = source$.subscribe((n) => (this.latest = n));',
    end: 'this.following?.unsubscribe();',
    shown: '{{ latest }}',
  },
  'a clean-up': {
    members: ['private held = false;', "hold() { this.held = true; log('held'); }"],
    end: "if (this.held) log('released');",
    use: 'this.hold();',
  },
  'hooks that log': { init: "log('OWNER_starts');", end: "log('OWNER_ends');" },
  'nothing used': { members: ['spareField = 1;', 'spareMethod() { return this.spareField; }'] },
};

const free = {
  'a translated message': {
    members: ['sold = 0;', 'sell() { this.sold++; }'],
    heir: 'static ids = Object.assign(globalThis, { $localize: (parts: string[]) => parts[0] });',
    use: 'this.sell();',
    shown: '<u i18n>{{ sold }} sold</u>',
  },
  'a setting that changes after loading': {
    members: ['readonly api = Settings.API;', "url() { return this.api + '/a'; }"],
    heir: "static api = (Settings.API = 'live');",
    use: 'log(this.url());',
  },
  'a field that is assigned by name': {
    members: ["motto = 'old';", "cry() { return this.motto + '!'; }"],
    use: `Object.assign(this, JSON.parse('{"motto":"new"}')); log(this.cry());`,
  },
  'a member that is asked for through an interface': {
    members: ['private edits = 0;', 'isDirty() { return ++this.edits; }'],
    use: 'const pages: { isDirty(): number }[] = []; pages.push(this); log(pages[0].isDirty());',
  },
  'a member that a decorator names': {
    members: ['working = false;', 'rest() { log(this.working); this.working = false; }'],
    heir: "@Sets('working') work() {}",
    use: 'this.work(); this.rest();',
  },
  'a callback that changes a member': {
    members: [
      'protected abstract rank: number;',
      'after(step: () => void) { step(); return this.rank; }',
    ],
    heir: 'protected rank = 1;',
    use: 'log(this.after(() => this.rank++));',
  },
  'a dependency that sets global state': {
    members: 'private themes = inject(Themes);',
    use: 'log(Settings.THEME);',
  },
  'an input': {
    members: "@Input() label = 'none';",
    bound: '[label]="text"',
    use: 'log(this.label);',
    shown: '{{ label }}',
  },
  'a fixed input': {
    members: "tone = input('none');",
    bound: 'tone="calm"',
    use: 'log(this.tone());',
  },
  'an output': {
    members: [
      '@Output() picked = new EventEmitter<string>();',
      "pick() { this.picked.emit('HEIR'); }",
    ],
    bound: '(picked)="heard($event)"',
    use: 'this.pick();',
  },
  'host bindings': {
    members: [
      "@HostBinding('class.open') open = false;",
      "@HostListener('click') flip() { this.open = !this.open; log('flipped'); }",
    ],
    shown: '{{ open }}',
  },
  'a noisy field': { members: "first = log('OWNER field');" },
  'a noisy state': {
    members: ["notes = [log('OWNER notes')];", 'note() { return this.notes.length; }'],
    use: 'log(this.note());',
  },
  'a noisy constructor': { built: "log('OWNER built');" },
  'a noisy dependency': { members: 'private loud = inject(Loud);' },
  'a noisy parameter': { parameter: 'protected louder: Louder', use: 'log(!!this.louder);' },
  'an argument from a dependency': {
    parameter: 'protected hour: number',
    argument: 'time.now',
    heirParameter: 'time: Clock',
    members: ['ticks = 0;', 'tick() { return this.hour + ++this.ticks; }'],
    use: 'log(this.tick());',
  },
};

const hazards = {
  'fields that are listed': {
    members: ['private page = 1;', 'turn() { this.page++; }'],
    use: "this.turn(); log(JSON.stringify({ all: this }, ['all', 'page']));",
  },
  'a template method': {
    members: ['protected abstract draw(): string;', 'paint() { log(this.draw()); }'],
    heir: "protected draw() { return 'HEIR'; }",
    use: 'this.paint();',
  },
  'an override that the constructor calls': {
    members: ['seed = 1;', 'protected setUp() {}'],
    built: 'this.setUp();',
    heir: "protected override setUp() { log('set up', this.seed); }",
  },
  'an override that calls super': {
    members: ['level = 0;', 'raise() { return ++this.level; }'],
    heir: 'override raise() { return super.raise() * 10; }',
    use: 'log(this.raise());',
  },
  'a field that heirs override': {
    members: [
      'protected limit = 1;',
      'private taken = 0;',
      'grab() { return (this.taken += this.limit); }',
    ],
    heir: 'protected override limit = 5;',
    use: 'log(this.grab());',
  },
  'this, handed out': {
    members: "register() { log('seed' in this, this.constructor.name.length > 0); }",
    use: 'this.register();',
  },
  'a query': {
    members: [
      "@ViewChild('box') box?: ElementRef;",
      'measure() { log(this.box?.nativeElement.tagName); }',
    ],
    use: 'this.measure();',
    shown: '<i #box></i>',
  },
  'an input with a setter': {
    members: "@Input() set mood(mood: string) { log('mood', mood); }",
    bound: 'mood="good"',
  },
  'a hook that watches inputs': {
    members: [
      '@Input() depth = 0;',
      "ngOnChanges(changes: object) { log('OWNER sees', Object.keys(changes)); }",
    ],
    bound: '[depth]="text.length"',
    watchesInputs: true,
  },
  'an unbound method': {
    members: ['private total = 0;', 'add(n: number) { log((this.total += n)); }'],
    use: 'const { add } = this; add.call(this, 2);',
  },
  'a stream that is heard to end': {
    members: 'protected done = new Subject<void>();',
    end: 'this.done.next();',
    start:
      "source$.pipe(takeUntil(this.done), toArray()).subscribe((all) => log('HEIR had', all));",
  },
  'a member read by key': {
    members: ['keyed = 7;', 'rekey() { this.keyed++; }'],
    use: "this.rekey(); log(this[['keyed' as const][0]]);",
  },
};

module.exports = { plain, free, hazards };

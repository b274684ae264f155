// Where a subscription starts. Each option adds the site's `code` to the program.
const { block } = require('../writing');
const { addNeighbour } = require('./neighbours');

const into =
  (part, wrap = (code) => code) =>
  (program, code) =>
    program[part].push(wrap(code));
const inCallback = (part, open, close = ');') => into(part, (code) => block(open, code) + close);

/** Puts the site in a method of its own, and lets `call` decide who calls that. */
const inMethod =
  (call, modifiers = '') =>
  (program, code, label) => {
    program.methods.push(block(`${modifiers}${label}Start()`, code));
    call(program, `${label}Start`);
  };
const calledIn = (part, wrap = (call) => call) =>
  inMethod((program, name) => program[part].push(wrap(`this.${name}();`)));
const calledBy = (position) =>
  inMethod((program, name) =>
    addNeighbour(program, position, {
      callsOwner: true,
      members: `ngOnDestroy() { this.owner?.${name}(); }`,
    }),
  );

const plain = {
  init: into('init'),
  constructor: into('construction'),
  poke: into('poke'),
  'private method': inMethod((program, name) => program.init.push(`this.${name}();`), 'private '),
};

const free = {
  'init and poke': inMethod((program, name) => {
    for (const part of ['init', 'poke']) program[part].push(`this.${name}();`);
  }),
  loop: inCallback('init', 'for (let turn = 0; turn < 2; turn++)', ''),
};

const hazards = {
  field: (program, code, label) => {
    program.methods.push(block(`${label}Start()`, code));
    program.fields.push(
      `${label}Started = this.${label}Start();`,
      `${label}Early = log('notes', this.notes);`,
    );
  },
  'field that keeps it': (program, code, label) => {
    const [, started] = /^this\.held\d = (.*);$/.exec(code) ?? [];
    const value = started ?? `${block('(() =>', code)})()`;
    program.fields.push(`${label}Kept = ${value};`, `${label}Early = log('notes', this.notes);`);
    if (started) program.afterEnd.push(`this.${label}Kept.unsubscribe();`);
  },
  timeout: inCallback('init', 'setTimeout(() =>'),
  promise: inCallback('poke', 'Promise.resolve().then(() =>'),
  await: (program, code, label) => {
    program.methods.push(block(`async ${label}Start()`, 'await null;', code));
    program.poke.push(`this.${label}Start();`);
  },
  'answer of a request': inCallback('poke', 'request().subscribe(() =>'),
  'unguarded stream': inCallback('init', 'source$.subscribe(() =>'),
  'modern stream': inCallback('construction', 'source$.pipe(takeUntilDestroyed()).subscribe(() =>'),
  'end of a modern stream': inCallback(
    'construction',
    'source$.pipe(takeUntilDestroyed(), count()).subscribe(() =>',
  ),
  effect: inCallback('construction', 'effect(() =>'),
  'clean-up of an effect': inCallback(
    'construction',
    'effect((onCleanup) => onCleanup(() =>',
    '));',
  ),
  'DestroyRef callback': inCallback('construction', 'inject(DestroyRef).onDestroy(() =>'),
  'callback kept by a service': calledIn('init', (call) => `this.queue.later(() => { ${call} });`),
  'bound method': inMethod((program, name) =>
    program.init.push(`setTimeout(this.${name}.bind(this));`),
  ),
  'teardown, before the end': calledIn('beforeEnd'),
  'teardown, after the end': calledIn('afterEnd'),
  'teardown, through a subject': inMethod((program, name) => {
    program.init.push(`this.own.subscribe(() => this.${name}());`);
    program.beforeEnd.push('this.own.next(8);');
  }),
  'teardown, by key': inMethod((program, name) =>
    program.beforeEnd.push(`for (const key of ['${name}'] as const) this[key]();`),
  ),
  'hook of the host': inMethod((program, name) =>
    program.hostTeardown.push(`${program.reach()}?.${name}();`),
  ),
  'timer of the host': inMethod((program, name) =>
    program.hostPoke.push(
      `const ${name} = ${program.reach()};`,
      `setTimeout(() => ${name}?.${name}());`,
    ),
  ),
  'hook of its content': calledBy('content'),
  'hook of a directive on its element': calledBy('element'),
  'hook of an earlier sibling': calledBy('earlier sibling'),
  'hook of a later sibling': calledBy('later sibling'),
};

module.exports = { weight: 5, plain, free, hazards };

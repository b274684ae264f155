// Other things that are destroyed together with the owner: where they are, and what they do then.
const { block, lines } = require('../writing');

const directive = (place) => (program, name, selector) => {
  program.hostImports.push(name);
  place(program, selector);
  return `@Directive({ selector: '[${selector}]' })`;
};
const tagIn = (part) => directive((program, selector) => program[part].push(`<i ${selector}></i>`));
const provider = (provide) => (program, name, field) => {
  provide(program, name, `${field} = inject(${name});`);
  return '@Injectable()';
};

/** Each wires a class in, and gives its decorator. */
const POSITIONS = {
  'earlier sibling': tagIn('earlierSiblings'),
  'later sibling': tagIn('laterSiblings'),
  content: tagIn('content'),
  element: directive((program, selector) => program.attributes.push(selector)),
  'own view': (program, name, selector) => {
    program.imports.push(name);
    program.template.push(`<i ${selector}></i>`);
    return `@Directive({ selector: '[${selector}]' })`;
  },
  'host directive': (program, name) => {
    program[program.kind.isElement ? 'hostDirectives' : 'hostHostDirectives'].push(name);
    return '@Directive()';
  },
  dependency: provider((program, name, member) => {
    program.providers.push(name);
    program.fields.unshift(member);
  }),
  'provider of the host': provider((program, name, member) => {
    program.hostProviders.push(name);
    program.hostMembers.push(member);
  }),
};

const inConstructor = (code) => `constructor() { ${code} }`;
const ACTIONS = {
  'emits in its hook': 'ngOnDestroy() { source$.next(-7); }',
  'emits through a service': lines(
    'private feed = inject(Feed);',
    'ngOnDestroy() { this.feed.publish(-7); }',
  ),
  'emits in a callback': inConstructor('inject(DestroyRef).onDestroy(announce);'),
  'emits in a clean-up': inConstructor('effect((onCleanup) => onCleanup(announce));'),
  'emits as a modern stream ends': inConstructor(
    'NEVER.pipe(takeUntilDestroyed(), finalize(announce)).subscribe();',
  ),
  'emits as an old stream ends': lines(
    'private left = new Subject<void>();',
    inConstructor('NEVER.pipe(takeUntil(this.left), finalize(announce)).subscribe();'),
    'ngOnDestroy() { this.left.next(); }',
  ),
  'listens until its hook': lines(
    "private listening = source$.subscribe((n) => log('neighbour', n));",
    'ngOnDestroy() { this.listening.unsubscribe(); }',
  ),
  'reads state': "ngOnDestroy() { log('neighbour sees', state.isOpen); }",
  'writes state': 'ngOnDestroy() { state.isOpen = true; }',
};

function addNeighbour(program, position, { members, callsOwner }) {
  const name = `Neighbour${program.earlyClasses.length + program.lateClasses.length}`;
  const decorator = POSITIONS[position](program, name, name.toLowerCase());
  const canInject =
    program.kind.isInjectable && (!program.kind.isElement || !/sibling/.test(position));
  const owner =
    callsOwner &&
    (canInject
      ? 'private owner = inject(Owner);'
      : `private get owner() { return ${program.escape()}; }`);
  program[callsOwner ? 'lateClasses' : 'earlyClasses'].push(
    lines(decorator, block(`export class ${name}`, owner, members)),
  );
}

const inPositions = (actions) =>
  Object.keys(POSITIONS).flatMap((position) =>
    Object.entries(actions).map(([action, members]) => [
      `${position} ${action}`,
      (program) => addNeighbour(program, position, { members }),
    ]),
  );

const neighbours = {
  weight: 6,
  defaultWeight: 9,
  plain: {
    none() {},
    ...Object.fromEntries(inPositions({ 'that is quiet': "ngOnDestroy() { log('neighbour'); }" })),
  },
  hazards: Object.fromEntries(inPositions(ACTIONS)),
};

const first = (code) => (program) => program.fields.unshift(`claimed = ${code};`);
const inHost = (part, code) => (program) => program[part].push(code);

/** What the owner itself or its host registers to run on destruction. */
const callbacks = {
  weight: 3,
  plain: { none() {} },
  hazards: {
    'earlier callback': first('inject(DestroyRef).onDestroy(() => source$.next(-8))'),
    'earlier callback in a function': first('claim()'),
    'earlier callback that reads state': first(
      "inject(DestroyRef).onDestroy(() => log('callback sees', state.isOpen))",
    ),
    'earlier effect': first('effect((onCleanup) => onCleanup(announce))'),
    'earlier toSignal': first('toSignal(NEVER.pipe(finalize(announce)))'),
    'later callback': (program) => program.construction.push('claim();'),
    'async pipe in its view': (program) => {
      program.fields.push('watched = NEVER.pipe(finalize(announce));');
      program.template.push('{{ watched | async }}');
    },
    'hook of the host': inHost('hostTeardown', 'source$.next(-8);'),
    'hook of the host that reads state': inHost('hostTeardown', "log('host sees', state.isOpen);"),
    'callback of the host': inHost('hostMembers', 'claimed = claim();'),
  },
};

module.exports = { addNeighbour, callbacks, neighbours };

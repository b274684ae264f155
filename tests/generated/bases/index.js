const { SAVED_FORMS } = require('../../support/saved-forms');
const { basesIn } = require('../../support/cases');
const { generate } = require('../../support/schematics');
const { readFiles } = require('../../support/workspace');
const { block, exportsOf, lines, method, withImports } = require('../writing');
const concerns = require('./concerns');

const SERVICES = `@Injectable({ providedIn: 'root' })
export class Words { said = 0; next() { return ++this.said; } }
@Injectable({ providedIn: 'root' })
export class Clock { now = 12; }
@Injectable({ providedIn: 'root' })
export class Loud { constructor() { log('loud'); } }
@Injectable({ providedIn: 'root' })
export class Louder { constructor() { log('louder'); } }
@Injectable({ providedIn: 'root' })
export class Own { constructor() { log('own'); } }
export class Settings { static API = ''; static THEME = ''; }
@Injectable({ providedIn: 'root' })
export class Themes { constructor() { Settings.THEME = 'dark'; } }
export function Sets(key: string) {
  return (_: object, __: string, method: PropertyDescriptor) => {
    method.value = function (this: any) { this[key] = true; };
  };
}`;

const FORMS = ['clean', 'CRLF', 'tabs', 'double quotes'];
const concern = (defaultWeight) => ({ ...concerns, defaultWeight });

/** How an heir's hook stands to the base's. */
const overriding = {
  plain: {
    inherited: () => [],
    'super first': (call, own) => [call, own],
    'super last': (call, own) => [own, call],
    'super under a condition': (call) => [call && `if (Date.now()) ${call}`],
  },
};

const choices = {
  first: { ...concern(0), weight: 2 },
  second: concern(0),
  third: concern(1),
  fourth: concern(3),
  /** How many of the concerns, from the last, a second base below the first holds. */
  middle: { plain: { none: 0, two: 2, three: 3 }, defaultWeight: 3 },
  /** Which bases are taken apart. */
  chosen: {
    plain: { all: ['Top', 'Middle'] },
    free: { 'only the lowest': undefined, 'only the top': ['Top'] },
    defaultWeight: 6,
  },
  init: overriding,
  end: overriding,
  /** Which concerns the second heir uses. */
  sibling: { plain: { nothing: () => false, all: () => true, some: (index) => index % 2 } },
  heir: {
    defaultWeight: 2,
    plain: {
      plain: {},
      'with a subclass': { hasSubclass: true },
      'with a constructor': { built: "log('HEIR built');" },
    },
    free: {
      'with a noisy field': { members: "own = log('HEIR field');" },
      'with a noisy parameter': { parameter: 'readonly other: Own' },
      'with providers': { metadata: 'providers: [Words], ' },
      'that uses it while it is built': { usesEarly: true },
    },
    hazards: {
      'with view providers': { metadata: 'viewProviders: [Words, Clock], ' },
      'that watches its inputs': { watchesInputs: true },
      'that listens to its host': {
        members: "@HostListener('click') pressed() { log('HEIR pressed'); }",
      },
      'that binds its host': { metadata: "host: { '[class.open]': 'true' }, " },
      'with a setter': {
        members: "@Input() set own(own: string) { log('own', own); }",
        bound: 'own="set"',
      },
      'that is tested for its base': { members: 'isOne = log(this instanceof Top);' },
    },
  },
  neighbour: {
    plain: { apart: 'Component' },
    hazards: { 'on the same element': 'Directive' },
  },
  layout: { plain: { 'two files': true, 'one file': false }, defaultWeight: 6 },
  form: {
    plain: Object.fromEntries(FORMS.map((name) => [name, SAVED_FORMS[name]])),
    defaultWeight: 9,
  },
};

const all = (parts, key) => parts.flatMap((part) => part[key] ?? []);
const nameOf = (parameter) => /(\w+):/.exec(parameter)[1];
const bare = (parameter) => parameter.replace(/^(private|protected) /, '');

function writeBase(name, own, above) {
  const hook = (hookName, key) => {
    const isInherited = all(above, key).length > 0;
    return (
      all(own, key).length > 0 &&
      method(
        `${isInherited ? 'override ' : ''}${hookName}()`,
        isInherited && `super.${hookName}();`,
        all(own, key),
      )
    );
  };
  const inherited = all(above, 'parameter');
  const parameters = [...inherited.map(bare), ...all(own, 'parameter')];
  const hasConstructor = all(own, 'parameter').length + all(own, 'built').length > 0;
  const isMiddle = name === 'Middle';
  return block(
    `@Directive()\nexport abstract class ${name}${isMiddle ? ' extends Top' : ''}`,
    all(own, 'members'),
    hasConstructor &&
      block(
        `constructor(${parameters.join(', ')})`,
        isMiddle && `super(${inherited.map(nameOf).join(', ')});`,
        all(own, 'built'),
      ),
    hook('ngOnInit', 'init'),
    hook('ngOnDestroy', 'end'),
  ).replaceAll('OWNER', name);
}

function writeConstructor(held, { parameter, built, usesEarly }, used) {
  const taking = held.filter((part) => part.parameter);
  const parameters = [
    ...taking.flatMap((part) => part.heirParameter ?? (part.argument ? [] : bare(part.parameter))),
    ...(parameter ? [parameter] : []),
  ];
  const values = taking.map((part) => part.argument ?? nameOf(part.parameter));
  const isNeeded = parameter || built || usesEarly || taking.some((part) => part.argument);
  return (
    isNeeded &&
    block(
      `constructor(${parameters.join(', ')})`,
      `super(${values.join(', ')});`,
      built,
      usesEarly && all(used, 'use'),
    )
  );
}

function writeHeir({ name, kind, selector, parent, held, used, traits, init, end }) {
  const hook = (hookName, key, arrange, more = []) => {
    const isInherited = all(held, key).length > 0;
    const call = isInherited && `super.${hookName}();`;
    const statements = arrange(call, `log('HEIR ${key}');`);
    return method(
      `${isInherited ? 'override ' : ''}${hookName}()`,
      statements.length || !more.length ? statements : call,
      more,
    );
  };
  const template = kind === 'Component' ? `template: \`${all(used, 'shown').join(' ')}\`` : '';
  const watchesToo = held.some((part) => part.watchesInputs);
  return block(
    `@${kind}({ selector: '${selector}', ${traits.metadata ?? ''}${template} })\nexport class ${name} extends ${parent}`,
    all(held, 'heir'),
    traits.members,
    writeConstructor(held, traits, used),
    traits.watchesInputs &&
      method(
        `${watchesToo ? 'override ' : ''}ngOnChanges(changes: object)`,
        watchesToo && 'super.ngOnChanges(changes);',
        "log('HEIR sees', Object.keys(changes));",
      ),
    hook('ngOnInit', 'init', init, all(used, 'start')),
    hook('ngOnDestroy', 'end', end),
    block(
      'act()',
      all(used, 'use').map((code) => `{ ${code} }`),
    ),
  )
    .replaceAll('HEIR', name)
    .replaceAll('OWNER', parent);
}

function write(picked, id) {
  const held = [...new Set([picked.first, picked.second, picked.third, picked.fourth])];
  const split = Math.max(0, held.length - picked.middle);
  const [upper, lower] = [held.slice(0, split), held.slice(split)];
  const parent = lower.length ? 'Middle' : 'Top';
  const bases = lines(
    writeBase('Top', upper, []),
    lower.length > 0 && writeBase('Middle', lower, upper),
  );

  const { heir: traits, init, end, neighbour } = picked;
  const isApart = neighbour === 'Component';
  const common = {
    parent,
    held,
    end: overriding.plain.inherited,
    init: overriding.plain.inherited,
  };
  const bound = [...all(held, 'bound'), ...all([traits], 'bound')].join(' ');
  const tag = `one-${id}`;
  const shown = traits.hasSubclass ? 'Sub' : 'One';
  const heirs = lines(
    writeHeir({
      ...common,
      name: 'One',
      kind: 'Component',
      selector: traits.hasSubclass ? `unused-${id}` : tag,
      used: held,
      traits,
      init,
      end,
    }),
    traits.hasSubclass &&
      block(
        `@Component({ selector: '${tag}', template: \`${all(held, 'shown').join(' ')}\` })\nexport class Sub extends One`,
      ),
    writeHeir({
      ...common,
      name: 'Two',
      kind: neighbour,
      selector: isApart ? `two-${id}` : `[two-${id}]`,
      used: held.filter((_, index) => picked.sibling(index)),
      traits: {},
    }),
    block(
      `@Component({ imports: [${shown}, Two], template: \`<${tag} ${bound} ${isApart ? `/><two-${id}` : `two-${id}`} />\` })\nexport class Probe`,
      "text = 'first';",
      'heard = log;',
      'host: HTMLElement = inject(ElementRef).nativeElement;',
      `@ViewChild(${shown}) one!: ${shown};`,
      '@ViewChild(Two) two!: Two;',
      block(
        'poke()',
        "this.text = 'second';",
        'this.one.act();',
        'this.two.act();',
        `this.host.querySelector<HTMLElement>('${tag}')?.click();`,
      ),
      block('ngOnDestroy()', `log(this.host.querySelector('${tag}')?.className);`),
    ),
  );

  const services = { './services': exportsOf(SERVICES) };
  const files = picked.layout
    ? [
        withImports(heirs, { ...services, './bases': exportsOf(bases) }),
        '--- bases.ts',
        withImports(bases, services),
      ]
    : [withImports(lines(bases, heirs), services)];
  const chosen = (picked.chosen ?? [parent]).filter((name) => name === 'Top' || lower.length);
  return {
    code: lines(files, '--- services.ts', SERVICES),
    words: { base: chosen.join(), gone: 'Top,Middle' },
    save: picked.form,
  };
}

/** A second run finds only the bases that are left. */
function migrate(root, cases) {
  const base = cases.flatMap(({ name, words }) =>
    basesIn(readFiles(root, 'utf8', `src/${name}`), words),
  );
  return base.length ? generate(root, 'migrate-base', { base: base.join() }) : { changed: [] };
}

module.exports = { choices, write, migrate };

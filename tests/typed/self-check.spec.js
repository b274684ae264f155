const path = require('node:path');
const { Migration } = require('../../dist/src/migrate/migration');
const { withDefaults } = require('../../dist/src/typed/program-options');
const { typeErrorsGained } = require('../../dist/src/typed/self-check');
const { UTF8 } = require('../../dist/src/workspace/encoding');
const { disk } = require('../../dist/src/workspace/file-system');
const { TextFile } = require('../../dist/src/workspace/text-file');
const { monorepo } = require('../support/command');
const { createWorkspace } = require('../support/workspace');

const HIDDEN = 'private hidden = 1;';
const page = (members, heritage = '') => `export class Page ${heritage} { ${members} }`;
const PARENT = 'export class Parent { title = 1; }\n';

/** A file before and after a change, and an unchanged file that the change breaks. */
const CASES = {
  'reads a lost member': [page('a = 1;'), page(''), 'export const read = (p: Page) => p.a;'],
  'destructures a lost member': [page('a = 1;'), page(''), 'const { a } = new Page(); alert(a);'],
  'relies on an inferred type': [
    page('a() { return 1; }'),
    page("a() { return ''; }"),
    'export const n = (p: Page): number => p.a();',
  ],
  'passes an argument that is gone': [
    page(`${HIDDEN} constructor(a: number) {}`),
    page(HIDDEN),
    'new Page(1);',
  ],
  'inherits a lost member': [
    page('protected a = 1;'),
    page(''),
    'export class Heir extends Page { b = this.a; }',
  ],
  'uses a member of a lost base': [
    PARENT + page('', 'extends Parent'),
    PARENT + page(''),
    'export const t = (p: Page) => p.title;',
  ],
  'passes it where its shape is asked for': [
    page(`${HIDDEN} stop() {}`),
    page(HIDDEN),
    'export const end = (p: Page): { stop(): void } => p;',
  ],
  'mocks a class that gains a private member': [
    page('a = 1;'),
    page(`a = 1; ${HIDDEN}`),
    'export const mock: Page = { a: 1 };',
  ],
  'reads a lost static member': [page('static all = 1;'), page(''), 'alert(Page.all);'],
  'imports a lost export': [page(''), 'export {};', 'export const pages = [Page];'],
};

describe('the self-check finds the new error in a file that', () => {
  const names = Object.keys(CASES);
  let migration, root;
  beforeAll(() => {
    root = createWorkspace(
      Object.fromEntries(
        Object.values(CASES).flatMap(([before, , user], index) => [
          [`src/page${index}.ts`, before.replaceAll('Page', `Page${index}`)],
          [
            `src/user${index}.ts`,
            `import { Page } from './page${index}';\n${user}`.replaceAll('Page', `Page${index}`),
          ],
        ]),
      ),
    );
    migration = new Migration({ fs: disk, root });
  });

  names.forEach((name, index) => {
    it(name, () => {
      const before = migration.workspace.file(path.join(root, `src/page${index}.ts`));
      const after = before.withText(CASES[name][1].replaceAll('Page', `Page${index}`));
      const errors = typeErrorsGained(migration, [{ path: before.path, before, after }]);
      expect(errors.map((error) => path.basename(error.path))).toEqual([`user${index}.ts`]);
    });
  });
});

describe('the self-check, in the changed file itself,', () => {
  const HEAD = "import { NEVER, Subject, takeUntil } from 'rxjs';\n";
  const errorsOf = (before, edit, compilerOptions) => {
    const root = createWorkspace({
      'src/page.ts': before,
      'tsconfig.json': {
        compilerOptions: {
          moduleResolution: 'bundler',
          module: 'es2022',
          target: 'es2022',
          ...compilerOptions,
        },
        include: ['src'],
      },
    });
    const migration = new Migration({ fs: disk, root });
    const file = migration.workspace.file(path.join(root, 'src/page.ts'));
    const change = { path: file.path, before: file, after: file.withText(before.replace(...edit)) };
    return typeErrorsGained(migration, [change]).map(({ message }) => message);
  };

  for (const [what, before, edit, message] of [
    [
      'a lost member',
      page(`${HIDDEN} b = 1; a() { alert(this.b); }`),
      ['b = 1;', ''],
      /'b' does not/,
    ],
    ['a lost import', HEAD + page('a() { alert(NEVER); }'), ['NEVER, ', ''], /name 'NEVER'/],
    [
      'a constant of another type',
      `const n = 1;\n${page('a() { Math.abs(n); }')}`,
      ['= 1', "= ''"],
      /'string'/,
    ],
    ['a changed statement', page('a() { Math.abs(1); }'), ['(1)', "('')"], /'string'/],
    [
      'a new guard',
      HEAD + page(`${HIDDEN} gone = new Subject(); a() { NEVER.pipe(takeUntil(this.gone)); }`),
      ['takeUntil(', 'takeUntilDestroyed('],
      /name 'takeUntilDestroyed'/,
    ],
  ]) {
    it(`finds the error of ${what}`, () => {
      expect(errorsOf(before, edit)).toEqual([jasmine.stringMatching(message)]);
    });
  }

  it('calls unused only what has lost its last reader', () => {
    const before = page(
      'private a = 1; private b = 1; set() { this.a = this.b; } get() { alert(this.a); }',
    );
    expect(errorsOf(before, ['alert(this.a);', ''], { noUnusedLocals: true })).toEqual([
      "'a' is declared but its value is never read.",
    ]);
  });
});

describe('the self-check covers', () => {
  const options = { moduleResolution: 'bundler', module: 'es2022', lib: ['es5'], types: [] };
  const config = (more, include = ['src']) => ({
    compilerOptions: { ...options, ...more },
    include,
  });
  const PAGE = page('a = 1;');
  const READS = "import { Page } from './page';\nexport const a = new Page().a;";

  /** The files that there are, the text that some get (null deletes), and the file that breaks. */
  const ROWS = {
    'an importer of an importer': [
      {
        'src/page.ts': PAGE,
        'src/middle.ts': "import { Page } from './page';\nexport const one = new Page();",
        'src/far.ts': "import { one } from './middle';\nexport const a = one.a;",
      },
      { 'src/page.ts': page('') },
      'far.ts',
    ],
    'an importer of a folder that a new file hides': [
      { 'src/page/index.ts': PAGE, 'src/user.ts': READS },
      { 'src/page.ts': 'export {};' },
      'user.ts',
    ],
    'an importer of a deleted file': [
      { 'src/page.ts': PAGE, 'src/user.ts': READS },
      { 'src/page.ts': null },
      'user.ts',
    ],
    'a declaration file': [
      { 'src/page.ts': PAGE, 'src/a.d.ts': "export type A = import('./page').Page['a'];" },
      { 'src/page.ts': page('') },
      'a.d.ts',
    ],
    'a user of a global': [
      {
        'src/page.ts': PAGE,
        'src/globals.d.ts': "declare const current: import('./page').Page;",
        'src/user.ts': 'export const a = current.a;',
      },
      { 'src/page.ts': page('') },
      'user.ts',
    ],
    'a second tsconfig with stricter options': [
      {
        'src/page.ts': page('private a = 1; b = this.a;'),
        'tsconfig.spec.json': config({ noUnusedLocals: true }),
      },
      { 'src/page.ts': page('private a = 1;') },
      'page.ts',
    ],
  };
  for (const [name, [files, edits, broken]] of Object.entries(ROWS)) {
    it(name, () => {
      const root = createWorkspace({ 'tsconfig.json': config(), ...files });
      const migration = new Migration({ fs: disk, root });
      const changes = Object.entries(edits).map(([file, text]) => ({
        path: path.join(root, file),
        before: migration.workspace.file(path.join(root, file)),
        after: text === null ? undefined : new TextFile(path.join(root, file), text, UTF8),
      }));
      const errors = typeErrorsGained(migration, changes);
      expect(errors.map((error) => path.basename(error.path))).toEqual([broken]);
    });
  }
});

describe('a tsconfig that does not set strict', () => {
  const host = { fileExists: () => false, readFile: () => undefined };

  it("has the default of the workspace's TypeScript", () => {
    expect([5, 6].map((major) => withDefaults({}, major, host).strict)).toEqual([false, true]);
    expect(withDefaults({ strict: false }, 6, host).strict).toBe(false);
  });

  for (const [compilerOptions, mayBeMissing] of [
    [{}, false],
    [{ strict: false }, true],
    [{ strictNullChecks: false }, true],
  ]) {
    it(`${mayBeMissing ? 'distrusts' : 'trusts'} types under TypeScript 6 with ${JSON.stringify(compilerOptions)}`, () => {
      const root = createWorkspace({
        'src/page.ts': 'export declare const one: object;\none;',
        'tsconfig.json': {
          compilerOptions: { lib: ['es5'], ...compilerOptions },
          include: ['src'],
        },
      });
      const { workspace, resolver } = new Migration({ fs: disk, root });
      const { ast } = workspace.file(path.join(root, 'src/page.ts'));
      expect(resolver.mayBeMissing(ast.statements[1].expression)).toBe(mayBeMissing);
    });
  }
});

describe("a spec's tsconfig that only loads modules in another way", () => {
  it("shares the application's program", () => {
    const root = createWorkspace({
      'src/page.ts': page(''),
      'tsconfig.spec.json': {
        extends: './tsconfig.json',
        compilerOptions: {
          module: 'nodenext',
          moduleResolution: 'nodenext',
          isolatedModules: true,
        },
      },
    });
    const { workspace, programs } = new Migration({ fs: disk, root });
    expect(
      workspace.configs.map((config) => path.basename(programs.standInFor(config).path)),
    ).toEqual(['tsconfig.json', 'tsconfig.json']);
  });
});

describe('many projects with unlike options', () => {
  it('are asked about in one program, in which each resolves its imports its own way', () => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const root = createWorkspace({
      'angular.json': null,
      'nx.json': {},
      ...Object.fromEntries(
        names.flatMap((name) => [
          [`${name}/project.json`, { name }],
          [`${name}/tsconfig.app.json`, { compilerOptions: { paths: { '@own': ['./page.ts'] } } }],
          [
            `${name}/page.ts`,
            page('').replace('Page', `Page_${name}`) + `export const page = new Page_${name}();`,
          ],
          [`${name}/user.ts`, "import { page } from '@own';\npage;"],
        ]),
      ),
    });
    const { workspace, programs, resolver } = new Migration({ fs: disk, root });
    const classOf = (name) => {
      const { ast } = workspace.file(path.join(root, name, 'user.ts'));
      return resolver.classesOf(ast.statements[1].expression)[0].name;
    };
    expect(names.map(classOf)).toEqual(names.map((name) => `Page_${name}`));
    expect(new Set(workspace.configs.map((config) => programs.forQuestions(config))).size).toBe(1);
  });
});

describe('projects that differ in importHelpers', () => {
  it('can both check a file that they share', () => {
    const root = createWorkspace({
      'src/page.ts': `declare const mark: ClassDecorator;\n@mark ${page('')}`,
      'tsconfig.spec.json': {
        extends: './tsconfig.json',
        compilerOptions: { importHelpers: true, noUnusedLocals: true },
      },
    });
    const { workspace, programs } = new Migration({ fs: disk, root });
    const errorsUnder = (config) => {
      const program = programs.before(config);
      return program.getSemanticDiagnostics(program.getSourceFile(path.join(root, 'src/page.ts')));
    };
    expect(workspace.configs.map(errorsUnder)).toEqual([[], []]);
  });
});

describe('projects with the same options', () => {
  it('share one program', () => {
    const { workspace, programs } = new Migration({ fs: disk, root: createWorkspace(monorepo()) });
    expect(new Set(workspace.configs.map((config) => programs.standInFor(config))).size).toBe(1);
    const roots = programs.before(workspace.configs[0]).getRootFileNames();
    expect([...roots].sort()).toEqual(workspace.sources.map((file) => file.path).sort());
  });
});

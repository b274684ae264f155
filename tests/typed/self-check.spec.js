const path = require('node:path');
const { classesIn } = require('../../dist/src/classes/class-info');
const { Migration } = require('../../dist/src/migrate/migration');
const { typeErrorsGained } = require('../../dist/src/typed/self-check');
const { disk } = require('../../dist/src/workspace/file-system');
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
      const errors = typeErrorsGained(
        migration,
        [{ path: before.path, before, after }],
        classesIn(before),
      );
      expect(errors.map((error) => path.basename(error.path))).toEqual([`user${index}.ts`]);
    });
  });
});

describe('the self-check, which leaves out the bodies that a change cannot break,', () => {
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
    return typeErrorsGained(migration, [change], classesIn(file)).map(({ message }) => message);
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
    it(`still finds the error of ${what}`, () => {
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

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

describe('projects with the same options', () => {
  it('share one program', () => {
    const { workspace, programs } = new Migration({ fs: disk, root: createWorkspace(monorepo()) });
    expect(new Set(workspace.configs.map((config) => programs.standInFor(config))).size).toBe(1);
    const roots = programs.before(workspace.configs[0]).getRootFileNames();
    expect([...roots].sort()).toEqual(workspace.sources.map((file) => file.path).sort());
  });
});

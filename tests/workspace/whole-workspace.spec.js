const path = require('node:path');
const { guardedSubclass, TEARDOWN_BASE } = require('../support/hierarchy');
const { ng, ngNewFiles, ngWorkspace } = require('../support/ng');
const { generate } = require('../support/schematics');
const { hierarchy, subclass, tally } = require('../support/tally');
const { createWorkspace, readFile, readFiles, writeFiles } = require('../support/workspace');

const swap = (name, ending = 'ts') => ({
  replace: `${name}.${ending}`,
  with: `${name}.prod.${ending}`,
});
const gate = (name, verdict) =>
  `import { Directive } from '@angular/core';\n@Directive()\nexport abstract class ${name} { mayEnter() { return ${verdict}; } }\n`;
const entering = (base, from) =>
  subclass(`${base}Page`, base, from, { members: 'open() { return this.mayEnter(); }' });
const ROLE = "localStorage['role'] === 'admin'";
const latin1 = (text) => Buffer.from(text, 'latin1');
const SHIFT_JIS = '\x89\x7e\x82\xf0\x94\x7b';

describe('migrate-base --all, through ng, on a workspace as its builds see it,', () => {
  const files = {
    ...ngNewFiles({
      options: { webWorkerTsConfig: 'tsconfig.worker.json' },
      configurations: {
        production: {
          fileReplacements: [
            swap('src/app/gate/base'),
            swap('src/app/barrel/index'),
            swap('src/app/environment'),
            swap('src/app/skin/page', 'html'),
            { replace: 'src/app/swapped/extra.ts', with: 'prod/extra.ts' },
          ],
        },
      },
    }),
    '.gitignore': 'tmp/\nsrc/app/ignored/page.ts\n',

    'src/app/gate/base.ts': gate('Gate', 'true'),
    'src/app/gate/base.prod.ts': gate('Gate', ROLE),
    'src/app/gate/page.ts': entering('Gate', './base'),

    'src/app/barrel/index.ts': "export { Door } from './base';\n",
    'src/app/barrel/index.prod.ts': "export { Locked as Door } from './locked';\n",
    'src/app/barrel/base.ts': gate('Door', 'true'),
    'src/app/barrel/locked.ts': gate('Locked', ROLE),
    'src/app/barrel/page.ts': entering('Door', './index'),

    'src/app/environment.ts': "export const environment = { production: false, api: '/dev' };\n",
    'src/app/environment.prod.ts':
      "export const environment = { production: true, api: '/live' };\n",
    'src/app/settings/base.ts': tally('Settings', {
      header: "import { environment } from '../environment';\n",
      members: 'url(path: string) { return environment.api + path; }',
    }),
    'src/app/settings/page.ts': subclass('SettingsPage', 'Settings', './base', {
      members: "home = this.url('/');",
    }),

    'src/app/skin/base.ts': tally('Skin'),
    'src/app/skin/page.ts': subclass('SkinPage', 'Skin', './base', { members: '' }).replace(
      "template: ''",
      "templateUrl: './page.html'",
    ),
    'src/app/skin/page.html': 'plain',
    'src/app/skin/page.prod.html': '{{ double(count) }}',

    ...hierarchy('swapped', 'Swapped'),
    'src/app/swapped/extra.ts': 'export class Extra {}\n',
    'prod/extra.ts': subclass('Extra', 'Swapped', '../src/app/swapped/base'),

    ...hierarchy('cypress', 'Hosted'),
    'cypress/tsconfig.json': {
      extends: '../tsconfig.json',
      compilerOptions: { paths: { '#app/*': ['../src/app/*'] } },
      include: ['**/*.ts'],
    },
    'cypress/host.ts': subclass('Host', 'Hosted', '#app/cypress/base'),

    ...hierarchy('story', 'Told'),
    '.storybook/tsconfig.json': { extends: '../tsconfig.json', include: ['../src/stories'] },
    'src/stories/told.stories.ts': subclass('Story', 'Told', '../app/story/base'),

    ...hierarchy('worker', 'Worked', { members: 'static limit() { return 3; }' }),
    'tsconfig.worker.json': { extends: './tsconfig.json', include: ['src/*.worker.ts'] },
    'src/sum.worker.ts':
      "import { Worked } from './app/worker/base';\nconsole.log(Worked.limit());\n",

    ...hierarchy('script', 'Scripted'),
    'tools/seed.mjs':
      "import { Scripted } from '../src/app/script/base';\nexport class Seed extends Scripted {}\n",

    ...hierarchy('draft', 'Drafted'),
    'drafts/tsconfig.git.json': {},
    'drafts/tsconfig.json': {
      extends: '../tsconfig.json',
      include: ['.'],
      compilerOptions: { paths: { '~/*': ['../src/*'] } },
    },
    'drafts/sketch.ts': subclass('Sketch', 'Drafted', '~/app/draft/base'),

    ...hierarchy('alias', 'Aliased'),
    'playground/try.ts': subclass('Try', 'Aliased', '~bundler/alias/base'),

    'package.json': {
      imports: {
        '#guard': {
          production: './src/app/condition/live.ts',
          default: './src/app/condition/base.ts',
        },
      },
    },
    'src/app/condition/base.ts': gate('Guard', 'true'),
    'src/app/condition/live.ts': gate('Guard', ROLE),
    'src/app/condition/page.ts': entering('Guard', '#guard'),

    'rspack.config.ts':
      "export default { fileReplacements: [{ replace: 'src/app/bundler/base.ts', with: 'src/app/bundler/live.ts' }] };\n",
    'src/app/bundler/base.ts': gate('Barrier', 'true'),
    'src/app/bundler/live.ts': gate('Barrier', ROLE),
    'src/app/bundler/page.ts': entering('Barrier', './base'),

    ...hierarchy('mocked', 'Mocked'),
    'src/app/mocked/page.spec.ts':
      "import { Mocked } from './base';\ndeclare const jest: { mock(path: string): void };\njest.mock('./base');\nexport type Unused = Mocked;\n",
    ...hierarchy('mdx', 'Documented'),
    'docs/base.mdx': "import { Documented } from '../src/app/mdx/base';\n\n# The base\n",
    ...hierarchy('file-link', 'Linked'),
    ...hierarchy('(shop)', 'Shop'),
    ...hierarchy('stale', 'Stale'),
    'src/app/stale/invite.ts':
      "import { StalePage } from './page';\nexport const title = (page: StalePage) => `${page}`.replace('-', ' ');\n",
    'src/app/stale/labels.ts': "export const labels = {\n  './base': 'The base',\n};\n",
    'src/app/stale/uses-client.ts':
      "import { Stale } from './not-generated-yet';\nexport type Model = Stale;\n",
    'tmp/copy.ts': subclass('Copy', 'Stale', '../src/app/stale/base'),

    ...hierarchy('ignored', 'Ignored'),
    'src/app/client/base.ts': tally('Client', {
      header: '// Code generated by a tool. DO NOT EDIT.\n',
    }),
    'src/app/client/page.ts': subclass('ClientPage', 'Client', './base', {
      header: '/**\n * @generated\n */\n',
    }),

    ...hierarchy('legacy', 'Legacy'),
    'src/app/legacy/old/page.ts': subclass('OldPage', 'Legacy', '../base'),

    '../elsewhere/base.ts': tally('Outside'),
    '../elsewhere/page.ts': subclass('OutsidePage', 'Outside'),

    'src/app/price/base.ts': tally('Price', { members: "sign = 'zł ✓ 円';" }),
    'src/app/price/page.ts': latin1(
      subclass('PricePage', 'Price', './base', {
        header: '// \xa9 Shop\n',
        members: 'text = () => this.sign;',
      }),
    ),
    'src/app/cafe/base.ts': Buffer.concat([
      latin1('// \xa9 Shop\n'),
      Buffer.from(tally('Cafe', { members: "name() { return 'Café €'; }" })),
    ]),
    'src/app/cafe/page.ts': subclass('CafePage', 'Cafe', './base', {
      members: 'text = this.name();',
    }),
    'src/app/yen/base.ts': latin1(
      tally('Yen', { members: `// ${SHIFT_JIS}\n  twice(yen: number) { return yen + yen; }` }),
    ),
    'src/app/yen/page.ts': subclass('YenPage', 'Yen', './base', {
      members: 'sum = this.twice(1);',
    }),
  };
  let root, before, after, output, report;
  const inFolder = (all, folder) =>
    Object.fromEntries(
      Object.entries(all).filter(([name]) => name.startsWith(`workspace/${folder}`)),
    );
  const bytesIn = (folder) =>
    latin1(Object.values(inFolder(after, `src/app/${folder}/`)).join('\n'));
  const isRemoved = (name) => report.bases.find((base) => base.class === name).isRemoved;

  beforeAll(() => {
    root = ngWorkspace(files, {
      'src/app/linked': '../elsewhere',
      'src/app/alias.ts': 'src/app/file-link/base.ts',
    });
    before = readFiles(path.dirname(root), 'latin1');
    const run = ng(
      root,
      'generate ng-lifeguard:migrate-base --all --exclude src/app/legacy/old --exclude src/app/(shop) --report report.json',
    );
    if (run.status !== 0) throw new Error(run.output);
    ({ output } = run);
    after = readFiles(path.dirname(root), 'latin1');
    report = JSON.parse(readFile(root, 'report.json'));
  });

  for (const [folder, what, said] of [
    [
      'gate',
      'a base that production replaces',
      /replaced-file[^]*replaces src\/app\/gate\/base.ts with/,
    ],
    ['barrel', 'a base behind a barrel that production replaces', /passes on its exports/],
    [
      'skin',
      'the base of a component whose template production replaces',
      /A build replaces this template/,
    ],
    ['swapped', 'the base of a subclass that production swaps in', /prod\/extra.ts/],
    ['script', 'a base that a script in no tsconfig extends', /tools\/seed.mjs/],
    ['alias', 'a base that is imported by an alias which no tsconfig knows', /playground\/try.ts/],
    [
      'client',
      'a generated base and subclass',
      /src\/app\/client\/base.ts.*Generated files are not edited/,
    ],
    [
      'condition',
      'a base that a condition in package.json chooses',
      /condition\/base.ts.*another file in its place/,
    ],
    [
      'bundler',
      "a base that a bundler's configuration replaces",
      /bundler\/base.ts.*another file in its place/,
    ],
    ['mocked', 'a base that a spec mocks by its path', /page.spec.ts names it in a string/],
    ['mdx', 'a base that an MDX story imports', /base.mdx names it in a string/],
    ['file-link', 'a base that a link leads to', /alias.ts is a link to it/],
    ['ignored', 'a subclass that git ignores, and its base', /git ignores/],
  ]) {
    it(`leaves alone ${what}, and says why`, () => {
      expect(inFolder(after, `src/app/${folder}/`)).toEqual(inFolder(before, `src/app/${folder}/`));
      expect(output).toMatch(said);
    });
  }

  it('removes a base that only reads a replaced environment, and still reads the value from there', () => {
    expect(isRemoved('Settings')).toBe(true);
    expect(bytesIn('settings').toString()).toContain('environment.api + path');
  });

  it('migrates a Cypress host and a story with the rest', () => {
    expect([isRemoved('Hosted'), isRemoved('Told')]).toEqual([true, true]);
    expect(
      readFile(root, 'cypress/host.ts') + readFile(root, 'src/stories/told.stories.ts'),
    ).not.toContain('extends');
  });

  it("reads a file outside the projects with the tsconfig that has its aliases, not a script's", () => {
    expect(isRemoved('Drafted')).toBe(true);
  });

  it("keeps a worker's call of a static member working", () => {
    const [, from] = /from '(.*)'/.exec(readFile(root, 'src/sum.worker.ts'));
    expect(readFile(root, `src/${from}.ts`)).toContain('limit()');
  });

  it('is not held back by a copy that git ignores, by a namesake in a missing file, or by a source whose name ends like a bundler', () => {
    expect(isRemoved('Stale')).toBe(true);
    expect(after['workspace/tmp/copy.ts']).toBe(before['workspace/tmp/copy.ts']);
  });

  it('leaves what exclude names, and the base that it needs', () => {
    expect(inFolder(after, 'src/app/legacy/old')).toEqual(inFolder(before, 'src/app/legacy/old'));
    expect(inFolder(after, 'src/app/(shop)')).toEqual(inFolder(before, 'src/app/(shop)'));
    expect(readFile(root, 'src/app/legacy/base.ts')).toMatch(/class Legacy[^]*add\(\)[^]*double\(/);
  });

  it('changes nothing behind a link that leads out of the workspace', () => {
    expect(readFiles(path.join(root, '../elsewhere'))).toEqual({
      'base.ts': tally('Outside'),
      'page.ts': subclass('OutsidePage', 'Outside'),
    });
  });

  it('keeps the value of moved text, and every byte of a legacy code page', () => {
    expect(['Price', 'Cafe', 'Yen'].map(isRemoved)).toEqual([true, true, true]);
    expect(bytesIn('price').toString()).toContain("'zł ✓ 円'");
    expect(after['workspace/src/app/price/page.ts']).toContain('// \xa9 Shop\n');
    expect(bytesIn('cafe').toString()).toContain("'Café €'");
    expect(bytesIn('yen').toString('latin1')).toContain(`// ${SHIFT_JIS}\n`);
  });
});

it('text in a legacy code page does not move into a UTF-16 file', async () => {
  const root = createWorkspace({
    'src/base.ts': latin1(tally('Yen', { members: `sign = '${SHIFT_JIS}';` })),
    'src/page.ts': Buffer.from(
      `\ufeff${subclass('Page', 'Yen', './base', { members: 'text = () => this.sign;' })}`,
      'utf16le',
    ),
  });
  const { output } = await generate(root, 'migrate-base', { all: true });
  expect(output).toContain('cannot move into a UTF-16 file');
  expect(readFiles(root, 'latin1')['src/base.ts']).toContain(SHIFT_JIS);
});

describe('two projects that link to one folder', () => {
  const project = (name, options) => ({
    projectType: 'application',
    root: `apps/${name}`,
    architect: {
      build: { builder: 'a:b', options: { tsConfig: `apps/${name}/tsconfig.json`, ...options } },
    },
  });
  const linked = (options) =>
    ngWorkspace(
      {
        ...ngNewFiles(),
        'angular.json': {
          version: 1,
          projects: { one: project('one', options), two: project('two') },
        },
        'common/base.ts': tally('Tally'),
        ...Object.fromEntries(
          ['one', 'two'].flatMap((name) => [
            [
              `apps/${name}/tsconfig.json`,
              { extends: '../../tsconfig.json', files: ['src/page.ts'] },
            ],
            [`apps/${name}/src/page.ts`, subclass('Page', 'Tally', './shared/base')],
          ]),
        ),
      },
      { 'apps/one/src/shared': 'common', 'apps/two/src/shared': 'common' },
    );

  it('keep the base when one of them is migrated', () => {
    const root = linked();
    expect(ng(root, 'generate ng-lifeguard:migrate-base --all --project one').status).toBe(0);
    const files = readFiles(root);
    expect(files['apps/one/src/page.ts']).not.toContain('extends');
    expect(files['apps/two/src/page.ts']).toBe(subclass('Page', 'Tally', './shared/base'));
    expect(files['common/base.ts']).toContain('class Tally');
  });

  it('have one base, which goes when both are', async () => {
    const root = linked();
    const { report } = await generate(root, 'migrate-base', { all: true });
    expect(report.summary).toEqual(
      jasmine.objectContaining({ bases: 1, removedBases: 1, freedHeirs: 2 }),
    );
  });

  it('keep it where a build preserves links', async () => {
    const { changed, output } = await generate(linked({ preserveSymlinks: true }), 'migrate-base', {
      all: true,
    });
    expect(changed).toEqual([]);
    expect(output).toContain('preserveSymlinks');
  });
});

describe('migrate-destroyref', () => {
  const closing = (hook, stream = 'events') => `import { Component, inject } from '@angular/core';
import { Subject, takeUntil } from 'rxjs';
import { events, sent } from '../events';
import { Logger, note } from '../logger';
import { transport } from '../transport';
import { environment } from '../environment';
@Component({ template: '' })
export class Page {
  private gone = new Subject<void>();
  private logger = inject(Logger);
  ngOnInit() { ${stream}.pipe(takeUntil(this.gone)).subscribe(() => alert()); }
  ngOnDestroy() { this.gone.next(); ${hook} }
}
`;
  const logger = (body) => `import { Injectable } from '@angular/core';
import { events } from './events';
export function note() { ${body} }
@Injectable({ providedIn: 'root' }) export class Logger { flush() { ${body} } }
`;

  it('proves nothing from code that production replaces, and all from a replaced setting', async () => {
    const root = createWorkspace({
      ...ngNewFiles({
        configurations: {
          production: {
            fileReplacements: [
              swap('src/app/logger'),
              swap('src/app/transport'),
              swap('src/app/environment'),
            ],
          },
        },
      }),
      'src/app/events.ts':
        "import { Subject } from 'rxjs';\nexport const events = new Subject<void>();\nexport const sent = new Subject<void>();\n",
      'src/app/mock.ts': 'export class Mock { send() {} }\n',
      'src/app/transport.ts':
        "import { Mock } from './mock';\nexport const transport = new Mock();\n",
      'src/app/transport.prod.ts':
        "import { sent } from './events';\nexport const transport = { send() { sent.next(); } };\n",
      'src/app/logger.ts': logger(''),
      'src/app/logger.prod.ts': logger('events.next();'),
      'src/app/environment.ts': 'export const environment = { production: false };\n',
      'src/app/environment.prod.ts': 'export const environment = { production: true };\n',
    });
    const results = [];
    for (const hook of [
      'this.logger.flush();',
      'note();',
      'transport.send();',
      'if (environment.production) events.next();',
      'if (!environment.production) console.log();',
    ]) {
      writeFiles(root, {
        'src/app/page/page.ts': closing(hook, hook.startsWith('transport') ? 'sent' : 'events'),
      });
      results.push((await generate(root, 'migrate-destroyref')).changed.length);
    }
    expect(results).toEqual([0, 0, 0, 0, 1]);
  });

  it('sees the projects of Nx that only a package.json declares, and a published library without projectType', async () => {
    const { compilerOptions } = ngNewFiles()['tsconfig.json'];
    const own = { extends: '../../tsconfig.base.json', include: ['src'] };
    const root = createWorkspace({
      'angular.json': null,
      'tsconfig.json': null,
      'nx.json': {},
      'package.json': { workspaces: ['apps/*'] },
      'tsconfig.base.json': { compilerOptions },
      'apps/shop/project.json': { name: 'shop' },
      'apps/shop/tsconfig.app.json': own,
      'apps/shop/src/base.ts': TEARDOWN_BASE,
      'apps/shop/src/page.ts': guardedSubclass('Page'),
      'apps/admin/package.json': { name: 'admin' },
      'apps/admin/tsconfig.app.json': own,
      'apps/admin/src/page.ts': guardedSubclass('Page', { from: '../../shop/src/base' }),
      'libs/kit/project.json': { name: 'kit' },
      'libs/kit/ng-package.json': { lib: { entryFile: 'src/index.ts' } },
      'libs/kit/tsconfig.json': own,
      'libs/kit/src/index.ts': "export * from './base';\n",
      'libs/kit/src/base.ts': TEARDOWN_BASE,
      'libs/kit/src/page.ts': guardedSubclass('Page'),
    });
    expect((await generate(root, 'migrate-destroyref')).changed.sort()).toEqual([
      'apps/admin/src/page.ts',
      'apps/shop/src/base.ts',
      'apps/shop/src/page.ts',
      'libs/kit/src/page.ts',
    ]);
  });

  for (const [schematic, options] of [
    ['migrate-destroyref', {}],
    ['migrate-base', { all: true }],
  ]) {
    it(`lets ${schematic} remove the base of an Nx library only if that is not published`, async () => {
      const own = { extends: '../../tsconfig.base.json', include: ['src'] };
      const built = (executor) => ({ build: { executor } });
      const libraries = {
        plain: {},
        closed: { manifest: { private: true } },
        lite: { manifest: {}, targets: built('@nx/angular:ng-packagr-lite') },
        packaged: { manifest: {}, targets: built('@nx/angular:package') },
        released: { targets: { 'nx-release-publish': {} } },
      };
      const names = Object.keys(libraries);
      const paths = Object.fromEntries(
        names.map((name) => [name, [`./libs/${name}/src/index.ts`]]),
      );
      const files = Object.entries(libraries).map(([name, { manifest, targets }]) => ({
        [`libs/${name}/project.json`]: { projectType: 'library', targets },
        [`libs/${name}/tsconfig.lib.json`]: own,
        ...(manifest && { [`libs/${name}/package.json`]: { name, ...manifest } }),
        [`libs/${name}/src/index.ts`]: "export * from './base';\n",
        [`libs/${name}/src/base.ts`]: TEARDOWN_BASE,
        [`apps/shop/src/${name}.ts`]: guardedSubclass('Page', { from: name }),
      }));
      const { compilerOptions } = ngNewFiles()['tsconfig.json'];
      const root = createWorkspace({
        'angular.json': null,
        'tsconfig.json': null,
        'nx.json': {},
        'tsconfig.base.json': { compilerOptions: { ...compilerOptions, paths } },
        'apps/shop/project.json': {},
        'apps/shop/tsconfig.app.json': own,
        ...Object.assign({}, ...files),
      });
      await generate(root, schematic, options);
      const after = readFiles(root, 'utf8', 'libs');
      expect(names.filter((name) => `libs/${name}/src/base.ts` in after)).toEqual([
        'packaged',
        'released',
      ]);
      expect(after['libs/plain/src/index.ts']).not.toContain('base');
    });
  }

  it("does not judge the application's files by the options of a tool that imports them", async () => {
    const root = createWorkspace({
      ...ngNewFiles(),
      'cypress/tsconfig.json': {
        compilerOptions: { moduleResolution: 'node10', module: 'commonjs' },
      },
      'cypress/page.cy.ts':
        "import type { Page } from '../src/app/page';\nexport let page: Page;\n",
      'src/app/base.ts': TEARDOWN_BASE,
      'src/app/page.ts': guardedSubclass('Page'),
    });
    expect((await generate(root, 'migrate-destroyref')).changed.sort()).toEqual([
      'src/app/base.ts',
      'src/app/page.ts',
    ]);
  });

  it('goes on past a broken project that is out of scope, and keeps what that needs', async () => {
    const site = {
      root: 'site',
      architect: { build: { options: { tsConfig: 'site/tsconfig.json' } } },
    };
    const root = createWorkspace({
      ...ngNewFiles({}, { site }),
      'site/tsconfig.json': { extends: './.generated/tsconfig.json' },
      'site/page.ts': guardedSubclass('Page', { from: '../src/app/base' }),
      'src/app/base.ts': TEARDOWN_BASE,
      'src/app/page.ts': guardedSubclass('Page'),
    });
    expect((await generate(root, 'migrate-destroyref', { project: 'app' })).changed).toEqual([
      'src/app/page.ts',
    ]);
  });

  for (const [what, files, options, message] of [
    [
      'a build that matches no file',
      { 'tsconfig.app.json': { include: ['source'] } },
      {},
      /tsconfig.app.json includes no TypeScript source/,
    ],
    [
      'a build that names a missing source',
      { 'tsconfig.app.json': { files: ['src/gone.ts'] } },
      {},
      /tsconfig.app.json names src\/gone.ts/,
    ],
    [
      'an entry of exclude that matches nothing',
      {},
      { exclude: ['src/ap/**'] },
      /"src\/ap\/\*\*" of exclude matches no file/,
    ],
    ['a misspelt option', {}, { exlude: ['src'] }, /exlude/],
  ]) {
    it(`refuses ${what}`, () => {
      const root = createWorkspace({ ...ngNewFiles(), 'src/app/base.ts': TEARDOWN_BASE, ...files });
      return expectAsync(generate(root, 'migrate-destroyref', options)).toBeRejectedWithError(
        message,
      );
    });
  }
});

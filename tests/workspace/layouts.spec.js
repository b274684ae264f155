const fs = require('node:fs');
const path = require('node:path');
const { BASE, leaky, LEAKY_FILES, runBuilder } = require('../support/audit');
const { TEARDOWN_BASE } = require('../support/hierarchy');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, TSCONFIG } = require('../support/workspace');

const forgetful = (from) => `import { Component } from '@angular/core';
import { NEVER, takeUntil } from 'rxjs';
import { Base } from '${from}';
@Component({ template: '' })
export class Page extends Base {
  ngOnInit() { NEVER.pipe(takeUntil(this.gone)).subscribe(); }
  override ngOnDestroy() { alert(); }
}
`;

async function classesFound(root, project, options) {
  const { stdout, error } = await runBuilder(root, { format: 'json', ...options }, project);
  return error ?? JSON.parse(stdout).findings.map(({ file }) => file);
}

describe('a workspace with applications and a library', () => {
  let root;
  beforeEach(() => {
    const application = (name) => ({
      projectType: 'application',
      root: `apps/${name}`,
      targets: { build: { builder: 'a:b', options: { tsConfig: `apps/${name}/tsconfig.json` } } },
    });
    const own = { extends: '../../tsconfig.json', include: ['**/*.ts'] };
    root = createWorkspace({
      'angular.json': {
        version: 1,
        projects: {
          one: application('one'),
          two: application('two'),
          ui: {
            projectType: 'library',
            root: 'libs/ui',
            architect: {
              build: {
                builder: 'a:b',
                configurations: { production: { tsConfig: 'libs/ui/lib.json' } },
              },
            },
          },
        },
      },
      'tsconfig.json': {
        compilerOptions: { ...TSCONFIG.compilerOptions, paths: { ui: ['./dist/ui'] } },
        files: [],
        references: [{ path: 'apps/one' }, { path: 'apps/two' }],
      },
      'libs/ui/package.json': { name: 'ui' },
      'libs/ui/ng-package.json': { lib: { entryFile: 'api.ts' } },
      'libs/ui/lib.json': own,
      'libs/ui/api.ts': "export * from './base';\n",
      'libs/ui/base.ts': TEARDOWN_BASE,
      'libs/ui/page.ts': forgetful('./base'),
      'apps/one/tsconfig.json': own,
      'apps/one/page.ts': forgetful('ui'),
      'apps/two/tsconfig.json': own,
      'apps/two/page.ts': forgetful('ui'),
    });
  });

  it("is audited by project, with bases from the library's source", async () => {
    expect(await classesFound(root, 'one')).toEqual(['apps/one/page.ts']);
    expect(await classesFound(root, 'ui')).toEqual(['libs/ui/page.ts']);
  });

  it('is audited whole through a tsconfig that holds only references', async () => {
    expect(await classesFound(root, 'one', { tsConfig: 'tsconfig.json' })).toEqual([
      'apps/one/page.ts',
      'apps/two/page.ts',
    ]);
  });

  it("is migrated without touching the library's public base", async () => {
    await expectAsync(
      generate(root, 'migrate-view-providers', { base: 'Base' }),
    ).toBeRejectedWithError(/public-api/);
    expect((await generate(root, 'migrate-destroyref')).changed).toEqual([
      'apps/one/page.ts',
      'apps/two/page.ts',
      'libs/ui/page.ts',
    ]);
  });

  it('is migrated one project at a time', async () => {
    expect((await generate(root, 'migrate-destroyref', { project: 'two' })).changed).toEqual([
      'apps/two/page.ts',
    ]);
  });
});

describe('a workspace', () => {
  it('may be of Nx, with project.json and no angular.json', async () => {
    const root = createWorkspace({
      'angular.json': null,
      'nx.json': {},
      'apps/shop/project.json': {
        name: 'shop',
        targets: { build: { options: { tsConfig: '{projectRoot}/build.json' } } },
      },
      'apps/shop/build.json': { extends: '../../tsconfig.json', include: ['*.ts'] },
      'apps/shop/base.ts': TEARDOWN_BASE,
      'apps/shop/page.ts': forgetful('./base'),
    });
    expect(await classesFound(root, 'shop')).toEqual(['apps/shop/page.ts']);
    await generate(root, 'migrate-destroyref');
    expect(readFile(root, 'apps/shop/page.ts')).not.toContain('extends');
  });

  for (const [left, projects] of [
    ['no projects', {}],
    ['only the folders of its projects', { shop: 'apps/shop' }],
  ]) {
    it(`may be of Nx, with an angular.json that has ${left}`, async () => {
      const root = createWorkspace({
        'angular.json': { version: 1, projects },
        'nx.json': {},
        'apps/shop/project.json': { name: 'shop' },
        'apps/shop/tsconfig.app.json': { extends: '../../tsconfig.json', include: ['*.ts'] },
        'apps/shop/base.ts': TEARDOWN_BASE,
        'apps/shop/page.ts': forgetful('./base'),
      });
      expect(await classesFound(root, 'shop')).toEqual(['apps/shop/page.ts']);
    });
  }

  describe('with a project whose tsconfig is gone', () => {
    const files = {
      'src/base.ts': TEARDOWN_BASE,
      'src/page.ts': forgetful('./base'),
      'angular.json': {
        version: 1,
        projects: {
          app: { root: '', architect: { build: { options: { tsConfig: 'tsconfig.json' } } } },
          site: { root: 'site', architect: { build: { options: { tsConfig: 'site/app.json' } } } },
        },
      },
      'tsconfig.json': {
        compilerOptions: {
          experimentalDecorators: true,
          moduleResolution: 'bundler',
          module: 'es2022',
        },
        include: ['src'],
        references: [{ path: 'e2e/tsconfig.json' }],
      },
    };

    it('is migrated if no source is left there', async () => {
      const root = createWorkspace({ ...files, 'site/README.md': '' });
      await generate(root, 'migrate-destroyref');
      expect(readFile(root, 'src/page.ts')).not.toContain('extends');
    });

    it('is refused if sources are, since they may use what would go', async () => {
      const root = createWorkspace({ ...files, 'site/pages/home.ts': forgetful('../../src/base') });
      await expectAsync(generate(root, 'migrate-destroyref')).toBeRejectedWithError(
        /Cannot find the tsconfig site\/app\.json/,
      );
    });
  });

  it("may be of Nx, with a root project whose tsconfig is not the applications'", async () => {
    const root = createWorkspace({
      'angular.json': null,
      'nx.json': {},
      'project.json': { name: 'tools' },
      'tsconfig.json': {
        compilerOptions: { moduleResolution: 'node10', experimentalDecorators: true },
      },
      'apps/shop/project.json': { name: 'shop' },
      'apps/shop/tsconfig.app.json': {
        extends: '../../tsconfig.json',
        compilerOptions: { moduleResolution: 'bundler', module: 'es2022', target: 'es2022' },
      },
      'apps/shop/base.ts': TEARDOWN_BASE,
      'apps/shop/page.ts': forgetful('./base'),
    });
    await generate(root, 'migrate-destroyref');
    expect(readFile(root, 'apps/shop/page.ts')).toContain('takeUntilDestroyed');
  });

  it('may have a tsconfig with an option where TypeScript passes it over', async () => {
    const root = createWorkspace({
      ...LEAKY_FILES,
      'tsconfig.json': { paths: { '@ui/*': ['dist/*'] }, include: ['src'] },
    });
    expect(await classesFound(root)).toEqual(['src/page.ts']);
  });

  it("may have a tsconfig that extends a package's, with comments and trailing commas", async () => {
    const root = createWorkspace({
      ...LEAKY_FILES,
      'node_modules/presets/strict.json': { compilerOptions: { strict: true } },
      'tsconfig.json':
        '\ufeff{ // Ours.\r\n "extends": "presets/strict.json", "include": ["src",], }',
    });
    expect(await classesFound(root)).toEqual(['src/page.ts']);
  });

  it('may have node_modules in the style of pnpm', async () => {
    const store = (name) => `node_modules/.pnpm/${name}@1.0.0/node_modules`;
    const root = createWorkspace({
      [`${store('core')}/core/package.json`]: { name: 'core', main: 'index.js' },
      [`${store('core')}/core/index.d.ts`]: 'export declare class Base { ngOnDestroy(): void; }',
      [`${store('core')}/core/index.js`]: BASE,
      [`${store('kit')}/kit/package.json`]: { name: 'kit', main: 'index.js' },
      [`${store('kit')}/kit/index.d.ts`]: "export { Base } from 'core';",
      [`${store('kit')}/kit/index.js`]: "export { Base } from 'core';",
      'src/page.ts': leaky('Page', 'kit'),
    });
    fs.symlinkSync(
      path.join(root, store('kit'), 'kit'),
      path.join(root, 'node_modules/kit'),
      'junction',
    );
    fs.symlinkSync(
      path.join(root, store('core'), 'core'),
      path.join(root, store('kit'), 'core'),
      'junction',
    );
    expect(await classesFound(root)).toEqual(['src/page.ts']);
  });
});

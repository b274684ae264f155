const fs = require('node:fs');
const path = require('node:path');
const { disk } = require('../../dist/src/workspace/file-system');
const { defaultOptions, readProjects } = require('../../dist/src/workspace/projects');
const { monorepo } = require('../support/command');
const { NX_LAYOUT, NX_OPTIONS } = require('../support/nx-layout');
const { pack, run, succeed } = require('../support/real-cli');
const { subclass, tally } = require('../support/tally');
const { emptyFolder, readFile, readFiles, TSCONFIG, writeFiles } = require('../support/workspace');

describe('under Nx, from the tarball,', () => {
  let root;

  /** Gives the one installation other files. */
  function useFiles(files) {
    for (const name of fs.readdirSync(root).filter((entry) => entry !== 'node_modules'))
      fs.rmSync(path.join(root, name), { recursive: true });
    writeFiles(root, {
      ...files,
      'nx.json': { useDaemonProcess: false, ...files['nx.json'] },
      'package.json': { name: 'shop', private: true, devDependencies, ...files['package.json'] },
      'package-lock.json': { lockfileVersion: 3, packages: { '': {} } },
    });
  }

  const devDependencies = {
    nx: '~24.0.6',
    '@nx/angular': '~24.0.6',
    rxjs: '^7.8.0',
    ...Object.fromEntries(
      ['core', 'compiler', 'compiler-cli'].map((name) => [`@angular/${name}`, '^21.2.0']),
    ),
    '@angular-devkit/architect': '^0.2102.0',
    '@angular-devkit/core': '^21.2.0',
    '@angular-devkit/schematics': '^21.2.0',
    '@schematics/angular': '^21.2.0',
  };

  beforeAll(() => {
    root = emptyFolder();
    devDependencies['ng-lifeguard'] = `file:${pack().tarball}`;
    writeFiles(root, { 'package.json': { name: 'shop', private: true, devDependencies } });
    succeed(root, 'npm install --ignore-scripts --no-audit --prefer-offline --legacy-peer-deps');
  });

  it('the command, ng-add and parallel targets work', () => {
    useFiles(monorepo({ nx: true }));
    expect(run(root, 'ng-lifeguard').stdout).toContain('Audited 5 files: 3 errors');

    succeed(root, 'nx generate ng-lifeguard:ng-add');
    succeed(root, 'nx run-many --target=audit-super --parallel=3 --update-baseline');
    expect(JSON.parse(readFile(root, 'lifeguard-baseline.json')).findings.length).toBe(3);
    expect(succeed(root, 'ng-lifeguard').stdout).toContain('3 suppressed');
    expect(
      succeed(root, 'nx run one:audit-super --ts-config=apps/one/build.json,apps/two/build.json')
        .stdout,
    ).toContain('Audited 5 files');
  });

  it('the projects and their options are those that Nx shows', () => {
    useFiles(NX_LAYOUT);
    const show = (what) => JSON.parse(succeed(root, `nx show ${what} --json`).stdout);
    const shown = show('projects').map((name) => {
      const target = show(`project ${name}`).targets['audit-super'];
      return [
        name,
        target
          ? { ...target.options, ...target.configurations?.[target.defaultConfiguration] }
          : null,
      ];
    });
    const read = readProjects(disk, root).map(({ name, targets }) => {
      const target = targets.find((each) => each.name === 'audit-super');
      return [name, target ? defaultOptions(target) : null];
    });
    expect(Object.fromEntries(shown)).toEqual(NX_OPTIONS);
    expect(Object.fromEntries(read)).toEqual(NX_OPTIONS);
  });

  it("a library's base is retired, planned, and removed project by project", () => {
    const files = {
      'tsconfig.base.json': {
        compilerOptions: { ...TSCONFIG.compilerOptions, paths: { ui: ['./libs/ui/index.ts'] } },
      },
      'libs/ui/index.ts': "export * from './base';\n",
      'libs/ui/base.ts': tally('Tally'),
      'libs/ui/project.json': { name: 'ui', projectType: 'library' },
      'libs/ui/tsconfig.lib.json': { extends: '../../tsconfig.base.json', include: ['*.ts'] },
    };
    const options = { rules: { 'retired-base': 'error' }, retiredBases: ['Tally'] };
    for (const name of ['one', 'two'])
      Object.assign(files, {
        [`apps/${name}/project.json`]: {
          name,
          projectType: 'application',
          targets: { 'audit-super': { executor: 'ng-lifeguard:audit-super', options } },
        },
        [`apps/${name}/tsconfig.app.json`]: files['libs/ui/tsconfig.lib.json'],
        [`apps/${name}/page.ts`]: subclass('Page', 'Tally', 'ui'),
      });
    useFiles(files);
    const migrate = (flags) =>
      succeed(root, `nx g ng-lifeguard:migrate-base --plan plan.json ${flags}`).stdout;

    succeed(root, 'ng-lifeguard --update-baseline');
    writeFiles(root, { 'apps/two/help.ts': subclass('Help', 'Tally', 'ui') });
    const audit = run(root, 'nx run two:audit-super');
    expect([audit.status, audit.output]).toEqual([1, jasmine.stringContaining('Help extends')]);

    migrate('');
    const plan = JSON.parse(readFile(root, 'plan.json'));
    const state = plan.bases[0].concerns.find(({ members }) => members.includes('count'));
    Object.assign(state, { home: 'service', name: 'Counter', file: 'libs/ui/counter.ts' });
    writeFiles(root, { 'plan.json': plan });

    expect(migrate('--all --project one --summary pr.md')).toContain('Freed 1 of 3');
    expect(readFile(root, 'pr.md')).toContain('Counter');
    expect(readFile(root, 'apps/two/page.ts')).toBe(files['apps/two/page.ts']);
    expect(migrate('--all --project two')).toContain('Removed Tally.');
    for (const name of ['one', 'two'])
      expect(readFile(root, `apps/${name}/page.ts`)).toMatch(/import {.*Counter.*} from 'ui'/);
    expect(readFile(root, 'libs/ui/index.ts')).not.toContain('./base');
    succeed(root, 'ngc -p apps/two/tsconfig.app.json --rootDir . --outDir node_modules/.out');
  });

  it('a migration sees a project that only a package.json declares, and outlives a kill', () => {
    const tsConfig = { ...TSCONFIG, include: ['src'] };
    useFiles({
      'package.json': { workspaces: ['apps/*'] },
      'apps/shop/project.json': { name: 'shop-app' },
      'apps/shop/tsconfig.app.json': tsConfig,
      'apps/shop/src/base.ts': tally('Tally'),
      'apps/shop/src/page.ts': subclass('Page', 'Tally'),
      'apps/admin/package.json': { name: 'admin' },
      'apps/admin/tsconfig.app.json': tsConfig,
      'apps/admin/src/page.ts': subclass('AdminPage', 'Tally', '../../shop/src/base'),
    });
    const sources = () => readFiles(root, 'utf8', 'apps');
    const start = sources();
    const [, migrate] = /To do it all: (.*)/.exec(
      succeed(root, 'nx g ng-lifeguard:migrate-base').stdout,
    );
    expect(migrate).toBe('nx g ng-lifeguard:migrate-base --all');
    expect(run(root, `${migrate} --exlude apps/admin`).status).not.toBe(0);
    succeed(root, `${migrate} --dry-run`);
    expect(sources()).toEqual(start);

    const fault = `FAULT='kill 4' NODE_OPTIONS='--require ${require.resolve('../support/fault')}'`;
    expect(run(root, `${fault} ${migrate}`).status).not.toBe(0);
    expect(sources()).not.toEqual(start);
    expect(succeed(root, migrate).output).toContain('Its start is restored');
    expect(Object.values(sources()).join()).not.toContain('extends');
    succeed(root, 'ng-lifeguard --undo');
    expect(sources()).toEqual(start);
  });
});

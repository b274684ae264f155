const fs = require('node:fs');
const path = require('node:path');
const { WorkspaceNodeModulesArchitectHost } = require('@angular-devkit/architect/node');
const { workspaces } = require('@angular-devkit/core');
const { NodeJsSyncHost } = require('@angular-devkit/core/node');
const { disk } = require('../../dist/src/workspace/file-system');
const { defaultOptions, readProjects } = require('../../dist/src/workspace/projects');
const { auditAt, BASE, leaky, LEAKY_FILES } = require('../support/audit');
const { command, commandAsJson, monorepo } = require('../support/command');
const { ng, ngNewFiles, ngWorkspace } = require('../support/ng');
const { NX_LAYOUT, NX_OPTIONS } = require('../support/nx-layout');
const { createWorkspace, readFile, writeFiles } = require('../support/workspace');

const withAudit = (target) => {
  const files = { ...ngNewFiles(), 'src/app/base.ts': BASE, 'src/app/page.ts': leaky('Page') };
  Object.assign(files['angular.json'].projects.app.architect['audit-super'], target);
  return files;
};

describe('the audit covers what any build compiles:', () => {
  const page = (from) => leaky('Page', from);
  let root;

  beforeAll(() => {
    const build = {
      options: { webWorkerTsConfig: 'tsconfig.worker.json' },
      defaultConfiguration: 'production',
      configurations: {
        production: {
          tsConfig: 'tsconfig.prod.json',
          fileReplacements: [{ replace: 'src/app/swapped.ts', with: 'swaps/swapped.ts' }],
        },
        staging: { tsConfig: 'tsconfig.staging.json' },
      },
    };
    const library = (name) => ({
      projectType: 'library',
      root: `projects/${name}`,
      architect: {
        build: {
          builder: 'a:ng-packagr',
          options: { tsConfig: `projects/${name}/tsconfig.lib.json` },
        },
        'audit-super': { builder: 'ng-lifeguard:audit-super' },
      },
    });
    root = ngWorkspace({
      ...ngNewFiles(build, { kit: library('kit'), gone: library('gone') }),
      'tsconfig.prod.json': { extends: './tsconfig.app.json', include: ['src/app', 'src/live'] },
      'tsconfig.worker.json': { extends: './tsconfig.json', include: ['src/*.worker.ts'] },
      'src/app/base.ts': BASE,
      'src/app/swapped.ts': 'export class Page {}',
      'src/live/page.ts': page('../app/base'),
      'src/sum.worker.ts': page('./app/base'),
      'swaps/swapped.ts': page('../src/app/base'),
      'projects/kit/package.json': { name: 'kit' },
      'projects/kit/ng-package.json': { lib: { entryFile: 'src/public-api.ts' } },
      'projects/kit/tsconfig.lib.json': { extends: '../../tsconfig.json', include: ['src'] },
      'projects/kit/src/public-api.ts': BASE,
      'projects/kit/forms/ng-package.json': { lib: { entryFile: 'index.ts' } },
      'projects/kit/forms/index.ts': page('kit'),
    });
  });

  const IN_APP = ['src/live/page.ts', 'src/sum.worker.ts', 'swaps/swapped.ts'];
  const IN_KIT = ['projects/kit/forms/index.ts'];

  it('the command, with a note on what is not there', () => {
    const { files, notices, status } = commandAsJson(root);
    expect([status, files]).toEqual([1, [...IN_KIT, ...IN_APP]]);
    expect(notices.map(({ message }) => message)).toEqual([
      'A build names tsconfig.staging.json, which does not exist.',
      'The project gone has no sources, and was not audited.',
    ]);
  });

  it('ng run', () => {
    const filesOf = (project) =>
      JSON.parse(ng(root, `run ${project}:audit-super --format json`).stdout).findings.map(
        ({ file }) => file,
      );
    expect([filesOf('app'), filesOf('kit')]).toEqual([IN_APP, IN_KIT]);
  });
});

describe('the audit judges a subclass against the base of each build:', () => {
  const files = (build) => ({
    ...ngNewFiles(build),
    'src/app/base.ts': 'export class Base { ngOnDestroy() {} }\n',
    'src/app/live.ts': BASE,
  });
  const expectUnfixedError = (root) => {
    const { findings, status } = commandAsJson(root, '--fix');
    expect([status, findings.map(({ file, base }) => [file, base.file])]).toEqual([
      1,
      [['src/app/page.ts', 'src/app/live.ts']],
    ]);
  };

  it('by fileReplacements', () => {
    const fileReplacements = [{ src: 'src/app/base.ts', replaceWith: 'src/app/live.ts' }];
    expectUnfixedError(
      createWorkspace({
        ...files({ configurations: { production: { fileReplacements } } }),
        'src/app/page.ts': leaky('Page'),
      }),
    );
  });

  it('by paths', () => {
    const withBase = (name) => ({
      extends: './tsconfig.json',
      compilerOptions: { paths: { base: [`./src/app/${name}`] } },
      include: ['src'],
    });
    expectUnfixedError(
      createWorkspace({
        ...files({ configurations: { production: { tsConfig: 'tsconfig.prod.json' } } }),
        'tsconfig.app.json': withBase('base'),
        'tsconfig.prod.json': withBase('live'),
        'src/app/page.ts': leaky('Page', 'base'),
      }),
    );
  });
});

it('the audit goes on, with a note, past a library that has only styles and the configuration of a tool', () => {
  const root = createWorkspace({
    ...monorepo({ nx: true }),
    'libs/theme/project.json': {},
    'libs/theme/tsconfig.lib.json': { include: ['src'] },
    'libs/theme/src/theme.scss': '',
    'libs/theme/jest.config.ts': 'export default {};',
  });
  const { notices, summary } = commandAsJson(root);
  expect([summary.errors, notices.map(({ kind }) => kind)]).toEqual([3, ['skipped-project']]);
});

describe('the audit does not pass', () => {
  it('in silence over a project that has sources and no tsconfig', () => {
    const root = createWorkspace({
      ...monorepo({ nx: true }),
      'libs/old/project.json': {},
      'libs/old/base.ts': BASE,
    });
    expect(commandAsJson(root).notices.map(({ kind, file }) => [kind, file])).toEqual([
      ['skipped-project', 'libs/old/project.json'],
    ]);
  });

  for (const [what, tsConfig, message] of [
    [
      'where one of two projects matches no file',
      { include: ['source'] },
      'apps/two/build.json includes no TypeScript source',
    ],
    [
      'where a source is missing',
      { files: ['page.ts', 'gone.ts'] },
      'apps/two/build.json names apps/two/gone.ts',
    ],
  ]) {
    it(what, () => {
      const { status, stderr } = command(
        createWorkspace({ ...monorepo(), 'apps/two/build.json': tsConfig }),
        '--force',
      );
      expect([status, stderr]).toEqual([2, jasmine.stringContaining(message)]);
    });
  }

  for (const [target, message] of [
    [{ options: { maxWarning: 0 } }, 'There is no option "maxWarning"'],
    [{ options: { force: 'true' } }, 'force takes boolean'],
    [{ options: { format: 'xml' } }, 'format takes stylish or json'],
    [{ defaultConfiguration: 'ci' }, 'has no configuration "ci"'],
  ]) {
    it(`on the target ${JSON.stringify(target)}`, () => {
      const { status, stderr } = command(createWorkspace(withAudit(target)));
      expect([status, stderr]).toEqual([2, jasmine.stringContaining(message)]);
    });
  }

  it('on a misspelt option of audit()', () =>
    expectAsync(auditAt(createWorkspace(LEAKY_FILES), { exlude: ['src'] })).toBeRejectedWithError(
      /no option "exlude"/,
    ));
});

describe('the report of the audit', () => {
  for (const name of [
    'angular.json',
    'src/page.ts',
    'src/index.html',
    'robots.txt',
    'proxy.json',
    'lifeguard-baseline.json',
  ]) {
    it(`does not take the place of ${name}`, () => {
      const root = createWorkspace({
        ...LEAKY_FILES,
        'src/index.html': '<!doctype html>',
        'robots.txt': 'Disallow: /',
        'proxy.json': {},
      });
      const { status, stderr } = command(root, '--fix', '--output-file', name);
      expect([status, stderr]).toEqual([2, jasmine.stringContaining('never takes the place')]);
      expect(readFile(root, 'src/page.ts')).toBe(LEAKY_FILES['src/page.ts']);
    });
  }

  it('takes the place of an earlier one in any format', () => {
    const root = createWorkspace(LEAKY_FILES);
    const formats = ['stylish', 'json', 'sarif', 'github', 'gitlab', 'html', 'stylish'];
    expect(
      formats.map((format) => command(root, '--format', format, '--output-file', 'audit').status),
    ).toEqual(formats.map(() => 1));
  });
});

describe('a linked folder', () => {
  let root;
  beforeEach(() => {
    root = createWorkspace({
      'common/base.ts': BASE,
      'common/page.ts': leaky('Page'),
      'src/main.ts': '',
    });
    for (const link of ['src/shared', 'src/again'])
      fs.symlinkSync('../common', path.join(root, link));
  });

  it('is audited once, and is excluded by the name of its link', () => {
    expect(commandAsJson(root).files).toEqual(['common/page.ts']);
    fs.rmSync(path.join(root, 'src/again'));
    expect(commandAsJson(root, '--exclude', 'src/shared').files).toEqual([]);
  });

  it('has entries in the baseline that count under every path', () => {
    const entry = {
      file: 'src/shared/page.ts',
      class: 'Page',
      member: 'ngOnDestroy',
      rule: 'missing-super-call',
      count: 1,
    };
    writeFiles(root, { 'lifeguard-baseline.json': { version: 1, findings: [entry] } });
    for (const paths of [[], ['src/shared/page.ts'], ['common/page.ts'], ['src/again']])
      expect(commandAsJson(root, ...paths).summary).toEqual(
        jasmine.objectContaining({ errors: 0, suppressed: 1 }),
      );
  });
});

describe('projects are read', () => {
  it('as the Architect host reads them', async () => {
    const root = createWorkspace(
      withAudit({
        options: { quiet: true, maxWarnings: 5, rules: { 'final-override': 'off' } },
        defaultConfiguration: 'a, b',
        configurations: {
          a: { maxWarnings: 1, force: true },
          b: { maxWarnings: 0, rules: {} },
          c: { quiet: false },
        },
      }),
    );
    const { workspace } = await workspaces.readWorkspace(
      root,
      workspaces.createWorkspaceHost(new NodeJsSyncHost()),
    );
    const host = new WorkspaceNodeModulesArchitectHost(workspace, root);
    const ours = readProjects(disk, root)[0].targets.find(({ name }) => name === 'audit-super');
    expect(defaultOptions(ours)).toEqual(
      await host.getOptionsForTarget({ project: 'app', target: 'audit-super' }),
    );
  });

  // tests/matrix/nx.spec.js holds the same layout against Nx itself.
  it('as Nx reads them', () => {
    const root = createWorkspace({ 'angular.json': null, ...NX_LAYOUT });
    const options = readProjects(disk, root).map(({ name, targets }) => {
      const audit = targets.find((target) => target.name === 'audit-super');
      return [name, audit ? defaultOptions(audit) : null];
    });
    expect(Object.fromEntries(options)).toEqual(NX_OPTIONS);
    expect(commandAsJson(root, '--project', '@shop/admin').files).toEqual([
      'packages/admin/page.ts',
    ]);
  });
});

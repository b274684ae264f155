const { spawn } = require('node:child_process');
const path = require('node:path');
const { main } = require('../../dist/src/cli/main');
const { BASE, leaky } = require('./audit');
const { PROJECT_ROOT, TSCONFIG } = require('./workspace');

const BIN = path.join(PROJECT_ROOT, 'dist/src/cli/bin.js');

/** Runs the command in this process. */
function command(cwd, ...args) {
  const result = { stdout: '', stderr: '' };
  const status = main(args, {
    cwd,
    stdout: (text) => (result.stdout += text),
    stderr: (text) => (result.stderr += text),
  });
  return { ...result, status };
}

function commandAsJson(cwd, ...args) {
  const { stdout, stderr, status } = command(cwd, '--format=json', ...args);
  if (!stdout) throw new Error(stderr);
  const result = JSON.parse(stdout);
  return { ...result, status, files: result.findings.map(({ file }) => file) };
}

/** Runs it in a process of its own, and gives the exit status. */
function spawnCommand(cwd, ...args) {
  return new Promise((resolve) =>
    spawn(process.execPath, [BIN, ...args], { cwd, stdio: 'ignore' }).on('exit', resolve),
  );
}

/**
 * The files of applications on one library, each project with a leaky page.
 * `options` holds those of the audit targets, by project. The others have no such target.
 */
function monorepo({ options = {}, apps = ['one', 'two'], nx = false } = {}) {
  const files = {
    'tsconfig.json': {
      compilerOptions: { ...TSCONFIG.compilerOptions, paths: { ui: ['./libs/ui/index.ts'] } },
      files: [],
    },
    'libs/ui/index.ts': "export * from './base';\nexport * from './page';\n",
    'libs/ui/base.ts': BASE,
    'libs/ui/page.ts': leaky('UiPage'),
  };
  const projects = {};
  for (const name of [...apps, 'ui']) {
    const root = name === 'ui' ? 'libs/ui' : `apps/${name}`;
    const runs = (builder) => ({ [nx ? 'executor' : 'builder']: builder });
    const targets = {
      build: { ...runs('a:b'), options: { tsConfig: `${root}/build.json` } },
      ...(options[name] && {
        'audit-super': { ...runs('ng-lifeguard:audit-super'), options: options[name] },
      }),
    };
    projects[name] = { projectType: name === 'ui' ? 'library' : 'application', root, targets };
    files[`${root}/build.json`] = {
      extends: '../../tsconfig.json',
      include: ['**/*.ts'],
      exclude: ['**/*.spec.ts'],
    };
    files[`${root}/page.ts`] ??= leaky('Page', 'ui');
    if (nx) files[`${root}/project.json`] = { name, ...projects[name], root: undefined };
  }
  return {
    ...files,
    ...(nx
      ? { 'angular.json': null, 'nx.json': {} }
      : { 'angular.json': { version: 1, projects } }),
  };
}

module.exports = { BIN, command, commandAsJson, monorepo, spawnCommand };

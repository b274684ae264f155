const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { linkPackages, NG } = require('../../scripts/linked-workspace');
const { emptyFolder, TSCONFIG, writeFiles } = require('./workspace');

/** The layout of `ng new`, whose root tsconfig only lists references. `build` is added to the build target. */
function ngNewFiles(build = {}, others = {}) {
  const { compilerOptions, angularCompilerOptions } = TSCONFIG;
  const target = { builder: 'unused:application', ...build };
  return {
    'angular.json': {
      version: 1,
      projects: {
        app: {
          projectType: 'application',
          root: '',
          architect: {
            build: { ...target, options: { tsConfig: 'tsconfig.app.json', ...build.options } },
            'audit-super': { builder: 'ng-lifeguard:audit-super' },
          },
        },
        ...others,
      },
    },
    'tsconfig.json': {
      compilerOptions,
      angularCompilerOptions,
      files: [],
      references: [{ path: './tsconfig.app.json' }],
    },
    'tsconfig.app.json': { extends: './tsconfig.json', include: ['src/app'] },
  };
}

/** A workspace in which the real `ng` runs this checkout. `links` maps each link to its target. */
function ngWorkspace(files, links = {}) {
  const root = path.join(emptyFolder(), 'workspace');
  writeFiles(root, files);
  for (const [link, target] of Object.entries(links)) {
    fs.mkdirSync(path.dirname(path.join(root, link)), { recursive: true });
    fs.symlinkSync(path.join(root, target), path.join(root, link));
  }
  linkPackages(root);
  return root;
}

/** `before` is a shell command for the same process, such as a `ulimit`. */
function ng(root, args, { before = ':', env } = {}) {
  const { status, signal, stdout, stderr } = spawnSync(
    'sh',
    ['-c', `${before}; exec "$@"`, 'sh', process.execPath, NG, ...args.split(' ')],
    { cwd: root, encoding: 'utf8', env: { ...process.env, NG_CLI_ANALYTICS: 'false', ...env } },
  );
  return { status, signal, stdout, output: stdout + stderr };
}

module.exports = { ng, ngNewFiles, ngWorkspace };

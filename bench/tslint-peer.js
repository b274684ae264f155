const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const RULE = 'angular-call-super-lifecycle-method-in-extended-class';

/** Installs the TSLint rule in a folder of its own, since it needs TypeScript 4, and gives its command. */
function tslintCommand(folder, { root, tsConfig }) {
  fs.writeFileSync(path.join(folder, 'package.json'), '{}');
  execSync(
    'npm install --ignore-scripts --legacy-peer-deps @angular-extensions/lint-rules@1.2.1 tslint@6 typescript@4.9',
    { cwd: folder, stdio: 'ignore' },
  );
  const installed = (name) => path.join(folder, 'node_modules', name);
  const write = (name, json) => (
    fs.writeFileSync(path.join(folder, name), JSON.stringify(json)),
    path.join(folder, name)
  );

  // TypeScript 4 rejects newer options, so it gets only the files and the paths.
  const ts = require('typescript');
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    path.resolve(root, tsConfig),
    {},
    ts.sys,
  );
  const compilerOptions = {
    baseUrl: options.baseUrl ?? options.pathsBasePath ?? root,
    paths: options.paths,
    moduleResolution: 'node',
    target: 'es2022',
    experimentalDecorators: true,
    types: [],
  };
  const project = write('tsconfig.json', { compilerOptions, files: fileNames });
  const config = write('tslint.json', {
    rulesDirectory: [installed('@angular-extensions/lint-rules/rules')],
    rules: { [RULE]: true },
  });
  return {
    cwd: root,
    args: [
      installed('tslint/bin/tslint'),
      '--project',
      project,
      '--config',
      config,
      '--format',
      'json',
    ],
    accepts: [0, 2],
  };
}

module.exports = { tslintCommand };

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { emptyFolder, PROJECT_ROOT, writeFiles } = require('./workspace');

/** Runs a command as if typed in a shell of its own, with `node` first on the path. */
function run(cwd, command, node = process.execPath) {
  const outside = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix|command)/i.test(name),
  );
  const PATH = [path.dirname(node), path.join(cwd, 'node_modules/.bin'), process.env.PATH].join(
    path.delimiter,
  );
  const env = { ...Object.fromEntries(outside), PATH, NG_CLI_ANALYTICS: 'false', NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    env,
    shell: true,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  return { status, stdout, stderr, output: stdout + stderr };
}

function succeed(cwd, command, node) {
  const result = run(cwd, command, node);
  if (result.status !== 0)
    throw new Error(`${command} exited with ${result.status}:\n${result.output}`);
  return result;
}

let packed;

/** The tarball of what is built now, and the paths in it. */
function pack() {
  if (!packed) {
    // npm 10 runs `prepare` even with --ignore-scripts, which would rebuild dist under other specs.
    const folder = emptyFolder();
    fs.cpSync(PROJECT_ROOT, folder, {
      recursive: true,
      filter: (file) => !/[\\/](node_modules|\.git)$/.test(file),
    });
    succeed(folder, 'npm pkg delete scripts.prepare');
    const { stdout } = succeed(folder, 'npm pack --json');
    const [{ filename, files }] = JSON.parse(stdout);
    packed = { tarball: path.join(folder, filename), files: files.map((file) => file.path) };
  }
  return packed;
}

/** A copy of the example with a real install of one version of Angular. */
function installExample(range, packages) {
  const root = emptyFolder();
  fs.cpSync(path.join(PROJECT_ROOT, 'examples/shop'), root, { recursive: true });
  const angular = ['cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'].map(
    (name) => [`@angular/${name}`, range],
  );
  const devDependencies = {
    ...Object.fromEntries(angular),
    rxjs: '^7.8.0',
    tslib: '^2.3.0',
    ...packages,
  };
  writeFiles(root, {
    'package.json': { name: 'shop', private: true, devDependencies },
    '.npmrc': 'audit=false\nfund=false\nprefer-offline=true\n',
  });
  succeed(root, 'npm install --ignore-scripts');
  return root;
}

module.exports = { installExample, pack, run, succeed };

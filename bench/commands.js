// The measured commands. All run this checkout's build.
const path = require('node:path');
const { NG, PROJECT_ROOT } = require('../scripts/linked-workspace');

const command = ({ root }, ...args) => ({
  cwd: root,
  args: [path.join(PROJECT_ROOT, 'dist/src/cli/bin.js'), '--format=json', '--force', ...args],
});

const builder = ({ root, project }) => ({
  cwd: root,
  args: [NG, 'run', `${project}:audit-super`, '--format=json', '--force'],
});

const migration = ({ root }, name, ...args) => ({
  cwd: root,
  args: [
    NG,
    'generate',
    `${path.join(PROJECT_ROOT, 'collection.json')}:${name}`,
    '--dry-run',
    ...args,
  ],
});

const tsc = ({ root, tsConfig }) => ({
  cwd: root,
  args: [
    require.resolve('typescript/bin/tsc', { paths: [root, __dirname] }),
    '--noEmit',
    '-p',
    tsConfig,
  ],
  accepts: [0, 1, 2],
});

module.exports = { builder, command, migration, tsc };

// The measured commands. Ours run this checkout's build, and none writes in the workspace.
const path = require('node:path');
const { NG, PROJECT_ROOT } = require('../scripts/linked-workspace');

const audit = ({ root }, ...args) => ({
  cwd: root,
  args: [path.join(PROJECT_ROOT, 'dist/src/cli/bin.js'), '--format=json', '--force', ...args],
});

// ESLint exits with 1 where it cannot parse a file, which would not be a fair run.
const eslint = ({ root, tsConfig }, files) => ({
  cwd: root,
  env: { PEER_TS_CONFIG: tsConfig },
  args: [
    '--max-old-space-size=8192',
    path.join(PROJECT_ROOT, 'node_modules/eslint/bin/eslint.js'),
    `--config=${require.resolve('./peer.eslint.config')}`,
    '--no-inline-config',
    '--format=json',
    ...files,
  ],
});

const generate = ({ root }, schematic, ...args) => ({
  cwd: root,
  args: [
    '--max-old-space-size=8192',
    NG,
    'generate',
    schematic,
    '--dry-run',
    '--defaults',
    ...args,
  ],
});

const migration = (workspace, name, ...args) =>
  generate(workspace, `${path.join(PROJECT_ROOT, 'collection.json')}:${name}`, ...args);

const listFiles = ({ root, tsConfig }) => ({
  cwd: root,
  args: [require.resolve('typescript/bin/tsc'), '--listFilesOnly', '--project', tsConfig],
  accepts: [0, 1, 2],
});

module.exports = { audit, eslint, generate, listFiles, migration };

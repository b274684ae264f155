const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { linkPackages, NG, PROJECT_ROOT } = require('./linked-workspace');

const STEPS = [
  {
    title: 'What the bases hold, and where it can go',
    command: 'generate ng-lifeguard:migrate-base',
  },
  { title: 'Set up, as ng add does', command: 'generate ng-lifeguard:ng-add' },
  { title: 'One subclass forgets super, and leaks', command: 'run shop:audit-super', status: 1 },
  { title: 'Take every base apart', command: 'generate migrate-base --all --diff' },
  {
    title: 'What may not move is left, with its reason',
    command: 'generate migrate-destroyref --diff',
  },
  { title: 'Nothing is left to forget', command: 'run shop:audit-super' },
];

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'ng-lifeguard-demo-'));
try {
  fs.cpSync(path.join(PROJECT_ROOT, 'examples/shop'), root, { recursive: true });
  linkPackages(root);
  for (const { title, command, status: expected = 0 } of STEPS) {
    console.log(`\n# ${title}\n$ ng ${command}\n`);
    const { status } = spawnSync(process.execPath, [NG, ...command.split(' ')], {
      cwd: root,
      stdio: 'inherit',
    });
    if (status !== expected) throw new Error(`ng ${command} exited with ${status}.`);
  }
} finally {
  fs.rmSync(root, { recursive: true, force: true });
}

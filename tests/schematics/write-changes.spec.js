const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { linkPackages, NG } = require('../../scripts/linked-workspace');
const { FAMILY, heir } = require('../support/family');
const { generate } = require('../support/schematics');
const {
  ANGULAR_JSON,
  createWorkspace,
  emptyFolder,
  PROJECT_ROOT,
  readFile,
  readFiles,
  TSCONFIG,
  writeFiles,
} = require('../support/workspace');

describe('a migration', () => {
  it('writes nothing if a target is read-only, and names each', async () => {
    const root = createWorkspace({ ...FAMILY, 'src/other.ts': heir('Other') });
    for (const name of ['src/other.ts', 'src']) fs.chmodSync(path.join(root, name), 0o555);
    const error = await generate(root, 'migrate-destroyref').catch((thrown) => thrown);
    fs.chmodSync(path.join(root, 'src'), 0o755);
    expect(error.message.split('\n')).toEqual([
      'Nothing was changed.',
      '  Cannot delete src/base.ts: its folder is read-only.',
      '  Cannot write src/other.ts: it is read-only.',
    ]);
  });

  it('keeps Windows-1252 from the Prettier of the CLI, a hoisted one too', () => {
    const outer = emptyFolder();
    const root = path.join(outer, 'web');
    writeFiles(root, {
      ...FAMILY,
      'angular.json': ANGULAR_JSON,
      'tsconfig.json': TSCONFIG,
      'src/old.ts': Buffer.from(heir('Old', { members: "name = 'Café';" }), 'latin1'),
    });
    linkPackages(root);
    fs.mkdirSync(path.join(outer, 'node_modules'));
    fs.symlinkSync(
      path.join(PROJECT_ROOT, 'node_modules/prettier'),
      path.join(outer, 'node_modules/prettier'),
      'junction',
    );
    const migrate = (...flags) =>
      spawnSync(process.execPath, [NG, 'generate', 'ng-lifeguard:migrate-destroyref', ...flags], {
        cwd: root,
        encoding: 'utf8',
        env: { ...process.env, NG_CLI_ANALYTICS: 'false' },
      });

    const before = readFiles(root, 'latin1');
    expect(migrate('--dry-run').stdout).toContain('src/old.ts changes too');
    expect(readFiles(root, 'latin1')).toEqual(before);

    expect(migrate().status).toBe(0);
    expect(readFile(root, 'src/page.ts')).toContain('from "@angular/core"');
    expect(readFiles(root, 'latin1')['src/old.ts']).toMatch(/takeUntilDestroyed\([^]*'Café'/);
  });
});

const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { commit, rollBack } = require('../../dist/src/commands/transaction');
const { command } = require('../support/command');
const { HIERARCHY, guardedSubclass, TEARDOWN_BASE } = require('../support/hierarchy');
const { ng, ngNewFiles, ngWorkspace } = require('../support/ng');
const { generate } = require('../support/schematics');
const { hierarchy, subclass } = require('../support/tally');
const {
  ANGULAR_JSON,
  createWorkspace,
  PROJECT_ROOT,
  readFile,
  readFiles,
  TSCONFIG,
  writeFiles,
} = require('../support/workspace');

describe('a migration', () => {
  it('writes nothing if a target is read-only, and names each', async () => {
    const root = createWorkspace({ ...HIERARCHY, 'src/other.ts': guardedSubclass('Other') });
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
    const root = ngWorkspace({
      ...HIERARCHY,
      'angular.json': ANGULAR_JSON,
      'tsconfig.json': TSCONFIG,
      'src/old.ts': Buffer.from(guardedSubclass('Old', { members: "name = 'Café';" }), 'latin1'),
    });
    fs.mkdirSync(path.join(root, '../node_modules'));
    fs.symlinkSync(
      path.join(PROJECT_ROOT, 'node_modules/prettier'),
      path.join(root, '../node_modules/prettier'),
      'junction',
    );
    const migrate = (...flags) =>
      ng(root, ['generate ng-lifeguard:migrate-destroyref', ...flags].join(' '));

    const before = readFiles(root, 'latin1');
    expect(migrate('--dry-run').stdout).toContain('src/old.ts changes too');
    expect(readFiles(root, 'latin1')).toEqual(before);
    expect(fs.existsSync(path.join(root, '.ng-lifeguard'))).toBe(false);

    expect(migrate().status).toBe(0);
    expect(readFile(root, 'src/page.ts')).toContain('from "@angular/core"');
    expect(readFiles(root, 'latin1')['src/old.ts']).toMatch(/takeUntilDestroyed\([^]*'Café'/);
    // The journal's hash is of what we wrote, so Prettier has found nothing left to write.
    const { files } = JSON.parse(readFile(root, '.ng-lifeguard/last-run/journal.json'));
    expect(files.find(({ file }) => file === 'src/page.ts').after).toBe(
      createHash('sha256').update(readFile(root, 'src/page.ts')).digest('hex'),
    );
  });

  for (const target of [
    'src/page.ts',
    'src/new.ts',
    'angular.json',
    'src/page.html',
    '.gitignore',
    'link.json',
  ]) {
    it(`refuses ${target} for its report`, async () => {
      const root = createWorkspace({
        ...HIERARCHY,
        'src/page.html': '<p></p>',
        '.gitignore': 'dist',
      });
      fs.symlinkSync('tsconfig.json', path.join(root, 'link.json'));
      await expectAsync(
        generate(root, 'migrate-destroyref', { report: target }),
      ).toBeRejectedWithError(/never takes the place of a source/);
    });
  }
});

describe('the transaction, through ng,', () => {
  const MIGRATE = 'generate ng-lifeguard:migrate-base --all';
  const fault = (FAULT) => ({
    env: { FAULT, NODE_OPTIONS: `--require ${require.resolve('../support/fault')}` },
  });
  let root, start;

  beforeEach(() => {
    root = ngWorkspace({
      ...ngNewFiles(),
      ...hierarchy('tally', 'Tally'),
      'src/app/tally/long.ts': `${subclass('Long', 'Tally')}${'// A long file.\n'.repeat(2000)}`,
    });
    start = readFiles(root);
  });

  it('changes nothing where a file may not grow so large', () => {
    const { status, output } = ng(root, MIGRATE, { before: "trap '' XFSZ; ulimit -f 16" });
    expect([status, output]).toEqual([1, jasmine.stringMatching(/EFBIG[^]*Nothing was changed/)]);
    expect(output).not.toContain('Removed');
    expect(readFiles(root)).toEqual(start);
  });

  it('restores the start after a kill, finishes the job, and can be undone', () => {
    expect(ng(root, MIGRATE, fault('kill 4')).signal).toBe('SIGKILL');
    const halfway = readFiles(root);
    expect(halfway).not.toEqual(start);
    expect(halfway['src/app/tally/base.ts']).toBe(start['src/app/tally/base.ts']);

    expect(ng(root, `${MIGRATE} --dry-run`).output).toContain('An earlier run was interrupted');
    expect(readFiles(root)).toEqual(halfway);

    const { status, output } = ng(root, MIGRATE);
    expect([status, output]).toEqual([0, jasmine.stringMatching(/Its start is restored/)]);
    const end = readFiles(root);
    expect(Object.entries(end).join()).not.toMatch(/extends Tally|\.tmp/);

    expect(command(root, '--undo').status).toBe(0);
    expect(readFiles(root)).toEqual(start);
    command(root, '--undo');
    expect(readFiles(root)).toEqual(end);
    writeFiles(root, { 'src/app/tally/page.ts': '// Edited since.' });
    expect(command(root, '--undo').stderr).toContain('page.ts changed after the last run');
    expect(readFile(root, 'src/app/tally/long.ts')).toBe(end['src/app/tally/long.ts']);
  });

  it('is one for two migrations that another schematic chains', () => {
    writeFiles(root, {
      'src/app/guarded/base.ts': TEARDOWN_BASE.replace(
        'ngOnDestroy',
        'twice(n: number) { return n * 2; }\n  ngOnDestroy',
      ),
      'src/app/guarded/page.ts': guardedSubclass('Page', { members: 'four = this.twice(2);' }),
      'src/app/plain/base.ts': TEARDOWN_BASE,
      'src/app/plain/page.ts': guardedSubclass('Page'),
      'both.json': { schematics: { both: { description: 'Both.', factory: './both.cjs' } } },
      'both.cjs': `const { chain, externalSchematic } = require('@angular-devkit/schematics');
        exports.default = () => chain([
          externalSchematic('ng-lifeguard', 'migrate-destroyref', {}),
          externalSchematic('ng-lifeguard', 'migrate-base', { all: true }),
        ]);`,
    });
    const before = readFiles(root);
    const { status, output } = ng(root, 'generate ./both.json:both');
    expect(status).withContext(output).toBe(0);
    expect(Object.values(readFiles(root, 'utf8', 'src')).join()).not.toContain('extends');
    command(root, '--undo');
    expect(readFiles(root)).toEqual(before);
  });

  it('says where the originals are if the disk stays full, and restores them later', () => {
    const { status, output } = ng(root, MIGRATE, fault('full 4'));
    expect([status, output]).toEqual([1, jasmine.stringMatching(/ENOSPC[^]*originals are in/)]);
    expect(command(root, '--undo').stdout).toContain('Its start is restored');
    expect(readFiles(root)).toEqual(start);
  });
});

describe('the transaction', () => {
  const FILES = { 'src/changed.ts': 'old', 'src/other.ts': 'other', 'src/deleted.ts': 'gone' };
  const writesIn = (root) =>
    [
      ['src/deleted.ts', undefined],
      ['src/changed.ts', 'new'],
      ['src/other.ts', 'another'],
      ['src/created.ts', 'gone'],
    ].map(([name, after]) => ({
      path: path.join(root, name),
      before: FILES[name] && Buffer.from(FILES[name]),
      after: after && Buffer.from(after),
    }));

  /** From the given step on the disk does nothing, as after a kill. Gives whether the run got to its end. */
  function commitUntil(root, step) {
    const real = { ...fs };
    const methods = ['writeFileSync', 'renameSync', 'rmSync'];
    let count = 0;
    for (const name of methods)
      fs[name] = (...args) => {
        if (++count > step) throw new Error('Stopped');
        return real[name](...args);
      };
    try {
      commit(root, writesIn(root));
      return true;
    } catch {
      return false;
    } finally {
      for (const name of methods) fs[name] = real[name];
    }
  }

  it('loses no code at any step, and is rolled back from each', () => {
    for (let step = 0; ; step++) {
      const root = createWorkspace(FILES);
      const isDone = commitUntil(root, step);
      const files = readFiles(root, 'utf8', 'src');
      expect(files['src/deleted.ts'] ?? files['src/created.ts']).toBe('gone');
      expect(['old', 'new']).toContain(files['src/changed.ts']);
      if (isDone) return expect(step).toBeGreaterThan(10);
      rollBack(root);
      expect(readFiles(root, 'utf8', 'src'))
        .withContext(`step ${step}`)
        .toEqual(FILES);
    }
  });

  it('is not rolled back over an edit that was made since', () => {
    const root = createWorkspace(FILES);
    commit(root, writesIn(root));
    fs.renameSync(
      path.join(root, '.ng-lifeguard/last-run'),
      path.join(root, '.ng-lifeguard/running'),
    );
    writeFiles(root, { 'src/other.ts': 'edited' });
    const before = readFiles(root);
    expect(() => rollBack(root)).toThrowError(/src\/other.ts changed since/);
    expect(readFiles(root)).toEqual(before);
  });

  it('refuses a file that changed during the run, and a name that a dangling link has', () => {
    const root = createWorkspace({ ...FILES, 'src/changed.ts': 'edited' });
    fs.symlinkSync('nowhere/x.ts', path.join(root, 'src/created.ts'));
    expect(() => commit(root, writesIn(root))).toThrowError(
      /^Nothing was changed[^]*changed.ts: it changed during the run[^]*created.ts: a file or a link/,
    );
  });
});

const fs = require('node:fs');
const path = require('node:path');
const { leaky, LEAKY_FILES, runBuilder } = require('../support/audit');
const { commandAsJson } = require('../support/command');
const { createWorkspace, readFile } = require('../support/workspace');

describe('--fix', () => {
  let root, page;
  beforeEach(() => {
    root = createWorkspace({ ...LEAKY_FILES, 'src/other.ts': leaky('Other') });
    page = path.join(root, 'src/page.ts');
  });

  it('names the files that it wrote, outside a report that programs read', async () => {
    const { stdout, stderr } = await runBuilder(root, { fix: true, format: 'gitlab' });
    expect([stdout, stderr]).toEqual(['[]', 'Wrote src/other.ts.\nWrote src/page.ts.']);
  });

  it('leaves a read-only file with its finding, and fixes the rest', () => {
    fs.chmodSync(page, 0o444);
    const { status, files, written, notices } = commandAsJson(root, '--fix');
    expect([status, files, written]).toEqual([1, ['src/page.ts'], ['src/other.ts']]);
    expect(notices.map(({ message }) => message)).toEqual([
      'The file was not fixed, as it is read-only.',
    ]);
    expect(readFile(root, 'src/page.ts')).toBe(leaky('Page'));
  });

  it('keeps hard links', () => {
    fs.linkSync(page, path.join(root, 'twin.txt'));
    commandAsJson(root, '--fix');
    expect(readFile(root, 'twin.txt')).toContain('super.ngOnDestroy()');
  });

  it('keeps the mode and the owner', () => {
    if (process.getuid?.() === 0) fs.chownSync(page, 1234, 4321);
    fs.chmodSync(page, 0o660);
    const ownership = ({ mode, uid, gid }) => [mode, uid, gid];
    const before = ownership(fs.statSync(page));
    expect(commandAsJson(root, '--fix').summary.fixed).toBe(2);
    expect(ownership(fs.statSync(page))).toEqual(before);
  });

  it('writes in place where it may not give a copy the same owner', () => {
    const { ino } = fs.statSync(page);
    spyOn(fs, 'chownSync').and.throwError(Object.assign(new Error('EPERM'), { code: 'EPERM' }));
    expect(commandAsJson(root, '--fix').summary.fixed).toBe(2);
    expect([fs.statSync(page).ino, fs.readdirSync(path.dirname(page)).length]).toEqual([ino, 3]);
  });
});

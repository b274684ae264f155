const { LEAKY_FILES, runBuilder } = require('../support/audit');
const { createWorkspace, readFile } = require('../support/workspace');

describe('the builder', () => {
  const AS_WARNING = { rules: { 'missing-super-call': 'warning' } };
  let root;
  beforeEach(() => (root = createWorkspace(LEAKY_FILES)));

  it('fails on an error, unless forced', async () => {
    expect((await runBuilder(root)).success).toBeFalse();
    expect((await runBuilder(root, { force: true })).success).toBeTrue();
  });

  it('fails on warnings only past maxWarnings', async () => {
    expect((await runBuilder(root, AS_WARNING)).success).toBeTrue();
    expect((await runBuilder(root, { ...AS_WARNING, maxWarnings: 1 })).success).toBeTrue();
    expect((await runBuilder(root, { ...AS_WARNING, maxWarnings: 0 })).error).toBe(
      'Found 1 warning, and maxWarnings is 0.',
    );
  });

  it('shows only errors when quiet', async () => {
    expect(
      JSON.parse((await runBuilder(root, { ...AS_WARNING, quiet: true, format: 'json' })).stdout)
        .findings,
    ).toEqual([]);
  });

  it('writes the report to outputFile, and only a summary to standard output', async () => {
    const { stdout } = await runBuilder(root, { format: 'json', outputFile: 'reports/audit.json' });
    expect(JSON.parse(readFile(root, 'reports/audit.json')).summary.errors).toBe(1);
    expect(stdout).toBe(
      'Audited 2 files: 1 error, 0 warnings. The report is in reports/audit.json.',
    );
  });

  it('says when it cannot write the report', async () => {
    expect((await runBuilder(root, { outputFile: 'src/page.ts/audit.txt' })).error).toMatch(
      /^Cannot write .*audit\.txt/,
    );
  });

  it('asks for a tsConfig when the project has none', async () => {
    expect((await runBuilder(root, {}, 'other')).error).toContain('Set the option tsConfig');
  });
});

const { auditAt, leaky, LEAKY_FILES, placesOf } = require('../support/audit');
const { createWorkspace, readFile, readFiles, writeFiles } = require('../support/workspace');

const NAME = 'lifeguard-baseline.json';
const entry = (file, name) => ({
  file,
  class: name,
  member: 'ngOnDestroy',
  rule: 'missing-super-call',
  count: 1,
  covers: {},
});

// Users have stored this. It must keep opening.
const VERSION_1 = `{
  "version": 1,
  "findings": [
    {
      "file": "src/page.ts",
      "class": "Page",
      "member": "ngOnDestroy",
      "rule": "missing-super-call",
      "count": 1
    }
  ]
}
`;

describe('the baseline', () => {
  it('is written in format version 1, with no file left beside it', async () => {
    const root = createWorkspace(LEAKY_FILES);
    const { summary } = await auditAt(root, { updateBaseline: true });
    expect(readFile(root, NAME)).toBe(VERSION_1.replace('"count": 1', '$&,\n      "covers": {}'));
    expect([summary.errors, summary.suppressed]).toEqual([0, 1]);
    expect(Object.keys(readFiles(root)).filter((file) => file.startsWith(NAME))).toEqual([NAME]);
  });

  it('accepts a finding whose line has moved, and no new one', async () => {
    const root = createWorkspace({
      ...LEAKY_FILES,
      [NAME]: VERSION_1,
      'src/page.ts': `\n\n${leaky('Page')}`,
      'src/new.ts': leaky('New'),
    });
    expect(placesOf(await auditAt(root))).toEqual(['src/new.ts:3 missing-super-call']);
  });

  it('reports a stale entry', async () => {
    const { notices } = await auditAt(
      createWorkspace({ ...LEAKY_FILES, [NAME]: VERSION_1, 'src/page.ts': 'export {};' }),
    );
    expect(notices).toEqual([
      jasmine.objectContaining({ kind: 'stale-baseline', file: 'src/page.ts' }),
    ]);
  });

  it('stays sorted, and keeps the entries of files that a run does not audit', async () => {
    const root = createWorkspace({
      ...LEAKY_FILES,
      'other/z.ts': leaky('Z', '../src/base'),
      'src/a.ts': leaky('A'),
    });
    writeFiles(root, {
      [NAME]: {
        version: 1,
        findings: [
          entry('src/page.ts', 'Page'),
          entry('other/z.ts', 'Z'),
          entry('src/deleted.ts', 'D'),
        ],
      },
    });
    await auditAt(root, { updateBaseline: true });
    expect(JSON.parse(readFile(root, NAME)).findings).toEqual([
      entry('other/z.ts', 'Z'),
      entry('src/a.ts', 'A'),
      entry('src/page.ts', 'Page'),
    ]);
  });

  for (const [what, content, message] of [
    ['cut off', VERSION_1.slice(0, 60), /accepted\.json is damaged at line 5: Unterminated string/],
    ['empty', '', /damaged at line 1: It holds no JSON object/],
    [
      'in conflict',
      VERSION_1.replace('    {', '<<<<<<< ours\n    {'),
      /damaged at line 4: Merge conflict/,
    ],
    [
      'of another shape',
      '{ "version": 1, "findings": [1] }',
      /damaged at line 1: An entry must be an object/,
    ],
    [
      'short of a field',
      VERSION_1.replace('"member"', '"method"'),
      /damaged at line 4: "member" must be a string/,
    ],
    [
      'wrong in a count',
      VERSION_1.replace('"count": 1', '"count": 0'),
      /damaged at line 9: "count" must be/,
    ],
    [
      'wrong in what it covers',
      VERSION_1.replace('"count": 1', '$&, "covers": { "a": "1" }'),
      /damaged at line 9: "covers" must/,
    ],
    ['from a later release', '{ "version": 2 }', /accepted\.json has format version 2/],
  ]) {
    it(`is an error, and is not written over, when ${what}`, async () => {
      const root = createWorkspace({ ...LEAKY_FILES, 'accepted.json': content });
      await expectAsync(
        auditAt(root, { baseline: 'accepted.json', updateBaseline: true }),
      ).toBeRejectedWithError(message);
      expect(readFile(root, 'accepted.json')).toBe(content);
    });
  }

  it('must exist when it is named', () =>
    expectAsync(
      auditAt(createWorkspace(LEAKY_FILES), { baseline: 'none.json' }),
    ).toBeRejectedWithError(/Cannot find the baseline none\.json/));
});

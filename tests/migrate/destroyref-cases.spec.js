const { runInAngular } = require('../support/angular');
const { caseFiles, filesOf, readCases } = require('../support/cases');
const { expectCase } = require('../support/expectations');
const { generate } = require('../support/schematics');
const { createWorkspace } = require('../support/workspace');

function holdToCases(cases) {
  const names = cases.map(({ name }) => name);
  let root, before, after, report;

  beforeAll(async () => {
    root = createWorkspace(filesOf(cases));
    before = await runInAngular(root, names);
    ({ report } = await generate(root, 'migrate-destroyref'));
    after = await runInAngular(root, names);
  });

  for (const entry of cases) {
    it(entry.name, () => {
      const { gone, has, skip } = entry.words;
      if (!gone && !has && !skip)
        throw new Error('The case needs `gone`, `has` or `skip`, or doing nothing would pass it.');
      expectCase(entry, before, after);
      const outcomes = report.classes.filter(({ file }) => file in entry.files);
      const skips = outcomes.flatMap((outcome) => outcome.skips);
      expect([...new Set(skips.map(({ reason }) => reason))].sort().join())
        .withContext(skips.map(({ message }) => message).join('\n'))
        .toBe(entry.words.skip ?? '');
      expect(outcomes.some(({ notes }) => notes.join().includes('Ends a leak'))).toBe(
        !!entry.words.leaked,
      );
    });
  }

  it('changes nothing the second time', async () => {
    expect((await generate(root, 'migrate-destroyref')).changed).toEqual([]);
  });
}

// One compilation a file keeps each set-up short, also on a busy machine.
for (const file of caseFiles('destroyref')) {
  const cases = readCases(file);
  if (cases.length) describe(`${file}, before and after in Angular:`, () => holdToCases(cases));
}

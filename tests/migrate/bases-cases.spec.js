const { runInAngular } = require('../support/angular');
const { basesIn, caseFiles, filesOf, readCases } = require('../support/cases');
const { expectCase } = require('../support/expectations');
const { generate } = require('../support/schematics');
const { createWorkspace } = require('../support/workspace');

describe('migrate-base, before and after in Angular', () => {
  for (const suite of caseFiles('bases')) {
    const cases = readCases(suite);
    if (!cases.length) continue;

    describe(`${suite}:`, () => {
      const names = cases.map(({ name }) => name);
      let root, before, report, after;

      beforeAll(async () => {
        root = createWorkspace(filesOf(cases));
        before = await runInAngular(root, names);
      });
      beforeAll(async () => {
        ({ report } = await generate(root, 'migrate-base', {
          base: cases.flatMap(({ files, words }) => basesIn(files, words)).join(),
        }));
      });
      beforeAll(async () => {
        after = await runInAngular(root, names);
      });

      for (const entry of cases) {
        it(entry.name, () => {
          const skips = report.classes
            .filter(({ file }) => file.startsWith(`src/${entry.name}/`))
            .flatMap((outcome) => outcome.skips);
          const reasons = expect(skips.map(({ reason }) => reason)).withContext(skips[0]?.message);
          if (entry.words.skip) reasons.toContain(entry.words.skip);
          else reasons.toEqual([]);
          expectCase(entry, before, after);
        });
      }
    });
  }
});

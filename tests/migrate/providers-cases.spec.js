const { runInAngular } = require('../support/angular');
const { caseFiles, filesOf, readCases } = require('../support/cases');
const { expectCase } = require('../support/expectations');
const { generate } = require('../support/schematics');
const { createWorkspace, readFiles } = require('../support/workspace');

describe('migrate-view-providers, before and after in Angular', () => {
  const SUITES = {
    providers: readCases(...caseFiles('providers')),
    viewProviders: readCases('providers', 'providers-families'),
  };
  const namesOf = (cases) => cases.map(({ name }) => name);
  let before;

  beforeAll(async () => {
    before = await runInAngular(
      createWorkspace(filesOf(SUITES.providers)),
      namesOf(SUITES.providers),
    );
  });

  for (const [scope, cases] of Object.entries(SUITES)) {
    describe(`with the scope ${scope}:`, () => {
      const outputs = {};
      let after;

      beforeAll(async () => {
        const migrated = {};
        for (const entry of cases) {
          const root = createWorkspace(filesOf([entry]));
          const { base, members } = entry.words;
          outputs[entry.name] = await generate(root, 'migrate-view-providers', {
            base,
            members,
            scope,
          }).then(
            ({ output }) => output,
            ({ message }) => message,
          );
          Object.assign(migrated, readFiles(root));
        }
        after = await runInAngular(createWorkspace(migrated), namesOf(cases));
      });

      for (const entry of cases) {
        it(entry.name, () => {
          const { skip, leaked } = entry.words;
          expectCase(entry, before, after);
          expect(outputs[entry.name]).toMatch(
            skip ? `Refused, ${skip}[^]*\\.ts:\\d+` : /^Moved|needs no service/m,
          );
          expect(outputs[entry.name].includes('Ends a leak')).toBe(!!leaked);
        });
      }
    });
  }
});

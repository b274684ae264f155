const { runInAngular } = require('../support/angular');
const { auditAt } = require('../support/audit');
const { filesOf, readCases } = require('../support/cases');
const { expectCase } = require('../support/expectations');
const { createWorkspace } = require('../support/workspace');

describe('--fix, before and after in Angular:', () => {
  const cases = readCases('fixes');
  if (!cases.length) return void it('has no case of that name', () => pending());
  const names = cases.map(({ name }) => name);
  let before, after, findings;

  beforeAll(async () => {
    const root = createWorkspace(filesOf(cases));
    before = await runInAngular(root, names);
    ({ findings } = await auditAt(root, { fix: true }));
    after = await runInAngular(root, names);
  });

  for (const entry of cases) {
    it(entry.name, () => {
      const advice = findings.filter(({ file }) => file in entry.files).map((left) => left.advice);
      if (entry.words.leaked) expect(advice).toEqual([]);
      else
        expect(advice).toContain(
          jasmine.stringMatching(`--fix leaves it, as .*${entry.words.why}`),
        );
      expectCase(entry, before, after);
    });
  }
});

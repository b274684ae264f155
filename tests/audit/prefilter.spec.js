const wordIndex = require('../../dist/src/classes/word-index');
const { RULES } = require('../../dist/src/audit/rules');
const { auditAt } = require('../support/audit');
const { caseFiles, filesOf, readCases } = require('../support/cases');
const { createWorkspace } = require('../support/workspace');

it('the words of the rules hide no finding on the cases', async () => {
  const root = createWorkspace(
    filesOf(readCases(...['audit', 'rules', 'leaks'].flatMap(caseFiles))),
  );
  const filtered = await auditAt(root);
  spyOn(wordIndex, 'holdsWord').and.returnValue(true);
  const { findings } = await auditAt(root);
  expect(filtered.findings).toEqual(findings);
  expect(new Set(findings.map(({ rule }) => rule)).size).toBe(
    RULES.filter(({ severity }) => severity !== 'off').length,
  );
});

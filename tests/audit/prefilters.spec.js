const wordFilters = require('../../dist/src/workspace/word-filter');
const { RULES } = require('../../dist/src/audit/rules');
const { auditAt } = require('../support/audit');
const { caseFiles, filesOf, readCases } = require('../support/cases');
const { createWorkspace } = require('../support/workspace');

/** The prefilters read lines, and the cases put much on one. */
const withOneStatementALine = (text) =>
  text.replace(/(?<=[;{]) (?=this\.|super\.|source\$)/g, '\n    ');

describe('the text prefilters', () => {
  const cases = readCases(...['audit', 'rules', 'signal'].flatMap(caseFiles));

  for (const [layout, lay] of [
    ['as they are written', (text) => text],
    ['with a statement on each line', withOneStatementALine],
  ]) {
    it(`change no result on the cases ${layout}`, async () => {
      const files = Object.entries(filesOf(cases)).map(([name, text]) => [name, lay(text)]);
      const root = createWorkspace(Object.fromEntries(files));
      // In a run, the other thread may or may not have made a file's filter in time.
      spyOn(wordFilters, 'readyFilterOf').and.callFake(wordFilters.wordFilterOf);
      const filtered = await auditAt(root);
      for (const rule of RULES)
        for (const filter of ['mayHoldWord', 'mayApply', 'mayApplyAt'])
          if (rule[filter]) spyOn(rule, filter).and.returnValue(true);
      const { findings } = await auditAt(root);
      const lines = (list) =>
        list.map(({ file, line, severity, rule }) => `${file}:${line} ${severity} ${rule}`);
      const [few, all] = [lines(filtered.findings), lines(findings)];
      expect(all.filter((line) => !few.includes(line))).toEqual([]);
      expect(few.length).toBe(all.length);
      expect(new Set(findings.map(({ rule }) => rule)).size).toBe(RULES.length);
    });
  }
});

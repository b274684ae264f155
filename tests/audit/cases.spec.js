const { audit } = require('ng-lifeguard');
const { caseFiles, filesOf, readCases } = require('../support/cases');
const { createWorkspace } = require('../support/workspace');

const LEAK_RULES = [
  'subscription-never-ends',
  'timer-never-cleared',
  'listener-never-removed',
  'resource-never-released',
  'subscription-piles-up',
];
const RATCHET = { 'retired-base': 'error', 'hand-written-teardown': 'warning' };

/** `// => [error|warning|info] rule[|rule] [fix]`. With no severity, an error or a warning will do. */
function marksIn(files) {
  return Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((code, index) => {
      const [, severity, rules, fix] =
        /\/\/ => (?:(error|warning|info) )?(\S+)(?: (fix|no-fix))?$/.exec(code) ?? [];
      return rules ? [{ file, line: index + 1, severity, rules: rules.split('|'), fix }] : [];
    }),
  );
}

function fits(finding, { file, line, severity, rules, fix }) {
  return (
    finding.file === file &&
    finding.line === line &&
    rules.includes(finding.rule) &&
    (severity ? finding.severity === severity : finding.severity !== 'info') &&
    (!fix || finding.fixable === (fix === 'fix'))
  );
}

for (const [title, subjects, isChecked, options] of [
  ['the rules about hooks', ['audit', 'rules'], ({ rule }) => !LEAK_RULES.includes(rule)],
  ['all the rules', ['leaks'], () => true],
  [
    'the rules that are off by default',
    ['ratchet'],
    ({ rule }) => rule in RATCHET,
    { rules: RATCHET, retiredBases: ['Listed', 'FromPackage'] },
  ],
]) {
  describe(`${title}, case by case:`, () => {
    const cases = readCases(...subjects.flatMap(caseFiles));
    let result;

    beforeAll(async () => {
      result = await audit({
        workspaceRoot: createWorkspace(filesOf(cases)),
        tsConfig: 'tsconfig.json',
        ...options,
      });
    });

    if (!cases.length) return void it('has no case of that name', () => pending());

    it('reads every file and finds every base', () => {
      expect([
        ...result.unresolved.filter(({ base }) => base !== 'Renamed'),
        ...result.notices,
      ]).toEqual([]);
    });

    for (const { name, files } of cases) {
      it(name, () => {
        const found = result.findings.filter(
          (finding) => finding.file in files && isChecked(finding),
        );
        const missing = marksIn(files).filter((mark) => {
          const index = found.findIndex((finding) => fits(finding, mark));
          return index < 0 || !found.splice(index, 1);
        });
        const lineAt = ({ file, line }) => files[file].split('\n')[line - 1].trim();
        expect(missing.map((mark) => `missing: ${lineAt(mark)}`)).toEqual([]);
        expect(
          found
            .filter(({ severity }) => severity !== 'info')
            .map((finding) => `${finding.severity}: ${finding.message} At: ${lineAt(finding)}`),
        ).toEqual([]);
      });
    }
  });
}

const { audit } = require('ng-lifeguard');
const { filesOf, readCases } = require('../support/cases');
const { createWorkspace } = require('../support/workspace');

describe('the audit, case by case:', () => {
  const cases = readCases(
    'audit',
    'audit-flow',
    'audit-bases',
    'rules',
    'rules-more',
    'rules-edges',
  );
  let result;

  beforeAll(async () => {
    result = await audit({
      workspaceRoot: createWorkspace(filesOf(cases)),
      tsConfig: 'tsconfig.json',
    });
  });

  it('reads every file and finds every base', () => {
    expect([...result.unresolved, ...result.notices]).toEqual([]);
  });

  for (const { name, files } of cases) {
    it(name, () => {
      const expected = Object.entries(files).flatMap(([file, text]) =>
        text.split('\n').flatMap(
          (line, index) =>
            /\/\/ => (.*)/
              .exec(line)
              ?.slice(1)
              .map((mark) => `${file}:${index + 1} ${mark}`) ?? [],
        ),
      );
      const found = result.findings
        .filter(({ file }) => file in files)
        .map(
          ({ file, line, severity, rule }) =>
            `${file}:${line} ${severity === 'info' ? 'info ' : ''}${rule}`,
        )
        .filter((mark) => !mark.includes(' info ') || expected.includes(mark));
      expect(found.sort()).toEqual(expected.sort());
    });
  }
});

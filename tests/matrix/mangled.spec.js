const fc = require('fast-check');
const ts = require('typescript');
const { auditAt } = require('../support/audit');
const { filesOf, readCases } = require('../support/cases');
const { generate } = require('../support/schematics');
const { createWorkspace } = require('../support/workspace');

const DAMAGE = [
  (tokens, at) => tokens.slice(0, at),
  (tokens, at) => tokens.toSpliced(at, 1),
  (tokens, at) => tokens.toSpliced(at, 6),
  (tokens, at, other) => tokens.toSpliced(at, 1, tokens[other]),
  (tokens, at, other) => tokens.toSpliced(at, 0, ...tokens.slice(other, other + 8)),
];

/** A copy of a case, in a folder of its own, with one file damaged below its imports. */
function mangled({ name, files, words }, [damage, file, at, other], copy) {
  const names = Object.keys(files);
  const target = names[file % names.length];
  const [, imports, rest] = /^((?:import .*\n)*)([^]*)/.exec(files[target]);
  const tokens = rest.match(/\s*(?:[\w$]+|\S)/g);
  const damaged = {
    ...files,
    [target]: imports + DAMAGE[damage](tokens, at % tokens.length, other % tokens.length).join(''),
  };
  return {
    words,
    files: Object.fromEntries(
      Object.entries(damaged).map(([path, text]) => [path.replace(name, `${name}-${copy}`), text]),
    ),
  };
}

function mangleAll(cases, copies, seed) {
  const picks = fc.sample(
    fc.noBias(fc.tuple(fc.nat(DAMAGE.length - 1), fc.nat(), fc.nat(), fc.nat())),
    { seed, numRuns: cases.length * copies },
  );
  return picks.map((pick, index) => mangled(cases[index % cases.length], pick, index));
}

function errorsByFile(root) {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    `${root}/tsconfig.json`,
    {},
    ts.sys,
  );
  const program = ts.createProgram(fileNames, options);
  return new Map(
    fileNames
      .map((name) => program.getSourceFile(name))
      .map((file) => [
        file.fileName,
        program.getSyntacticDiagnostics(file).length + program.getSemanticDiagnostics(file).length,
      ]),
  );
}

async function expectNoNewError(root, action) {
  const before = errorsByFile(root);
  await action();
  const folderOf = (file) => file.replace(/[^/]*$/, '');
  const total = (errors, folder) =>
    [...errors].reduce((sum, [file, count]) => sum + (folderOf(file) === folder ? count : 0), 0);
  const after = errorsByFile(root);
  expect(
    [...new Set([...after.keys()].map(folderOf))].filter(
      (folder) => total(after, folder) > total(before, folder),
    ),
  ).toEqual([]);
}

describe('on truncated and mangled sources, no crash and no new error comes of', () => {
  it('the audit and its fix', async () => {
    const root = createWorkspace(
      filesOf(
        mangleAll(
          readCases('audit', 'audit-flow', 'audit-bases', 'rules', 'rules-hooks'),
          20,
          20263,
        ),
      ),
    );
    await expectNoNewError(root, () => auditAt(root, { fix: true }));
  });

  it('migrate-destroyref', async () => {
    const root = createWorkspace(
      filesOf(
        mangleAll(readCases('destroyref', 'destroyref-variants', 'destroyref-notifiers'), 6, 20264),
      ),
    );
    await expectNoNewError(root, () => generate(root, 'migrate-destroyref'));
  });

  it('migrate-view-providers', async () => {
    const cases = mangleAll(
      readCases('providers', 'providers-families').filter(({ words }) => !words.skip),
      2,
      20265,
    );
    const root = createWorkspace(filesOf(cases));
    await expectNoNewError(root, async () => {
      for (const { files, words } of cases) {
        const file = Object.keys(files).find((name) =>
          files[name].includes(`class ${words.base} `),
        );
        await generate(root, 'migrate-view-providers', {
          base: `${file}#${words.base}`,
          members: words.members,
        }).catch((error) => {
          if (error.constructor.name !== 'SchematicsException') throw error;
        });
      }
    });
  });
});

const { LEAKY_FILES } = require('../support/audit');
const { pack, run, succeed } = require('../support/real-cli');
const {
  emptyFolder,
  PROJECT_ROOT,
  readFile,
  TSCONFIG,
  writeFiles,
} = require('../support/workspace');

it("the manual's recipe for .eslintrc.json adds to a team's rules under ESLint 8", () => {
  const recipe = readFile(PROJECT_ROOT, 'docs/audit.md').split('### With .eslintrc.json')[1];
  const [[, commands], [, addition]] = recipe.matchAll(/```\w+\n([^]*?)```/g);
  const root = emptyFolder();
  const devDependencies = {
    eslint: '8.40.0',
    '@typescript-eslint/parser': '^6.0.0',
    typescript: '~5.9.0',
    'ng-lifeguard': `file:${pack().tarball}`,
  };
  writeFiles(root, {
    ...LEAKY_FILES,
    'tsconfig.json': TSCONFIG,
    'package.json': { private: true, devDependencies },
    '.npmrc': 'audit=false\nfund=false\nprefer-offline=true\nlegacy-peer-deps=true\n',
    '.eslintrc.json': {
      root: true,
      overrides: [
        { files: ['*.ts'], parser: '@typescript-eslint/parser', rules: { 'no-console': 'error' } },
      ],
      ...JSON.parse(addition),
    },
  });
  succeed(root, `set -e\n${commands}`);
  const { output } = run(root, 'eslint src');
  expect(output).toContain('ng-lifeguard/missing-super-call');
  expect(output).toContain('no-console');
});

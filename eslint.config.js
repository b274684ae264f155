const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const { importX, createNodeResolver } = require('eslint-plugin-import-x');
const globals = require('globals');
const typescript = require('typescript-eslint');

// A folder imports only from the rows below its own.
const LAYERS = [
  ['builders', 'schematics', 'src/cli', 'src/eslint', 'src/index.ts'],
  ['src/commands'],
  ['src/report'],
  ['src/audit', 'src/migrate'],
  ['src/typed'],
  ['src/model/leaks'],
  ['src/model/teardown'],
  ['src/model/calls'],
  ['src/model/injectors'],
  ['src/model/effects'],
  ['src/model/streams'],
  ['src/model/flow'],
  ['src/model/lifetimes'],
  ['src/model/references'],
  ['src/model/templates'],
  ['src/model/providers'],
  ['src/edit'],
  ['src/classes'],
  ['src/syntax'],
  ['src/known'],
  ['src/workspace'],
];

const zones = LAYERS.flatMap((row, index) =>
  row.map((target) => ({
    target,
    from: LAYERS.slice(0, index + 1)
      .flat()
      .filter((folder) => folder !== target),
  })),
);

// The audit builds no program.
zones.push({ target: 'src/audit', from: 'src/typed' });

module.exports = defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['tests/**'], languageOptions: { globals: globals.jasmine } },
  { files: ['examples/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['{src,builders,schematics}/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      'import-x/no-duplicates': 'error',
      'import-x/order': [
        'error',
        {
          groups: ['builtin', 'external', 'parent', ['sibling', 'index']],
          alphabetize: { order: 'asc' },
          'newlines-between': 'never',
        },
      ],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { basePath: __dirname, zones }],
    },
  },
  {
    files: ['src/model/**/*.ts', 'src/migrate/*/checks/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'MemberExpression[property.name=/^get(Full)?Text$/]',
          message: 'Text never decides a verdict. Read the tree, or quote it with textForMessage.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns: ['@angular-devkit/*', '@schematics/*'] }],
    },
  },
);

// What a user would set up in place of the audit: ESLint with type information and one rule.
const rxjsAngular = require('eslint-plugin-rxjs-angular-x').default;
const { parser } = require('typescript-eslint');

module.exports = {
  files: ['**/*.ts'],
  languageOptions: {
    parser,
    parserOptions: { project: process.env.PEER_TS_CONFIG, tsconfigRootDir: process.cwd() },
  },
  plugins: { 'rxjs-angular': rxjsAngular },
  rules: {
    'rxjs-angular/prefer-takeuntil': [
      'warn',
      {
        alias: ['takeUntilDestroyed', 'untilDestroyed'],
        checkDecorators: ['Component', 'Directive', 'Pipe'],
        checkDestroy: false,
      },
    ],
  },
};

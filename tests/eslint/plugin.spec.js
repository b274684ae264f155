const { ESLint } = require('eslint');
const lifeguard = require('ng-lifeguard/eslint');
const { parser } = require('typescript-eslint');
const { auditAt, BASE, leaky, LEAKY_FILES } = require('../support/audit');
const { filesOf, readCases } = require('../support/cases');
const { commandAsJson, monorepo } = require('../support/command');
const { createWorkspace, writeFiles } = require('../support/workspace');

describe('the ESLint plugin', () => {
  function eslintIn(cwd, { settings = {}, ...options } = {}) {
    const overrideConfig = [
      { files: ['**/*.ts'], languageOptions: { parser }, settings },
      lifeguard.configs.recommended,
    ];
    return new ESLint({ cwd, overrideConfigFile: true, overrideConfig, ...options });
  }
  const lintPage = async (eslint, text = leaky('Page')) =>
    (await eslint.lintText(text, { filePath: 'src/page.ts' }))[0];

  it('finds what the audit finds', async () => {
    const root = createWorkspace(
      filesOf(readCases('audit', 'audit-bases', 'rules', 'rules-hooks')),
    );
    const { findings } = await auditAt(root);
    const linted = (await eslintIn(root).lintFiles('src')).flatMap(({ filePath, messages }) =>
      messages.map(({ line, column, ruleId }) => `${filePath}:${line}:${column} ${ruleId}`),
    );
    const expected = findings
      .filter(({ severity }) => severity !== 'info')
      .map(
        ({ file, line, column, rule }) => `${root}/${file}:${line}:${column} ng-lifeguard/${rule}`,
      );
    expect(linted.sort()).toEqual(expected.sort());
  });

  it('judges and fixes unsaved text', async () => {
    const root = createWorkspace({ 'src/base.ts': BASE });
    const { output } = await lintPage(eslintIn(root, { fix: true }), `\ufeff${leaky('Page')}`);
    expect(output).toBe(
      `\ufeff${leaky('Page').replace("'own');", "'own'); super.ngOnDestroy();")}`,
    );
  });

  it('fixes two leaks that share a field and an import', async () => {
    const root = createWorkspace({ 'src/base.ts': BASE });
    const text = `import { Component } from '@angular/core';
      import { interval } from 'rxjs';
      @Component({ template: '' }) export class Page { ngOnInit() { interval(1).subscribe(); interval(2).subscribe(); } }`;
    const { output, messages } = await lintPage(eslintIn(root, { fix: true }), text);
    expect(messages).toEqual([]);
    expect(
      output.match(/inject\(DestroyRef\)|rxjs-interop|takeUntilDestroyed\(this\.destroyRef\)/g)
        .length,
    ).toBe(4);
  });

  it('only suggests a call that may do harm', async () => {
    const root = createWorkspace({
      'src/base.ts': `export class Base { ngOnInit() { document.title = 'base'; } }`,
    });
    const text = leaky('Page').replace('ngOnDestroy', 'ngOnInit');
    const { output, messages } = await lintPage(eslintIn(root, { fix: true }), text);
    expect(output).toBeUndefined();
    expect(messages[0].suggestions.map(({ desc, fix }) => [desc, fix.text])).toEqual([
      ['Call super.ngOnInit() first.', 'super.ngOnInit(); '],
    ]);
  });

  it("notices when a base's file changes or appears", async () => {
    const root = createWorkspace({ 'src/page.ts': leaky('Page') });
    const eslint = eslintIn(root);
    expect((await lintPage(eslint)).errorCount).toBe(0);
    writeFiles(root, { 'src/base.ts': BASE });
    expect((await lintPage(eslint)).errorCount).toBe(1);
    writeFiles(root, { 'src/base.ts': 'export class Base { ngOnDestroy() {} }' });
    expect((await lintPage(eslint)).errorCount).toBe(0);
  });

  it('honours the baseline', async () => {
    const root = createWorkspace(LEAKY_FILES);
    await auditAt(root, { updateBaseline: true });
    expect((await lintPage(eslintIn(root))).messages).toEqual([]);
  });

  it("follows the methods and exclude of each file's target, as the command does", async () => {
    const store =
      'class Store { close() { alert(); } }\nexport class Shop extends Store { close() { confirm(); } }';
    const root = createWorkspace({
      ...monorepo({ options: { one: { methods: ['close'], exclude: ['**/page.ts'] } } }),
      'apps/one/store.ts': store,
      'apps/two/store.ts': store,
    });
    const results = await eslintIn(root).lintFiles('apps');
    const linted = results
      .filter(({ messages }) => messages.length)
      .map(({ filePath }) => filePath.slice(root.length + 1));
    expect(linted).toEqual(['apps/one/store.ts', 'apps/two/page.ts']);
    expect(commandAsJson(root, 'apps').files).toEqual(linted);
  });

  it('reports a bad setting once', async () => {
    const { messages } = await lintPage(
      eslintIn(createWorkspace(LEAKY_FILES), {
        settings: { 'ng-lifeguard': { tsConfig: 'none.json' } },
      }),
    );
    expect(messages.map(({ message }) => message)).toEqual(['Cannot find the tsconfig none.json.']);
  });
});

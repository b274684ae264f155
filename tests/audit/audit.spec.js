const { UsageError } = require('ng-lifeguard');
const { auditFiles, BASE, leaky, LEAKY_FILES, placesOf } = require('../support/audit');
const { filesOfCode } = require('../support/cases');
const { TSCONFIG } = require('../support/workspace');

describe('audit()', () => {
  it('gives the documented fields', async () => {
    const { version, summary, findings } = await auditFiles(LEAKY_FILES);
    expect(version).toBe(1);
    expect(summary).toEqual({
      files: 2,
      errors: 1,
      warnings: 0,
      infos: 0,
      suppressed: 0,
      unresolved: 0,
      fixed: 0,
    });
    expect(findings).toEqual([
      jasmine.objectContaining({
        rule: 'missing-super-call',
        severity: 'error',
        file: 'src/page.ts',
        line: 3,
        column: 3,
        class: 'Page',
        method: 'ngOnDestroy',
        base: { class: 'Base', file: 'src/base.ts', line: 1 },
        fixable: true,
      }),
    ]);
  });

  it('follows imports and lazy routes from the files of the tsconfig', async () => {
    const result = await auditFiles({
      ...LEAKY_FILES,
      'src/unused.ts': leaky('Unused'),
      'src/main.ts': `export const routes = [{ load: () => import('./page') }];`,
      'tsconfig.json': { files: ['src/main.ts'] },
    });
    expect(placesOf(result)).toEqual(['src/page.ts:3 missing-super-call']);
  });

  it('follows path aliases', async () => {
    const compilerOptions = { paths: { '@shared/*': ['./src/*'] } };
    const result = await auditFiles({
      ...LEAKY_FILES,
      'src/page.ts': leaky('Page', '@shared/base'),
      'tsconfig.json': { ...TSCONFIG, compilerOptions },
    });
    expect(result.summary.errors).toBe(1);
  });

  it('reports nothing in excluded files, which still serve as bases', async () => {
    const result = await auditFiles(
      { ...LEAKY_FILES, 'src/old/page.ts': leaky('Old', '../base') },
      { exclude: ['src/old', '**/base.ts'] },
    );
    expect(placesOf(result)).toEqual(['src/page.ts:3 missing-super-call']);
  });

  it('checks further methods, by name or by class and name', async () => {
    const files = filesOfCode(`
      class Store { close() { log('store'); } open() { log('open'); } }
      class Door { close() { log('door'); } }
      export class A extends Store { override close() {} override open() {} }
      export class B extends Door { override close() {} }`);
    const found = async (methods) =>
      (await auditFiles(files, { methods })).findings.map(
        (finding) => `${finding.class}.${finding.method}`,
      );
    expect(await found(['Store.close'])).toEqual(['A.close']);
    expect(await found(['close', 'open'])).toEqual(['A.close', 'A.open', 'B.close']);
  });

  it('lets rules be softened or switched off', async () => {
    const summaryWith = async (setting) =>
      (await auditFiles(LEAKY_FILES, { rules: { 'missing-super-call': setting } })).summary;
    expect(await summaryWith('warning')).toEqual(
      jasmine.objectContaining({ errors: 0, warnings: 1 }),
    );
    expect(await summaryWith('off')).toEqual(jasmine.objectContaining({ errors: 0, warnings: 0 }));
  });

  it('counts ignored findings, and reports a comment that hides nothing', async () => {
    const page = leaky('Page').replace(
      '  ngOnDestroy',
      '  // lifeguard-ignore missing-super-call: meant\n$&',
    );
    const result = await auditFiles({
      'src/base.ts': `// lifeguard-ignore final-override: stale\n${BASE}`,
      'src/page.ts': page,
    });
    expect([result.findings, result.summary.suppressed]).toEqual([[], 1]);
    expect(result.notices).toEqual([
      jasmine.objectContaining({ kind: 'unused-ignore', file: 'src/base.ts', line: 1 }),
    ]);
  });

  it('lists a base that it cannot find', async () => {
    const { unresolved, summary } = await auditFiles({
      'src/page.ts': leaky('Page', 'not-installed'),
    });
    expect(unresolved).toEqual([
      {
        file: 'src/page.ts',
        line: 2,
        class: 'Page',
        base: 'Base',
        reason: "Cannot find the module 'not-installed'.",
      },
    ]);
    expect(summary.unresolved).toBe(1);
  });

  it('ends on a cycle of inheritance', async () => {
    const { unresolved } = await auditFiles({
      'src/a.ts': 'class A extends B { ngOnInit() {} }\nclass B extends A { ngOnInit() {} }',
    });
    expect(unresolved.map(({ reason }) => reason)).toEqual(['The class inherits from itself.']);
  });

  it('names a file with a syntax error, and audits the rest', async () => {
    const result = await auditFiles({
      ...LEAKY_FILES,
      'src/broken.ts': leaky('Broken').slice(0, -8),
    });
    expect(result.notices).toEqual([
      jasmine.objectContaining({ kind: 'syntax-error', file: 'src/broken.ts' }),
    ]);
    expect(placesOf(result)).toEqual(['src/page.ts:3 missing-super-call']);
  });

  describe('with a base in a package', () => {
    const findingsWith = async (script, declaration = 'ngOnDestroy(): void;') => {
      const { summary } = await auditFiles({
        'node_modules/widgets/package.json': {
          name: 'widgets',
          types: 'index.d.ts',
          module: 'index.mjs',
        },
        'node_modules/widgets/index.d.ts': `export declare class Base {\n${declaration}\n}`,
        'node_modules/widgets/index.mjs': script,
        'src/page.ts': leaky('Page', 'widgets'),
      });
      return summary.errors + summary.warnings;
    };

    it('reads the shipped JavaScript', async () => {
      expect(
        await findingsWith('class a { ngOnDestroy() { stop(); } } export { a as Base };'),
      ).toBe(1);
      expect(await findingsWith('class a { ngOnDestroy() {} } export { a as Base };')).toBe(0);
    });

    it('assumes that a hook it cannot read does something', async () => {
      expect(await findingsWith(null)).toBe(1);
    });

    it('honours a contract in the declarations', async () => {
      expect(
        await findingsWith(
          'export class Base { ngOnDestroy() {} }',
          '/** @mustCallSuper */\nngOnDestroy(): void;',
        ),
      ).toBe(1);
    });
  });

  describe('says in its message', () => {
    const messageFor = async (body) => {
      const files = filesOfCode(`
        class Base { ready = false; protected gone = new Subject<void>(); ngOnInit() { log('init'); } ngOnDestroy() { this.gone.next(); } }
        export class Page extends Base {
          start() { source$.pipe(takeUntil(this.gone)).subscribe(); }
          override ngOnDestroy() { ${body} }
        }`);
      return (await auditFiles(files)).findings[0].message;
    };
    for (const [what, body, expected] of [
      ['what is lost', 'log();', '`gone` never emits, so nothing ends 1 subscription'],
      [
        'the path that misses',
        'if (!this.ready) return; super.ngOnDestroy();',
        '`this.ready` is false',
      ],
      ["another hook's super", 'super.ngOnInit();', 'super.ngOnInit()'],
      ['this for super', 'this.ngOnDestroy();', 'this.ngOnDestroy()'],
      ['why nothing is lost', 'this.gone.next();', 'repeats all that the base does'],
    ]) {
      it(what, async () => expect(await messageFor(body)).toContain(expected));
    }
  });

  describe('rejects with one clear message', () => {
    for (const [what, files, options, message] of [
      ['a missing tsconfig', {}, { tsConfig: 'none.json' }, /^Cannot find the tsconfig none\.json/],
      [
        'a broken tsconfig',
        { 'tsconfig.json': '{ "include": [' },
        {},
        /^Cannot read the tsconfig tsconfig\.json/,
      ],
      [
        'a missing parent tsconfig',
        { 'tsconfig.json': { extends: './gone.json' } },
        {},
        /gone\.json/,
      ],
      ['no sources', { 'tsconfig.json': { files: [] } }, {}, /^Nothing to audit/],
      ['all excluded', {}, { exclude: ['src'] }, /^Nothing to audit: exclude/],
      ['an unknown rule', {}, { rules: { typo: 'off' } }, /no rule "typo"/],
      ['a bad severity', {}, { rules: { 'final-override': 'loud' } }, /"loud"/],
      ['a bad method', {}, { methods: ['a b'] }, /"a b"/],
    ]) {
      it(`for ${what}`, () =>
        expectAsync(auditFiles({ ...LEAKY_FILES, ...files }, options)).toBeRejectedWithError(
          UsageError,
          message,
        ));
    }
  });
});

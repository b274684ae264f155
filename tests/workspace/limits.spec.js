const { spawnSync } = require('node:child_process');
const { auditAt, auditFiles, BASE, leaky, LEAKY_FILES, runBuilder } = require('../support/audit');
const { generate } = require('../support/schematics');
const { createWorkspace, PROJECT_ROOT } = require('../support/workspace');

const withBody = (body) => leaky('Odd').replace("console.log('own');", body);
const PAST_A_LIMIT = {
  size: withBody('alert();\n'.repeat(600_000)),
  brackets: withBody(`${'('.repeat(50_000)}1${')'.repeat(50_000)}`),
  blocks: withBody(`${'if (name) {'.repeat(2_000)}${'}'.repeat(2_000)}`),
  chains: withBody(`name${'.at(0)'.repeat(20_000)}`),
};

describe('a file past a limit', () => {
  for (const [what, text] of Object.entries(PAST_A_LIMIT)) {
    it(`on ${what} is named and fails the audit, while the rest is audited`, async () => {
      const { success, stdout, error } = await runBuilder(
        createWorkspace({ ...LEAKY_FILES, 'src/odd.ts': text }),
        { rules: { 'missing-super-call': 'warning' } },
      );
      expect([success, error]).toEqual([false, '1 file is past a limit and not audited.']);
      expect(stdout).toMatch(
        /src\/page\.ts:3[^]*src\/odd\.ts {2}The (file is longer|code is nested)/,
      );
    });
  }

  it('is left alone by the migrations, which say so', async () => {
    const root = createWorkspace({ ...LEAKY_FILES, 'src/odd.ts': PAST_A_LIMIT.brackets });
    for (const name of ['migrate-destroyref', 'migrate-view-providers']) {
      expect((await generate(root, name)).output).toContain('src/odd.ts:1 is left as it is');
    }
  });

  it('needs little memory', () => {
    const workspaceRoot = createWorkspace({
      'src/base.ts': BASE,
      'src/odd.ts': PAST_A_LIMIT.size.repeat(4),
    });
    const script = `require('ng-lifeguard').audit(${JSON.stringify({ workspaceRoot, tsConfig: 'tsconfig.json' })}).then(({ notices }) => console.log(notices[0].kind))`;
    const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=128', '-e', script], {
      cwd: PROJECT_ROOT,
      encoding: 'utf8',
    });
    expect(stdout).toBe('over-limit\n');
  });
});

it('the audit names a file whose hook goes through too many super calls', async () => {
  const chain = Array.from(
    { length: 120 },
    (_, n) => `class C${n + 1} extends C${n} { ngOnDestroy() { super.ngOnDestroy(); } }`,
  );
  const { notices } = await auditFiles({
    'src/a.ts': [
      'class C0 { ngOnDestroy() { alert(); } }',
      ...chain,
      'class Leaf extends C120 { ngOnDestroy() {} }',
    ].join('\n'),
  });
  expect(notices.map(({ kind }) => kind)).toEqual(['over-limit']);
});

describe('the migrations refuse, and the audit follows,', () => {
  const component = (template, base) => `import { Component } from '@angular/core';
    class C0 { ngOnInit() { alert(); } }
    @Component({ ${template} }) export class Leaf extends ${base} { ngOnInit() {} }\n`;
  const chain = Array.from(
    { length: 500 },
    (_, n) => `class C${n + 1} extends C${n} { f${n} = 0; }`,
  );
  const markup = (length) => '<br>'.repeat(length / 4);

  for (const [what, files, message] of [
    [
      'a chain of 500 classes',
      { 'src/a.ts': chain.join('\n') + component("template: ''", 'C500') },
      /src\/a\.ts: C111 has more than 110 base classes/,
    ],
    [
      'a long template file',
      { 'src/a.ts': component("templateUrl: './a.html'", 'C0'), 'src/a.html': markup(5_100_000) },
      /template of Leaf is longer than 500000/,
    ],
    [
      'a long inline template',
      { 'src/a.ts': component(`template: '${markup(600_000)}'`, 'C0') },
      /template of Leaf is longer than 500000/,
    ],
  ]) {
    it(what, async () => {
      const root = createWorkspace(files);
      for (const name of ['migrate-destroyref', 'migrate-view-providers', 'migrate-base'])
        await expectAsync(generate(root, name)).toBeRejectedWithError(message);
      expect((await auditAt(root)).findings.map(({ rule }) => rule)).toEqual([
        'missing-super-call',
      ]);
    });
  }
});

describe('within the limits, the audit follows', () => {
  it('deep nesting', async () => {
    const { findings } = await auditFiles({
      'src/base.ts': BASE,
      'src/odd.ts': withBody(`${'if (name) {'.repeat(240)}super.ngOnDestroy();${'}'.repeat(240)}`),
    });
    expect(findings.map(({ rule }) => rule)).toEqual(['conditional-super-call']);
  });

  for (const [operator, rule] of [
    ['&&', 'conditional-super-call'],
    ['+', undefined],
    [',', undefined],
  ]) {
    it(`a chain of thousands of ${operator}`, async () => {
      const { findings, notices } = await auditFiles({
        'src/base.ts': BASE,
        'src/odd.ts': withBody(
          `${`name ${operator} `.repeat(20_000)}super.ngOnDestroy() ${operator} name;`,
        ),
      });
      expect([findings[0]?.rule, notices]).toEqual([rule, []]);
    });
  }

  it('a chain of thousands of classes', async () => {
    const chain = Array.from(
      { length: 3000 },
      (_, index) => `class C${index + 1} extends C${index} {}`,
    );
    const { findings } = await auditFiles({
      'src/chain.ts': [
        'class C0 { ngOnInit() { alert(); } }',
        ...chain,
        'class Leaf extends C3000 { ngOnInit() {} }',
      ].join('\n'),
    });
    expect(findings.map(({ chain: { length } }) => length)).toEqual([3002]);
  });
});

const ts = require('typescript');
const { auditAt } = require('../support/audit');
const { createWorkspace, readFile } = require('../support/workspace');

const BASE = `export class Base {
  ngOnInit() { console.log('init'); }
  ngOnChanges(changes: object) { console.log(changes); }
  ngOnDestroy() { console.log('one'); console.log('two'); }
  async ionViewWillEnter() { console.log(await name); }
}
`;

describe('the fix', () => {
  const fileWith = (member) =>
    `import { Base } from './base';\nexport class Page extends Base {\n  ${member}\n}\n`;

  async function fix(member) {
    const root = createWorkspace({ 'src/base.ts': BASE, 'src/page.ts': fileWith(member) });
    const result = await auditAt(root, { fix: true });
    return { root, result, text: readFile(root, 'src/page.ts') };
  }

  for (const [what, before, after] of [
    [
      'first in set-up',
      'ngOnInit() {\n    // Load.\n    alert();\n  }',
      'ngOnInit() {\n    super.ngOnInit();\n    // Load.\n    alert();\n  }',
    ],
    [
      'last in teardown',
      'ngOnDestroy() {\n    alert(); // Bye.\n  }',
      'ngOnDestroy() {\n    alert(); // Bye.\n    super.ngOnDestroy();\n  }',
    ],
    [
      'before a final return',
      'ngOnDestroy() { alert(); return; }',
      'ngOnDestroy() { alert(); super.ngOnDestroy(); return; }',
    ],
    [
      'before an early exit in set-up',
      'ngOnInit() { if (!name) return; alert(); }',
      'ngOnInit() { super.ngOnInit(); if (!name) return; alert(); }',
    ],
    [
      'with the arguments',
      'ngOnChanges(all: object) { alert(); }',
      'ngOnChanges(all: object) { super.ngOnChanges(all); alert(); }',
    ],
    [
      'awaited',
      'async ionViewWillEnter() { alert(); }',
      'async ionViewWillEnter() { await super.ionViewWillEnter(); alert(); }',
    ],
  ]) {
    it(`inserts the call ${what}`, async () => {
      const { root, result, text } = await fix(before);
      expect(text).toBe(fileWith(after));
      expect([result.summary.fixed, result.findings]).toEqual([1, []]);
      expect((await auditAt(root, { fix: true })).summary.fixed).toBe(0);
    });
  }

  it('leaves a class that repeats a distant base, which the fix of the class between will reach', async () => {
    const root = createWorkspace({
      'src/chain.ts': `class A { ngOnInit() { console.log('a'); } }
        class B extends A { ngOnInit() { console.log('b'); } }
        class C extends B { ngOnInit() { console.log('a'); } }`,
    });
    expect((await auditAt(root, { fix: true })).findings.map((finding) => finding.class)).toEqual([
      'C',
    ]);
  });

  it('gives code that compiles', async () => {
    const { root } = await fix(
      'ngOnChanges(all: object) { alert(); }\n  async ionViewWillEnter() { alert(); }',
    );
    const program = ts.createProgram([`${root}/src/page.ts`], {
      strict: true,
      target: ts.ScriptTarget.ES2022,
      types: [],
      skipLibCheck: true,
    });
    expect(program.getSemanticDiagnostics(program.getSourceFile(`${root}/src/page.ts`))).toEqual(
      [],
    );
  });

  for (const [what, member, advice] of [
    ['an early exit in teardown', 'ngOnDestroy() { if (!name) return; alert(); }', 'return early'],
    ['a partly repeated base', "ngOnDestroy() { console.log('one'); }", 'run them twice'],
    ['an empty override', 'ngOnDestroy() {}', 'deliberate'],
    [
      'a comment about the base',
      'ngOnInit() { /* The base would render. */ alert(); }',
      'deliberate',
    ],
    [
      'a call that is made elsewhere',
      'ngOnInit() { alert(); }\n  start() { super.ngOnInit(); }',
      'already',
    ],
    ['teardown that waits', 'async ngOnDestroy() { await fetch(name); }', 'before the first await'],
    ['a missing parameter', 'ngOnChanges() { alert(); }', 'Take the parameters'],
  ]) {
    it(`leaves ${what} alone, and says so`, async () => {
      const { result, text } = await fix(member);
      expect(text).toBe(fileWith(member));
      expect(result.findings).toEqual([
        jasmine.objectContaining({ fixable: false, advice: jasmine.stringContaining(advice) }),
      ]);
    });
  }
});

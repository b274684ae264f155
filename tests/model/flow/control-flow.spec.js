const fc = require('fast-check');
const { auditFiles } = require('../../support/audit');

// Every `ask()` and `risk()` is a free choice, so each path through a method can really be taken.
const { body } = fc.letrec((tie) => ({
  body: fc
    .array(tie('statement'), { maxLength: 3 })
    .map((statements) => `{ ${statements.join(' ')} }`),
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'statement' },
    fc.constantFrom(
      'CALL;',
      'CALL;',
      'risk();',
      'return;',
      'throw 0;',
      'ask() && CALL;',
      'ask() || CALL;',
      'ask() ? CALL : risk();',
    ),
    tie('body').map((block) => `if (ask()) ${block}`),
    fc.tuple(tie('body'), tie('body')).map(([a, b]) => `if (ask() && !ask()) ${a} else ${b}`),
    fc
      .tuple(tie('body'), fc.constantFrom('', 'break;', 'continue;'))
      .map(([block, jump]) => `while (ask()) { if (ask()) { ${jump} } ${block} }`),
    fc
      .tuple(tie('body'), fc.constantFrom('', 'break;', 'continue;'))
      .map(([block, jump]) => `do { if (ask()) { ${jump} } ${block} } while (ask());`),
    fc
      .tuple(
        tie('body'),
        tie('body'),
        fc.constantFrom('', 'break;'),
        fc.constantFrom('default', 'case false'),
      )
      .map(
        ([a, b, jump, last]) =>
          `switch (ask() ? ask() : 0) { case true: ${a} ${jump} ${last}: ${b} }`,
      ),
    fc.tuple(tie('body'), tie('body')).map(([a, b]) => `try ${a} catch ${b}`),
    fc.tuple(tie('body'), tie('body')).map(([a, b]) => `try ${a} finally ${b}`),
  ),
}));

const MAX_CHOICES = 14;

/** Runs a method once for every sequence of choices, and names the rule that describes it. */
function observedRule(code) {
  const method = new Function('ask', 'risk', 'call', code.replaceAll('CALL', 'call()'));
  const seen = { called: false, missed: false };
  for (const pending = [[]]; pending.length;) {
    const choices = pending.pop();
    let [used, called] = [0, false];
    const choose = () => {
      if (used === choices.length && used < MAX_CHOICES)
        pending.push([...choices.slice(0, used), true]);
      if (used === choices.length) choices.push(false);
      return choices[used++];
    };
    const risk = () => {
      if (choose()) throw 0;
    };
    try {
      method(
        () => (risk(), choose()),
        risk,
        () => ((called = true), risk()),
      );
      seen.missed ||= !called;
    } catch {
      // A path that throws needs no call.
    }
    seen.called ||= called;
  }
  return !seen.missed ? undefined : seen.called ? 'conditional-super-call' : 'missing-super-call';
}

it('the verdict on control flow is what happens when generated methods are run', async () => {
  const methods = fc
    .sample(body, { seed: 20261, numRuns: 1500 })
    .filter((code) => code.split('ask()').length <= 7);
  // Each in a file of its own, so that the quick look at the text is tried too.
  const files = methods.map((code, index) => [
    `src/${index}.ts`,
    `import { Base } from './base';\nclass C${index} extends Base {\n  ngOnInit() ${code.replaceAll('CALL', 'super.ngOnInit()')}\n}`,
  ]);
  const { findings } = await auditFiles({
    'src/base.ts': 'export class Base { ngOnInit() { alert(); } }',
    ...Object.fromEntries(files),
  });
  const verdicts = new Map(findings.map((finding) => [finding.class, finding.rule]));

  const disagreements = methods.flatMap((code, index) => {
    const rule = observedRule(code);
    return verdicts.get(`C${index}`) === rule ? [] : [`${code} runs as ${rule}`];
  });
  expect(disagreements).toEqual([]);
  expect(new Set(verdicts.values()).size).toBe(2);
});

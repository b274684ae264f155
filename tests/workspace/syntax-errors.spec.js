const { commandAsJson } = require('../support/command');
const { createWorkspace } = require('../support/workspace');

it('the audit finds the syntax errors of files that no rule reads', () => {
  const broken = [
    'export const a = { b: 1 c: 2 };',
    'export class A {\n  b() {\n    c d;\n  }\n}\n',
    'export class A {\n  b() {\n    c();\n',
    'export function a() {\n}\n}\n',
    'if (a)',
    `export const a = ${'['.repeat(99_000)};`,
    `${'f();\n'.repeat(30_000)}a b;`,
  ];
  const sound = [
    "export const greeting = 'Grüße 👋';\n",
    'export class A {\n  constructor(@Inject(B) private b: B) {}\n}\n',
    'export const a = 1\n// The end',
    // Only the type checker objects to this.
    'export const a;',
  ];
  const named = (stem, texts) => texts.map((text, index) => [`src/${stem}${index}.ts`, text]);
  const files = [...named('broken', broken), ...named('sound', sound)];
  const { status, summary, notices } = commandAsJson(createWorkspace(Object.fromEntries(files)));
  expect([status, summary.files]).toEqual([1, sound.length]);
  expect(notices.map(({ file }) => file)).toEqual(named('broken', broken).map(([name]) => name));
});

const { filesOfCode } = require('../support/cases');
const { migrate, PROBE } = require('../support/destroyref');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile } = require('../support/workspace');

const view = (name, { start = '', hook = '', members = '' }) => `@Component({ template: '' })
export class ${name} {
  private gone = new Subject<void>();
  ${members}
  ngOnInit() {
    ${start || 'source$.pipe(takeUntil(this.gone)).subscribe(log);'}
  }
  ngOnDestroy() {
    this.gone.next();
    ${hook}
  }
}`;

const CODE = `declare const plugin: any;
function clear() {
  plugin.clear();
}
${view('Cart', { hook: 'clear();' })}
${view('List', { hook: 'clear();' })}
${view('Both', { hook: 'clear();\n    plugin.flush();' })}
${view('Proven', { hook: 'clear();\n    source$.next(0);' })}
${view('Saves', { members: 'save() { of(1).pipe(takeUntil(this.gone)).subscribe(log); }', start: '//', hook: 'this.save();' })}
${view('Keyed', { members: 'get(key: string) { return (this as any)[key]; }', hook: 'clear();' })}
${view('Late', {
  start: `setTimeout(() => source$.pipe(takeUntil(this.gone), plugin.operator).subscribe(log));
    setTimeout(() => source$.pipe(takeUntil(this.gone), plugin.operator).subscribe(log));`,
})}
`;

describe('the causes of skips', () => {
  let first, causes, clear, flush;
  const classesOf = ({ places }) => places.map((place) => place.class);
  const migrated = ({ report }) =>
    report.classes.filter(({ outcome }) => outcome === 'migrated').map((each) => each.class);

  beforeAll(async () => {
    first = await migrate(filesOfCode(CODE));
    ({ causes } = first.report);
    [clear, flush] = ['clear', 'flush'].map((word) =>
      causes.find(({ code }) => code === `\`plugin.${word}()\``),
    );
  });

  it('come largest first, each with its line, a question and a command', () => {
    expect(causes[0]).toBe(clear);
    expect(classesOf(clear)).toEqual(['Cart', 'List', 'Both', 'Keyed']);
    expect(first.output.split('\n').slice(0, 4)).toEqual([
      `4 places in Cart, List and 2 more wait on ${PROBE}:${clear.line} (code-after-notifier)`,
      '  `plugin.clear()`',
      '  This may run as they are destroyed. Can it make one of their streams emit?',
      `  If not, this frees 2 of them (other causes hold the rest): ng generate ng-lifeguard:migrate-destroyref --assume ${clear.name}`,
    ]);
    expect(readFile(first.root, PROBE).split('\n')[clear.line - 1]).toContain('plugin.clear()');
    expect(first.output.split('\n').length).toBeLessThan(35);
  });

  it('have names for doubts alone, and another for each of two like lines', () => {
    const of = (name) => causes.filter((cause) => classesOf(cause).includes(name));
    expect(of('Proven').map(({ code, name }) => [code, name])).toEqual([
      ['`source$.next(0)`', undefined],
    ]);
    expect(of('Saves').map(({ name }) => name)).toEqual([undefined]);
    expect(of('Late').filter(({ code }) => code.includes('setTimeout')).length).toBe(2);
    for (const { name } of causes.filter((cause) => cause.name)) expect(name).toMatch(/^[\w.-]+$/);
  });

  it('free only the places that nothing else holds, and leave one comment', async () => {
    const run = await migrate(filesOfCode(`\n\nconst unrelated = 1;\n${CODE}`), {
      assume: clear.name,
      details: true,
    });
    expect(migrated(run)).toEqual(['Cart', 'List']);
    expect(run.report.assumed.map(classesOf)).toEqual([['Cart', 'List']]);
    expect(run.output).toContain(`--assume ${clear.name},${flush.name}\n`);
    expect(run.output).toMatch(/probe\.ts:\d+ {2}Both\n/);
    expect(readFile(run.root, PROBE)).toContain(`function clear() {
  // ng-lifeguard(${clear.name}): Streams in Cart and List end with DestroyRef, assuming
  // that this makes none of their streams emit as they are destroyed.
  plugin.clear();`);

    const assume = causes.flatMap(({ name }) => name ?? []).join();
    const second = await generate(run.root, 'migrate-destroyref', { assume });
    expect(migrated(second)).toEqual(['Both', 'Keyed', 'Late']);
    const text = readFile(run.root, PROBE);
    expect(text.split(clear.name).length).toBe(2);
    expect(text).not.toContain('TODO');
    expect((await generate(run.root, 'migrate-destroyref', { assume })).changed).toEqual([]);
  });

  it('promise no place that the ending of a sibling would still hold', async () => {
    const start = `source$.pipe(takeUntil(this.gone)).subscribe(log);
    source$.pipe(takeUntil(this.gone), finalize(() => plugin.done())).subscribe(log);`;
    const { report } = await migrate(
      filesOfCode(`declare const plugin: any;
plugin.onChange(() => source$.next(1));
${view('Cart', { start, hook: 'plugin.clear();' })}`),
    );
    expect(report.causes.map(({ code, sites }) => [code, sites])).toContain(['`plugin.done()`', 2]);
  });

  it('put the comment on a class that depends on a line that is not to be edited', async () => {
    const vendor = `import { source$ } from './bus';
declare const plugin: any;
plugin.onChange(() => source$.next(1));
export const clear = () => plugin.clear();
`;
    const code = `import { clear } from '../vendor';\n${view('Cart', { hook: 'clear();' })}`;
    const { root, report } = await migrate({ ...filesOfCode(code), 'src/vendor.ts': vendor });
    await generate(root, 'migrate-destroyref', { assume: report.causes[0].name, path: 'src/case' });
    expect(readFile(root, 'src/vendor.ts')).toBe(vendor);
    expect(readFile(root, PROBE)).toContain('`plugin.clear()`\n// in src/vendor.ts.\n@Component');
  });

  it('must match what is assumed', () =>
    expectAsync(
      migrate(filesOfCode(CODE), { assume: `${clear.name},Cart.none-0000` }),
    ).toBeRejectedWithError(/Nothing was changed, as "Cart.none-0000" in the option assume/));
});

describe('the summaries of migrate-base', () => {
  const files = filesOfCode(`declare const plugin: any;
@Directive()
export abstract class Page {
  protected gone = new Subject<void>();
  ngOnDestroy() {
    this.gone.next();
    plugin.clear();
  }
}
${['A', 'B', 'C', 'D']
  .map(
    (name) => `@Component({ template: '' })
export class ${name} extends Page { ngOnInit() { source$.pipe(takeUntil(this.gone)).subscribe(log); } }`,
  )
  .join('\n')}
@Directive()
export abstract class _Shape_ {}
@Component({ template: '' })
export class Box extends _Shape_ {}
plugin.onChange(() => source$.next(1));
export const isShape = (value: unknown) => value instanceof _Shape_;
`);

  it('have one line for each base, and take an answer', async () => {
    const root = createWorkspace(files);
    const plan = await generate(root, 'migrate-base');
    expect(plan.output).toMatch(/^Base +Subclasses +Freed +Files +The rest is held by/);
    expect(plan.output).toMatch(/^_Shape_ +1 +0 +0 +true-hierarchy probe\.ts:\d+$/m);

    const [{ name }] = plan.report.causes;
    const { report } = await generate(root, 'migrate-base', {
      all: true,
      assume: name,
      summary: 'pr.md',
    });
    expect(report.assumed.map(({ sites }) => sites)).toEqual([4]);
    const markdown = readFile(root, 'pr.md');
    expect(markdown).toContain('## What was assumed\n\n- `plugin.clear()` at');
    expect(markdown).toContain('- Box, of `_Shape_`. Code relies on');
  });

  it('go to no file of the user', async () => {
    const root = createWorkspace({ ...files, 'README.md': '# Shop\n' });
    await expectAsync(
      generate(root, 'migrate-base', { all: true, summary: 'README.md' }),
    ).toBeRejectedWithError(/Cannot write README.md.*option summary/);
  });
});

it("keeps users' text as text in the Markdown", () => {
  const { migrationMarkdown } = require('../../dist/src/report/migration-markdown');
  const warnings = ['<img src=x> @team #12 *bold* [a](b) `a`b` www.example.test\n# Title'];
  const result = { changes: [], classes: [], counts: {}, summary: [], warnings };
  expect(migrationMarkdown(result, '/', 'migrate-base')).toContain(
    '- `<img` `src=x>` `@team` `#12` `*bold*` `[a](b)` `` `a`b` `` `www.example.test\\u000a#` Title\n',
  );
});

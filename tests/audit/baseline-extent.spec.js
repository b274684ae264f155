const { ESLint } = require('eslint');
const lifeguard = require('ng-lifeguard/eslint');
const { parser } = require('typescript-eslint');
const { auditAt, runBuilder } = require('../support/audit');
const { filesOf, parseCases } = require('../support/cases');
const { command, commandAsJson, monorepo } = require('../support/command');
const { createWorkspace, readFile, writeFiles } = require('../support/workspace');

const NAME = 'lifeguard-baseline.json';
const POLL = 'interval(1).pipe(takeUntil(this.gone)).subscribe();';
const SUBJECT = 'protected gone = new Subject<void>();';
const NOTIFIER = `${SUBJECT} ngOnDestroy() { this.gone.next(); }`;
const SKIPS = "override ngOnDestroy() { log('own'); }";
const page = (base, setUp, rest = SKIPS) =>
  `@Directive() export class Base { ${base} }
  @Component({ template: '' }) export class Page extends Base { ngOnInit() { ${setUp} } ${rest} }`;
const subclass = (body) =>
  `\n--- sub.ts\nimport { Page } from './probe';
  @Component({ template: '' }) export class Sub extends Page { ${body} }`;
const twice = (base, line, rest) => [page(base, line, rest), page(base, line + line, rest)];
const decorated = (code) =>
  `import { UntilDestroy, untilDestroyed } from '@ngneat/until-destroy';\n@UntilDestroy() ${code}`;

/** The code that is accepted, and what it becomes. */
const NEW_LEAKS = {
  'silent-notifier': twice(SUBJECT, POLL, ''),
  'silent-notifier-in-a-subclass': [
    page(SUBJECT, POLL, ''),
    page(SUBJECT, POLL, '') + subclass(`go() { ${POLL} }`),
  ],
  'skipped-notifier': twice(NOTIFIER, POLL),
  'skipped-notifier-in-a-subclass': [
    page(NOTIFIER, POLL),
    page(NOTIFIER, POLL) + subclass(`go() { ${POLL} }`),
  ],
  'one-leak-for-another': [page(NOTIFIER, POLL), page(NOTIFIER, '', `${SKIPS} go() { ${POLL} }`)],
  'conditional-call': twice(
    NOTIFIER,
    POLL,
    'override ngOnDestroy() { if (name!) super.ngOnDestroy(); }',
  ),
  container: twice(
    'protected all = new Subscription(); ngOnDestroy() { this.all.unsubscribe(); }',
    'this.all.add(interval(1).subscribe());',
  ),
  timers: twice(
    'protected ids: number[] = []; ngOnDestroy() { this.ids.forEach((id) => clearInterval(id)); }',
    'this.ids.push(setInterval(log));',
  ),
  flag: twice(
    'protected alive = true; ngOnDestroy() { this.alive = false; }',
    'interval(1).pipe(takeWhile(() => this.alive)).subscribe();',
  ),
  'helper-that-subscribes': twice(
    `${NOTIFIER} watch(all: Observable<number>) { all.pipe(takeUntil(this.gone)).subscribe(); }`,
    'this.watch(interval(1));',
  ),
  'helper-that-guards': twice(
    `${NOTIFIER} guard() { return takeUntil(this.gone); }`,
    'interval(1).pipe(this.guard()).subscribe();',
  ),
  'guarded-field': twice(
    `${SUBJECT} ticks = interval(1).pipe(takeUntil(this.gone));`,
    'this.ticks.subscribe();',
    '',
  ),
  'hidden-decorator': twice(
    '',
    'interval(1).pipe(untilDestroyed(this)).subscribe();',
    'ngOnDestroy() { log(); }',
  ).map(decorated),
  'hook-as-a-field': twice(SUBJECT, POLL, 'ngOnDestroy = () => { this.gone.next(); };'),
  'new-resource-in-the-base': [
    page(NOTIFIER, POLL),
    page(NOTIFIER.replace('next();', 'next(); socket.close();'), POLL),
  ],
  'warning-that-becomes-an-error': ['this.feed', 'interval(1)'].map((stream) =>
    page(
      `@Input() feed!: Observable<number>; one?: Subscription; ngOnDestroy() { this.one?.unsubscribe(); }
      ngOnChanges() { if (this.feed) this.one = ${stream}.subscribe(); }`,
      '',
    ),
  ),
  'notifier-warning-that-becomes-an-error': [
    page(SUBJECT, POLL.replace('interval(1)', 'this.feed'), '@Input() feed!: Observable<number>;'),
    page(SUBJECT, POLL, ''),
  ],
};

const NO_NEW_LEAKS = {
  'moved-and-edited': [
    page(NOTIFIER, POLL),
    `\n\n${page(NOTIFIER, `log();\n${POLL.replace('(1)', '(5)')}`)}`,
  ],
  'stream-that-ends-by-itself': [
    page(SUBJECT, POLL, ''),
    page(SUBJECT, POLL + POLL.replace('interval', 'of'), ''),
  ],
  'subclass-that-fires-it': [
    page(NOTIFIER, POLL),
    page(NOTIFIER, POLL) +
      subclass(
        `go() { ${POLL} } override ngOnDestroy() { super.ngOnDestroy(); this.gone.next(); }`,
      ),
  ],
  'one-leak-less': twice(NOTIFIER, POLL).reverse(),
};

const filesAt = (step, changes = { ...NEW_LEAKS, ...NO_NEW_LEAKS }) =>
  filesOf(
    Object.entries(changes).flatMap(([name, code]) => parseCases(`### ${name}\n${code[step]}`)),
  );

describe('behind an accepted finding,', () => {
  let root, result;
  const isAccepted = (name, { findings } = result) =>
    !findings.some(
      ({ file, message }) => file.startsWith(`src/${name}/`) && message.includes('The baseline'),
    );

  beforeAll(async () => {
    root = createWorkspace(filesAt(0));
    await auditAt(root, { updateBaseline: true });
    const { findings, notices } = await auditAt(root);
    expect([findings, notices]).toEqual([[], []]);
    writeFiles(root, filesAt(1));
    result = commandAsJson(root);
  });

  for (const name of Object.keys(NEW_LEAKS))
    it(`a new leak is reported: ${name}`, () => expect(isAccepted(name)).toBeFalse());

  for (const name of Object.keys(NO_NEW_LEAKS))
    it(`other changes pass: ${name}`, () => expect(isAccepted(name)).toBeTrue());

  it('the message names the new place, and a mended leak makes its entry stale', () => {
    expect(result.findings.map(({ message }) => message).join()).toContain(
      'what is new in src/skipped-notifier-in-a-subclass/sub.ts#Sub.go.',
    );
    expect(result.notices).toContain(
      jasmine.objectContaining({ kind: 'stale-baseline', file: 'src/one-leak-less/probe.ts' }),
    );
  });

  it('the builder and ESLint agree with the command', async () => {
    const loud = result.findings.filter(({ severity }) => severity !== 'info');
    expect(JSON.parse((await runBuilder(root, { format: 'json' })).stdout).findings).toEqual(
      result.findings,
    );
    const overrideConfig = [{ languageOptions: { parser } }, lifeguard.configs.recommended];
    const linted = await new ESLint({
      cwd: root,
      overrideConfigFile: true,
      overrideConfig,
    }).lintFiles('src');
    expect(
      linted.flatMap(({ filePath, messages }) => messages.map(({ line }) => `${filePath}:${line}`)),
    ).toEqual(
      jasmine.arrayWithExactContents(loud.map(({ file, line }) => `${root}/${file}:${line}`)),
    );
  });
});

describe('a stored entry that does not say what it covers', () => {
  // Users have stored this. It must go on accepting what it accepts.
  const stored = (file, name) => `{
  "version": 1,
  "findings": [
    { "file": "${file}", "class": "${name}", "member": "ngOnDestroy", "rule": "missing-super-call", "count": 1 }
  ]
}
`;

  it('accepts any leak, with a note, until an update lists them', () => {
    const only = { page: NEW_LEAKS['skipped-notifier'] };
    const root = createWorkspace({
      ...filesAt(1, only),
      [NAME]: stored('src/page/probe.ts', 'Page'),
    });
    const { status, notices } = commandAsJson(root);
    expect([status, notices.map(({ kind }) => kind)]).toEqual([0, ['loose-baseline']]);

    writeFiles(root, filesAt(0, only));
    command(root, '--update-baseline');
    expect(JSON.parse(readFile(root, NAME)).findings[0].covers).toEqual({
      'src/page/probe.ts#Page.ngOnInit': 1,
    });
    expect(commandAsJson(root).notices).toEqual([]);
    writeFiles(root, filesAt(1, only));
    expect(command(root).status).toBe(1);
  });

  it("is tightened by a library's run to what the applications need as well", async () => {
    const rxjs = "import { interval, Subject, takeUntil } from 'rxjs';";
    const root = createWorkspace({
      ...monorepo({ apps: ['one'] }),
      [NAME]: stored('libs/ui/page.ts', 'UiPage'),
      'libs/ui/page.ts': `${rxjs} class Top { ${NOTIFIER} }
        export class UiPage extends Top { ngOnInit() { ${POLL} } ngOnDestroy() { alert(); } }`,
      'apps/one/page.ts': `${rxjs} import { UiPage } from 'ui';
        export class Page extends UiPage { go() { ${POLL} } }`,
    });
    await runBuilder(root, { updateBaseline: true }, 'ui');
    expect(JSON.parse(readFile(root, NAME)).findings[0].covers).toEqual({
      'apps/one/page.ts#Page.go': 1,
      'libs/ui/page.ts#UiPage.ngOnInit': 1,
    });
    expect(command(root).status).toBe(0);
  });
});

const { filesOfCode } = require('../support/cases');
const { component, migrate, PROBE } = require('../support/destroyref');
const { generate } = require('../support/schematics');
const { readFile } = require('../support/workspace');

const angular = (version) => ({
  'node_modules/@angular/core/package.json': { name: '@angular/core', version },
});

describe('migrate-destroyref', () => {
  it('counts each call of a helper that stays, and teardown that it does not know', async () => {
    const { report } = await migrate(
      filesOfCode(`@Component({ template: '' })
export class Probe {
  private subs: Subscription[] = [];
  private jobs = { main: source$.subscribe() };
  ngOnInit() { this.keep(source$.subscribe()); this.keep(source$.subscribe()); this.keep(source$.subscribe()); }
  keep(sub: Subscription) { log('kept'); this.subs.push(sub); }
  ngOnDestroy() { this.subs.forEach((sub) => sub.unsubscribe()); log(this.subs.length); this.jobs.main.unsubscribe(); }
}`),
    );
    expect(report.summary).toEqual(jasmine.objectContaining({ migratedSites: 0, skippedSites: 4 }));
  });

  it('prints the facts behind the verdict that NG_LIFEGUARD_DEBUG picks', async () => {
    const files = filesOfCode(`@Component({ template: '' })
export class Probe {
  private gone = new Subject<void>();
  ngOnInit() { source$.pipe(takeUntil(this.gone)).subscribe(log); }
  idle() { of(1).pipe(takeUntil(this.gone)).subscribe(log); }
  ngOnDestroy() { this.gone.next(); source$.next(0); }
}`);
    const line = files[PROBE].split('\n').findIndex((text) => text.includes('ngOnInit')) + 1;
    const print = spyOn(console, 'error');
    const printedFor = async (wanted) => {
      process.env.NG_LIFEGUARD_DEBUG = wanted;
      await migrate(files).finally(() => delete process.env.NG_LIFEGUARD_DEBUG);
      return print.calls.mostRecent().args[0];
    };
    const one = await printedFor(`probe.ts:${line}`);
    expect(one.match(/verdict: [\w-]+/g)).toEqual(['verdict: code-after-notifier']);
    expect(one).toContain('source: subject `new Subject<number>()`');
    expect(one).toContain('before DestroyRef: emits at `source$.next(0)`');
    expect(await printedFor('Probe')).toContain('verdict: migrates');
  });

  it('skips a class whose base cannot be found', async () => {
    const code = component().replace('class Probe', 'class Probe extends Generated');
    const { report, changed } = await migrate(
      filesOfCode(`import { Generated } from './missing';\n${code}`),
    );
    expect(report.classes.map(({ reason }) => reason)).toEqual(['unresolved-base']);
    expect(changed).toEqual([]);
  });

  it('adds no pipe to a stream that a spec mocks without one', async () => {
    // The base's parameter rules out a new constructor, to which the release would otherwise move.
    const files = filesOfCode(`@Directive()
abstract class Base { constructor(protected element: ElementRef) {} }
@Component({ template: '' })
export class Probe extends Base {
  api = { load: (): Observable<number> => source$ };
  private subs = new Subscription();
  ngOnInit() { this.subs.add(this.api.load().subscribe(log)); }
  ngOnDestroy() { this.subs.unsubscribe(); }
}`);
    const withMock = (mock) =>
      migrate({
        ...files,
        'src/case/probe.spec.ts': `import { Probe } from './probe';
export const stub = (probe: Probe) => { probe.api = { load: (): any => (${mock}) }; };
`,
      });
    const bare = await withMock('{ subscribe() {} }');
    expect(readFile(bare.root, PROBE)).not.toContain('pipe');
    expect(bare.report.classes.map(({ reason }) => reason)).toEqual(['mocked-without-pipe']);
    const piped = await withMock('{ subscribe() {}, pipe() { return this; } }');
    expect(readFile(piped.root, PROBE)).toContain('takeUntilDestroyed');
  });

  it('tells classes of one name apart', async () => {
    const files = filesOfCode(component());
    const spec =
      "import { Probe } from './probe';\nexport const end = (probe: Probe) => (probe as any).gone.next();\n";
    const { changed } = await migrate({
      ...files,
      'src/other/probe.ts': files[PROBE],
      'src/other/probe.spec.ts': spec,
    });
    expect(changed).toEqual([PROBE]);
  });

  it('reports each class, with the place, the reason and advice', async () => {
    const { report, output } = await migrate(
      filesOfCode(component('stop() { this.gone.next(); }')),
    );
    const skip = {
      reason: 'fires-elsewhere',
      member: 'gone',
      file: PROBE,
      line: 10,
      sites: 1,
      message: jasmine.any(String),
      advice: jasmine.any(String),
    };
    expect(report.classes).toEqual([
      {
        class: 'Probe',
        file: PROBE,
        line: 5,
        outcome: 'skipped',
        reason: 'fires-elsewhere',
        skips: [skip],
        notes: [],
      },
    ]);
    expect(output).toContain(`1 place in Probe waits on ${PROBE}:10 (fires-elsewhere)`);
  });

  it('leaves a TODO at a skip when asked, once', async () => {
    const { root } = await migrate(filesOfCode(component('stop() {\n    this.gone.next();\n  }')), {
      insertTodos: true,
    });
    expect(readFile(root, PROBE)).toMatch(
      / {4}\/\/ TODO\(ng-lifeguard\): The notifier also fires outside teardown\.\n {4}\/\/ .*\n {4}this\.gone\.next/,
    );
    expect((await generate(root, 'migrate-destroyref', { insertTodos: true })).changed).toEqual([]);
  });

  it('goes past a difference in timing as a best effort, and past nothing else', async () => {
    const { root } = await migrate(
      filesOfCode(component('', 'this.gone.next();\n    source$.next(0);')),
      { bestEffort: true },
    );
    expect(readFile(root, PROBE)).toMatch(
      /takeUntilDestroyed[^]*TODO\(ng-lifeguard\).*\n.*\n {4}source\$\.next/,
    );
    expect(
      (await migrate(filesOfCode(component('stop() { this.gone.next(); }')), { bestEffort: true }))
        .changed,
    ).toEqual([]);
  });

  for (const path of ['src/app', 'src\\app\\', './src/app', '/src/app']) {
    it(`changes only the folder ${path}`, async () => {
      const { 'src/bus.ts': bus, [PROBE]: probe } = filesOfCode(component());
      const { changed } = await migrate(
        { 'src/bus.ts': bus, 'src/app/probe.ts': probe, 'src/app-old/probe.ts': probe },
        { path },
      );
      expect(changed).toEqual(['src/app/probe.ts']);
    });
  }

  it('rejects an unknown path or project', async () => {
    await expectAsync(migrate(filesOfCode(component()), { path: 'none' })).toBeRejectedWithError(
      'Cannot find the path none in the workspace.',
    );
    await expectAsync(migrate(filesOfCode(component()), { project: 'none' })).toBeRejectedWithError(
      /The projects are: app/,
    );
  });

  for (const [version, why] of [
    ['15.2.0', 'has no DestroyRef'],
    ['16.0.1', 'skips every second'],
  ]) {
    it(`refuses Angular ${version}`, () =>
      expectAsync(
        migrate({ ...filesOfCode(component()), ...angular(version) }),
      ).toBeRejectedWithError(new RegExp(why)));
  }

  it('lets a late request go only if nobody reads its answer, Angular raises no error, and it says so', async () => {
    const late = (method) =>
      filesOfCode(`import { HttpClient } from '@angular/common/http';
@Component({ template: '{{ rows }}' })
export class Probe {
  rows: unknown;
  private http = inject(HttpClient);
  private gone = new Subject<void>();
  refresh() {
    setTimeout(() => this.http.${method}('/rows').pipe(takeUntil(this.gone)).subscribe((rows) => (this.rows = rows)));
  }
  ngOnDestroy() { this.gone.next(); }
}`);
    const outcomeOf = async (files) => (await migrate(files)).report.classes[0];
    expect((await outcomeOf(late('get'))).notes).toEqual([
      jasmine.stringContaining('A subscription in `refresh` may start after destruction'),
    ]);
    expect((await outcomeOf(late('delete'))).notes).toEqual([
      jasmine.stringContaining('runs unguarded, as it did before'),
    ]);
    expect((await outcomeOf({ ...late('delete'), ...angular('20.0.7') })).reason).toBe(
      'may-start-after-destroy',
    );
    expect((await outcomeOf({ ...late('get'), ...angular('20.0.0') })).reason).toBe(
      'may-start-after-destroy',
    );
  });
});

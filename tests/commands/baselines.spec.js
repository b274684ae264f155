const fs = require('node:fs');
const path = require('node:path');
const { withLock } = require('../../dist/src/commands/file-lock');
const { auditAt, runBuilder } = require('../support/audit');
const { command, commandAsJson, monorepo, spawnCommand } = require('../support/command');
const { createWorkspace, emptyFolder, readFile, writeFiles } = require('../support/workspace');

const NAME = 'lifeguard-baseline.json';
const acceptedIn = (root, name = NAME) =>
  JSON.parse(readFile(root, name)).findings.map(({ file }) => file);

describe('a shared baseline', () => {
  it('keeps every entry of updates that run side by side', async () => {
    const apps = ['a', 'b', 'c', 'd'];
    const root = createWorkspace(monorepo({ apps }));
    const statuses = await Promise.all(
      apps.map((app) => spawnCommand(root, '--project', app, '--update-baseline')),
    );
    expect(statuses).toEqual([0, 0, 0, 0]);
    expect(acceptedIn(root)).toEqual([
      ...apps.map((app) => `apps/${app}/page.ts`),
      'libs/ui/page.ts',
    ]);
    expect(fs.readdirSync(root).filter((name) => name.startsWith(NAME))).toEqual([NAME]);
  });

  it('keeps what another run wrote after this one read it', () => {
    const root = createWorkspace(monorepo());
    const write = fs.writeFileSync;
    const spy = spyOn(fs, 'writeFileSync').and.callFake((...args) => {
      spy.and.callThrough();
      command(root, 'apps/two', '--update-baseline');
      write(...args);
    });
    command(root, 'apps/one', '--update-baseline');
    expect(acceptedIn(root)).toEqual(['apps/one/page.ts', 'apps/two/page.ts']);
  });

  it('is not blocked for good by the lock of a run that was killed', () => {
    const file = path.join(emptyFolder(), NAME);
    fs.writeFileSync(`${file}.lock`, '');
    let now = 0;
    spyOn(performance, 'now').and.callFake(() => (now += 5000));
    expect(withLock(file, () => now)).toBeGreaterThan(15_000);
  });

  const HARMED_BY_A_SUBCLASS = {
    ...monorepo(),
    'libs/ui/base.ts': `import { Subject } from 'rxjs';
      export class Base { protected gone = new Subject<void>(); ngOnDestroy() { this.gone.next(); } }`,
    'apps/one/page.ts': `import { interval, takeUntil } from 'rxjs';
      import { UiPage } from 'ui';
      export class Page extends UiPage { ngOnInit() { interval(1).pipe(takeUntil(this.gone)).subscribe(); } }`,
  };
  const LISTED_BY_AN_APPLICATION = {
    ...monorepo({ options: { one: { methods: ['close'] } } }),
    'libs/ui/base.ts': 'export class Base { close() { alert(); } }',
    'libs/ui/page.ts':
      "import { Base } from './base';\nexport class UiPage extends Base { close() { confirm(); } }",
  };

  for (const [what, files] of Object.entries({
    heir: HARMED_BY_A_SUBCLASS,
    option: LISTED_BY_AN_APPLICATION,
  })) {
    it(`keeps the library's entry that only an application's ${what} needs, through every door`, async () => {
      const root = createWorkspace(files);
      command(root, '--project=one', '--update-baseline');
      expect(acceptedIn(root)).toEqual(['libs/ui/page.ts']);
      for (const project of ['ui', 'two']) {
        expect((await runBuilder(root, {}, project)).stdout).not.toContain('Stale');
        await runBuilder(root, { updateBaseline: true }, project);
      }
      await auditAt(root, { tsConfig: 'libs/ui/build.json', updateBaseline: true });
      command(root, '--update-baseline');
      expect(acceptedIn(root)).toEqual(['libs/ui/page.ts']);
    });
  }

  it('drops that entry once the subclass is gone', async () => {
    const root = createWorkspace(HARMED_BY_A_SUBCLASS);
    command(root, '--update-baseline');
    writeFiles(root, { 'apps/one/page.ts': 'export {};' });
    expect((await runBuilder(root, {}, 'ui')).stdout).toContain('Stale baseline entry');
    await runBuilder(root, { updateBaseline: true }, 'ui');
    expect(acceptedIn(root)).toEqual([]);
  });

  it('keeps the entries of a file that is broken for now', () => {
    const root = createWorkspace(monorepo());
    command(root, '--update-baseline');
    writeFiles(root, { 'apps/one/page.ts': 'export class Page {' });
    expect(command(root, '--update-baseline').status).toBe(1);
    expect(acceptedIn(root)).toContain('apps/one/page.ts');
  });
});

describe("each project's own baseline", () => {
  it('is written, named and honoured', () => {
    const root = createWorkspace(
      monorepo({ options: { one: { baseline: 'apps/one/accepted.json' } } }),
    );
    expect(command(root, '--update-baseline').stdout).toContain(
      `Wrote apps/one/accepted.json.\nWrote ${NAME}.`,
    );
    expect(acceptedIn(root, 'apps/one/accepted.json')).toEqual(['apps/one/page.ts']);
    const { status, summary, notices } = commandAsJson(root);
    expect([status, summary.suppressed, notices]).toEqual([0, 3, []]);
  });
});

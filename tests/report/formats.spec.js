const fs = require('node:fs');
const path = require('node:path');
const Ajv = require('ajv-draft-04');
const { BASE, leaky, runBuilder } = require('../support/audit');
const { filesOf, filesOfCode, readCases } = require('../support/cases');
const { ANGULAR_JSON, createWorkspace, TSCONFIG } = require('../support/workspace');

const ODD_NAME = 'src/a,b: <i>%\n\x1b[31m.ts';

const SKIPPED_NOTIFIER = `class Base { protected gone = new Subject<void>(); ngOnDestroy() { this.gone.next(); } }
export class Page extends Base {
  ngOnInit() {
    source$
      .pipe(takeUntil(this.gone))
      .subscribe(log);
  }
  override ngOnDestroy() { log('page'); }
}`;

describe('the report', () => {
  let workspace, leaking;
  const reportAs = async (format) => (await runBuilder(workspace, { format })).stdout;

  beforeAll(() => {
    const repository = createWorkspace({
      '.git/HEAD': '',
      'web/angular.json': ANGULAR_JSON,
      'web/tsconfig.json': TSCONFIG,
      'web/src/base.ts': BASE.replace('clearInterval(', "alert('\x1b[2J100%'); $&"),
      'web/src/page.ts':
        leaky('Page') + leaky('Page').replace(/^import.*\nexport /, 'export const other = '),
      [`web/${ODD_NAME}`]: leaky('Odd').replace("'own'", "'\x1b[2J'"),
    });
    workspace = path.join(repository, 'web');
    leaking = createWorkspace(
      filesOf(readCases('leaks').filter(({ name }) => name === 'dropped-subscription')),
    );
  });

  for (const format of ['stylish', 'json', 'sarif', 'github', 'gitlab', 'html']) {
    it(`as ${format} holds no terminal escape`, async () =>
      expect(await reportAs(format)).not.toContain('\x1b'));
  }

  it('as stylish shows a line break in a name as text', async () => {
    expect(await reportAs('stylish')).toContain(
      String.raw`src/a,b: <i>%\u000a\u001b[31m.ts:3:3  error`,
    );
  });

  it('as stylish folds infos into a count for each base', async () => {
    const root = createWorkspace(
      filesOfCode(`
      class Base { private busy?: Subscription; ngOnDestroy() { this.busy?.unsubscribe(); } }
      export class A extends Base { override ngOnDestroy() { log('a'); } }
      export class B extends Base { override ngOnDestroy() { log('b'); } }`),
    );
    const { stdout, success } = await runBuilder(root);
    expect(stdout).toMatch(
      /^info {2}2 overrides skip Base\.ngOnDestroy\(\).*\n\nAudited 2 files: no errors or warnings, 2 infos\.$/,
    );
    expect(success).toBeTrue();
  });

  it('as stylish says that a subscription outlives the instance above that subscription', async () => {
    const { stdout } = await runBuilder(createWorkspace(filesOfCode(SKIPPED_NOTIFIER)));
    const below = stdout.split('This subscription outlives the instance.')[1].split('\n\n')[0];
    expect(below).toMatch(/source\$\n.*> .*takeUntil\(this\.gone\)\)\n.*\.subscribe\(log\);$/);
  });

  for (const format of ['stylish', 'json', 'sarif', 'github', 'gitlab', 'html']) {
    it(`as ${format} gives the path from a leak to its source`, async () => {
      const { stdout } = await runBuilder(leaking, { format });
      expect(stdout).toMatch(
        /It goes through \W*(code>)?Cart\.items\$[^]*It is held by \W*(code>)?Cart\.items\b.*Cart is a root service/,
      );
    });
  }

  it('as json keeps names exact', async () => {
    expect(JSON.parse(await reportAs('json')).findings[0].file).toBe(ODD_NAME);
  });

  it('as sarif fits the schema, with whole regions and paths from the repository', async () => {
    const log = JSON.parse(await reportAs('sarif'));
    const schema = JSON.parse(
      fs.readFileSync(
        require.resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'),
        'utf8',
      ),
    );
    const validate = new Ajv({
      strict: false,
      unicodeRegExp: false,
      validateFormats: false,
    }).compile(schema);
    expect(validate(log) || validate.errors).toBeTrue();
    const [odd, page] = log.runs[0].results.map(({ locations }) => locations[0].physicalLocation);
    expect(decodeURIComponent(odd.artifactLocation.uri)).toBe(`web/${ODD_NAME}`);
    expect(page).toEqual({
      artifactLocation: { uri: 'web/src/page.ts' },
      region: { startLine: 3, startColumn: 3, endLine: 3, endColumn: 14 },
    });
  });

  it("as sarif has a leak's path as a code flow, and links each related place", async () => {
    const { stdout } = await runBuilder(leaking, { format: 'sarif' });
    const [{ message, relatedLocations, codeFlows, locations }] =
      JSON.parse(stdout).runs[0].results;
    for (const { id, message: own } of relatedLocations)
      expect(message.text).toContain(`[${own.text}](${id})`);
    const [start, ...path] = codeFlows[0].threadFlows[0].locations.map(({ location }) => location);
    expect(start.physicalLocation.region.startLine).toBe(
      locations[0].physicalLocation.region.startLine,
    );
    expect(path.map((step) => step.message.text)).toEqual([
      jasmine.stringContaining('goes through `Cart.count`'),
      jasmine.stringContaining('goes through `Cart.items$`'),
      jasmine.stringContaining('held by `Cart.items`'),
    ]);
  });

  it('as github has the worst first, and says how many GitHub leaves out', async () => {
    const root = createWorkspace(
      filesOfCode(`@Component({ template: '' }) export class Clock {
        ngOnInit() { ${'setInterval(log);'.repeat(12)} }
      }
      ${SKIPPED_NOTIFIER}`),
    );
    const lines = (await runBuilder(root, { format: 'github' })).stdout.split('\n');
    expect(lines.map((line) => /\w+/.exec(line)[0])).toEqual([
      'error',
      ...Array(12).fill('warning'),
      'notice',
    ]);
    expect(lines.at(-1)).toContain('log: 2 more warnings.');
  });

  it('as sarif doubles the braces of a message', async () => {
    const root = createWorkspace({ 'src/a.ts': 'export class A extends (pick({ a: 1 })) {}' });
    const [{ invocations }] = JSON.parse((await runBuilder(root, { format: 'sarif' })).stdout).runs;
    expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('pick({{ a: 1 }})');
  });

  it('as github has one escaped command a finding', async () => {
    const lines = (await reportAs('github')).split('\n');
    expect(lines.length).toBe(3);
    expect(lines[0]).toMatch(
      /^::error file=web\/src\/a%2Cb%3A <i>%25%0A.*,line=3,.*title=missing-super-call::Odd.*100%25/,
    );
  });

  it('as gitlab has a different fingerprint for each finding', async () => {
    const issues = JSON.parse(await reportAs('gitlab'));
    expect(new Set(issues.map(({ fingerprint }) => fingerprint)).size).toBe(3);
    expect(issues[1]).toEqual(
      jasmine.objectContaining({
        check_name: 'missing-super-call',
        severity: 'major',
        location: { path: 'web/src/page.ts', lines: { begin: 3 } },
      }),
    );
  });
});

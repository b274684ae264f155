const fs = require('node:fs');
const path = require('node:path');
const { leaky, LEAKY_FILES } = require('../support/audit');
const { command, commandAsJson, monorepo } = require('../support/command');
const {
  createWorkspace,
  emptyFolder,
  PROJECT_ROOT,
  readFile,
  writeFiles,
} = require('../support/workspace');

const [ONE, TWO, UI] = ['apps/one/page.ts', 'apps/two/page.ts', 'libs/ui/page.ts'];
const AS_WARNING = { rules: { 'missing-super-call': 'warning' } };
const STORE =
  'class Store { close() { alert(); } }\nexport class Shop extends Store { close() { confirm(); } }\n';

for (const nx of [false, true]) {
  describe(`the command, in ${nx ? 'an Nx' : 'an Angular CLI'} workspace,`, () => {
    const workspace = (options, files) =>
      createWorkspace({ ...monorepo({ options, nx }), ...files });

    it('gives each finding of every project once, with no target set up', () => {
      const { files, summary, status } = commandAsJson(workspace());
      expect([files, summary.files, status]).toEqual([[ONE, TWO, UI], 5, 1]);
    });

    it("takes each file's options from its own project", () => {
      const root = workspace(
        {
          one: { exclude: [ONE], methods: ['close'] },
          ui: { rules: { 'missing-super-call': 'off' } },
        },
        { 'apps/one/store.ts': STORE, 'apps/two/store.ts': STORE },
      );
      expect(commandAsJson(root).files).toEqual(['apps/one/store.ts', TWO]);
    });

    it("holds each project to its own force and maxWarnings, and all to the flag's", () => {
      const root = workspace({
        one: { force: true },
        two: { ...AS_WARNING, maxWarnings: 1 },
        ui: AS_WARNING,
      });
      expect(command(root).status).toBe(0);
      expect(command(root, '--max-warnings', '1').stderr).toBe(
        'Found 2 warnings, and maxWarnings is 1.\n',
      );
      expect(command(root, '--no-force').status).toBe(1);
    });

    it('reports on what one project compiles', () => {
      expect(commandAsJson(workspace(), '--project', 'two').files).toEqual([TWO, UI]);
    });

    it('reports on named files and folders alone, from any folder', () => {
      const root = workspace(
        {},
        { 'apps/one/page.html': '', 'apps/one/new.spec.ts': leaky('Spec', 'ui') },
      );
      expect(commandAsJson(root, 'libs', ONE, ONE, 'apps/one/page.html').files).toEqual([ONE, UI]);
      expect(commandAsJson(path.join(root, 'apps/one'), 'new.spec.ts').files).toEqual([
        'apps/one/new.spec.ts',
      ]);
      expect(commandAsJson(path.dirname(root), path.join(root, TWO)).files).toEqual([TWO]);
    });
  });
}

describe('the command', () => {
  it("judges a library with the applications' subclasses in view", () => {
    const root = createWorkspace({
      ...monorepo(),
      'libs/ui/base.ts': `import { Subject } from 'rxjs';
        export class Base { protected gone = new Subject<void>(); ngOnDestroy() { this.gone.next(); } }`,
      'apps/one/page.ts': `import { interval, takeUntil } from 'rxjs';
        import { UiPage } from 'ui';
        export class Page extends UiPage { ngOnInit() { interval(1).pipe(takeUntil(this.gone)).subscribe(); } }`,
    });
    const isHarmless = (...args) =>
      commandAsJson(root, ...args).findings.find(({ file }) => file === UI).severity === 'info';
    expect([isHarmless(), isHarmless(UI), isHarmless('--project=ui')]).toEqual([
      false,
      false,
      false,
    ]);
    expect(isHarmless('--ts-config=libs/ui/build.json')).toBeTrue();
  });

  it("applies Nx's targetDefaults and the default configuration", () => {
    const files = monorepo({ nx: true, options: { one: {}, two: {} } });
    files['nx.json'] = {
      targetDefaults: { 'audit-super': { options: { exclude: ['{projectRoot}/page.ts'] } } },
    };
    Object.assign(files['apps/two/project.json'].targets['audit-super'], {
      defaultConfiguration: 'all',
      configurations: { all: { exclude: [] } },
    });
    expect(commandAsJson(createWorkspace(files)).files).toEqual([TWO, UI]);
  });

  it('reads no other source for a file that needs none, and minds no broken project', () => {
    const root = createWorkspace({
      ...monorepo(),
      'apps/one/plain.ts': 'export class Plain {}',
      'apps/two/build.json': '{',
    });
    const read = spyOn(fs, 'openSync').and.callThrough();
    const { status, notices } = commandAsJson(root, 'apps/one/plain.ts');
    expect([status, notices.map(({ kind }) => kind)]).toEqual([0, ['skipped-project']]);
    const sources = read.calls
      .allArgs()
      .map(([file]) => String(file))
      .filter((file) => file.endsWith('.ts'));
    expect(sources).toEqual([path.join(root, 'apps/one/plain.ts')]);
  });

  it('passes when all the named files are excluded, and fails on any syntax error in one', () => {
    const root = createWorkspace({
      ...monorepo({ options: { one: { exclude: [ONE] } } }),
      'apps/two/odd.ts': 'let a b;',
    });
    expect([command(root, ONE).status, command(root, 'apps/two/odd.ts').status]).toEqual([0, 1]);
  });

  it('takes lists and rules in each form', () => {
    const root = createWorkspace(monorepo());
    const [one, two] = ['apps/one/build.json', 'apps/two/build.json'];
    expect(
      commandAsJson(root, '--ts-config', one, '--ts-config', two, '--exclude=libs').files,
    ).toEqual([ONE, TWO]);
    expect(commandAsJson(root, '--ts-config', one, two).summary.files).toBe(5);
    expect(commandAsJson(root, `--ts-config=${one},${two}`, '--max-warnings', '-1').files).toEqual([
      ONE,
      TWO,
      UI,
    ]);
    for (const rules of [
      'missing-super-call=off,final-override=off',
      '{"missing-super-call":"off"}',
    ])
      expect(command(root, '--rules', rules).status).toBe(0);
  });

  it('works on a bare tsconfig.json', () => {
    expect(commandAsJson(createWorkspace({ ...LEAKY_FILES, 'angular.json': null })).files).toEqual([
      'src/page.ts',
    ]);
  });

  it('keeps standard output empty when the report goes to a file', () => {
    const root = createWorkspace(LEAKY_FILES);
    const { stdout, stderr } = command(root, '--format=sarif', '--output-file=out/audit.sarif');
    expect([stdout, stderr]).toEqual([
      '',
      jasmine.stringContaining('The report is in out/audit.sarif.'),
    ]);
    expect(JSON.parse(readFile(root, 'out/audit.sarif')).runs[0].results.length).toBe(1);
  });

  it('has help on every option of the builder, and its version', () => {
    const { properties } = JSON.parse(readFile(PROJECT_ROOT, 'builders/audit-super/schema.json'));
    const { stdout, status } = command(emptyFolder(), '-h');
    expect(
      Object.values(properties).filter(({ description }) => !stdout.includes(description)),
    ).toEqual([]);
    expect([status, stdout]).toEqual([0, jasmine.stringContaining('--update-baseline')]);
    expect(command(emptyFolder(), '--version').stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  describe('exits with 2 and one line for', () => {
    for (const [args, message, files] of [
      [['--typo'], /^There is no option --typo/],
      [['--format=xml'], /takes one of stylish, .*"xml"/],
      [['--baseline', '--fix'], /--baseline takes a value/],
      [['--fix=maybe'], /true or false/],
      [['--max-warnings=many'], /^The option maxWarnings/],
      [['--rules=off'], /name=setting/],
      [['--project=three'], /no project "three".*one, two, ui/],
      [['apps/none.ts'], /^Cannot find apps\/none\.ts/],
      [['docs'], /^Nothing to audit/, { 'docs/a.md': '' }],
      [[], /^Cannot read angular\.json:2:/, { 'angular.json': '{\n "projects" }' }],
      [
        [],
        /^In the project two: There is no rule/,
        monorepo({ options: { two: { rules: { typo: 'off' } } } }),
      ],
    ]) {
      it(`${args.join(' ')} ${message}`, () => {
        const { status, stdout, stderr } = command(
          createWorkspace({ ...monorepo(), ...files }),
          ...args,
        );
        expect([status, stdout, stderr.split('\n')]).toEqual([
          2,
          '',
          [jasmine.stringMatching(message), ''],
        ]);
      });
    }

    it('a folder that is no workspace', () => {
      const root = emptyFolder();
      writeFiles(root, LEAKY_FILES);
      expect(command(root)).toEqual({
        status: 2,
        stdout: '',
        stderr: jasmine.stringContaining('--ts-config'),
      });
    });
  });
});

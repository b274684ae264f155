const fs = require('node:fs');
const path = require('node:path');
const { walkGuide } = require('../support/guide');
const { installExample, pack, run, succeed } = require('../support/real-cli');
const { PROJECT_ROOT, readFile, readFiles, writeFiles } = require('../support/workspace');

describe('the packed tarball, beside a real Angular CLI', () => {
  let root, added, files;
  const ng = (command) => run(root, `ng ${command}`);

  beforeAll(() => {
    root = installExample('^21.2.0', { typescript: '~5.9.2' });
    added = succeed(root, `ng add "${pack().tarball}" --skip-confirmation`);
    files = readFiles(root);
  });
  afterEach(() => {
    for (const name of fs.readdirSync(root).filter((entry) => entry !== 'node_modules'))
      fs.rmSync(path.join(root, name), { recursive: true });
    writeFiles(root, files);
  });

  it('holds only what users need', () => {
    const allowed =
      /^(dist\/.*\.(js|d\.ts)|docs\/.*\.md|(builders|schematics)\/[\w-]+\/(plan\.)?schema\.json|(builders|collection|package)\.json|(README|CHANGELOG)\.md|LICENSE)$/;
    expect(pack().files.filter((file) => !allowed.test(file))).toEqual([]);
  });

  it('is added as a dev dependency, and leaves ng generate component working', () => {
    expect(
      JSON.parse(readFile(root, 'package.json')).devDependencies['ng-lifeguard'],
    ).toBeDefined();
    expect(added.output).toContain('ng run shop:audit-super');
    expect(ng('generate component extra --dry-run').stdout).toContain('CREATE');
  });

  it('does what the guide and the README show, after which the code compiles', () => {
    const guide = readFile(PROJECT_ROOT, 'docs/guide.md');
    const { text, failed } = walkGuide(root, guide);
    if (process.env.UPDATE_GUIDE) writeFiles(PROJECT_ROOT, { 'docs/guide.md': text });
    expect(text.split('\n')).toEqual(guide.split('\n'));
    expect(text).toContain(/```text\n([^]*?)```/.exec(readFile(PROJECT_ROOT, 'README.md'))[1]);
    expect(failed).toEqual([
      '$ ng run shop:audit-super',
      '$ npx --no-install ng-lifeguard src/app/help.ts',
    ]);

    succeed(root, /To do it all: (.*)/.exec(text)[1]);
    expect(Object.values(readFiles(root, 'utf8', 'src')).join()).not.toContain('extends');
    expect(run(root, 'ngc -p tsconfig.json --outDir node_modules/.out').output).toBe('');
  });

  it('prints nothing but JSON when asked, and succeeds with --force', () => {
    const { status, stdout } = ng('run shop:audit-super --format json --force');
    expect(JSON.parse(stdout).findings.map((finding) => finding.class)).toEqual(['CartComponent']);
    expect(status).toBe(0);
  });

  it('gives one message and no stack for a bad option', () => {
    for (const [flags, message] of [
      ['--ts-config missing.json', 'Cannot find the tsconfig missing.json.'],
      ['--max-warnings many', 'The option maxWarnings takes a whole number, or -1 for no limit.'],
    ]) {
      const { status, output } = ng(`run shop:audit-super ${flags}`);
      expect([status, output.trim()]).toEqual([1, message]);
    }
  });

  it('takes a list of tsconfigs', () => {
    writeFiles(root, {
      'src/extra/tsconfig.json': { files: ['one.ts'] },
      'src/extra/one.ts': 'export {};',
      'src/extra/second.json': { files: ['two.ts'] },
      'src/extra/two.ts': 'export {};',
    });
    const { stdout } = ng(
      'run shop:audit-super --ts-config src/extra/tsconfig.json src/extra/second.json',
    );
    expect(stdout).toContain('Audited 2 files');
  });

  it('has a command that agrees with the builder', () => {
    const { status, stdout } = run(root, 'ng-lifeguard --format=json');
    expect([status, JSON.parse(stdout)]).toEqual([
      1,
      JSON.parse(ng('run shop:audit-super --format json').stdout),
    ]);
    expect(
      ['src/main.ts', 'src/none.ts'].map((file) => run(root, `ng-lifeguard ${file}`).status),
    ).toEqual([0, 2]);
  });

  it('previews a migration and writes nothing', () => {
    const before = readFiles(root);
    expect(ng('generate migrate-destroyref --dry-run --diff').stdout).toContain(
      '+  private readonly destroyRef = inject(DestroyRef);',
    );
    expect(readFiles(root)).toEqual(before);
  });

  it('runs the other migrations from a subfolder, after which the code compiles and passes the audit', () => {
    const cli = `"${path.join(root, 'node_modules/.bin/ng')}"`;
    succeed(
      path.join(root, 'src/app'),
      `${cli} generate migrate-view-providers --base WindowSizeBase`,
    );
    const { stdout } = succeed(path.join(root, 'src/app'), `${cli} generate migrate-destroyref`);
    expect(stdout).toContain('CartComponent: Ends a leak');
    expect(Object.keys(readFiles(path.join(root, 'src/app/shared')))).toEqual([
      'base.component.ts',
      'shop.service.ts',
      'window-size.service.ts',
    ]);
    expect(run(root, 'ngc -p tsconfig.json --outDir node_modules/.out').output).toBe('');
    expect(ng('run shop:audit-super').status).toBe(0);
  });

  it('refuses a move with exit 1, and leaves the disk as it was', () => {
    writeFiles(root, {
      'src/main.ts': `import './app/app.component';\nimport { WindowSizeBase } from './app/shared/window-size-base';\nexport let active: WindowSizeBase;\n`,
    });
    const before = readFiles(root);
    const { status, stderr } = ng('generate migrate-view-providers --base WindowSizeBase');
    expect([status, stderr]).toEqual([
      1,
      jasmine.stringMatching(/base-used-elsewhere[^]*src\/main\.ts:3/),
    ]);
    expect(readFiles(root)).toEqual(before);
  });

  it('offers audit() and the ESLint plugin', () => {
    writeFiles(root, {
      'src/use.mjs': `import { audit } from 'ng-lifeguard';
        import plugin from 'ng-lifeguard/eslint';
        console.log((await audit({ tsConfig: 'tsconfig.json' })).summary.errors, plugin.configs.recommended.name);`,
    });
    expect(run(root, 'node src/use.mjs').output).toBe('1 ng-lifeguard/recommended\n');
  });
});

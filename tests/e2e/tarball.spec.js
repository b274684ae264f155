const fs = require('node:fs');
const path = require('node:path');
const { installExample, pack, run, succeed } = require('../support/real-cli');
const { PROJECT_ROOT, readFile, readFiles, writeFiles } = require('../support/workspace');

describe('the packed tarball, beside a real Angular CLI', () => {
  let root, added;
  const ng = (command) => run(root, `ng ${command}`);
  const resetSources = () => {
    fs.rmSync(path.join(root, 'src'), { recursive: true });
    fs.cpSync(path.join(PROJECT_ROOT, 'examples/shop/src'), path.join(root, 'src'), {
      recursive: true,
    });
  };

  beforeAll(() => {
    root = installExample('^21.2.0', { typescript: '~5.9.2' });
    added = succeed(root, `ng add "${pack().tarball}" --skip-confirmation`);
  });
  afterEach(resetSources);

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

  it('prints the finding that the README shows, and fails', () => {
    const { status, stdout } = ng('run shop:audit-super');
    const shown = /```text\n([^]*?)```/.exec(readFile(PROJECT_ROOT, 'README.md'))[1];
    expect(stdout.replace(/ +$/gm, '')).toContain(shown);
    expect(status).toBe(1);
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

  it('fixes the finding', () => {
    expect(ng('run shop:audit-super --fix').status).toBe(0);
    expect(readFile(root, 'src/app/cart/cart.component.ts')).toContain(
      '    super.ngOnDestroy();\n  }',
    );
  });

  it('previews a migration and writes nothing', () => {
    const before = readFiles(root);
    expect(ng('generate migrate-destroyref --dry-run --diff').stdout).toContain(
      '+  private readonly destroyRef = inject(DestroyRef);',
    );
    expect(readFiles(root)).toEqual(before);
  });

  it('runs both migrations from a subfolder, after which the code compiles and passes the audit', () => {
    const cli = `"${path.join(root, 'node_modules/.bin/ng')}"`;
    succeed(
      path.join(root, 'src/app'),
      `${cli} generate migrate-view-providers --base WindowSizeBase`,
    );
    const { stdout } = succeed(path.join(root, 'src/app'), `${cli} generate migrate-destroyref`);
    expect(stdout).toContain('CartComponent: Ends a leak');
    expect(Object.keys(readFiles(path.join(root, 'src/app/shared')))).toEqual([
      'shop.service.ts',
      'window-size.service.ts',
    ]);
    expect(run(root, 'ngc -p tsconfig.json --outDir node_modules/.out').output).toBe('');
    expect(ng('run shop:audit-super').status).toBe(0);
  });

  it('takes every base apart by the command that its plan prints, after which the code compiles', () => {
    const before = readFiles(root);
    const { stdout } = ng('generate ng-lifeguard:migrate-base');
    expect(readFiles(root)).toEqual(before);

    const [, command] = /To do it all: (.*)/.exec(stdout);
    expect(succeed(root, command).stdout).toContain('Freed 4 of 4 subclasses.');
    expect(Object.values(readFiles(root, 'utf8', 'src')).join()).not.toContain('extends');
    expect(run(root, 'ngc -p tsconfig.json --outDir node_modules/.out').output).toBe('');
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

const path = require('node:path');
const { installExample, pack, run, succeed } = require('../support/real-cli');
const { emptyFolder, readFile, writeFiles } = require('../support/workspace');
const { migrateCases } = require('./cases');

const VERSIONS = [
  {
    angular: 16,
    node: 18,
    packages: {
      '@angular-devkit/build-angular': '^16.2.0',
      typescript: '~5.1.6',
      'zone.js': '~0.13.0',
    },
    builder: '@angular-devkit/build-angular:browser-esbuild',
  },
  { angular: 21, node: 20, packages: { '@angular/build': '^21.2.0', typescript: '~5.9.2' } },
  { angular: 22, node: 24, packages: { '@angular/build': '^22.0.0', typescript: '~6.0.0' } },
];

function installNode(major) {
  const folder = emptyFolder();
  writeFiles(folder, { 'package.json': { private: true } });
  // The package `node` installs the same binary, but from a script, which npm may not run.
  const name = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;
  succeed(folder, `npm install --no-audit --ignore-scripts ${name}@${major}`);
  return path.join(folder, 'node_modules', name, 'bin/node');
}

function useBuilder(root, builder) {
  const workspace = JSON.parse(readFile(root, 'angular.json'));
  const { browser, ...options } = workspace.projects.shop.architect.build.options;
  workspace.projects.shop.architect.build = { builder, options: { ...options, main: browser } };
  writeFiles(root, { 'angular.json': workspace });
}

for (const { angular, node: major, packages, builder } of VERSIONS) {
  it(`ng add, the audit, the migrations and ng build work on Angular ${angular} with Node ${major}`, () => {
    const node = installNode(major);
    const root = installExample(`^${angular}.0.0`, packages);
    const ng = (command) => succeed(root, `ng ${command}`, node).stdout;
    if (builder) useBuilder(root, builder);
    expect(succeed(root, 'node --version', node).stdout).toMatch(`^v${major}\\.`);

    ng(`add "${pack().tarball}" --skip-confirmation`);
    const { status, stdout } = run(root, 'ng run shop:audit-super --format json', node);
    expect([status, JSON.parse(stdout).findings.map(({ rule }) => rule)]).toEqual([
      1,
      ['missing-super-call'],
    ]);
    expect(JSON.parse(run(root, 'ng-lifeguard --format json', node).stdout)).toEqual(
      JSON.parse(stdout),
    );

    expect(ng('generate migrate-view-providers --base WindowSizeBase')).toContain(
      'WindowSizeService',
    );
    expect(readFile(root, 'src/app/gallery/gallery.component.html')).toContain(
      '"windowSize.isNarrow"',
    );
    expect(ng('generate migrate-destroyref')).toContain('CartComponent: Ends a leak');
    expect(ng('generate migrate-base --all')).toContain('Removed NoticeBase and BaseComponent.');
    // The transaction relies on two protected members of the CLI's workflow.
    expect(readFile(root, '.ng-lifeguard/last-run/src/app/offer/notice-base.ts.orig')).toContain(
      'NoticeBase',
    );
    expect(readFile(root, 'src/app/offer/offer.component.ts')).toContain('hostDirectives');
    expect(ng('run shop:audit-super')).toContain('no errors or warnings');
    ng('build');
    expect(readFile(root, builder ? 'dist/main.js' : 'dist/browser/main.js')).toContain(
      'windowSize',
    );

    // What the move of bindings to a host directive relies on.
    const facts = succeed(root, `node "${path.join(__dirname, 'host-directives.mjs')}"`, node);
    expect(JSON.parse(facts.stdout)).toEqual({
      order: [
        'directive is built',
        'directive gets one',
        'host is built',
        'directive sees label',
        'host sees tone',
        'directive ends',
        'host ends',
      ],
      takesSetInput: true,
      showsInputsToReflection: false,
      sees: ['providers'],
      listenerRefreshesOnPush: true,
      isInherited: angular > 16,
      mayComeTwice: angular !== 21,
    });

    // The specs run every case on Angular 21.
    if (angular === 21) return;
    const { before, after, migrated } = migrateCases(root, node);
    expect(after).toEqual(before);
    expect(migrated).toBeGreaterThan(20);
  });
}

const { monorepo } = require('../support/command');
const { pack, run, succeed } = require('../support/real-cli');
const { emptyFolder, readFile, writeFiles } = require('../support/workspace');

it('the command, ng-add and parallel targets work from the tarball under Nx', () => {
  const root = emptyFolder();
  const devDependencies = {
    nx: '~24.0.6',
    '@nx/angular': '~24.0.6',
    rxjs: '^7.8.0',
    '@angular-devkit/architect': '^0.2102.0',
    '@angular-devkit/core': '^21.2.0',
    '@angular-devkit/schematics': '^21.2.0',
    '@schematics/angular': '^21.2.0',
    'ng-lifeguard': `file:${pack().tarball}`,
  };
  writeFiles(root, {
    ...monorepo({ nx: true }),
    'nx.json': { useDaemonProcess: false },
    'package.json': { name: 'shop', private: true, devDependencies },
  });
  succeed(root, 'npm install --ignore-scripts --no-audit --prefer-offline --legacy-peer-deps');
  expect(run(root, 'ng-lifeguard').stdout).toContain('Audited 5 files: 3 errors');

  succeed(root, 'nx generate ng-lifeguard:ng-add');
  succeed(root, 'nx run-many --target=audit-super --parallel=3 --update-baseline');
  expect(JSON.parse(readFile(root, 'lifeguard-baseline.json')).findings.length).toBe(3);
  expect(succeed(root, 'ng-lifeguard').stdout).toContain('3 suppressed');
  expect(
    succeed(root, 'nx run one:audit-super --ts-config=apps/one/build.json,apps/two/build.json')
      .stdout,
  ).toContain('Audited 5 files');
});

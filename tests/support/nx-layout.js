const { BASE, leaky } = require('./audit');
const { TSCONFIG } = require('./workspace');

const audited = (target) => ({
  'audit-super': { executor: 'ng-lifeguard:audit-super', ...target },
});

/** Projects in each of the ways that Nx declares or hides them. */
const NX_LAYOUT = {
  'package.json': { name: 'shop', private: true, workspaces: ['packages/*', '!packages/draft'] },
  'pnpm-workspace.yaml': "packages:\n  - 'extras/**'\n",
  '.nxignore': 'templates\n',
  '.gitignore': 'node_modules\n/out\n',
  'nx.json': {
    useDaemonProcess: false,
    targetDefaults: {
      'ng-lifeguard:audit-super': [
        { options: { maxWarnings: 3, exclude: ['{projectRoot}/old'] } },
        { filter: { projects: ['tag:strict', '!kiosk'] }, options: { maxWarnings: 0 } },
        { filter: { plugin: 'some-plugin' }, options: { force: true } },
      ],
      'audit-*': { executor: 'ng-lifeguard:audit-super', options: { quiet: true } },
    },
  },
  'apps/Web/project.json': {
    tags: ['strict'],
    targets: audited({ options: { exclude: ['...', 'vendor'] } }),
  },
  'apps/kiosk/project.json': {
    tags: ['strict'],
    targets: audited({ defaultConfiguration: 'ci', configurations: { ci: { quiet: true } } }),
  },
  'apps/kiosk/package.json': {
    name: 'kiosk',
    nx: { targets: audited({ options: { force: true } }) },
  },
  'apps/tmp/project.json': { name: 'by-glob', targets: { 'audit-super': {} } },
  'packages/admin/package.json': { name: '@shop/admin', nx: { targets: audited() } },
  'packages/admin/tsconfig.app.json': { compilerOptions: TSCONFIG.compilerOptions },
  'packages/admin/base.ts': BASE,
  'packages/admin/page.ts': leaky('Page'),
  'packages/draft/package.json': { name: 'draft' },
  'extras/deep/icons/package.json': { name: 'icons' },
  'tools/package.json': { name: 'not-a-workspace' },
  'templates/app/project.json': '{ "name": <%= name %> }',
  'out/web/project.json': { name: 'web' },
};

/** The options of each project's audit. */
const NX_OPTIONS = {
  web: { maxWarnings: 0, exclude: ['apps/Web/old', 'vendor'] },
  kiosk: { maxWarnings: 3, exclude: ['apps/kiosk/old'], force: true, quiet: true },
  'by-glob': { quiet: true },
  '@shop/admin': { maxWarnings: 3, exclude: ['packages/admin/old'] },
  icons: null,
};

module.exports = { NX_LAYOUT, NX_OPTIONS };

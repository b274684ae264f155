const { ng, ngWorkspace } = require('../support/ng');
const { generate } = require('../support/schematics');
const { ANGULAR_JSON, createWorkspace, readFile } = require('../support/workspace');

const TARGET = { builder: 'ng-lifeguard:audit-super' };

describe('ng add', () => {
  async function add(workspace, options) {
    const root = createWorkspace({ 'angular.json': workspace, 'ui/tsconfig.lib.json': {} });
    const { output } = await generate(root, 'ng-add', options);
    return { root, output, text: readFile(root, 'angular.json') };
  }

  it('gives each project the target, and lists the collection after the default one', async () => {
    const library = {
      projectType: 'library',
      root: 'ui',
      targets: { lint: { builder: 'a:b' } },
      cli: { schematicCollections: ['angular-eslint'] },
    };
    const { text, output } = await add({
      ...ANGULAR_JSON,
      projects: { ...ANGULAR_JSON.projects, ui: library },
    });
    const { cli, projects } = JSON.parse(text);
    expect([projects.app.architect['audit-super'], projects.ui.targets['audit-super']]).toEqual([
      TARGET,
      TARGET,
    ]);
    expect(cli.schematicCollections).toEqual(['@schematics/angular', 'ng-lifeguard']);
    expect(projects.ui.cli.schematicCollections).toEqual(['angular-eslint', 'ng-lifeguard']);
    expect(output).toContain('ng run ui:audit-super');
  });

  it('keeps comments and settings, and changes nothing the second time', async () => {
    const { root, text } = await add(`{
      // Ours.
      "version": 1,
      "cli": { "analytics": false, },
      "projects": { "app": { "projectType": "application", "root": "", "architect": {
        "audit-super": { "builder": "ng-lifeguard:audit-super", "options": { "quiet": true } } } } }
    }`);
    expect(text).toMatch(/\/\/ Ours\.[^]*"analytics": false[^]*"ng-lifeguard"[^]*"quiet": true/);
    expect((await generate(root, 'ng-add')).changed).toEqual([]);
  });

  it('works through ng on a .angular.json with tabs and CRLF, and keeps that style', () => {
    const text = JSON.stringify(ANGULAR_JSON, null, '\t').replaceAll('\n', '\r\n');
    const root = ngWorkspace({ '.angular.json': text, 'tsconfig.json': {} });
    expect(ng(root, 'generate ng-lifeguard:ng-add').status).toBe(0);
    const after = readFile(root, '.angular.json');
    expect(JSON.parse(after).projects.app.architect['audit-super']).toEqual(TARGET);
    expect(after).toBe(JSON.stringify(JSON.parse(after), null, '\t').replaceAll('\n', '\r\n'));
  });

  it('gives no target to a project that has no tsconfig', async () => {
    const e2e = { projectType: 'application', root: 'e2e', architect: {} };
    const { text, output } = await add({
      ...ANGULAR_JSON,
      projects: { ...ANGULAR_JSON.projects, e2e },
    });
    expect(JSON.parse(text).projects.e2e).toEqual(e2e);
    expect(output).toContain('The project e2e has no tsconfig');
  });

  it('lists the projects when the named one is unknown', () =>
    expectAsync(add(ANGULAR_JSON, { project: 'typo' })).toBeRejectedWithError(
      /no project "typo".*app/,
    ));
});

const fs = require('node:fs');
const path = require('node:path');
const { virtualFs, normalize } = require('@angular-devkit/core');
const { NodeJsSyncHost } = require('@angular-devkit/core/node');
const { HostTree } = require('@angular-devkit/schematics');
const { SchematicTestRunner } = require('@angular-devkit/schematics/testing');
const { PROJECT_ROOT, writeFiles } = require('./workspace');

const REPORT = 'report.json';

/** Runs a schematic on a workspace on disk as the CLI does, and gives its output and its report. */
async function generate(root, name, options = {}) {
  const runner = new SchematicTestRunner(
    'ng-lifeguard',
    path.join(PROJECT_ROOT, 'collection.json'),
  );
  const lines = [];
  runner.logger.subscribe(({ message }) => lines.push(message));
  const host = new virtualFs.ScopedHost(new NodeJsSyncHost(), normalize(root));
  const previous = process.cwd();
  process.chdir(root);
  try {
    const tree = await runner.runSchematic(
      name,
      { ...(name !== 'ng-add' && { report: REPORT }), ...options },
      new HostTree(host),
    );
    const actions = tree.actions.filter((action) => action.path !== `/${REPORT}`);
    for (const action of actions) {
      if (action.kind === 'd') fs.rmSync(path.join(root, action.path));
      else writeFiles(root, { [action.path]: action.content });
    }
    return {
      output: lines.join('\n'),
      report: tree.exists(REPORT) ? tree.readJson(REPORT) : undefined,
      changed: actions.map((action) => action.path.slice(1)),
    };
  } finally {
    process.chdir(previous);
  }
}

module.exports = { generate };

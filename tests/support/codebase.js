const { ClassGraph } = require('../../dist/src/classes/class-graph');
const { classesIn } = require('../../dist/src/classes/class-info');
const { SyntaxResolver } = require('../../dist/src/classes/syntax-resolver');
const { disk } = require('../../dist/src/workspace/file-system');
const { Workspace } = require('../../dist/src/workspace/workspace');
const { emptyFolder, TSCONFIG, writeFiles } = require('./workspace');

/** The model's input for some files, with no package installed, and their classes by name. */
function codebaseOf(files) {
  const root = emptyFolder();
  writeFiles(root, { 'tsconfig.json': TSCONFIG, ...files });
  const workspace = new Workspace({ fs: disk, root, tsConfigs: [`${root}/tsconfig.json`] });
  const graph = new ClassGraph(workspace);
  const classes = workspace.sources.flatMap(classesIn).map((info) => [info.name, info]);
  return {
    codebase: { graph, resolver: new SyntaxResolver(graph) },
    classes: Object.fromEntries(classes),
  };
}

module.exports = { codebaseOf };

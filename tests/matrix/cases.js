const fs = require('node:fs');
const path = require('node:path');
const { filesOf, readCases } = require('../support/cases');
const { succeed } = require('../support/real-cli');
const { TSCONFIG, writeFiles } = require('../support/workspace');

const SUBJECTS = ['destroyref', 'destroyref-safe-timing', 'destroyref-late-starts'];
/** Other packages, and what Angular 16 does not have. */
const NOT_EVERYWHERE =
  /from '(?!@angular\/core'|rxjs|\.)|@(if|for|let|defer|switch)\b|\b(input|output|model|viewChild|contentChild|resource|afterNextRender|hostDirectives)\b|\.destroyed\b/;

/** The cases that every supported Angular can run, and whose trace a migration must not change. */
function sliceOfCases() {
  return readCases(...SUBJECTS).filter(
    ({ words, files }) => !words.leaked && !NOT_EVERYWHERE.test(Object.values(files).join()),
  );
}

/** Replaces the sources of an installed workspace with the slice, and migrates it. Gives its traces before and after. */
function migrateCases(root, node) {
  const standalone = (text) =>
    text.replace(/@(Component|Directive|Pipe)\(\{(?![^}]*standalone)/g, '$& standalone: true,');
  const files = Object.entries(filesOf(sliceOfCases())).map(([name, text]) => [
    name,
    standalone(text),
  ]);
  fs.rmSync(path.join(root, 'src'), { recursive: true });
  writeFiles(root, { ...Object.fromEntries(files), 'tsconfig.json': TSCONFIG });
  const traces = () => {
    succeed(root, 'rm -rf out && ngc -p tsconfig.json --rootDir . --outDir out', node);
    return JSON.parse(succeed(root, `node "${path.join(__dirname, 'traces.mjs')}"`, node).stdout);
  };
  const before = traces();
  const { stdout } = succeed(root, 'rm -rf out && ng generate migrate-destroyref', node);
  return { before, after: traces(), migrated: Number(/Migrated (\d+)/.exec(stdout)[1]) };
}

module.exports = { migrateCases };

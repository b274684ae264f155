const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { audit, eslint, generate, listFiles, migration } = require('./commands');
const { generateWorkspace } = require('./generate');
const { compare, printRow, ratios, runOnce } = require('./measure');

const USAGE = `Usage: npm run bench -- <workspace> [--only audit|file|migration]… [--ts-config FILE] [--file SOURCE] [--rounds N]
       npm run bench -- --scaling files|subscriptions|subclasses|depth|projects [--rounds N]`;

/** Each gives a generated workspace's shape at scale 1 or 10. */
const SHAPES = {
  files: (scale) => ({ families: 5 * scale, plain: 150 * scale }),
  subscriptions: (scale) => ({ subclasses: 1, subscriptions: 40 * scale }),
  subclasses: (scale) => ({ subclasses: 500 * scale }),
  depth: (scale) => ({ depth: 50 * scale }),
  projects: (scale) => ({ families: 10, plain: 300, projects: scale }),
};

const SUITES = {
  audit(workspace, { rounds }) {
    const sources = runOnce(listFiles(workspace))
      .stdout.split(/\r?\n/)
      .filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.includes('/node_modules/'))
      .map((file) => path.relative(workspace.root, file));
    const ours = audit(workspace, `--ts-config=${workspace.tsConfig}`);
    printAgainstEslint(compare([ours, eslint(workspace, sources)], rounds));
  },

  file(workspace, { rounds, file = largestFileWithAFinding(workspace) }) {
    console.log(`  ${file}`);
    printAgainstEslint(compare([audit(workspace, file), eslint(workspace, [file])], rounds));
  },

  migration(workspace, { rounds }) {
    const ours = [['migrate-destroyref'], ['migrate-base', '--all']];
    const [peer, ...runs] = compare(
      [
        generate(workspace, '@angular/core:inject'),
        ...ours.map((args) => migration(workspace, ...args)),
      ],
      rounds,
    );
    printRow('@angular/core:inject', peer);
    runs.forEach((run, index) => printRow(ours[index].join(' '), run, ratios(run, peer)));
  },
};

function printAgainstEslint([ours, peer]) {
  printRow(`ng-lifeguard (files: ${JSON.parse(ours.stdout).summary.files})`, ours);
  printRow(`ESLint (files: ${JSON.parse(peer.stdout).length})`, peer, ratios(peer, ours));
}

/** A file with a finding costs the most, since its harm is traced through other files. */
function largestFileWithAFinding(workspace) {
  const { findings } = JSON.parse(runOnce(audit(workspace)).stdout);
  const sizeOf = (file) => fs.statSync(path.join(workspace.root, file)).size;
  const [largest] = findings.map(({ file }) => file).sort((a, b) => sizeOf(b) - sizeOf(a));
  return largest ?? fail('No file has a finding. Name one with --file.');
}

function scaling(shape, { rounds }) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ng-lifeguard-bench-')));
  process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
  const workspaces = [1, 10].map((scale) =>
    generateWorkspace(fs.mkdtempSync(path.join(scratch, 'run-')), SHAPES[shape](scale)),
  );
  const commands = {
    audit: (workspace) => audit(workspace),
    'migrate-destroyref': (workspace) => migration(workspace, 'migrate-destroyref'),
    'migrate-base': (workspace) => migration(workspace, 'migrate-base', '--base=Base0Level0'),
  };
  for (const [name, command] of Object.entries(commands)) {
    const [small, large] = compare(workspaces.map(command), rounds);
    printRow(`${name}, 10 times the ${shape}`, large, ratios(large, small));
  }
}

function buildTsConfigOf(root) {
  const file = path.join(root, 'angular.json');
  const { projects = {} } = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {};
  return (
    Object.values(projects)[0]?.architect?.build?.options?.tsConfig ??
    fail(`Found no build target in ${file}. Name its tsconfig with --ts-config.`)
  );
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', multiple: true, default: Object.keys(SUITES) },
    'ts-config': { type: 'string' },
    file: { type: 'string' },
    scaling: { type: 'string' },
    rounds: { type: 'string', default: '3' },
  },
});
const options = { ...values, rounds: Number(values.rounds) };
if (!(options.rounds >= 1) || options.only.some((name) => !(name in SUITES))) fail(USAGE);
if (options.scaling in SHAPES) scaling(options.scaling, options);
else if (positionals.length !== 1 || options.scaling) fail(USAGE);
else {
  const root = path.resolve(process.env.INIT_CWD ?? '.', positionals[0]);
  const workspace = { root, tsConfig: options['ts-config'] ?? buildTsConfigOf(root) };
  for (const name of options.only) {
    console.log(name);
    SUITES[name](workspace, options);
  }
}

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { schematics } = require('../collection.json');
const { RULES } = require('../dist/src/audit/rules');
const { disk } = require('../dist/src/workspace/file-system');
const { Workspace } = require('../dist/src/workspace/workspace');
const { builder, command, migration, tsc } = require('./commands');
const { generateWorkspace } = require('./generate');
const { compare, printRow } = require('./measure');
const { tslintCommand } = require('./tslint-peer');

const USAGE = `Usage: npm run bench -- [command] [builder] [eslint] [migration] [scaling] [--rounds N]
  [--workspace DIR --ts-config FILE [--project NAME]] [--baseline SCRIPT] [--file SOURCE]… [--shape NAME]…`;
const TEXT = { type: 'string' };
const LIST = { type: 'string', multiple: true };

const LEAK_RULES = ['subscription-never-ends', 'timer-never-cleared', 'listener-never-removed'];
const SAMPLED_FILES = 5;

/** Each gives a workspace's shape at scale 1 or 10. */
const SHAPES = {
  files: (scale) => ({ families: 5 * scale, plain: 150 * scale }),
  subscriptions: (scale) => ({ subclasses: 1, subscriptions: 40 * scale }),
  heirs: (scale) => ({ subclasses: 500 * scale }),
  depth: (scale) => ({ depth: 50 * scale }),
  projects: (scale) => ({ families: 10, plain: 300, projects: scale }),
};

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ng-lifeguard-bench-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const folder = () => fs.mkdtempSync(path.join(scratch, 'run-'));
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? '.', file);
const ratio = (a, b) => (a / b).toFixed(2);

const typedBaseline = ({ root, tsConfig }, { baseline }) => ({
  cwd: root,
  args: [baseline ? fromCaller(baseline) : require.resolve('./typed-baseline'), tsConfig],
});

/** A file with a finding costs the most, since the harm has to be assessed. */
function filesWithFindings(workspace) {
  const { findings } = JSON.parse(compare([command(workspace)], 1)[0].stdout);
  return [...new Set(findings.map(({ file }) => file))];
}

function evenlySpaced(items, count) {
  return [
    ...new Set(
      Array.from(
        { length: count },
        (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)],
      ),
    ),
  ].filter(Boolean);
}

function componentsIn({ root, tsConfig }) {
  const { sources } = new Workspace({ fs: disk, root, tsConfigs: [path.resolve(root, tsConfig)] });
  return sources
    .filter(({ text }) => text.includes('@Component('))
    .map((file) => file.path)
    .sort();
}

const SUITES = {
  command(workspace, options) {
    // This first run also leaves V8's code cache, as a user's first run does.
    const flagged = filesWithFindings(workspace);
    const files = options.file ?? [
      ...evenlySpaced(componentsIn(workspace), SAMPLED_FILES),
      ...evenlySpaced(flagged, SAMPLED_FILES),
    ];
    const leaksOff = RULES.filter(({ name }) => LEAK_RULES.includes(name)).map(
      ({ name }) => `--rules=${name}=off`,
    );
    const rows = [
      ['whole workspace, no leak rules', command(workspace, ...leaksOff)],
      ['whole workspace, every rule', command(workspace)],
      ...files.map((file) => [path.basename(file).slice(0, 46), command(workspace, file)]),
    ];
    const [typed, ...ours] = compare(
      [typedBaseline(workspace, options), ...rows.map(([, run]) => run)],
      options.rounds,
    );
    printRow('typed baseline', typed, `${JSON.parse(typed.stdout).length} overrides`);
    ours.forEach((run, index) => {
      const { summary, findings } = JSON.parse(run.stdout);
      printRow(
        rows[index][0],
        run,
        `${ratio(typed.seconds, run.seconds)} times as fast (files: ${summary.files}, findings: ${findings.length})`,
      );
    });
  },

  builder(workspace, options) {
    const [ours, typed, peer] = compare(
      [builder(workspace), typedBaseline(workspace, options), tslintCommand(folder(), workspace)],
      options.rounds,
    );
    printRow(`ng run, ${JSON.parse(ours.stdout).summary.files} files, every rule`, ours);
    printRow('typed baseline, one rule', typed, `${ratio(typed.seconds, ours.seconds)} times ours`);
    printRow('TSLint peer, one rule', peer, `${ratio(peer.seconds, ours.seconds)} times ours`);
  },

  eslint(workspace, { rounds }) {
    const files = filesWithFindings(workspace);
    const [warm, check] = compare(
      [{ cwd: workspace.root, args: [require.resolve('./warm-eslint'), ...files] }, tsc(workspace)],
      rounds,
    );
    printRow('tsc --noEmit', check);
    for (const [label, seconds] of Object.entries(JSON.parse(warm.stdout))) {
      printRow(
        `${label} of ${files.length} files with a finding`,
        { seconds, megabytes: warm.megabytes },
        `1/${Math.round(check.seconds / seconds)} of tsc`,
      );
    }
  },

  migration(workspace, { rounds }) {
    const [ours, check] = compare(
      [migration(workspace, 'migrate-destroyref'), tsc(workspace)],
      rounds,
    );
    printRow('tsc --noEmit', check);
    printRow(
      'ng generate migrate-destroyref',
      ours,
      `${ratio(ours.seconds, check.seconds)} times tsc`,
    );
  },

  scaling(_, { rounds, shape: shapes = Object.keys(SHAPES) }) {
    const migrations = Object.keys(schematics).filter((name) => name.startsWith('migrate-'));
    const argsOf = (name) => (name === 'migrate-destroyref' ? [] : ['--base', 'Base0Level0']);
    const commands = [
      ['audit', (workspace) => command(workspace)],
      ...migrations.map((name) => [
        name,
        (workspace) => migration(workspace, name, ...argsOf(name)),
      ]),
    ];
    for (const shape of shapes) {
      const workspaces = [1, 10].map((scale) => generateWorkspace(folder(), SHAPES[shape](scale)));
      for (const [name, run] of commands) {
        const [small, large] = compare(workspaces.map(run), rounds);
        printRow(
          `10 times the ${shape}, ${name}`,
          large,
          `${ratio(large.seconds, small.seconds)} times the time, ${ratio(large.cpuSeconds, small.cpuSeconds)} the CPU, ${ratio(large.megabytes, small.megabytes)} the memory`,
        );
      }
    }
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    workspace: TEXT,
    project: TEXT,
    'ts-config': TEXT,
    baseline: TEXT,
    file: LIST,
    shape: LIST,
    rounds: { ...TEXT, default: '3' },
  },
});
const options = { ...values, rounds: Number(values.rounds) };
if (
  positionals.some((name) => !(name in SUITES)) ||
  options.shape?.some((name) => !(name in SHAPES)) ||
  !(options.rounds >= 1) ||
  (options.workspace &&
    (!options['ts-config'] || (positionals.includes('builder') && !options.project)))
) {
  console.error(USAGE);
  process.exit(1);
}
const workspace = options.workspace
  ? {
      root: fromCaller(options.workspace),
      project: options.project,
      tsConfig: options['ts-config'],
    }
  : generateWorkspace(folder(), { families: 12, depth: 2, subclasses: 20, plain: 1400 });
for (const name of positionals.length ? positionals : ['command', 'eslint', 'migration']) {
  console.log(name);
  SUITES[name](workspace, options);
}

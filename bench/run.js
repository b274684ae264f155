const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { generateWorkspace } = require('./generate');
const { compare, printRow } = require('./measure');
const { tslintCommand } = require('./tslint-peer');

const USAGE =
  'Usage: npm run bench -- [audit] [eslint] [migration] [scaling] [--rounds N] [--workspace DIR --project NAME --ts-config FILE]';
const TEXT = { type: 'string' };

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ng-lifeguard-bench-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const folder = () => fs.mkdtempSync(path.join(scratch, 'run-'));

const binary = (root, name) => path.join(root, 'node_modules', name);
const ng = ({ root }, ...args) => ({
  cwd: root,
  args: [binary(root, '@angular/cli/bin/ng.js'), ...args],
});
const audit = (workspace) =>
  ng(workspace, 'run', `${workspace.project}:audit-super`, '--format', 'json', '--force');
const migration = (workspace, name, ...args) =>
  ng(workspace, 'generate', `ng-lifeguard:migrate-${name}`, '--dry-run', ...args);
const tsc = ({ root, tsConfig }) => ({
  cwd: root,
  args: [binary(root, 'typescript/bin/tsc'), '--noEmit', '-p', tsConfig],
  accepts: [0, 1, 2],
});
const ratio = (a, b) => (a / b).toFixed(2);

const SUITES = {
  audit(workspace, rounds) {
    const baseline = {
      cwd: workspace.root,
      args: [require.resolve('./typed-baseline'), workspace.tsConfig],
    };
    const [ours, typed, peer] = compare(
      [audit(workspace), baseline, tslintCommand(folder(), workspace)],
      rounds,
    );
    const { summary, findings } = JSON.parse(ours.stdout);
    printRow(
      `ng run, ${summary.files} files, every rule`,
      ours,
      `${findings.filter(({ rule }) => rule === 'missing-super-call').length} missing calls`,
    );
    printRow(
      'typed baseline, one rule',
      typed,
      `${typed.stdout.trim()} missing calls, ${ratio(typed.seconds, ours.seconds)} times ours`,
    );
    printRow(
      'TSLint peer, one rule',
      peer,
      `${JSON.parse(peer.stdout).length} findings, ${ratio(peer.seconds, ours.seconds)} times ours`,
    );
  },

  eslint(workspace, rounds) {
    // A file with a finding costs the most, since the harm has to be assessed.
    const files = [
      ...new Set(
        JSON.parse(compare([audit(workspace)], 1)[0].stdout).findings.map(({ file }) => file),
      ),
    ];
    const [warm, check] = compare(
      [{ cwd: workspace.root, args: [require.resolve('./warm-eslint'), ...files] }, tsc(workspace)],
      rounds,
    );
    printRow('tsc --noEmit', check);
    for (const [label, seconds] of Object.entries(JSON.parse(warm.stdout))) {
      printRow(
        `${label} of ${files.length} files with a finding`,
        { ...warm, seconds },
        `1/${Math.round(check.seconds / seconds)} of tsc`,
      );
    }
  },

  migration(workspace, rounds) {
    const [ours, check] = compare([migration(workspace, 'destroyref'), tsc(workspace)], rounds);
    printRow('tsc --noEmit', check);
    printRow(
      'ng generate migrate-destroyref',
      ours,
      `${ratio(ours.seconds, check.seconds)} times tsc`,
    );
  },

  scaling(_, rounds) {
    const commands = {
      audit,
      'migrate-destroyref': (workspace) => migration(workspace, 'destroyref'),
      'migrate-view-providers': (workspace) =>
        migration(workspace, 'view-providers', '--base', 'Base0Level0'),
    };
    for (const [what, shape] of Object.entries({
      files: (scale) => ({ families: 5 * scale, plain: 150 * scale }),
      depth: (scale) => ({ depth: 30 * scale }),
      subclasses: (scale) => ({ subclasses: 150 * scale }),
      projects: (scale) => ({ families: 10, plain: 300, projects: scale }),
    })) {
      const workspaces = [1, 10].map((scale) => generateWorkspace(folder(), shape(scale)));
      for (const [name, command] of Object.entries(commands)) {
        const [small, large] = compare(workspaces.map(command), rounds);
        printRow(
          `10 times the ${what}, ${name}`,
          large,
          `${ratio(large.seconds, small.seconds)} times the time, ${ratio(large.megabytes, small.megabytes)} the memory`,
        );
      }
    }
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { workspace: TEXT, project: TEXT, 'ts-config': TEXT, rounds: { ...TEXT, default: '3' } },
});
const rounds = Number(values.rounds);
if (
  positionals.some((name) => !(name in SUITES)) ||
  !(rounds >= 1) ||
  (values.workspace && !(values.project && values['ts-config']))
) {
  console.error(USAGE);
  process.exit(1);
}
const workspace = values.workspace
  ? {
      root: path.resolve(process.env.INIT_CWD ?? '.', values.workspace),
      project: values.project,
      tsConfig: values['ts-config'],
    }
  : generateWorkspace(folder(), { families: 12, depth: 2, subclasses: 20, plain: 1400 });
for (const name of positionals.length ? positionals : ['audit', 'eslint', 'migration']) {
  console.log(name);
  SUITES[name](workspace, rounds);
}

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const USAGE_FILE = path.join(os.tmpdir(), `ng-lifeguard-usage-${process.pid}`);

function runOnce({ cwd, args, env: own, accepts = [0] }) {
  const env = { ...process.env, ...own, NG_CLI_ANALYTICS: 'false', USAGE_FILE };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--require', require.resolve('./record-usage'), ...args],
    { cwd, env, encoding: 'utf8', maxBuffer: 1e9 },
  );
  const seconds = (performance.now() - start) / 1000;
  if (!accepts.includes(status))
    throw new Error(
      `node ${args.slice(0, 6).join(' ')} exited with ${status}:\n${stderr || stdout}`,
    );
  const usage = JSON.parse(fs.readFileSync(USAGE_FILE, 'utf8'));
  fs.rmSync(USAGE_FILE);
  return { seconds, ...usage, stdout, stderr };
}

function median(values) {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs the commands in turn, round after round, so that noise falls on all alike. Gives the medians. */
function compare(commands, rounds) {
  const runs = Array.from({ length: rounds }, () => commands.map(runOnce));
  return commands.map((_, index) => {
    const own = runs.map((round) => round[index]);
    return {
      ...own[0],
      seconds: median(own.map(({ seconds }) => seconds)),
      cpuSeconds: median(own.map(({ cpuSeconds }) => cpuSeconds)),
      megabytes: median(own.map(({ megabytes }) => megabytes)),
    };
  });
}

function printRow(label, { seconds, cpuSeconds, megabytes }, remark = '') {
  const cell = (value, digits, unit) =>
    `${value.toFixed(digits)} ${unit}`.padStart(8 + unit.length);
  const figures = cell(seconds, 2, 's') + cell(cpuSeconds, 2, 's CPU') + cell(megabytes, 0, 'MB');
  console.log(`  ${label.padEnd(48)}${figures}  ${remark}`.trimEnd());
}

function ratios(run, other) {
  const ratio = (key) => (run[key] / other[key]).toFixed(2);
  return `${ratio('seconds')} times the time, ${ratio('cpuSeconds')} the CPU, ${ratio('megabytes')} the memory`;
}

module.exports = { compare, printRow, ratios, runOnce };

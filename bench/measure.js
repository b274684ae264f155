const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const PEAK_FILE = path.join(os.tmpdir(), `ng-lifeguard-peak-${process.pid}`);

function runOnce({ cwd, args, accepts = [0] }) {
  const env = { ...process.env, NG_CLI_ANALYTICS: 'false', PEAK_FILE };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--require', require.resolve('./peak-memory'), ...args],
    { cwd, env, encoding: 'utf8', maxBuffer: 1e9 },
  );
  const seconds = (performance.now() - start) / 1000;
  if (!accepts.includes(status))
    throw new Error(`node ${args.join(' ')} exited with ${status}:\n${stderr || stdout}`);
  const megabytes = Number(fs.readFileSync(PEAK_FILE, 'utf8'));
  fs.rmSync(PEAK_FILE);
  return { seconds, megabytes, stdout, stderr };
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
      megabytes: median(own.map(({ megabytes }) => megabytes)),
    };
  });
}

function printRow(label, { seconds, megabytes }, remark = '') {
  console.log(
    `  ${label.padEnd(44)}${seconds.toFixed(2).padStart(7)} s${megabytes.toFixed(0).padStart(7)} MB  ${remark}`.trimEnd(),
  );
}

module.exports = { compare, median, printRow };

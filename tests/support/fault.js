// Loaded with --require. FAULT="kill N" or "full N" strikes at the process's Nth change to a source.
const fs = require('node:fs');

const [kind, at] = process.env.FAULT.split(' ');
let count = 0;

for (const [method, index] of [
  ['renameSync', 1],
  ['rmSync', 0],
]) {
  const real = fs[method];
  fs[method] = (...args) => {
    if (/\/src\/.*\.ts$/.test(args[index]) && ++count >= Number(at)) {
      if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
    }
    return real(...args);
  };
}

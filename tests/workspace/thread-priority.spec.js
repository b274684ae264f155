const { execFileSync } = require('node:child_process');

const MODULE = require.resolve('../../dist/src/workspace/thread-priority');

describe('helper threads', () => {
  it('give way on Linux, and the main thread keeps its priority', () => {
    if (process.platform !== 'linux') pending('Only Linux gives each thread a priority.');
    const script = `
      const os = require('node:os');
      const threads = require('node:fs').readdirSync('/proc/self/task').map(Number);
      const before = os.getPriority();
      require(${JSON.stringify(MODULE)}).makeHelperThreadsGiveWay();
      const helpers = threads.filter((id) => id !== process.pid).map((id) => os.getPriority(id));
      console.log(JSON.stringify({ before, main: os.getPriority(), helpers }));`;
    const { before, main, helpers } = JSON.parse(execFileSync(process.execPath, ['-e', script]));
    expect(main).toBe(before);
    expect([...new Set(helpers)]).toEqual([Math.min(before + 7, 19)]);
  });
});

const promisesSettled = () => new Promise(setImmediate);

/**
 * Runs `act` with timers that fire only when it calls `wait(milliseconds)`, so that their order
 * does not depend on how busy the machine is. Timers that are left over are dropped.
 */
async function withStoppedClock(act) {
  const { setTimeout, setInterval, clearTimeout, clearInterval } = globalThis;
  const realNow = Date.now;
  const timers = new Map();
  let now = 0;
  let lastId = 0;

  const starter =
    (repeats) =>
    (callback, delay, ...values) => {
      const period = Math.max(1, delay ?? 1);
      timers.set(++lastId, { run: () => callback(...values), due: now + period, period, repeats });
      return lastId;
    };
  const stop = (id) => void (timers.delete(id) || clearTimeout(id));

  async function wait(milliseconds) {
    await promisesSettled();
    for (const end = now + milliseconds; now < end;) {
      now++;
      for (const [id, timer] of timers) {
        if (timer.due > now) continue;
        if (timer.repeats) timer.due += timer.period;
        else timers.delete(id);
        timer.run();
        await promisesSettled();
      }
    }
  }

  Object.assign(globalThis, {
    setTimeout: starter(false),
    setInterval: starter(true),
    clearTimeout: stop,
    clearInterval: stop,
  });
  Date.now = () => now;
  try {
    return await act(wait);
  } finally {
    Object.assign(globalThis, { setTimeout, setInterval, clearTimeout, clearInterval });
    Date.now = realNow;
  }
}

module.exports = { withStoppedClock };

import fs from 'node:fs';
import { attempt, disk, statOf } from '../workspace/file-system';
import { directoryOf } from '../workspace/paths';
import { UsageError } from '../workspace/usage-error';

/** A lock is held for one read and one write, so one that stays this long has lost its process. */
const ABANDONED_AFTER_MS = 15_000;
const RETRY_MS = 10;

/** Runs a short action while no other process runs one for the same file. */
export function withLock<T>(path: string, action: () => T): T {
  const lock = `${disk.realPath(path)}.lock`;
  for (let watched = { stamp: '', since: 0 }; !tryToTake(lock, path);) {
    // Only our own clock is trusted, since that of a shared disk may differ.
    const stamp = String(statOf(lock)?.mtimeMs);
    if (stamp !== watched.stamp) watched = { stamp, since: performance.now() };
    else if (performance.now() - watched.since > ABANDONED_AFTER_MS) remove(lock);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
  }
  try {
    return action();
  } finally {
    attempt(() => remove(lock));
  }
}

function tryToTake(lock: string, path: string): boolean {
  try {
    attempt(() => fs.mkdirSync(directoryOf(lock), { recursive: true }));
    fs.writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw new UsageError(`Cannot write ${path}: ${(error as Error).message}`);
  }
}

function remove(lock: string): void {
  fs.rmSync(lock, { force: true });
}

import fs from 'node:fs';
import os from 'node:os';
import { attempt } from './file-system';

// A run takes as long as its main thread. On a machine with few cores, that thread spends a fifth
// of it in the queue behind its own helpers. Only Linux gives each thread a priority of its own.

/** Enough to give way, and too little to starve on a busy machine. */
const STEPS = 7;
const THIS_THREAD = 0;

/** For a worker to call on itself. */
export function giveWay(thread = THIS_THREAD): void {
  if (process.platform !== 'linux') return;
  const { PRIORITY_LOW } = os.constants.priority;
  attempt(() => os.setPriority(thread, Math.min(os.getPriority(thread) + STEPS, PRIORITY_LOW)));
}

/** V8's compilers and collectors. Only for a process that is all ours. */
export function makeHelperThreadsGiveWay(): void {
  const threads = attempt(() => fs.readdirSync('/proc/self/task').map(Number)) ?? [];
  // In a container, /proc may count the processes of another namespace.
  if (!threads.includes(process.pid)) return;
  for (const thread of threads) if (thread !== process.pid) giveWay(thread);
}

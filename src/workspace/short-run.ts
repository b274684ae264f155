import v8 from 'node:v8';
import { makeHelperThreadsGiveWay } from './thread-priority';

// This file must not load TypeScript, so that it can run first.

/** Only for a process that is all ours, and ends with the work. */
export function tuneForShortRun(): void {
  // A run is over before deep inlining pays, and V8 would spend a third of the processor time on it.
  v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  makeHelperThreadsGiveWay();
}

import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { attempt } from './file-system';
import type { ParseProblem } from './parse';
import { type Screening, STACK_MEGABYTES, Verdict } from './syntax-screening';
import type { TextFile } from './text-file';
import { shareFilters } from './word-filter';

/** TypeScript parses less text than this before a thread has started. */
const MIN_CHARACTERS = 200_000;
const PATIENCE_MS = 5000;

/**
 * Finds the syntax errors of files that the audit has no other reason to parse. A native parser
 * clears the sound ones on a thread of its own, and TypeScript judges all that it does not clear.
 */
export class SyntaxScreen {
  private readonly indexes = new Map<TextFile, number>();
  private verdicts?: Int32Array;

  constructor(files: readonly TextFile[]) {
    if (files.reduce((sum, { text }) => sum + text.length, 0) < MIN_CHARACTERS) return;
    files.forEach((file, index) => this.indexes.set(file, index));
    this.verdicts = attempt(() => startScreening(files));
  }

  problemOf(file: TextFile): ParseProblem | undefined {
    return !file.isParsed && this.clears(file) ? undefined : file.problem;
  }

  private clears(file: TextFile): boolean {
    const { verdicts } = this;
    const index = this.indexes.get(file);
    if (!verdicts || index === undefined) return false;
    // A thread that could not start has no way to say so.
    if (Atomics.wait(verdicts, index, Verdict.Pending, PATIENCE_MS) === 'timed-out')
      this.verdicts = undefined;
    return Atomics.load(verdicts, index) === (Verdict.Sound as number);
  }
}

function startScreening(files: readonly TextFile[]): Int32Array {
  const workerData: Screening = {
    files: files.map((file) => ({ path: file.path, text: file.text })),
    verdicts: new Int32Array(new SharedArrayBuffer(files.length * Int32Array.BYTES_PER_ELEMENT)),
    filters: shareFilters(files),
  };
  new Worker(path.join(__dirname, 'syntax-worker.js'), {
    workerData,
    execArgv: [],
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  })
    .on('error', () => undefined)
    .unref();
  return workerData.verdicts;
}

import { createRequire } from 'node:module';

// This runs on the screen's own thread, and must not load TypeScript.

export enum Verdict {
  Pending,
  Sound,
  Doubtful,
}

export interface Screening {
  readonly files: readonly { readonly path: string; readonly text: string }[];
  /** Shared between the threads: one for each file. */
  readonly verdicts: Int32Array;
  /** The thread has the texts and time to spare, so it makes their word filters too. */
  readonly filters: SharedArrayBuffer;
}

/** The part of `oxc-parser` that is used. It is optional, so its typings may be missing. */
interface NativeParser {
  parseSync(
    path: string,
    text: string,
    options: { sourceType: 'module' },
  ): { errors: NativeError[] };
}

interface NativeError {
  readonly labels: readonly { readonly start: number }[];
}

/** An overflow of the native stack would end the process, and one character can take 2 kB of it. */
export const STACK_MEGABYTES = 256;
const MAX_CHARACTERS = 100_000;

/**
 * The parser spends most of its time on handing over the tree, unless it meets an error. So it is
 * given one: a brace that is stray only after a whole number of statements.
 */
const STRAY_BRACE = '\nexport{};}';

export function screen({ files, verdicts }: Screening): void {
  const parser = nativeParser();
  files.forEach(({ path, text }, index) => {
    const isCleared = parser && text.length <= MAX_CHARACTERS && isSound(parser, path, text);
    Atomics.store(verdicts, index, isCleared ? Verdict.Sound : Verdict.Doubtful);
    Atomics.notify(verdicts, index);
  });
}

/** It does not load on Node 18, or where it has no build for the system. */
function nativeParser(): NativeParser | undefined {
  try {
    return createRequire(__filename)('oxc-parser') as NativeParser;
  } catch {
    return undefined;
  }
}

function isSound(parser: NativeParser, path: string, text: string): boolean {
  const errorsIn = (code: string): NativeError[] =>
    parser.parseSync(path, code, { sourceType: 'module' }).errors;
  // After `if (a)`, what is added would complete the statement.
  if (!/\n\}\)?;?$|;$/.test(text.trimEnd().slice(-4))) return !errorsIn(text).length;
  const [error, ...others] = errorsIn(text + STRAY_BRACE);
  return !others.length && error?.labels[0]?.start === text.length + STRAY_BRACE.length - 1;
}

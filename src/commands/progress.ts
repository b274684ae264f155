const INTERVAL_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** One line that is written over, on a terminal only. A short run shows nothing. */
export function terminalProgress(stream: NodeJS.WriteStream): {
  show: (message: string) => void;
  clear: () => void;
} {
  let shownAt = Date.now();
  let isShown = false;
  return {
    show(message) {
      if (!stream.isTTY || Date.now() - shownAt < INTERVAL_MS) return;
      [shownAt, isShown] = [Date.now(), true];
      stream.write(`${CLEAR_LINE}${message}…`);
    },
    clear() {
      if (isShown) stream.write(CLEAR_LINE);
    },
  };
}

/** Shows an action's progress on standard error, and clears it however the action ends. */
export function withProgress<T>(action: (show: (message: string) => void) => T): T {
  const { show, clear } = terminalProgress(process.stderr);
  try {
    return action(show);
  } finally {
    clear();
  }
}

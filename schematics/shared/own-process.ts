import { createRequire } from 'node:module';
import { tuneForShortRun } from '../../src/workspace/short-run';

// A migration imports this first. It leaves alone any host that may go on to other work.

/** The Angular CLI names its process after its arguments. */
if (/^ng (g|generate) /.test(process.title)) {
  tuneForShortRun();
  const load = createRequire(__filename);
  // Its exports are getters, and a plain copy spares a call on each of millions of uses.
  const exports = { ...(load('typescript') as object) };
  const loaded = load.cache[load.resolve('typescript')];
  if (loaded) loaded.exports = exports;
}

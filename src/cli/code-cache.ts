import { createHash } from 'node:crypto';
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';

// This file imports none of ours, since nearly all of them load TypeScript.

type Wrapped = (
  exports: object,
  require: NodeRequire,
  module: Module,
  file: string,
  folder: string,
) => void;

/**
 * Loads TypeScript from the code that V8 compiled for it in an earlier run, which takes a third of
 * the time. Gives a function to call after the run: it stores that code, if there was none to use.
 */
export function preloadTypeScript(): () => void {
  const file = require.resolve('typescript');
  const cacheFile = cacheFileFor(file);
  if (!cacheFile) return () => undefined;

  const cachedData = readIntact(cacheFile);
  const script = new vm.Script(Module.wrap(fs.readFileSync(file, 'utf8')), {
    filename: file,
    cachedData,
  });
  const module = new Module(file);
  (script.runInThisContext() as Wrapped)(
    module.exports as object,
    createRequire(file),
    module,
    file,
    path.dirname(file),
  );
  // Its exports are getters, and a plain copy spares a call on each of millions of uses.
  require.cache[file] = Object.assign(module, {
    filename: file,
    loaded: true,
    exports: { ...(module.exports as object) },
  });

  return () => {
    if (cachedData && !script.cachedDataRejected) return;
    const temporary = `${cacheFile}.${process.pid}.tmp`;
    ignoringFailure(() => {
      fs.mkdirSync(path.dirname(cacheFile), { recursive: true });
      const data = script.createCachedData();
      fs.writeFileSync(temporary, Buffer.concat([digestOf(data), data]));
      fs.renameSync(temporary, cacheFile);
    });
    ignoringFailure(() => fs.rmSync(temporary, { force: true }));
  };
}

const DIGEST_BYTES = 20;

function digestOf(data: Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}

/** V8 would crash on damaged code. */
function readIntact(cacheFile: string): Buffer | undefined {
  return ignoringFailure(() => {
    const stored = fs.readFileSync(cacheFile);
    const data = stored.subarray(DIGEST_BYTES);
    return digestOf(data).equals(stored.subarray(0, DIGEST_BYTES)) ? data : undefined;
  });
}

/** Beside TypeScript itself, where only those may write who could change it anyway. */
function cacheFileFor(file: string): string | undefined {
  const packages = /^.*?[\\/]node_modules(?=[\\/])/.exec(file)?.[0];
  if (!packages || process.versions['pnp']) return undefined;
  // V8 tells sources apart only by their length.
  const { size, mtimeMs } = fs.statSync(file);
  const name = `typescript-${size}-${Math.round(mtimeMs)}-${process.arch}-${process.versions.v8}`;
  return path.join(packages, '.cache', 'ng-lifeguard', name);
}

function ignoringFailure<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

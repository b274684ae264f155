import buffer from 'node:buffer';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';

// This file imports none of ours, since nearly all of them load TypeScript.

interface Loaded {
  exports: object;
}

type Wrapper = (
  exports: object,
  require: (name: string) => unknown,
  module: Loaded,
  file: string,
  folder: string,
) => void;

interface Stored {
  /** The processor time of the run that left it. A short run has compiled little. */
  readonly effort: number;
  readonly code: ReadonlyMap<string, Buffer>;
}

const DIGEST_BYTES = 20;

/**
 * Loads our modules and TypeScript from the code that V8 compiled for them in an earlier run, which
 * halves the start. Node has such a cache itself only from version 22 on.
 */
export class CodeCache {
  private readonly typeScript = require.resolve('typescript');
  private readonly cacheFile = cacheFileFor(this.typeScript);
  private readonly stored = readIntact(this.cacheFile);
  private readonly modules = new Map<string, Loaded>();
  private readonly scripts = new Map<string, vm.Script>();
  private isOutdated = false;

  load(file: string): unknown {
    const known = this.modules.get(file);
    if (known) return known.exports;
    const module: Loaded = { exports: {} };
    this.modules.set(file, module);
    const folder = path.dirname(file);
    const require = (name: string): unknown => {
      if (name === 'typescript') return this.load(this.typeScript);
      if (!name.startsWith('.') || file === this.typeScript) return createRequire(file)(name);
      const base = path.join(folder, name);
      const isFile = this.modules.has(`${base}.js`) || fs.existsSync(`${base}.js`);
      return this.load(isFile ? `${base}.js` : path.join(base, 'index.js'));
    };
    (this.compile(file).runInThisContext() as Wrapper)(
      module.exports,
      require,
      module,
      file,
      folder,
    );
    // Its exports are getters, and a plain copy spares a call on each of millions of uses.
    if (file === this.typeScript) module.exports = { ...module.exports };
    return module.exports;
  }

  /** V8 compiles a function when it first runs, so this is best called after the work. */
  store(): void {
    const { cacheFile } = this;
    const effort = process.cpuUsage().user;
    if (!cacheFile || (!this.isOutdated && effort < 2 * (this.stored?.effort ?? 0))) return;
    const temporary = `${cacheFile}.${process.pid}.tmp`;
    ignoringFailure(() => {
      fs.mkdirSync(path.dirname(cacheFile), { recursive: true });
      const code = new Map(
        [...this.scripts].map(([key, script]) => [key, script.createCachedData()]),
      );
      const data = v8.serialize({ effort, code } satisfies Stored);
      fs.writeFileSync(temporary, Buffer.concat([digestOf(data), data]));
      fs.renameSync(temporary, cacheFile);
    });
    ignoringFailure(() => fs.rmSync(temporary, { force: true }));
  }

  private compile(file: string): vm.Script {
    // V8 tells sources apart only by their length.
    const { size, ctimeMs } = fs.statSync(file);
    const key = `${file} ${size} ${ctimeMs}`;
    const cachedData = this.stored?.code.get(key);
    const script = new vm.Script(wrapped(file), {
      filename: file,
      cachedData,
    });
    this.scripts.set(key, script);
    this.isOutdated ||= !cachedData || !!script.cachedDataRejected;
    return script;
  }
}

/** Built as bytes, since to decode and then join TypeScript's 9 MB takes as long as to run it. */
function wrapped(file: string): string {
  const [head = '', tail = ''] = Module.wrap('\0').split('\0');
  const bytes = Buffer.concat([Buffer.from(head), fs.readFileSync(file), Buffer.from(tail)]);
  return bytes.toString(buffer.isAscii?.(bytes) ? 'latin1' : 'utf8');
}

/** Beside TypeScript itself, where only those may write who could change it anyway. */
function cacheFileFor(typeScript: string): string | undefined {
  const packages = /^.*?[\\/]node_modules(?=[\\/])/.exec(typeScript)?.[0];
  if (!packages || process.versions['pnp']) return undefined;
  return path.join(packages, '.cache', 'ng-lifeguard', `v8-${process.arch}-${process.versions.v8}`);
}

/** V8 would crash on damaged code. */
function readIntact(cacheFile: string | undefined): Stored | undefined {
  const stored = cacheFile ? ignoringFailure(() => fs.readFileSync(cacheFile)) : undefined;
  const data = stored?.subarray(DIGEST_BYTES);
  return data && stored?.subarray(0, DIGEST_BYTES).equals(digestOf(data))
    ? (v8.deserialize(data) as Stored)
    : undefined;
}

function digestOf(data: Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}

function ignoringFailure<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

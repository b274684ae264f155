import { isRecord } from './collections';
import type { FileSystem } from './file-system';
import { readJsonObject, stringAt } from './json';
import { resolvePath } from './paths';

// Newest syntax first, since a class compiled to ES5 cannot be read.
const RUNTIME_CONDITIONS = [
  'es2022',
  'es2020',
  'es2015',
  'browser',
  'module',
  'import',
  'default',
  'require',
  'node',
];
const RUNTIME_FIELDS = ['fesm2022', 'fesm2020', 'fesm2015', 'es2015', 'module', 'main'];
const SCRIPT_ENDINGS = ['', '.mjs', '.js', '.cjs', '/index.mjs', '/index.js'];

/** The JavaScript that a package serves for a subpath, which is empty or starts with a slash. */
export function packageScript(fs: FileSystem, folder: string, subpath: string): string | undefined {
  const exported = exportedAs(
    readJsonObject(fs, `${folder}/package.json`)?.['exports'],
    `.${subpath}`,
  );
  const entryFolder = folder + subpath;
  const manifest = readJsonObject(fs, `${entryFolder}/package.json`);
  const fields = RUNTIME_FIELDS.flatMap((field) => stringAt(manifest, field) ?? []);
  return [
    ...(exported ? [resolvePath(folder, exported)] : []),
    ...fields.map((file) => resolvePath(entryFolder, file)),
    entryFolder,
  ]
    .map((path) => scriptAt(fs, path))
    .find((path) => path !== undefined);
}

export function scriptAt(fs: FileSystem, path: string): string | undefined {
  return SCRIPT_ENDINGS.map((ending) => path + ending).find(
    (candidate) => /\.[cm]?js$/.test(candidate) && fs.isFile(candidate),
  );
}

function exportedAs(exports: unknown, entry: string): string | undefined {
  if (!isRecord(exports) || !Object.keys(exports).some((key) => key.startsWith('.')))
    return entry === '.' ? runtimeTarget(exports) : undefined;
  if (entry in exports) return runtimeTarget(exports[entry]);
  // As in Node, the pattern with the longest start wins.
  const patterns = Object.keys(exports)
    .filter((key) => key.includes('*'))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  for (const pattern of patterns) {
    const [start = '', end = ''] = pattern.split('*');
    if (entry.length >= pattern.length && entry.startsWith(start) && entry.endsWith(end))
      return runtimeTarget(exports[pattern])
        ?.split('*')
        .join(entry.slice(start.length, entry.length - end.length));
  }
  return undefined;
}

function runtimeTarget(target: unknown): string | undefined {
  if (typeof target === 'string') return target;
  const choices: unknown[] = isRecord(target)
    ? RUNTIME_CONDITIONS.map((condition) => target[condition])
    : Array.isArray(target)
      ? target
      : [];
  return choices.map(runtimeTarget).find((found) => found !== undefined);
}

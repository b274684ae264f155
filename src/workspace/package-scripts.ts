import { exports as resolveExports } from 'resolve.exports';
import { firstResult } from './collections';
import { attempt, type FileSystem } from './file-system';
import { readJsonObject, stringAt } from './json';
import { resolvePath } from './paths';

// Modern builds first, since a class compiled to ES5 cannot be read.
const RUNTIME_CONDITIONS = [
  ['es2022', 'es2020', 'es2015', 'browser', 'module', 'import'],
  ['require', 'node'],
];
const RUNTIME_FIELDS = ['fesm2022', 'fesm2020', 'fesm2015', 'es2015', 'module', 'main'];
const SCRIPT_ENDINGS = ['', '.mjs', '.js', '.cjs', '/index.mjs', '/index.js'];

/** The JavaScript that a package serves for a subpath, which is empty or starts with a slash. */
export function packageScript(fs: FileSystem, folder: string, subpath: string): string | undefined {
  const root = readJsonObject(fs, `${folder}/package.json`) ?? {};
  // The library throws where nothing is exported under the conditions.
  const exported = RUNTIME_CONDITIONS.flatMap(
    (conditions) =>
      attempt(() => resolveExports(root, `.${subpath}`, { conditions, unsafe: true })) ?? [],
  );
  const entryFolder = folder + subpath;
  const manifest = readJsonObject(fs, `${entryFolder}/package.json`);
  const fields = RUNTIME_FIELDS.flatMap((field) => stringAt(manifest, field) ?? []);
  const candidates = [
    ...exported.map((file) => resolvePath(folder, file)),
    ...fields.map((file) => resolvePath(entryFolder, file)),
    entryFolder,
  ];
  return firstResult(candidates, (path) => scriptAt(fs, path));
}

export function scriptAt(fs: FileSystem, path: string): string | undefined {
  return SCRIPT_ENDINGS.map((ending) => path + ending).find(
    (candidate) => /\.[cm]?js$/.test(candidate) && fs.isFile(candidate),
  );
}

import type { FileSystem } from './file-system';
import { readJsonObject, stringAt } from './json';
import { listFiles } from './listing';
import { directoryOf, fileNameOf, isTypeScriptSource, relativePath, resolvePath } from './paths';
import type { Project } from './projects';
import type { TsConfig } from './tsconfig';

export interface LibraryEntry {
  /** What other projects import, if the library is a package. */
  readonly specifier: string | undefined;
  readonly file: string;
  /** The folder of the library. */
  readonly root: string;
  /** Code outside the workspace may import it. */
  readonly mayBePublished: boolean;
}

const CONVENTIONAL_ENTRIES = ['src/public-api.ts', 'src/public_api.ts', 'src/index.ts'];

/** The files that make up the public API of the library in a folder, with its secondary entry points. */
export function libraryEntries(fs: FileSystem, root: string, nxProject?: Project): LibraryEntry[] {
  const name = stringAt(readJsonObject(fs, `${root}/package.json`), 'name');
  const mayBePublished = !nxProject || mayPublish(fs, nxProject);
  const folders = listFiles(fs, root)
    .files.filter((path) => fileNameOf(path) === 'ng-package.json')
    .map(directoryOf);
  return (folders.length ? folders : [root]).flatMap((folder) => {
    const named = stringAt(readJsonObject(fs, `${folder}/ng-package.json`), 'lib', 'entryFile');
    const file = (named ? [named] : CONVENTIONAL_ENTRIES)
      .map((entry) => fs.realPath(resolvePath(folder, entry)))
      .find((path) => !!named || fs.isFile(path));
    const specifier = name && (folder === root ? name : `${name}/${relativePath(root, folder)}`);
    return file ? [{ specifier, file, root, mayBePublished }] : [];
  });
}

/** Only a package can be published. Nx's ng-packagr-lite builds one for the workspace alone. */
function mayPublish(fs: FileSystem, { root, packageRoot, targets }: Project): boolean {
  if (targets.some(({ name, builder }) => /publish|deploy|release/.test(`${name} ${builder}`)))
    return true;
  const manifest = readJsonObject(fs, `${packageRoot ?? root}/package.json`);
  const packagers = targets.filter(({ builder = '' }) => /packag/.test(builder));
  const isLite =
    packagers.length > 0 && packagers.every(({ builder }) => builder?.endsWith('ng-packagr-lite'));
  return !!(manifest ?? packageRoot) && manifest?.['private'] !== true && !isLite;
}

/**
 * The CLI points a library's alias at its build output, which may be stale or absent. Pointing it
 * at the source lets one analysis see a base and its subclasses in other projects. The entry points
 * that a tsconfig builds (`own`) import each other by name, and need no alias for that.
 */
export function withLibrarySources(
  config: TsConfig,
  entries: readonly LibraryEntry[],
  own: readonly LibraryEntry[],
): TsConfig {
  const paths = { ...config.options.paths };
  for (const entry of entries) {
    const { specifier, file } = entry;
    if (!specifier || paths[specifier]?.some(isTypeScriptSource)) continue;
    const isAliased = Object.keys(paths).some(
      (alias) => alias === specifier || specifier.startsWith(`${alias.replace(/\/\*$/, '')}/`),
    );
    if (isAliased || (own.length > 1 && own.includes(entry))) paths[specifier] = [file];
  }
  return Object.keys(paths).length ? { ...config, options: { ...config.options, paths } } : config;
}

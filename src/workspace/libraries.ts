import type { FileSystem } from './file-system';
import { readJsonObject, stringAt } from './json';
import { directoryOf, isTypeScriptSource, relativePath, resolvePath } from './paths';
import { findFiles, type Project } from './projects';
import type { TsConfig } from './tsconfig';

export interface LibraryEntry {
  /** What other projects import, if the library is a package. */
  readonly specifier: string | undefined;
  readonly file: string;
}

const CONVENTIONAL_ENTRIES = ['src/public-api.ts', 'src/public_api.ts', 'src/index.ts'];

/** The files that make up the public API of the workspace's libraries. */
export function libraryEntries(fs: FileSystem, projects: readonly Project[]): LibraryEntry[] {
  return projects
    .filter((project) => project.isLibrary)
    .flatMap(({ root }) => {
      const name = stringAt(readJsonObject(fs, `${root}/package.json`), 'name');
      const manifests = findFiles(fs, root, 'ng-package.json');
      return (manifests.length ? manifests : [`${root}/ng-package.json`]).flatMap((manifest) => {
        const folder = directoryOf(manifest);
        const named = stringAt(readJsonObject(fs, manifest), 'lib', 'entryFile');
        const file = (named ? [named] : CONVENTIONAL_ENTRIES)
          .map((entry) => resolvePath(folder, entry))
          .find((path) => fs.isFile(path));
        const specifier =
          name && (folder === root ? name : `${name}/${relativePath(root, folder)}`);
        return file ? [{ specifier, file }] : [];
      });
    });
}

/**
 * The CLI points a library's alias at its build output, which may be stale or absent. Pointing it
 * at the source lets one analysis see a base and its subclasses in other projects.
 */
export function withLibrarySources(config: TsConfig, entries: readonly LibraryEntry[]): TsConfig {
  const paths = { ...config.options.paths };
  for (const { specifier, file } of entries) {
    if (!specifier || paths[specifier]?.some(isTypeScriptSource)) continue;
    const isAliased = Object.keys(paths).some(
      (alias) => alias === specifier || specifier.startsWith(`${alias.replace(/\/\*$/, '')}/`),
    );
    if (isAliased) paths[specifier] = [file];
  }
  return config.options.paths ? { ...config, options: { ...config.options, paths } } : config;
}

import { closure } from './collections';
import type { FileSystem } from './file-system';
import type { ModuleResolver } from './module-resolver';
import { isInPackage, isOwnCode } from './paths';
import { type TextFile, unreadable } from './text-file';
import type { TsConfig } from './tsconfig';

export interface Compilation {
  readonly fs: FileSystem;
  readonly config: TsConfig;
  /** The tsconfigs that it references. Their files are theirs, and are resolved their way. */
  readonly references: readonly TsConfig[];
  readonly resolver: ModuleResolver;
  /** Gives the same file for every path that leads to it. */
  readonly file: (path: string) => TextFile | undefined;
}

/** The user's code that one tsconfig includes, and all that it imports. */
export function compiledFiles({ fs, config, references, resolver, file }: Compilation): TextFile[] {
  const { rootFiles, forbidden } = config.inputs();
  const referenced = new Set(references.flatMap((other) => other.inputs().rootFiles));
  const types = ownTypeNames(fs, config).flatMap(
    (name) => resolver.resolveTypes(name, config.path) ?? [],
  );
  const files = new Set(forbidden.map((folder) => unreadable(folder, 'folder')));
  closure([...rootFiles, ...types].filter(isOwnCode), (path) => {
    const found = file(path);
    if (!found) return [];
    files.add(found);
    // Behind a link, TypeScript resolves imports from the link, and a bundler from the real path.
    return [found.path, ...resolver.ownCode(found.imports, path)].filter(
      (next) => !referenced.has(next),
    );
  });
  return [...files];
}

/** The entries of `types` that may lie outside packages. */
function ownTypeNames(fs: FileSystem, { options: { types, typeRoots = [] } }: TsConfig): string[] {
  const local = typeRoots
    .filter((root) => !isInPackage(root))
    .flatMap((root) => fs.list(root).directories);
  return types?.filter((name) => name.startsWith('.') || local.includes(name)) ?? local;
}

import { cached, closure } from './collections';
import type { FileSystem } from './file-system';
import type { ModuleResolver } from './module-resolver';
import { isInPackage, isOwnCode } from './paths';
import { type TextFile, unreadable } from './text-file';
import type { TsConfig } from './tsconfig';

const importsByResolver = new WeakMap<ModuleResolver, WeakMap<TextFile, string[]>>();

/** The paths of the workspace's own code that a file imports. */
export function ownImports(resolver: ModuleResolver, file: TextFile): readonly string[] {
  const known = cached(importsByResolver, resolver, () => new WeakMap<TextFile, string[]>());
  return cached(known, file, () => resolver.ownCode(file.imports, file.path));
}

export interface Compilation {
  readonly fs: FileSystem;
  readonly config: TsConfig;
  /** The tsconfigs that it references. Their files are theirs, and are resolved their way. */
  readonly references: readonly TsConfig[];
  readonly resolver: ModuleResolver;
  readonly file: (path: string) => TextFile | undefined;
}

/** The user's code that one tsconfig includes, and all that it imports. */
export function compiledFiles({ fs, config, references, resolver, file }: Compilation): TextFile[] {
  const { rootFiles, forbidden } = config.inputs();
  const referenced = new Set(references.flatMap((other) => other.inputs().rootFiles));
  const types = ownTypeNames(fs, config).flatMap(
    (name) => resolver.resolveTypes(name, config.path) ?? [],
  );
  const files = forbidden.map((folder) => unreadable(folder, 'folder'));
  closure([...rootFiles, ...types].filter(isOwnCode), (path) => {
    const found = file(path);
    if (!found) return [];
    files.push(found);
    return ownImports(resolver, found).filter((imported) => !referenced.has(imported));
  });
  return files;
}

/** The entries of `types` that may lie outside packages. */
function ownTypeNames(fs: FileSystem, { options: { types, typeRoots = [] } }: TsConfig): string[] {
  const local = typeRoots
    .filter((root) => !isInPackage(root))
    .flatMap((root) => fs.list(root).directories);
  return types?.filter((name) => name.startsWith('.') || local.includes(name)) ?? local;
}

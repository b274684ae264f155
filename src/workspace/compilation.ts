import { closure } from './collections';
import type { FileSystem } from './file-system';
import type { ModuleResolver } from './module-resolver';
import { isInPackage, isOwnCode } from './paths';
import { type TextFile, unreadable } from './text-file';
import type { TsConfig } from './tsconfig';
import type { Workspace } from './workspace';

/** The user's code that one tsconfig includes, and all that it imports, without that of its `references`. */
export function compiledFiles(
  workspace: Workspace,
  config: TsConfig,
  references: readonly TsConfig[],
  resolver: ModuleResolver,
): TextFile[] {
  const { rootFiles, forbidden } = config.inputs();
  const referenced = new Set(references.flatMap((other) => other.inputs().rootFiles));
  const types = ownTypeNames(workspace.fs, config).flatMap(
    (name) => resolver.resolveTypes(name, config.path) ?? [],
  );
  const files = new Set(forbidden.map((folder) => unreadable(folder, 'folder')));
  closure([...rootFiles, ...types].filter(isOwnCode), (path) => {
    const found = workspace.file(path);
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

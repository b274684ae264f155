import type { Tree } from '@angular-devkit/schematics';
import {
  attempt,
  type DirectoryEntries,
  disk,
  type FileSystem,
  statOf,
} from '../../src/workspace/file-system';
import { isInPackage, isWithin, resolvePath } from '../../src/workspace/paths';
import { findWorkspaceRoot } from '../../src/workspace/projects';

/** A Tree does not tell where it is on disk, but the CLI takes the nearest workspace too. */
export function workspaceRoot(): string {
  const start = disk.realPath(resolvePath(process.cwd()));
  return findWorkspaceRoot(disk, start) ?? start;
}

/**
 * The workspace's files come from the Tree, which may hold changes of earlier rules. Packages
 * come from the disk, where links can be followed and nothing has to be walked.
 */
export function treeFileSystem(tree: Tree, root: string): FileSystem {
  const inTree = (path: string): string | undefined =>
    isWithin(root, path) && !isInPackage(path.slice(root.length))
      ? path.slice(root.length) || '/'
      : undefined;
  // A Tree throws when a file is asked for as a folder, and the other way round.
  const list: FileSystem['list'] = (path) => {
    const name = inTree(path);
    if (!name) return disk.list(path);
    const read = (): DirectoryEntries => {
      const { subfiles, subdirs } = tree.getDir(name);
      // To a Tree, a forbidden folder is empty.
      const isForbidden = !subfiles.length && !subdirs.length && disk.list(path).isForbidden;
      return { files: [...subfiles].sort(), directories: [...subdirs].sort(), isForbidden };
    };
    return attempt(read) ?? disk.list(path);
  };
  return {
    list,
    realPath: (path) => disk.realPath(path),
    size: (path) => disk.size(path),
    read(path) {
      const name = inTree(path);
      return name ? attempt(() => tree.read(name) ?? undefined) : disk.read(path);
    },
    isFile(path) {
      const name = inTree(path);
      // Nx serves an angular.json that it makes from its own projects, which we read ourselves.
      if (!name || (name === '/angular.json' && tree.exists('nx.json'))) return disk.isFile(path);
      // To a Tree, what lies in a forbidden folder does not exist.
      return attempt(() => tree.exists(name))
        ? !disk.isDirectory(path)
        : disk.isFile(path) && !statOf(path);
    },
    isDirectory(path) {
      if (disk.isDirectory(path)) return true;
      const { files, directories } = inTree(path) ? list(path) : { files: [], directories: [] };
      return files.length + directories.length > 0;
    },
  };
}

import fs from 'node:fs';
import { directoryOf, fileNameOf, withSlashes } from './paths';

export interface DirectoryEntries {
  readonly files: readonly string[];
  readonly directories: readonly string[];
  /** The folder is there, but may not be listed. */
  readonly isForbidden?: boolean;
}

/** All that the analysis needs of the disk, a schematic's Tree or an editor. */
export interface FileSystem {
  read(path: string): Buffer | undefined;
  /** In bytes. 0 where it cannot be told. */
  size(path: string): number;
  isFile(path: string): boolean;
  isDirectory(path: string): boolean;
  list(directory: string): DirectoryEntries;
  realPath(path: string): string;
}

export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function statOf(path: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(path, { throwIfNoEntry: false }));
}

export function isForbidden(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'EACCES' || code === 'EPERM';
}

/** In a folder that may not be entered, a source is taken to exist, so that it is not overlooked. */
function isFile(path: string): boolean {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch (error) {
    return isForbidden(error) && path.endsWith('.ts');
  }
}

function list(directory: string): DirectoryEntries {
  const files: string[] = [];
  const directories: string[] = [];
  try {
    for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
      const target = entry.isSymbolicLink() ? statOf(`${directory}/${entry.name}`) : entry;
      if (target?.isFile()) files.push(entry.name);
      else if (target?.isDirectory()) directories.push(entry.name);
    }
  } catch (error) {
    return { files, directories, isForbidden: isForbidden(error) };
  }
  return { files: files.sort(), directories: directories.sort() };
}

/** The real path of a file, or the one that it would have if it were created. */
export function realLocation(files: FileSystem, path: string): string {
  const real = files.realPath(path);
  return real === path
    ? `${files.realPath(directoryOf(path)).replace(/\/$/, '')}/${fileNameOf(path)}`
    : real;
}

export const disk: FileSystem = {
  read: (path) => attempt(() => fs.readFileSync(path)),
  size: (path) => statOf(path)?.size ?? 0,
  isFile,
  isDirectory: (path) => statOf(path)?.isDirectory() ?? false,
  realPath: (path) => withSlashes(attempt(() => fs.realpathSync.native(path)) ?? path),
  list,
};

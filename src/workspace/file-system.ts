import fs from 'node:fs';
import { cached } from './collections';
import { directoryOf, fileNameOf, isInPackage, withSlashes } from './paths';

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

/** For a run that writes nothing until its end, and asks for the same thousands of paths at each stage. */
export function remembering(files: FileSystem): FileSystem {
  const once = <Answer>(ask: (path: string) => Answer): ((path: string) => Answer) => {
    const answers = new Map<string, Answer>();
    return (path) => cached(answers, path, () => ask(path));
  };
  const read = once((path) => files.read(path));
  return {
    read: (path) => (isInPackage(path) ? files.read(path) : read(path)),
    size: once((path) => files.size(path)),
    isFile: once((path) => files.isFile(path)),
    isDirectory: once((path) => files.isDirectory(path)),
    list: once((path) => files.list(path)),
    realPath: once((path) => files.realPath(path)),
  };
}

export const disk: FileSystem = {
  read: (path) => attempt(() => fs.readFileSync(path)),
  size: (path) => statOf(path)?.size ?? 0,
  isFile,
  isDirectory: (path) => statOf(path)?.isDirectory() ?? false,
  realPath: (path) => withSlashes(attempt(() => fs.realpathSync.native(path)) ?? path),
  list,
};

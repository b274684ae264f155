import fs from 'node:fs';
import { directoryOf, withSlashes } from './paths';
import { UsageError } from './usage-error';

export interface DirectoryEntries {
  readonly files: readonly string[];
  readonly directories: readonly string[];
}

/** All that the analysis needs of the disk, a schematic's Tree or an editor. */
export interface FileSystem {
  read(path: string): Buffer | undefined;
  /** A quicker way to the text of a UTF-8 file, where there is one. */
  readUtf8?(path: string): string | undefined;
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

export const disk: FileSystem = {
  read: (path) => attempt(() => fs.readFileSync(path)),
  readUtf8: (path) => attempt(() => fs.readFileSync(path, 'utf8')),
  isFile: (path) => statOf(path)?.isFile() ?? false,
  isDirectory: (path) => statOf(path)?.isDirectory() ?? false,
  realPath: (path) => withSlashes(attempt(() => fs.realpathSync.native(path)) ?? path),
  list(directory) {
    const files: string[] = [];
    const directories: string[] = [];
    for (const entry of attempt(() => fs.readdirSync(directory, { withFileTypes: true })) ?? []) {
      const target = entry.isSymbolicLink() ? statOf(`${directory}/${entry.name}`) : entry;
      if (target?.isFile()) files.push(entry.name);
      else if (target?.isDirectory()) directories.push(entry.name);
    }
    return { files: files.sort(), directories: directories.sort() };
  },
};

/** Writes beside the target and renames, so that a failure never leaves half a file. */
export function writeAtomically(path: string, content: string | Buffer): void {
  const target = disk.realPath(path);
  const existing = statOf(target);
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    // A rename would replace a device or a pipe, such as /dev/stdout.
    if (existing && !existing.isFile()) return fs.writeFileSync(target, content);
    fs.mkdirSync(directoryOf(target), { recursive: true });
    fs.writeFileSync(temporary, content);
    if (existing) fs.chmodSync(temporary, existing.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    attempt(() => fs.rmSync(temporary));
    throw new UsageError(`Cannot write ${path}: ${(error as Error).message}`);
  }
}

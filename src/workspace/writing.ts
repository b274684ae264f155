import fs from 'node:fs';
import { attempt, disk, isForbidden, statOf } from './file-system';
import { directoryOf, upwardsFrom } from './paths';
import { UsageError } from './usage-error';

/** The mode counts as well, since root may write to what its owner marked as read-only. */
function isWritable(path: string): boolean {
  const mode = statOf(path)?.mode ?? 0;
  return (mode & 0o222) !== 0 && !!attempt(() => (fs.accessSync(path, fs.constants.W_OK), true));
}

/** Why a file cannot be written or deleted, if that can be told beforehand. */
export function whyNotWritable(
  path: string,
  action: 'write' | 'delete' = 'write',
): string | undefined {
  const existing = statOf(path);
  if (existing?.isDirectory()) return 'it is a folder';
  if (existing && !isWritable(path)) return 'it is read-only';
  if (existing && action === 'write') return undefined;
  const folder = upwardsFrom(directoryOf(path)).find(statOf) ?? path;
  if (!disk.isDirectory(folder)) return 'a file stands in the place of its folder';
  return isWritable(folder) ? undefined : 'its folder is read-only';
}

/** Never leaves half a file, and keeps its mode, owner and links. */
export function writeSafely(path: string, content: string | Buffer): void {
  const target = disk.realPath(path);
  const obstacle = whyNotWritable(target);
  if (obstacle) throw new UsageError(`Cannot write ${path}: ${obstacle}.`);
  try {
    const existing = statOf(target);
    // A rename would replace a device or a pipe, such as /dev/stdout.
    if (existing && !existing.isFile()) return fs.writeFileSync(target, content);
    if ((existing?.nlink ?? 1) > 1 || !replace(target, content, existing))
      overwrite(target, Buffer.from(content));
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${(error as Error).message}`);
  }
}

export function temporaryFileOf(path: string, pid = process.pid): string {
  return `${path}.${pid}.tmp`;
}

/** Writes beside the target and renames. Gives false if no copy with the same owner may be made. */
function replace(
  target: string,
  content: string | Buffer,
  existing: fs.Stats | undefined,
): boolean {
  const temporary = temporaryFileOf(target);
  try {
    fs.mkdirSync(directoryOf(target), { recursive: true });
    fs.writeFileSync(temporary, content);
    if (existing) {
      fs.chownSync(temporary, existing.uid, existing.gid);
      fs.chmodSync(temporary, existing.mode);
    }
    fs.renameSync(temporary, target);
    return true;
  } catch (error) {
    attempt(() => fs.rmSync(temporary));
    if (existing && isForbidden(error)) return false;
    throw error;
  }
}

/** The file is not emptied first, so the old content still fits if the disk fills up. */
function overwrite(target: string, content: Buffer): void {
  const put = (bytes: Buffer): void => {
    fs.writeFileSync(target, bytes, { flag: 'r+' });
    fs.truncateSync(target, bytes.length);
  };
  const before = fs.readFileSync(target);
  try {
    put(content);
  } catch (error) {
    attempt(() => put(before));
    throw error;
  }
}

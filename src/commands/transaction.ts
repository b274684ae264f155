import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { attempt, disk, realLocation } from '../workspace/file-system';
import { readJsonObject } from '../workspace/json';
import { isWithin, relativePath, resolvePath } from '../workspace/paths';
import { plural } from '../workspace/text';
import { UsageError } from '../workspace/usage-error';
import { temporaryFileOf, whyNotWritable, writeSafely } from '../workspace/writing';

// Writes a migration's files as one. It checks the targets, copies what it will replace, and writes
// a journal. Then it creates files, replaces each whole, and deletes last, so that at any moment all
// code is in the workspace. A journal in `running` is a run that did not end, and is rolled back.

const STATE_FOLDER = '.ng-lifeguard';
const RUNNING = `${STATE_FOLDER}/running`;
const LAST_RUN = `${STATE_FOLDER}/last-run`;
const JOURNAL = 'journal.json';

/** A file that is created has no `before`, and one that is deleted has no `after`. */
export interface Write {
  readonly path: string;
  readonly before?: Buffer;
  readonly after?: Buffer;
}

interface Journal {
  readonly pid: number;
  readonly files: readonly JournalEntry[];
}

interface JournalEntry {
  readonly file: string;
  /** The hashes of its content, where it has any. */
  readonly before?: string;
  readonly after?: string;
}

/** Refuses, and names each file that cannot be written or is no longer as the analysis read it. */
export function checkTargets(root: string, writes: readonly Write[]): void {
  const failures = writes.flatMap(({ path, before, after }) => {
    const action = after ? 'write' : 'delete';
    const isTaken = !before && attempt(() => fs.lstatSync(path));
    const why =
      (isWithin(root, realLocation(disk, path)) ? undefined : 'it is outside the workspace') ??
      whyNotWritable(path, action) ??
      (isTaken ? 'a file or a link has that name' : undefined) ??
      (hashOf(disk.read(path)) === hashOf(before) ? undefined : 'it changed during the run');
    return why ? [`  Cannot ${action} ${relativePath(root, path)}: ${why}.`] : [];
  });
  if (failures.length) throw new UsageError(['Nothing was changed.', ...failures].join('\n'));
}

export function commit(root: string, writes: readonly Write[]): void {
  checkTargets(root, writes);
  try {
    begin(root, writes);
    for (const { path, before, after } of writes) if (after && !before) writeSafely(path, after);
    for (const { path, before, after } of writes) if (after && before) writeSafely(path, after);
    for (const { path, after } of writes) if (!after) fs.rmSync(path);
    fs.rmSync(`${root}/${LAST_RUN}`, { recursive: true, force: true });
    fs.renameSync(`${root}/${RUNNING}`, `${root}/${LAST_RUN}`);
  } catch (error) {
    const outcome = attempt(() => rollBack(root) ?? true)
      ? 'Nothing was changed.'
      : `Some files are changed, and their originals are in ${RUNNING}. Remove the cause and run the command again, which restores them first.`;
    throw new UsageError(`${(error as Error).message}\n${outcome}`);
  }
}

function begin(root: string, writes: readonly Write[]): void {
  writeSafely(`${root}/${STATE_FOLDER}/.gitignore`, '*\n');
  const files = writes.map(({ path, before, after }): JournalEntry => {
    const file = relativePath(root, path);
    if (before) writeSafely(copyOf(root, RUNNING, file), before);
    return { file, before: hashOf(before), after: hashOf(after) };
  });
  const journal: Journal = { pid: process.pid, files };
  writeSafely(`${root}/${RUNNING}/${JOURNAL}`, `${JSON.stringify(journal, null, 2)}\n`);
}

export function wasInterrupted(root: string): boolean {
  return disk.isFile(`${root}/${RUNNING}/${JOURNAL}`);
}

/** Restores the start of a run that did not end, and says so. It never overwrites a later edit. */
export function rollBack(root: string): string | undefined {
  const journal = wasInterrupted(root) ? readJournal(root, RUNNING) : undefined;
  const files = journal?.files ?? [];
  const written = files.filter(({ file, after }) => hashOf(disk.read(`${root}/${file}`)) === after);
  const edited = editedSince(root, files);
  if (written.length && edited.length)
    throw new UsageError(
      `An earlier run was interrupted, and cannot be rolled back, as ${edited.join(', ')} changed since. The originals are in ${RUNNING}. Put back those that you need, then delete that folder.`,
    );
  for (const { file } of files)
    fs.rmSync(temporaryFileOf(`${root}/${file}`, journal?.pid), { force: true });
  for (const { file, before } of written)
    if (before) writeSafely(`${root}/${file}`, fs.readFileSync(copyOf(root, RUNNING, file)));
  for (const { file, before } of written) if (!before) fs.rmSync(`${root}/${file}`);
  // An edited file may be one that the run left half written, so its original must not be lost.
  if (edited.length)
    fs.renameSync(`${root}/${RUNNING}`, `${root}/${STATE_FOLDER}/interrupted-${Date.now()}`);
  fs.rmSync(`${root}/${RUNNING}/${JOURNAL}`, { force: true });
  fs.rmSync(`${root}/${RUNNING}`, { recursive: true, force: true });
  return (
    journal &&
    `An earlier run was interrupted. Its start is restored: ${plural(written.length, 'file')} put back.`
  );
}

/** Puts back what the last run replaced. That is a run too, so a second call takes it back. */
export function undoLastRun(root: string): string {
  const restored = rollBack(root);
  if (restored) return restored;
  const { files } = readJournal(root, LAST_RUN);
  const edited = editedSince(root, files);
  if (edited.length)
    throw new UsageError(
      `Nothing was put back, as ${edited.join(', ')} changed after the last run. The originals are in ${LAST_RUN}.`,
    );
  const writes = files
    .map(({ file, before }): Write => {
      const path = `${root}/${file}`;
      const after = before ? fs.readFileSync(copyOf(root, LAST_RUN, file)) : undefined;
      return { path, before: disk.read(path), after };
    })
    .filter(({ before, after }) => hashOf(before) !== hashOf(after));
  if (writes.length) commit(root, writes);
  return `Put back ${plural(writes.length, 'file')}.${writes.length ? ` What they held is now in ${LAST_RUN}.` : ''}`;
}

/** The files that are neither as a run found them nor as it wrote them. */
function editedSince(root: string, files: readonly JournalEntry[]): string[] {
  return files
    .filter(
      ({ file, before, after }) => ![before, after].includes(hashOf(disk.read(`${root}/${file}`))),
    )
    .map(({ file }) => file);
}

function readJournal(root: string, folder: string): Journal {
  const journal = readJsonObject(disk, `${root}/${folder}/${JOURNAL}`) as
    Partial<Journal> | undefined;
  const isSound = ({ file }: JournalEntry): boolean =>
    typeof file === 'string' && isWithin(root, resolvePath(root, file));
  if (Array.isArray(journal?.files) && journal.files.every(isSound)) return journal as Journal;
  throw new UsageError(`Cannot read ${folder}/${JOURNAL}, which lists what a migration wrote.`);
}

/** The ending keeps test runners and linters from taking a copy for a source. */
function copyOf(root: string, folder: string, file: string): string {
  return `${root}/${folder}/${file}.orig`;
}

function hashOf(content: Buffer | undefined): string | undefined {
  return content && createHash('sha256').update(content).digest('hex');
}

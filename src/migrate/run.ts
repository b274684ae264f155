// The loop that every migration runs: plan the changes, compile them in memory, blame each new error
// on the nearest classes, and plan again without those. Each turn holds back one more, so it ends.

import type { ClassInfo } from '../classes/class-info';
import type { FileChange } from '../edit/change-set';
import { type Check, type NewError, typeErrorsGained } from '../typed/self-check';
import { append, unique } from '../workspace/collections';
import { hasRawBytes } from '../workspace/encoding';
import { UsageError } from '../workspace/usage-error';
import type { Migration } from './migration';

/** A changed class or a new file, and what to hold back if it causes an error. */
interface Suspect<Id> {
  readonly id: Id;
  readonly path: string;
  /** The name of the class. */
  readonly name?: string;
}

export interface Attempt<Id, Result> {
  readonly changes: readonly FileChange[];
  readonly suspects: readonly Suspect<Id>[];
  /** The files that code has moved out of. */
  readonly origins?: readonly string[];
  /** Called once the changes have passed the checks. */
  result(): Result;
}

/** The errors that earlier attempts were blamed for, each as `file: message`. */
export type Failures<Id> = ReadonlyMap<Id, readonly string[]>;

/** `laterChecks` run only on changes that pass the type check. */
export function runChecked<Id, Result>(
  migration: Migration,
  plan: (failures: Failures<Id>) => Attempt<Id, Result>,
  ...laterChecks: readonly Check[]
): Result {
  const failures = new Map<Id, string[]>();
  for (;;) {
    const attempt = plan(failures);
    const { changes, origins } = attempt;
    const errors = [textLost, typeErrorsGained, ...laterChecks].reduce<NewError[]>(
      (found, check) =>
        found.length || !changes.length ? found : check(migration, changes, origins),
      [],
    );
    const [first] = errors;
    if (!first) return attempt.result();

    const suspects = attempt.suspects.filter(({ id }) => !failures.has(id));
    if (!suspects.length)
      throw new UsageError(
        `Nothing was changed, as ${first.path} would gain an error: ${first.message}`,
      );
    for (const error of errors)
      for (const { id } of nearestTo(migration, error, suspects))
        append(failures, id, `${migration.workspace.relative(error.path)}: ${error.message}`);
  }
}

/** Bytes of a legacy code page can move into any file but one in UTF-16, which has no place for them. */
const textLost: Check = (_, changes) =>
  changes
    .filter(
      ({ before, after }) =>
        after?.encoding.startsWith('utf-16') &&
        hasRawBytes(after.text) &&
        !hasRawBytes(before?.text ?? ''),
    )
    .map(({ path }) => ({
      path,
      message: 'Text in a legacy code page cannot move into a UTF-16 file.',
      classes: [],
    }));

/** Those in the file of the error, else those that its code works with, else those that the file imports, else all. */
function nearestTo<Id>(
  { workspace }: Migration,
  error: NewError,
  suspects: readonly Suspect<Id>[],
): readonly Suspect<Id>[] {
  const file = workspace.file(error.path);
  const imported = file ? workspace.ownImportsOf(file) : [];
  const isUsed = ({ path, name }: Suspect<Id>): boolean =>
    error.classes.some(
      (node) => node.name?.text === name && node.getSourceFile().fileName === path,
    );
  return (
    [
      suspects.filter(({ path }) => path === error.path),
      suspects.filter(isUsed),
      suspects.filter(({ path }) => imported.includes(path)),
    ].find(({ length }) => length) ?? suspects
  );
}

/** The suspects of a plan that edits some classes: those, and the subclasses that inherit the edits. */
export function withSubclasses(
  { graph }: Migration,
  edited: readonly ClassInfo[],
): Suspect<ClassInfo>[] {
  return unique(edited.flatMap((info) => [info, ...graph.descendantsOf(info)])).map((info) => ({
    id: info,
    path: info.file.path,
    name: info.name,
  }));
}

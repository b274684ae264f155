// The loop that every migration runs: plan the changes, compile them in memory, blame each new error
// on the nearest classes, and plan again without those. Each turn holds back one more, so it ends.

import type ts from 'typescript';
import type { ClassInfo } from '../classes/class-info';
import type { FileChange } from '../edit/change-set';
import { nodeAt } from '../syntax/nodes';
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

interface Failure {
  /** As `file: message`. */
  readonly detail: string;
  /** The code that would have the error, where it stands today. */
  readonly node?: ts.Node;
}

/** The errors that earlier attempts were blamed for. */
export type Failures<Id> = ReadonlyMap<Id, readonly Failure[]>;

/** `laterChecks` run only on changes that pass the type check. */
export function runChecked<Id, Result>(
  migration: Migration,
  plan: (failures: Failures<Id>) => Attempt<Id, Result>,
  ...laterChecks: readonly Check[]
): Result {
  const failures = new Map<Id, Failure[]>();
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
    for (const error of errors) {
      const detail = `${migration.workspace.relative(error.path)}: ${error.message}`;
      const node = placeOf(migration, error, origins);
      for (const { id } of nearestTo(migration, error, suspects))
        append(failures, id, { detail, node });
    }
  }
}

/** The line that is most like the faulty one, in its own file or in one that code has moved out of. */
function placeOf(
  { workspace }: Migration,
  { path, code = '' }: NewError,
  origins: readonly string[] = [],
): ts.Node | undefined {
  const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w$]+/g));
  const wanted = wordsIn(code);
  let [best, place]: [number, ts.Node?] = [0.5];
  for (const file of [path, ...origins].flatMap((each) => workspace.file(each) ?? []))
    for (const { 0: line, index } of file.text.matchAll(/\S.*/g)) {
      const words = [...wordsIn(line)];
      const shared = words.filter((word) => wanted.has(word)).length;
      const likeness = (2 * shared) / (words.length + wanted.size);
      if (likeness > best) [best, place] = [likeness, nodeAt(file.ast, index)];
    }
  return place;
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

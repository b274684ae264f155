import ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { findAll, nodeAt } from '../syntax/nodes';
import { cached, groupBy } from '../workspace/collections';
import { isTooDeep } from '../workspace/parse';
import type { Workspace } from '../workspace/workspace';
import { affectedFiles } from './affected-files';
import type { Programs } from './programs';

/** A workspace whose changes can be checked. */
export interface Checkable {
  readonly workspace: Workspace;
  readonly programs: Programs;
  readonly progress: (message: string) => void;
}

export interface NewError {
  readonly path: string;
  readonly message: string;
  /** The line that has it, in the changed text. */
  readonly code?: string;
  /** The classes that the faulty code works with, as the compiler resolves them. */
  readonly classes: readonly ts.ClassDeclaration[];
}

/** `origins` are the files that code has moved out of. That code may take its old errors along. */
export type Check = (
  checkable: Checkable,
  changes: readonly FileChange[],
  origins?: readonly string[],
) => NewError[];

export function messageOf({ messageText }: ts.Diagnostic): string {
  return typeof messageText === 'string' ? messageText : messageText.messageText;
}

export function codeOf({ file, start = 0 }: ts.Diagnostic): string | undefined {
  return file?.text.slice(file.text.lastIndexOf('\n', start) + 1).split('\n', 1)[0];
}

/** The errors of `after` that neither `before` nor `moved` has. Lines move, so only the texts are compared. */
export function errorsGained(
  after: readonly ts.Diagnostic[],
  before: () => readonly ts.Diagnostic[],
  moved: () => readonly ts.Diagnostic[],
): ts.Diagnostic[] {
  const errors = (diagnostics: readonly ts.Diagnostic[]): ts.Diagnostic[] =>
    diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  if (!errors(after).length) return [];
  // The checker prints the members of a union in the order in which it first met them.
  const keyOf = (error: ts.Diagnostic): string =>
    `${error.code} ${messageOf(error).split(/\W+/).sort().join()}`;
  const known = groupBy(errors(before()), keyOf);
  const anywhere = (error: ts.Diagnostic): string => messageOf(error).replace(/'[^']*\//g, "'");
  const gained = errors(after).filter((error) => !known.get(keyOf(error))?.pop());
  const carried = new Set(errors(gained.length ? moved() : []).map(anywhere));
  return gained.filter((error) => !carried.has(anywhere(error)));
}

/** Type-checks the changes in memory: each affected file, under each set of options that compiles it. */
export const typeErrorsGained: Check = (
  { programs, progress, workspace },
  changes,
  origins = [],
) => {
  const groups = groupBy(changes.length ? workspace.configs : [], (config) =>
    programs.standInFor(config),
  );
  return [...groups].flatMap(([config, group]) => {
    // A tool such as Cypress may import the application's files under options that do not suit them.
    const isOfProject = workspace.projects.some(({ tsConfigs }) =>
      group.some(({ path }) => tsConfigs.includes(path)),
    );
    const paths = affectedFiles(workspace, [config, ...group], changes).filter((path) => {
      const file = workspace.file(path);
      return isOfProject || !file || group.some((each) => each === workspace.configOf(file));
    });
    if (!paths.length) return [];
    progress('Loading types');
    const after = programs.after(config, changes);
    const known = new Map<string, readonly ts.Diagnostic[]>();
    const before = (path: string): readonly ts.Diagnostic[] =>
      cached(known, path, () => diagnose(programs.before(config), path));
    return paths.flatMap((path, index): NewError[] => {
      progress(`Type-checking file ${index + 1} of ${paths.length}`);
      try {
        return errorsGained(
          diagnose(after, path),
          () => before(path),
          () => origins.flatMap(before),
        ).map((error) => ({
          path,
          message: messageOf(error),
          code: codeOf(error),
          classes: classesNear(after, error),
        }));
      } catch (error) {
        if (!isTooDeep(error)) throw error;
        const message = 'The code is nested too deeply for the compiler to check it.';
        return [{ path, message, classes: [] }];
      }
    });
  });
};

function diagnose(program: ts.Program, path: string): readonly ts.Diagnostic[] {
  const source = program.getSourceFile(path);
  return source
    ? [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
    : [];
}

/** The classes that are the types of the names in the statement or member that has an error. */
function classesNear(program: ts.Program, { file, start }: ts.Diagnostic): ts.ClassDeclaration[] {
  const code = ts.findAncestor(
    file && nodeAt(file, start ?? 0),
    (node) => ts.isStatement(node) || ts.isClassElement(node),
  );
  const checker = program.getTypeChecker();
  return (code ? findAll(code, ts.isIdentifier) : [])
    .map((name) => checker.getApparentType(checker.getTypeAtLocation(name).getNonNullableType()))
    .flatMap((type) => type.getSymbol()?.declarations ?? [])
    .filter(ts.isClassDeclaration);
}

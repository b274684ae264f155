import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import type { ClassInfo } from '../classes/class-info';
import { sourcesWithWord } from '../classes/word-index';
import type { FileChange } from '../edit/change-set';
import { groupBy, unique } from '../workspace/collections';
import { isTooDeep } from '../workspace/parse';
import { isTypeScriptSource } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { TsConfig } from '../workspace/tsconfig';
import type { Workspace } from '../workspace/workspace';
import { abridged, isDueToAbridging } from './abridge';
import type { Programs } from './programs';
import { impactOf } from './surface';

/** A workspace whose changes can be checked. */
export interface Checkable {
  readonly workspace: Workspace;
  readonly graph: ClassGraph;
  readonly programs: Programs;
  readonly progress: (message: string) => void;
}

export interface NewError {
  readonly path: string;
  readonly message: string;
}

/**
 * The sources that the changes could break, by tsconfig: the changed ones, those that import
 * one, and those that name a changed class, a subclass of it, or a member that it loses.
 */
export function filesToCheck(
  checkable: Checkable,
  changes: readonly FileChange[],
  classes: readonly ClassInfo[],
): Map<TsConfig | undefined, string[]> {
  const { graph, workspace } = checkable;
  const sources = changes.filter(({ path }) => isTypeScriptSource(path));
  const textAfter = new Map(sources.map(({ path, after }) => [path, after?.text ?? '']));
  const family = unique(classes.flatMap((info) => [info, ...graph.descendantsOf(info)]));
  const lost = unique(
    classes.flatMap(({ members, file }) =>
      [...members.keys()].filter((name) => textAfter.get(file.path)?.includes(name) === false),
    ),
  );
  const isReachedFromOutside = (file: TextFile): boolean =>
    lost.some(
      (name) =>
        file.text.includes(name) &&
        !file.text.includes(`this.${name}`) &&
        !file.text.includes(` ${name}(`),
    );
  const dependants = [
    ...workspace.sources.filter((file) =>
      workspace.ownImportsOf(file).some((path) => textAfter.has(path)),
    ),
    ...unique(family.map(({ name }) => name)).flatMap((name) => sourcesWithWord(graph, name)),
    ...unique(lost.flatMap((name) => sourcesWithWord(graph, name))).filter(isReachedFromOutside),
  ];
  const files = unique([...sources.flatMap(({ before }) => before ?? []), ...dependants]).filter(
    ({ path }) => textAfter.get(path) !== '',
  );
  const byConfig = new Map(
    [...groupBy(files, (file) => workspace.configOf(file))].map(([config, group]) => [
      config,
      group.map(({ path }) => path),
    ]),
  );
  const [firstGroup] = byConfig.values();
  firstGroup?.push(...sources.filter(({ before }) => !before).map(({ path }) => path));
  return byConfig;
}

/** The errors of `after` that `before` does not have. Lines move, so only the texts are compared. */
export function errorsGained(
  path: string,
  after: readonly ts.Diagnostic[],
  before: () => readonly ts.Diagnostic[],
  /** Those of code that has moved, which it takes along to each of its copies. */
  moved: () => readonly ts.Diagnostic[] = () => [],
): NewError[] {
  const errors = (diagnostics: readonly ts.Diagnostic[]): ts.Diagnostic[] =>
    diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  const textOf = ({ messageText }: ts.Diagnostic): string =>
    typeof messageText === 'string' ? messageText : messageText.messageText;
  if (!errors(after).length) return [];
  // The checker prints the members of a union in the order in which it first met them.
  const keyOf = (error: ts.Diagnostic): string =>
    `${error.code} ${textOf(error).split(/\W+/).sort().join()}`;
  const known = groupBy(errors(before()), keyOf);
  const anywhere = (error: ts.Diagnostic): string => textOf(error).replace(/'[^']*\//g, "'");
  const carried = new Set(errors(moved()).map(anywhere));
  return errors(after)
    .filter((error) => !known.get(keyOf(error))?.pop() && !carried.has(anywhere(error)))
    .map((error) => ({ path, message: textOf(error) }));
}

/** Type-checks the changes in memory. `origins` are the files that code has moved out of. */
export function typeErrorsGained(
  checkable: Checkable,
  changes: readonly FileChange[],
  classes: readonly ClassInfo[],
  origins: readonly string[] = [],
): NewError[] {
  const { graph, programs, workspace } = checkable;
  const changed = new Map(changes.map((change) => [change.path, change]));
  const impact = impactOf(graph, changes);
  const needsCheck = (path: string): boolean => {
    const file = changed.has(path) ? undefined : workspace.file(path);
    return !file || impact.mayBreak(file);
  };
  const checks = [...filesToCheck(checkable, changes, classes)].flatMap(([config, paths]) =>
    config
      ? paths.filter(needsCheck).map((path) => ({ path, config: programs.standInFor(config) }))
      : [],
  );
  return [...groupBy(checks, ({ config }) => config)].flatMap(([config, group]) => {
    const paths = group.map(({ path }) => path);
    const check = { checkable, config, origins };
    const quick = new Map(changed);
    for (const path of paths) {
      const before = changed.has(path) ? changed.get(path)?.before : workspace.file(path);
      const after = changed.get(path)?.after ?? before;
      const names = before && impact.namesFor(before);
      const short = names && after && abridged(before, after, names);
      if (short && short !== after) quick.set(path, { path, before, after: short });
    }
    const isAbridged = (path: string): boolean => quick.get(path) !== changed.get(path);
    const found = errorsIn(check, paths, [...quick.values()], (path, diagnostic) => {
      const before = isAbridged(path) ? quick.get(path)?.before : undefined;
      return !!before && isDueToAbridging(diagnostic, before, changed.get(path)?.after ?? before);
    });
    // Only the whole file can confirm an error.
    const doubtful = unique(found.map(({ path }) => path).filter(isAbridged));
    return [
      ...found.filter(({ path }) => !isAbridged(path)),
      ...(doubtful.length ? errorsIn(check, doubtful, changes) : []),
    ];
  });
}

interface Check {
  readonly checkable: Checkable;
  readonly config: TsConfig;
  readonly origins: readonly string[];
}

function errorsIn(
  { checkable: { programs, progress }, config, origins }: Check,
  paths: readonly string[],
  changes: readonly FileChange[],
  isIgnored: (path: string, diagnostic: ts.Diagnostic) => boolean = () => false,
): NewError[] {
  progress('Loading types');
  const after = programs.after(config, changes);
  return paths.flatMap((path, index) => {
    progress(`Type-checking file ${index + 1} of ${paths.length}`);
    try {
      return errorsGained(
        path,
        diagnose(after, path).filter((diagnostic) => !isIgnored(path, diagnostic)),
        () => diagnose(programs.before(config), path),
        () => origins.flatMap((origin) => diagnose(programs.before(config), origin)),
      );
    } catch (error) {
      if (!isTooDeep(error)) throw error;
      return [{ path, message: 'The code is nested too deeply for the compiler to check it.' }];
    }
  });
}

function diagnose(program: ts.Program, path: string): readonly ts.Diagnostic[] {
  const source = program.getSourceFile(path);
  return source
    ? [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
    : [];
}

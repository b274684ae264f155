import { type AngularDecorator, angularDecorator, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, isChosenBy } from '../../classes/class-info';
import { sourcesWithWord } from '../../classes/word-index';
import { enclosingFunction } from '../../syntax/nodes';
import { closure, compareText } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { UsageError } from '../../workspace/usage-error';
import type { Migration } from '../migration';

export function basesOfViews(graph: ClassGraph): ClassInfo[] {
  return basesOf(graph, isView);
}

/** The workspace's own classes that some kinds of decorated class extend, most extended first. */
export function basesOf(
  graph: ClassGraph,
  isWanted: (decorator: AngularDecorator | undefined) => boolean,
): ClassInfo[] {
  const views = sourcesWithWord(graph, 'extends')
    .filter(({ path }) => !isSpec(path))
    .flatMap(classesIn)
    .filter((info) => isWanted(angularDecorator(graph, info)));
  const parentOf = (info: ClassInfo): ClassInfo[] =>
    graph.linksOf(info).flatMap(({ parent }) => parent?.info ?? []);
  return [...closure(views.flatMap(parentOf), parentOf)]
    .filter((info) => info.isOwn && !info.isAmbient && !enclosingFunction(info.node))
    .sort(
      (a, b) =>
        graph.linksBelow(b).length - graph.linksBelow(a).length ||
        compareText(a.file.path + a.name, b.file.path + b.name),
    );
}

/** The shortest value of the option `base` that names a class. */
export function optionFor(graph: ClassGraph, info: ClassInfo, bases: readonly ClassInfo[]): string {
  const isShared = bases.some((other) => other !== info && other.name === info.name);
  return isShared ? `${graph.workspace.relative(info.file.path)}#${info.name}` : info.name;
}

export function findBase(
  graph: ClassGraph,
  option: string,
  bases = basesOfViews(graph),
  subclasses = 'component or directive',
): ClassInfo {
  const matches = bases.filter((info) => isChosenBy(info, option, graph.workspace.root));
  if (matches[0] && matches.length === 1) return matches[0];

  const candidates = (matches.length ? matches : bases)
    .map((info) => `\n  ${optionFor(graph, info, bases)}`)
    .join('');
  if (matches[0])
    throw new UsageError(`Several bases are named ${matches[0].name}. Name one of:${candidates}`);
  throw new UsageError(
    `No ${subclasses} extends a class ${option}. ${candidates ? `The bases are:${candidates}` : 'This workspace has no base.'}`,
  );
}

/** A command to copy, limited to the same files as this run. Options with no value are left out. */
export function commandLine(
  { workspace, setup: { project, path, exclude, bestEffort } }: Migration,
  schematic: string,
  options: Record<string, string | boolean | undefined>,
): string {
  const given = [
    ...Object.entries({ ...options, 'best-effort': bestEffort, project, path }),
    ...(exclude ?? []).map((glob) => ['exclude', glob] as const),
  ];
  return [
    workspace.generateCommand(schematic),
    ...given.flatMap(([name, value]) =>
      value ? [`--${name}`, ...(value === true ? [] : [shellWord(value)])] : [],
    ),
  ].join(' ');
}

function shellWord(value: string): string {
  return /^[\w,./-]+$/.test(value) ? value : `'${value.replaceAll("'", `'\\''`)}'`;
}

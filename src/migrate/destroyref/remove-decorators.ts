import ts from 'typescript';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import { isPublicApi } from '../../classes/public-api';
import { classExtending, referencesToClass } from '../../classes/references';
import { isSelf, selfUses } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import type { Verdict } from './decide';
import { untilDestroyedCalls, untilDestroyOptions } from './patterns/until-destroy';
import type { Resource } from './resource';

/** The `@UntilDestroy()` decorators that have nothing left to end. */
export function idleDecorators(
  migration: Migration,
  resources: readonly Resource[],
  verdicts: readonly Verdict[],
  isFailed: (info: ClassInfo) => boolean,
): ts.Decorator[] {
  const { graph, resolver } = migration;
  const decorated = sourcesWithWord(graph, 'UntilDestroy')
    .filter((file) => migration.mayEdit(file))
    .flatMap(classesIn);
  const calls = untilDestroyedCalls(graph);
  const targets = calls.flatMap(({ arguments: [target] }) =>
    target && !isSelf(target) ? [resolver.classesOf(target)] : [],
  );
  // An operator that is given an object of no known class may get any that leaves its own class.
  const mayBeTarget = (info: ClassInfo): boolean =>
    targets.includes(undefined) &&
    (selfUses(info).handedOut.some(({ parent }) => !calls.includes(parent as ts.CallExpression)) ||
      referencesToClass(graph, info).some(
        (node) =>
          !isSpec(fileOf(node).path) &&
          !classExtending(node) &&
          (ts.isPartOfTypeNode(node) || ts.isCallExpression(node.parent)),
      ));
  const inUse = new Set([
    ...targets.flatMap((classes) => classes ?? []),
    ...verdicts
      .filter(({ obstacle, resource }) => obstacle && resource.needsDecorator)
      .map(({ owner }) => owner),
    ...resources
      .filter(({ needsDecorator }) => needsDecorator)
      .flatMap(({ obstacles }) => obstacles.map(({ scope }) => scope)),
  ]);
  return decorated.flatMap((info) => {
    const options = untilDestroyOptions(graph, info);
    const decorator = untilDestroyDecorator(graph, info);
    if (!options || !decorator) return [];
    const relatives = graph.relativesOf(info);
    const scansFields = options.checkProperties || !!options.arrayName;
    const hasUnseenCode =
      graph.lineageOf(info).top.gap?.kind === 'unresolved' ||
      relatives.some((other) =>
        other.isOwn ? !!other.file.problem || isSpec(other.file.path) : scansFields,
      ) ||
      (info.isAbstract && isPublicApi(graph, info.node));
    return hasUnseenCode ||
      relatives.some((other) => inUse.has(other) || mayBeTarget(other) || isFailed(other))
      ? []
      : [decorator];
  });
}

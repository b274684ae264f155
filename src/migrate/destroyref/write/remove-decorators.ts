// Which `@UntilDestroy()` decorators have nothing left to end? One stays if any class of its
// hierarchy has a skipped site that needs it, may be passed to `untilDestroyed(other)`, or has code
// that cannot be analysed, or if its options are not literals.

import ts from 'typescript';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { untilDestroyDecorators } from '../../../classes/decorators';
import { isPublicApi } from '../../../classes/public-api';
import { classExtending, referencesToClass } from '../../../classes/references';
import { selfUses } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { asMethodCall, assignmentTo, withWrappers } from '../../../syntax/nodes';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { SiteVerdict } from '../checks/judge';
import { mayBeSubscription } from '../patterns/subscription-types';
import { isOwnInstance, untilDestroyedCalls, untilDestroyOptions } from '../patterns/until-destroy';
import type { Resource } from '../resource';

export function idleDecorators(
  migration: Migration,
  resources: readonly Resource[],
  verdicts: readonly SiteVerdict[],
  isFailed: (info: ClassInfo) => boolean,
): ts.Decorator[] {
  const { graph, resolver } = migration;
  const decorated = sourcesWithWord(graph, 'UntilDestroy')
    .filter((file) => migration.mayEdit(file))
    .flatMap(classesIn);
  const calls = untilDestroyedCalls(graph);
  const isOperator = new Set<ts.Node>(calls);
  const targets = calls.flatMap(({ arguments: [target] }) =>
    target && !isOwnInstance(target) ? [resolver.classesOf(target)] : [],
  );
  // `untilDestroyed(x)` with an `x` of unknown class may get any object that other code can refer to.
  const mayBeTarget = (info: ClassInfo): boolean =>
    targets.includes(undefined) &&
    (selfUses(info).handedOut.some(({ parent }) => !isOperator.has(parent)) ||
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
    if (!options.length || options.includes(undefined)) return [];
    const relatives = graph.hierarchyOf(info);
    const scansFields = options.some((each) => each?.checkProperties || each?.arrayName);
    const hasUnseenCode =
      graph.chainOf(info).top.gap?.kind === 'unresolved' ||
      relatives.some((other) =>
        other.isOwn ? !!other.file.problem || isSpec(other.file.path) : scansFields,
      ) ||
      (info.isAbstract && isPublicApi(graph, info.node));
    return hasUnseenCode ||
      (scansFields && relatives.some((other) => mayGainProperties(migration, other))) ||
      relatives.some((other) => inUse.has(other) || mayBeTarget(other) || isFailed(other))
      ? []
      : untilDestroyDecorators(graph, info);
  });
}

/** Whether a class may put a subscription into a property that it does not declare. */
function mayGainProperties(migration: Migration, info: ClassInfo): boolean {
  const chain = migration.graph.chainOf(info);
  const { all, handedOut } = selfUses(info);
  const places = [
    ...all.filter(({ name }) => !chain.find(name)).map(({ node }) => node),
    ...handedOut.map((self) => withWrappers(self).parent).filter(ts.isElementAccessExpression),
  ];
  return (
    places.some((place) => {
      const value = assignmentTo(place)?.right;
      return value && mayBeSubscription(migration, value);
    }) || handedOut.some((self) => asMethodCall(withWrappers(self).parent)?.name === 'assign')
  );
}

import type ts from 'typescript';
import { angularDecorator, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, isStaticCode } from '../../classes/self-uses';
import { propertyOf, propertyValue, stringValue } from '../../syntax/nodes';
import { isSpec } from '../../workspace/paths';
import { isLive } from '../calls/reachability';
import { isShortLived } from '../lifetimes/outlives';

/**
 * The short-lived classes whose instances run a piece of code: its own class first, then
 * subclasses.
 */
export function* shortLivedRunners(codebase: Codebase, node: ts.Node): Generator<InheritanceChain> {
  const { graph } = codebase;
  const owner = enclosingClass(node);
  if (!owner || !enclosingMember(node) || isStaticCode(node)) return;
  const runs = (link: InheritanceChain): boolean =>
    !isOnlyBase(graph, link.info) &&
    isShortLived(codebase, link.info) &&
    isLive(codebase, link, node);
  if (runs(graph.chainOf(owner))) yield graph.chainOf(owner);
  for (const link of graph.linksBelow(owner))
    if (!link.isAppliedMixin && !isSpec(link.info.file.path) && runs(link)) yield link;
}

/** A component or directive that has subclasses, and no selector or template of its own. */
function isOnlyBase(graph: ClassGraph, info: ClassInfo): boolean {
  const decorator = angularDecorator(graph, info);
  const hasNoView =
    decorator?.kind === 'Directive' ||
    !stringValue(
      propertyValue(decorator?.metadata, 'template') ??
        propertyValue(decorator?.metadata, 'templateUrl'),
    );
  return (
    isView(decorator) &&
    hasNoView &&
    !propertyOf(decorator?.metadata, 'selector') &&
    graph.linksBelow(info).length > 0
  );
}

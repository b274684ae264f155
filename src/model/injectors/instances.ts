import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { classExtending, referencesToClass } from '../../classes/references';
import { enclosingFunction, propertyOf } from '../../syntax/nodes';

/**
 * The class and its subclasses, without those that serve only as a base and are never instantiated.
 */
export function instancesOf(graph: ClassGraph, info: ClassInfo): InheritanceChain[] {
  return graph.chainsWith(info).filter((link) => {
    if (!graph.linksBelow(link.info).length) return true;
    const decorator = angularDecorator(graph, link.info);
    const isOnlyBase =
      decorator?.kind === 'Directive' && !propertyOf(decorator.metadata, 'selector');
    if (link.info.isAbstract || enclosingFunction(link.info.node)) return false;
    return (
      (!!decorator && !isOnlyBase) ||
      referencesToClass(graph, link.info).some(
        (node) =>
          !classExtending(node) && !ts.isExportSpecifier(node) && !ts.isPartOfTypeNode(node),
      )
    );
  });
}

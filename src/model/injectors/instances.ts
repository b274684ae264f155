import ts from 'typescript';
import { angularDecorator, memberToken, parameterToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { classExtending, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { enclosingFunction, propertyOf } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { injectorsCreating } from '../providers/provider-index';
import { instantiationsOf } from './manual-instantiation';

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

/**
 * The root services that an object injects, directly or through each other. They are all
 * constructed by the time it is.
 */
export const singletonsBehind = memoized(
  (codebase, instance: InheritanceChain): ReadonlySet<ClassInfo> => {
    const needed = closure([instance], (link) =>
      injectedBy(codebase, link).filter(({ info }) => isSingleton(codebase, info)),
    );
    return new Set([...needed].slice(1).map(({ info }) => info));
  },
);

const injectedBy = memoized(({ graph }, { classes }: InheritanceChain): InheritanceChain[] => {
  const own = classes.filter(({ isOwn }) => isOwn);
  const parameters = own.find((info) => info.constructorNode)?.constructorNode?.parameters ?? [];
  const fields = own.flatMap(({ members }) => [...members.values()]).filter((m) => m.initializer);
  return [
    ...parameters.map((parameter) => parameterToken(graph, parameter)),
    ...fields.map((member) => memberToken(graph, member)),
  ].flatMap((token) => (token && graph.classNamedBy(token)) ?? []);
});

/** Whether the root injector, and nothing else, creates it. */
function isSingleton(codebase: Codebase, info: ClassInfo): boolean {
  const [only, ...others] = injectorsCreating(codebase, info);
  return only?.kind === 'root' && !others.length && !instantiationsOf(codebase, info).length;
}

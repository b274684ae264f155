// Can a class call `inject()`, and is all of its code known? Angular must create it and each of its
// subclasses, every base must resolve, and no class of the hierarchy may have an unreadable file or
// a decorator that could depend on its members.
//   function make(type) { return new type(); } make(CartComponent)  // may be built with new

import { angularDecorator } from '../classes/angular';
import type { ClassInfo } from '../classes/class-info';
import { InheritanceChain } from '../classes/inheritance-chain';
import { instancesOf } from '../model/injectors/instances';
import {
  isInstantiatedManually,
  reshapingDecorator,
} from '../model/injectors/manual-instantiation';
import { enclosingFunction } from '../syntax/nodes';
import { isSpec } from '../workspace/paths';
import type { Migration } from './migration';
import type { Obstacle } from './outcome';

export function constructionObstacle(migration: Migration, info: ClassInfo): Obstacle | undefined {
  const { graph } = migration;
  for (const link of graph.chainsWith(info)) {
    const built = isInstantiatedManually(migration, link.info);
    if (built.is === 'yes') return { reason: 'built-with-new', node: built.node };
    if (built.is === 'unknown') return { reason: 'may-be-built-with-new', node: built.node };
    const { top } = link;
    if (top.gap?.kind === 'unresolved')
      return { reason: 'unresolved-base', node: top.info.baseExpression ?? top.info.nameNode };
  }
  for (const other of graph.hierarchyOf(info).filter(({ isOwn }) => isOwn)) {
    const decorator = reshapingDecorator(migration, other);
    if (decorator) return { reason: 'unknown-decorator', node: decorator };
    const { problem } = other.file;
    if (problem)
      return { reason: 'unreadable-file', node: other.nameNode, detail: problem.message };
  }
  // A spec that does not build its own subclass gives it to TestBed, which goes by the base's decorator.
  const isTestDouble = ({ info: subclass, classes }: InheritanceChain): boolean =>
    isSpec(subclass.file.path) && classes.some((base) => angularDecorator(graph, base));
  const plain = instancesOf(graph, info).find(
    (link) =>
      !link.info.isAbstract &&
      !angularDecorator(graph, link.info) &&
      !enclosingFunction(link.info.node) &&
      !isTestDouble(link),
  );
  const isUnused = !graph.hierarchyOf(info).some((other) => angularDecorator(graph, other));
  const undecorated = plain?.info ?? (isUnused ? info : undefined);
  return undecorated && { reason: 'not-angular', node: undecorated.nameNode };
}

// Can a class call `inject()`, and is all of its code known? Angular must create it and each of its
// subclasses, every base must resolve, and no class of the hierarchy may have an unreadable file or
// a decorator that could depend on its members.
//   function make(type) { return new type(); } make(CartComponent)  // may be built with new

import ts from 'typescript';
import { angularDecorator } from '../classes/angular';
import type { ClassInfo } from '../classes/class-info';
import { InheritanceChain } from '../classes/inheritance-chain';
import { instancesOf } from '../model/injectors/instances';
import {
  isInstantiatedManually,
  possibleInstantiationsOf,
  reshapingDecorators,
} from '../model/injectors/manual-instantiation';
import { enclosingFunction } from '../syntax/nodes';
import { isSpec } from '../workspace/paths';
import type { Migration } from './migration';
import type { Obstacle } from './outcome';

export function constructionObstacle(migration: Migration, info: ClassInfo): Obstacle | undefined {
  const [first] = constructionObstacles(migration, info);
  return first;
}

export function* constructionObstacles(migration: Migration, info: ClassInfo): Generator<Obstacle> {
  const { graph } = migration;
  for (const link of graph.chainsWith(info)) {
    const { is, node } = isInstantiatedManually(migration, link.info);
    if (is === 'yes') yield { reason: 'built-with-new', node };
    if (is === 'unknown') {
      const doubts = possibleInstantiationsOf(migration, link.info);
      yield { reason: 'may-be-built-with-new', node, doubts };
    }
    const { top } = link;
    if (top.gap?.kind === 'unresolved')
      yield { reason: 'unresolved-base', node: top.info.baseExpression ?? top.info.nameNode };
  }
  for (const other of graph.hierarchyOf(info).filter(({ isOwn }) => isOwn)) {
    for (const node of reshapingDecorators(migration, other))
      yield { reason: 'unknown-decorator', node, doubts: [declarationOf(migration, node)] };
    const { problem } = other.file;
    if (problem) yield { reason: 'unreadable-file', node: other.nameNode, detail: problem.message };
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
  if (undecorated) yield { reason: 'not-angular', node: undecorated.nameNode };
}

/** A decorator of the workspace is one cause, however many classes have it. */
function declarationOf({ resolver }: Migration, decorator: ts.Decorator): ts.Node {
  const { expression } = decorator;
  const name = ts.isCallExpression(expression) ? expression.expression : expression;
  const [declaration] = resolver.declarationsOf(name);
  return declaration?.kind === 'own' ? declaration.node : decorator;
}

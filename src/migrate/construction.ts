import ts from 'typescript';
import { angularDecorator } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import type { ClassInfo } from '../classes/class-info';
import { unknownDecorator } from '../classes/decorators';
import { referencesToClass } from '../classes/references';
import { enclosingFunction, findAll, withWrappers } from '../classes/syntax';
import { instancesOf } from '../model/lifetimes/instances';
import type { Migration } from './migration';
import type { Obstacle } from './outcome';

/** A place that builds the class with `new`, directly or in a function that it is handed to. */
function builtWithNew(graph: ClassGraph, info: ClassInfo): ts.Node | undefined {
  const builds = (node: ts.Node): boolean => {
    const outer = withWrappers(node);
    return ts.isNewExpression(outer.parent) && outer.parent.expression === outer;
  };
  const isBuiltByCallee = (node: ts.Node): boolean => {
    const { parent } = node;
    if (!ts.isCallExpression(parent)) return false;
    const callee = graph.functionNamedBy(parent.expression);
    const parameter =
      callee?.parameters[parent.arguments.indexOf(node as ts.Expression)]?.name.getText();
    const isReflect = parent.expression.getText() === 'Reflect.construct';
    return (
      isReflect ||
      (!!callee &&
        findAll(callee.body, ts.isIdentifier).some(
          (name) => name.text === parameter && builds(name),
        ))
    );
  };
  const found = [info.node, ...referencesToClass(graph, info)].find(
    (node) => builds(node) || isBuiltByCallee(node),
  );
  return found && withWrappers(found).parent;
}

/** Why a class may not call `inject()`, or why not all of its code is known. */
export function constructionObstacle({ graph }: Migration, info: ClassInfo): Obstacle | undefined {
  for (const link of graph.lineagesWith(info)) {
    const built = builtWithNew(graph, link.info);
    if (built) return { reason: 'built-with-new', node: built };
    const { top } = link;
    if (top.gap?.kind === 'unresolved')
      return { reason: 'unresolved-base', node: top.info.baseExpression ?? top.info.nameNode };
  }
  for (const other of graph.relativesOf(info).filter(({ isOwn }) => isOwn)) {
    const decorator = unknownDecorator(graph, other);
    if (decorator) return { reason: 'unknown-decorator', node: decorator };
    if (other.file.problem)
      return {
        reason: 'unreadable-file',
        node: other.nameNode,
        detail: other.file.problem.message,
      };
  }
  const plain = instancesOf(graph, info).find(
    (link) =>
      !link.info.isAbstract &&
      !angularDecorator(graph, link.info) &&
      !enclosingFunction(link.info.node),
  );
  const isUnused = !graph.relativesOf(info).some((other) => angularDecorator(graph, other));
  const stranger = plain?.info ?? (isUnused ? info : undefined);
  return stranger && { reason: 'not-angular', node: stranger.nameNode };
}

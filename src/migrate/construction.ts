import ts from 'typescript';
import { angularDecorator } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../classes/class-info';
import type { Lineage } from '../classes/lineage';
import { referencesAcross } from '../classes/references';
import {
  enclosingFunction,
  findAll,
  isInlineFunction,
  propertyOf,
  withWrappers,
} from '../classes/syntax';
import { unknownDecorator } from '../lifecycle/base-effect';
import { cached } from '../workspace/collections';
import type { Migration } from './migration';
import type { Obstacle } from './outcome';

const referencesByGraph = new WeakMap<ClassGraph, Map<ClassInfo, ts.Node[]>>();

export function referencesToClass(graph: ClassGraph, info: ClassInfo): readonly ts.Node[] {
  const known = cached(referencesByGraph, graph, () => new Map<ClassInfo, ts.Node[]>());
  return cached(known, info, () => referencesAcross(graph, info.node, info.name));
}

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

/** The class whose `extends` clause holds a node. */
export function classExtending(node: ts.Node): ClassInfo | undefined {
  const clause = ts.findAncestor(node, (ancestor) =>
    isInlineFunction(ancestor) || ts.isTypeReferenceNode(ancestor)
      ? 'quit'
      : ts.isHeritageClause(ancestor),
  );
  const info = clause && enclosingClass(clause);
  return info?.extendsClause === clause ? info : undefined;
}

/** The kinds of object that run the code of a class: itself and its descendants, as far as they are built. */
export function instancesOf(graph: ClassGraph, info: ClassInfo): Lineage[] {
  return graph.lineagesWith(info).filter((link) => {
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

import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../classes/class-info';
import { referencesAcross } from '../classes/references';
import { findAll, isInlineFunction, withWrappers } from '../classes/syntax';
import { cached } from '../workspace/collections';

const referencesByGraph = new WeakMap<ClassGraph, Map<ClassInfo, ts.Node[]>>();

export function referencesToClass(graph: ClassGraph, info: ClassInfo): readonly ts.Node[] {
  const known = cached(referencesByGraph, graph, () => new Map<ClassInfo, ts.Node[]>());
  return cached(known, info, () => referencesAcross(graph, info.node, info.name));
}

/** A place that builds the class with `new`, directly or in a function that it is handed to. */
export function builtWithNew(graph: ClassGraph, info: ClassInfo): ts.Node | undefined {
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

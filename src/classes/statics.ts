import ts from 'typescript';
import { findAll, isStatic } from '../syntax/nodes';
import { isWritten } from '../syntax/writes';
import type { ClassGraph } from './class-graph';
import type { ClassInfo } from './class-info';
import { referencesToClass } from './references';
import { enclosingMember } from './self-uses';

/** Each `Base.member` of a static member, and each `Subclass.member` that inherits it. */
export function staticUses(graph: ClassGraph, base: ClassInfo): ts.PropertyAccessExpression[] {
  return (base.statics.size ? [base, ...graph.descendantsOf(base)] : []).flatMap((info) =>
    referencesToClass(graph, info)
      .map(({ parent }) => parent)
      .filter(ts.isPropertyAccessExpression)
      .filter(
        ({ name }) =>
          graph.chainOf(info).classes.find((above) => above.statics.has(name.text)) === base,
      ),
  );
}

/** Whether a reference is the `Base` of `Base.member`. */
export function isStaticUse(base: ClassInfo, { parent }: ts.Node): boolean {
  return ts.isPropertyAccessExpression(parent) && base.statics.has(parent.name.text);
}

/**
 * The code that depends on which class of a hierarchy is meant: `new.target`, a static `this`, or a
 * static member that is assigned through a subclass.
 */
export function usesOfOwnClass(graph: ClassGraph, base: ClassInfo): ts.Node[] {
  const isOwnClass = (node: ts.Node): node is ts.Node => {
    if (ts.isMetaProperty(node)) return node.keywordToken === ts.SyntaxKind.NewKeyword;
    const host = node.kind === ts.SyntaxKind.ThisKeyword ? enclosingMember(node) : undefined;
    if (!host || !isStatic(host)) return false;
    return !isStaticUse(base, node) || isWritten(node.parent);
  };
  return [
    ...findAll(base.node, isOwnClass),
    ...staticUses(graph, base).filter(
      (use) => isWritten(use) && graph.classNamedBy(use.expression)?.info !== base,
    ),
  ];
}

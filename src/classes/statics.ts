import ts from 'typescript';
import { findAll, hasModifier, nameText } from '../syntax/nodes';
import { isWritten } from '../syntax/writes';
import { cached } from '../workspace/collections';
import type { ClassGraph } from './class-graph';
import { type ClassInfo, Member } from './class-info';
import { referencesToClass } from './references';
import { enclosingMember } from './self-uses';

const staticsByClass = new WeakMap<ClassInfo, Map<string, Member>>();

export function staticsOf(info: ClassInfo): ReadonlyMap<string, Member> {
  return cached(staticsByClass, info, () => {
    const statics = new Map<string, Member>();
    for (const node of info.node.members) {
      const name = nameText(node.name);
      const isMember =
        ts.isMethodDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isAccessor(node);
      if (!isMember || name === undefined || !hasModifier(node, ts.SyntaxKind.StaticKeyword))
        continue;
      if (statics.has(name)) statics.get(name)?.nodes.push(node);
      else statics.set(name, new Member(info, name, node));
    }
    return statics;
  });
}

/** Each `Base.member` of a static member, and each `Subclass.member` that inherits it. */
export function staticUses(graph: ClassGraph, base: ClassInfo): ts.PropertyAccessExpression[] {
  return (staticsOf(base).size ? [base, ...graph.descendantsOf(base)] : []).flatMap((info) =>
    referencesToClass(graph, info)
      .map(({ parent }) => parent)
      .filter(ts.isPropertyAccessExpression)
      .filter(
        ({ name }) =>
          graph.chainOf(info).classes.find((above) => staticsOf(above).has(name.text)) === base,
      ),
  );
}

/** Whether a reference is the `Base` of `Base.member`. */
export function isStaticUse(base: ClassInfo, { parent }: ts.Node): boolean {
  return ts.isPropertyAccessExpression(parent) && staticsOf(base).has(parent.name.text);
}

/**
 * The code that depends on which class of a hierarchy is meant: `new.target`, a static `this`, or a
 * static member that is assigned through a subclass.
 */
export function usesOfOwnClass(graph: ClassGraph, base: ClassInfo): ts.Node[] {
  const isOwnClass = (node: ts.Node): node is ts.Node => {
    if (ts.isMetaProperty(node)) return node.keywordToken === ts.SyntaxKind.NewKeyword;
    const host = node.kind === ts.SyntaxKind.ThisKeyword ? enclosingMember(node) : undefined;
    if (!host || !hasModifier(host, ts.SyntaxKind.StaticKeyword)) return false;
    return !isStaticUse(base, node) || isWritten(node.parent);
  };
  return [
    ...findAll(base.node, isOwnClass),
    ...staticUses(graph, base).filter(
      (use) => isWritten(use) && graph.classNamedBy(use.expression)?.info !== base,
    ),
  ];
}

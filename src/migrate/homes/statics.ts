import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, Member } from '../../classes/class-info';
import { referencesToClass } from '../../classes/references';
import { hasModifier, modifierOf, nameText } from '../../classes/syntax';
import type { FileEditor } from '../../edit/file-editor';
import { cached } from '../../workspace/collections';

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

/** Each `Base.member` of a static member, and each `Heir.member` that inherits it. */
export function staticUses(graph: ClassGraph, base: ClassInfo): ts.PropertyAccessExpression[] {
  return (staticsOf(base).size ? [base, ...graph.descendantsOf(base)] : []).flatMap((info) =>
    referencesToClass(graph, info)
      .map(({ parent }) => parent)
      .filter(ts.isPropertyAccessExpression)
      .filter(
        ({ name }) =>
          graph.lineageOf(info).classes.find((above) => staticsOf(above).has(name.text)) === base,
      ),
  );
}

/** Whether a reference is the `Base` of `Base.member`. */
export function isStaticUse(base: ClassInfo, { parent }: ts.Node): boolean {
  return ts.isPropertyAccessExpression(parent) && staticsOf(base).has(parent.name.text);
}

export function makePublic(editor: FileEditor, { nodes }: Member): void {
  for (const node of nodes) {
    const hidden =
      modifierOf(node, ts.SyntaxKind.ProtectedKeyword) ??
      modifierOf(node, ts.SyntaxKind.PrivateKeyword);
    // A parameter needs some modifier to be a property.
    if (hidden && ts.isParameter(node) && !modifierOf(node, ts.SyntaxKind.ReadonlyKeyword))
      editor.replace(hidden, 'public');
    else editor.removeModifier(hidden);
  }
}

import ts from 'typescript';
import { exportsOf } from '../syntax/exports';
import { importedBy } from '../syntax/imports';
import {
  asSelection,
  findAll,
  isInlineFunction,
  isStatic,
  nameText,
  stringValue,
} from '../syntax/nodes';
import { isReference } from '../syntax/scope';
import { isWritten } from '../syntax/writes';
import { append, cached, closure, unique } from '../workspace/collections';
import { isSpec } from '../workspace/paths';
import { fileOf, type TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { classesIn, type ClassInfo, enclosingClass } from './class-info';
import { memoized } from './memo';
import { enclosingMember } from './self-uses';
import { nodesWithWord, sourcesWithWord } from './word-index';

// Finds the places in the workspace that name a class or function, through imports and aliases.

/** A file that lacks the name is not parsed. */
export const identifiersNamed = memoized((file: TextFile, name: string): readonly ts.Identifier[] =>
  nodesWithWord(file, name)
    .filter(ts.isIdentifier)
    .filter(({ text }) => text === name),
);

/** Whether a file refers to a class, and not just to another of the same name. */
export function namesClass(graph: ClassGraph, file: TextFile, info: ClassInfo): boolean {
  return identifiersNamed(file, info.name).some(
    (node) =>
      node !== info.nameNode &&
      graph.classNamedBy(ts.isImportSpecifier(node.parent) ? node.parent : node)?.info === info,
  );
}

export function importersOf({ workspace }: ClassGraph, file: TextFile): TextFile[] {
  const importers = cached(importersByPath, workspace.sources, () => {
    const byPath = new Map<string, TextFile[]>();
    for (const source of workspace.sources)
      for (const path of new Set(workspace.ownImportsOf(source))) append(byPath, path, source);
    return byPath;
  });
  return [...(importers.get(file.path) ?? [])];
}

const importersByPath = new WeakMap<readonly TextFile[], Map<string, TextFile[]>>();

/**
 * Every place in the workspace that names a declaration, under any alias: an expression, a type's
 * name, or an export specifier. Imports and the declaration itself are left out.
 */
export function referencesAcross(
  graph: ClassGraph,
  target: ts.Node,
  name: string,
  isTarget = (node: ts.Node): boolean => graph.declarationNamedBy(node) === target,
): ts.Node[] {
  const file = fileOf(target);
  const defaultNames = (exportsOf(file.ast).named.has('default') ? importersOf(graph, file) : [])
    .flatMap(({ ast }) => findAll(ast, ts.isIdentifier))
    .filter(({ parent }) => importedBy(parent)?.name === 'default');
  const found = new Set<ts.Node>();
  closure([name, ...defaultNames.map(({ text }) => text)], (alias) =>
    sourcesWithWord(graph, alias)
      .flatMap((source) => identifiersNamed(source, alias))
      .flatMap((identifier) => {
        const { parent } = identifier;
        if (ts.isImportSpecifier(parent)) return parent.name.text;
        const isPart = ts.isExportSpecifier(parent) || !isReference(identifier);
        const isUse = !isPart || ts.isExportSpecifier(parent) || asSelection(parent);
        const node = isPart ? parent : identifier;
        if (isUse && isTarget(node)) found.add(node);
        const holder = ts.isExportSpecifier(node)
          ? node
          : found.has(node) && ts.isVariableDeclaration(node.parent) && node.parent;
        return (holder && nameText(holder.name)) || [];
      }),
  );
  return [...found];
}

/** The `export * from` statements that pass a file on. */
export function starExportsOf(graph: ClassGraph, file: TextFile): ts.ExportDeclaration[] {
  return importersOf(graph, file)
    .flatMap(({ ast }) => ast.statements.filter(ts.isExportDeclaration))
    .filter(
      (node) =>
        !node.exportClause &&
        graph.workspace.resolve(stringValue(node.moduleSpecifier) ?? '', fileOf(node)) ===
          file.path,
    );
}

export const referencesToClass = memoized(
  (graph: ClassGraph, info: ClassInfo): readonly ts.Node[] =>
    referencesAcross(graph, info.node, info.name),
);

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

/** Each identifier with a name, in all sources but specs. */
export function identifiersInApplication(graph: ClassGraph, name: string): ts.Node[] {
  return sourcesWithWord(graph, name)
    .filter(({ path }) => !isSpec(path))
    .flatMap((file) => identifiersNamed(file, name));
}

/** The nodes that hold any of some words, in all sources but specs. */
export function nodesInApplication(graph: ClassGraph, names: readonly string[]): ts.Node[] {
  return unique(
    names.flatMap((name) =>
      sourcesWithWord(graph, name).flatMap((file) =>
        isSpec(file.path) ? [] : nodesWithWord(file, name),
      ),
    ),
  );
}

/** The classes of the application's files in which any of some words occurs. */
export function classesWithWords(graph: ClassGraph, names: readonly string[]): ClassInfo[] {
  return unique(names.flatMap((word) => sourcesWithWord(graph, word)))
    .filter(({ path }) => !isSpec(path))
    .flatMap(classesIn);
}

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

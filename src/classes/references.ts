import ts from 'typescript';
import { exportsOf } from '../syntax/exports';
import { findAll, isInlineFunction, stringValue } from '../syntax/nodes';
import { isReference } from '../syntax/scope';
import { append, cached, unique } from '../workspace/collections';
import { isSpec } from '../workspace/paths';
import { fileOf, type TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { classesIn, type ClassInfo, enclosingClass } from './class-info';
import { memoized } from './memo';
import { sourcesWithWord, walkToWord } from './word-index';

// Finds the places in the workspace that name a class or function, through imports and aliases.

/** A file that lacks the name is not parsed. */
export const identifiersNamed = memoized(
  (file: TextFile, name: string): readonly ts.Identifier[] => {
    const found: ts.Identifier[] = [];
    walkToWord(file, name, (node) => {
      if (ts.isIdentifier(node) && node.text === name) found.push(node);
    });
    return found;
  },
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
 * Every place in the workspace that names a class or function, under any alias: an expression,
 * a type's name, or an export specifier. Imports and the declaration itself are left out.
 */
export function referencesAcross(graph: ClassGraph, target: ts.Node, name: string): ts.Node[] {
  const names = new Set([name]);
  const found = new Set<ts.Node>();
  const isTarget = (node: ts.Node): boolean => graph.declarationNamedBy(node) === target;

  const file = fileOf(target);
  for (const importer of exportsOf(file.ast).named.has('default') ? importersOf(graph, file) : []) {
    for (const node of findAll(
      importer.ast,
      (part) => ts.isImportClause(part) || ts.isImportSpecifier(part) || ts.isExportSpecifier(part),
    )) {
      if (node.name && isTarget(node)) names.add(node.name.text);
    }
  }
  for (const alias of names) {
    for (const identifier of sourcesWithWord(graph, alias).flatMap((source) =>
      identifiersNamed(source, alias),
    )) {
      const { parent } = identifier;
      const isSelected =
        (ts.isPropertyAccessExpression(parent) && parent.name === identifier) ||
        (ts.isQualifiedName(parent) && parent.right === identifier);
      const isSpecifier = ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent);
      const node = isSelected || isSpecifier ? parent : identifier;
      if ((node === identifier && !isReference(identifier)) || !isTarget(node)) continue;
      if (isSpecifier) names.add(parent.name.text);
      if (ts.isVariableDeclaration(node.parent) && ts.isIdentifier(node.parent.name))
        names.add(node.parent.name.text);
      if (!ts.isImportSpecifier(node)) found.add(node);
    }
  }
  return [...found];
}

/** The `export * from` statements that pass a file on. */
export function starExportsOf({ workspace }: ClassGraph, file: TextFile): ts.ExportDeclaration[] {
  return workspace.sources
    .filter(({ text }) => /\bexport\s*\*/.test(text))
    .flatMap(({ ast }) => ast.statements.filter(ts.isExportDeclaration))
    .filter(
      (node) =>
        !node.exportClause &&
        workspace.resolve(stringValue(node.moduleSpecifier) ?? '', fileOf(node)) === file.path,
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

/** The classes of the application's files in which any of some words occurs. */
export function classesWithWords(graph: ClassGraph, names: readonly string[]): ClassInfo[] {
  return unique(names.flatMap((word) => sourcesWithWord(graph, word)))
    .filter(({ path }) => !isSpec(path))
    .flatMap(classesIn);
}

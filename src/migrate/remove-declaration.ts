import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import { identifiersNamed, importersOf, starExportsOf } from '../classes/references';
import { sourcesWithWord } from '../classes/word-index';
import type { ChangeSet } from '../edit/change-set';
import { ALL_COMMENTS } from '../edit/file-editor';
import { insertion } from '../edit/text-edit';
import { ANGULAR_CORE } from '../known/packages';
import { importedBy } from '../syntax/imports';
import { asMethodCall, contains, hasModifier, nameText, withWrappers } from '../syntax/nodes';
import { declaredIn, isReference, referencesTo } from '../syntax/scope';
import { unique } from '../workspace/collections';
import { readText } from '../workspace/json';
import { fileOf, type TextFile } from '../workspace/text-file';
import type { Migration } from './migration';

/** Whether a reference only lists a class: in a barrel, an NgModule or a testing module. */
export function isListing(graph: ClassGraph, reference: ts.Node): boolean {
  if (ts.isExportSpecifier(reference) || ts.isExportAssignment(reference.parent)) return true;
  return (
    ts.isArrayLiteralExpression(reference.parent) &&
    isModuleList(graph, reference.parent, new Set())
  );
}

/** Whether an array is only used as `declarations`, `exports` or `imports`, also when spread or named. */
function isModuleList(graph: ClassGraph, list: ts.Node, seen: Set<ts.Node>): boolean {
  const { parent } = withWrappers(list);
  if (ts.isSpreadElement(parent) || ts.isArrayLiteralExpression(parent))
    return isModuleList(graph, parent, seen);
  if (ts.isVariableDeclaration(parent) && !seen.has(parent)) {
    const isExported = hasModifier(parent.parent.parent, ts.SyntaxKind.ExportKeyword);
    const uses = isExported
      ? sourcesWithWord(graph, parent.name.getText())
          .flatMap((file) => identifiersNamed(file, parent.name.getText()))
          .filter(isReference)
      : referencesTo(parent);
    return uses.every((use) => isModuleList(graph, use, new Set(seen).add(parent)));
  }
  if (!ts.isPropertyAssignment(parent) && !ts.isShorthandPropertyAssignment(parent)) return false;
  const call = parent.parent.parent;
  return (
    ['declarations', 'exports', 'imports'].includes(nameText(parent.name) ?? '') &&
    ts.isCallExpression(call) &&
    (!!graph.packageExport(call.expression, ANGULAR_CORE, ['NgModule', 'Component']) ||
      asMethodCall(call)?.name === 'configureTestingModule')
  );
}

function removeListing(changes: ChangeSet, reference: ts.Node): void {
  const editor = changes.editor(reference);
  if (ts.isExportAssignment(reference.parent)) return editor.remove(reference.parent);
  editor.removeItem(reference);
  const list = reference.parent;
  const variable =
    ts.isArrayLiteralExpression(list) && list.elements.length === 1 ? list.parent : undefined;
  // An empty array has no type to infer.
  if (variable && ts.isVariableDeclaration(variable) && !variable.type)
    editor.add(insertion(variable.name.end, ': never[]'));
  if (ts.isNamedExports(list) && list.elements.every((element) => editor.isRemoved(element)))
    editor.remove(list.parent);
}

/** The top-level statement that declares a class or function and nothing else. */
export function statementDeclaring(node: ts.Node): ts.Statement | undefined {
  if (ts.isSourceFile(node.parent)) return node as ts.Statement;
  const list = ts.isVariableDeclaration(node.parent) ? node.parent.parent : undefined;
  const isAlone = list && ts.isVariableDeclarationList(list) && list.declarations.length === 1;
  return isAlone && ts.isVariableStatement(list.parent) && ts.isSourceFile(list.parent.parent)
    ? list.parent
    : undefined;
}

/** The local names under which files import what a statement declares, or its whole module, whether they use them or not. */
export function importsOf(
  graph: ClassGraph,
  statement: ts.Node,
  listings: readonly ts.Node[],
): ts.Identifier[] {
  const file = fileOf(statement);
  const names = [
    ...[...declaredIn(file.ast)].flatMap(([name, node]) =>
      contains(statement, node) ? [name] : [],
    ),
    ...listings.filter(ts.isExportSpecifier).map(({ name }) => name.text),
  ];
  const bringsIt = (node: ts.Node): boolean =>
    ts.isNamespaceImport(node)
      ? graph.workspace.resolve(importedBy(node)?.specifier ?? '', fileOf(node)) === file.path
      : contains(statement, graph.declarationNamedBy(node) ?? node);
  return unique([
    ...importersOf(graph, file),
    ...names.flatMap((name) => sourcesWithWord(graph, name)),
  ])
    .flatMap(({ ast }) => [...declaredIn(ast).values()])
    .filter(
      (node) => ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node),
    )
    .flatMap((node) => (node.name && bringsIt(node) ? [node.name] : []));
}

/** Removes a top-level statement and its listings, and deletes the files that this empties. */
export function removeDeclaration(
  migration: Migration,
  changes: ChangeSet,
  statement: ts.Statement,
  listings: readonly ts.Node[],
): void {
  changes.editor(statement).remove(statement, ALL_COMMENTS);
  listings.forEach((reference) => removeListing(changes, reference));
  for (const name of importsOf(migration.graph, statement, listings))
    if (migration.mayEdit(fileOf(name))) changes.editor(name).dropImport(name.text);
  for (const file of new Set([statement, ...listings].map(fileOf)))
    deleteIfEmpty(migration, changes, file);
}

function deleteIfEmpty(migration: Migration, changes: ChangeSet, file: TextFile): void {
  const { graph, workspace } = migration;
  const isPlainImport = (node: ts.Node): boolean =>
    ts.isImportDeclaration(node) && !!node.importClause;
  if (
    changes.isRemoved(file.ast) ||
    changes.isKept(file) ||
    !file.ast.statements.every((node) => isPlainImport(node) || changes.isRemoved(node))
  )
    return;

  const isNamedByConfig =
    workspace.libraries.some((entry) => entry.file === file.path) ||
    workspace.configs.some(({ path }) =>
      readText(workspace.fs, path)?.includes(file.path.split('/').slice(-2).join('/')),
    );
  if (
    isNamedByConfig ||
    !importersOf(graph, file).every((importer) => migration.mayEdit(importer))
  ) {
    const editor = changes.editor(file);
    return editor.add(insertion(file.text.length, `export {}${editor.style.semicolon}\n`));
  }
  changes.delete(file);
  for (const star of starExportsOf(graph, file)) {
    changes.editor(star).remove(star);
    deleteIfEmpty(migration, changes, fileOf(star));
  }
}

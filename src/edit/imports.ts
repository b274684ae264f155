import ts from 'typescript';
import { type Imported, importedBy } from '../syntax/imports';
import { findAll, stringValue } from '../syntax/nodes';
import { declaredIn, isReference } from '../syntax/scope';
import { groupBy } from '../workspace/collections';
import { isRelative } from '../workspace/module-resolver';
import type { TextFile } from '../workspace/text-file';
import { type FileStyle, newlineAt, styleOf } from './file-style';
import { appendItems, endWithComment, insertBefore, insertItemBefore } from './insert';
import { deleteListItems, deleteTidily } from './removal';
import { applyEdits, deletion, insertion, type Range, type TextEdit } from './text-edit';

export interface WantedImport extends Imported {
  readonly local: string;
}

/** How a file already refers to an export as a value, if it can. */
export function existingImport(file: TextFile, { specifier, name }: Imported): string | undefined {
  const bindings = [...declaredIn(file.ast)].flatMap(([local, node]) => {
    const imported = importedBy(node);
    return imported?.specifier === specifier && !ts.isTypeOnlyImportDeclaration(node)
      ? [{ local, ...imported }]
      : [];
  });
  const namespace = bindings.find((binding) => binding.name === '*');
  return (
    bindings.find((binding) => binding.name === name)?.local ??
    (namespace && `${namespace.local}.${name}`)
  );
}

function referencedNames(root: ts.Node): Set<string> {
  const isUse = (node: ts.Identifier): boolean =>
    isReference(node) && !ts.isImportClause(node.parent);
  const uses = findAll(root, ts.isIdentifier).filter(isUse);
  return new Set(uses.map(({ text }) => text));
}

/** Adds the wanted imports, and removes those whose last use an edit took away. A module with an effect is still loaded. */
export function updateImports(
  before: TextFile,
  editedText: string,
  wanted: readonly WantedImport[],
  hasEffect: (specifier: string) => boolean,
  dropped: readonly string[],
): string {
  const edited = before.withText(editedText);
  const used = referencedNames(edited.ast);
  const dead = new Set(
    [...referencedNames(before.ast), ...dropped].filter((name) => !used.has(name)),
  );
  const needed = wanted.filter(({ local }) => used.has(local));
  const text = applyEdits(editedText, addImports(edited, needed, dead, styleOf(before)));
  return dead.size ? applyEdits(text, removeImports(before.withText(text), dead, hasEffect)) : text;
}

/** For a file that is made from part of another. */
export function withoutUnusedImports(file: TextFile): TextFile {
  const used = referencedNames(file.ast);
  const dead = new Set([...declaredIn(file.ast).keys()].filter((name) => !used.has(name)));
  return file.withText(applyEdits(file.text, removeImports(file, dead)));
}

function importStatements(wanted: readonly WantedImport[], style: FileStyle): string[] {
  const { quote, semicolon, bracePadding } = style;
  return [...groupBy(wanted, ({ specifier }) => specifier)].flatMap(([specifier, group]) => {
    const isNamed = ({ name }: WantedImport): boolean => name !== '*' && name !== 'default';
    const named = group
      .filter(isNamed)
      .sort((a, b) => compareNames(a.name, b.name))
      .map(specifierText);
    return [
      ...group
        .filter((entry) => !isNamed(entry))
        .map(({ name, local }) => (name === '*' ? `* as ${local}` : local)),
      ...(named.length ? [`{${bracePadding}${named.join(', ')}${bracePadding}}`] : []),
    ].map((clause) => `import ${clause} from ${stringLiteral(specifier, quote)}${semicolon}`);
  });
}

/** A string as code, in the given quotes. */
export function stringLiteral(value: string, quote: string): string {
  const escaped = JSON.stringify(value).slice(1, -1);
  const body = quote === '"' ? escaped : escaped.replaceAll('\\"', '"').replaceAll("'", "\\'");
  return quote + body + quote;
}

function specifierText({ name, local }: WantedImport): string {
  return name === local ? name : `${name} as ${local}`;
}

function compareNames(a: string, b: string): number {
  return a.localeCompare(b, 'en', { sensitivity: 'base' });
}

export function addImports(
  file: TextFile,
  wanted: readonly WantedImport[],
  dead: ReadonlySet<string>,
  style: FileStyle,
): TextEdit[] {
  const declarations = file.ast.statements.filter(ts.isImportDeclaration);
  const moduleOf = (declaration: ts.ImportDeclaration): string =>
    stringValue(declaration.moduleSpecifier) ?? '';
  return [...groupBy(wanted, ({ specifier }) => specifier)].flatMap(([specifier, group]) => {
    const list = declarations
      .filter(
        (declaration) =>
          moduleOf(declaration) === specifier &&
          !ts.isTypeOnlyImportDeclaration(declaration.importClause ?? declaration),
      )
      .map(({ importClause }) => importClause?.namedBindings)
      .find(
        (bindings): bindings is ts.NamedImports =>
          !!bindings && ts.isNamedImports(bindings) && bindings.elements.length > 0,
      );
    if (list) return addToList(list, group);

    const code = importStatements(group, style).join('\n');
    const anchor =
      declarations.findLast((declaration) => specifier.startsWith(`${moduleOf(declaration)}/`)) ??
      declarations.findLast(
        (declaration) =>
          !/^(@angular|rxjs)/.test(moduleOf(declaration)) &&
          findAll(declaration, ts.isIdentifier).some(({ text }) => dead.has(text)),
      ) ??
      declarations.findLast(
        (declaration) => isRelative(specifier) || !isRelative(moduleOf(declaration)),
      ) ??
      declarations.at(-1);
    if (anchor) return [insertion(endWithComment(anchor), newlineAt(file.text, anchor.end) + code)];
    const [first] = file.ast.statements;
    return [first ? insertBefore(first, `${code}\n`) : insertion(0, code)];
  });
}

/** Each name goes before the first that sorts after it, which keeps a sorted list sorted. */
function addToList(list: ts.NamedImports, wanted: readonly WantedImport[]): TextEdit[] {
  const names = list.elements.map((element) => (element.propertyName ?? element.name).text);
  const byCodeUnit = (a: string, b: string): number => (a < b ? -1 : 1);
  const isSortedBy = (compare: typeof compareNames): boolean =>
    names.every((name, index) => !index || compare(names[index - 1] ?? '', name) <= 0);
  const compare = !isSortedBy(compareNames) && isSortedBy(byCodeUnit) ? byCodeUnit : compareNames;
  const sorted = [...wanted].sort((a, b) => compare(a.name, b.name));
  const successorOf = ({ name }: WantedImport): ts.Node | undefined =>
    list.elements[names.findIndex((other) => compare(name, other) < 0)];
  return [...groupBy(sorted, successorOf)].flatMap(([successor, group]) => {
    const codes = group.map(specifierText);
    if (successor) return codes.map((code) => insertItemBefore(successor, code));
    return appendItems(list, list.elements, codes);
  });
}

function removeImports(
  file: TextFile,
  dead: ReadonlySet<string>,
  hasEffect: (specifier: string) => boolean = () => false,
): TextEdit[] {
  const edits: TextEdit[] = [];
  const statements: Range[] = [];
  for (const declaration of file.ast.statements.filter(ts.isImportDeclaration)) {
    const { name, namedBindings: bindings } = declaration.importClause ?? {};
    const items = !bindings
      ? []
      : ts.isNamedImports(bindings)
        ? [...bindings.elements]
        : [bindings];
    const deadItems = new Set(items.filter((item) => dead.has(item.name.text)));
    const isDefaultDead = !!name && dead.has(name.text);
    if (!deadItems.size && !isDefaultDead) continue;

    if (deadItems.size === items.length && (!name || isDefaultDead)) {
      const { importClause: clause, moduleSpecifier: module } = declaration;
      if (clause && !ts.isTypeOnlyImportDeclaration(clause) && hasEffect(stringValue(module) ?? ''))
        edits.push(deletion(clause.getStart(), module.getStart()));
      else statements.push({ start: declaration.getStart(), end: declaration.end });
    } else if (name && bindings && deadItems.size === items.length)
      edits.push(deletion(name.end, bindings.end));
    else if (bindings) {
      if (isDefaultDead) edits.push(deletion(name.getStart(), bindings.getStart()));
      if (ts.isNamedImports(bindings))
        edits.push(...deleteListItems(file.text, bindings.elements, deadItems));
    }
  }
  return [...edits, ...deleteTidily(file.text, statements)];
}

import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { identifiersNamed } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { ALL_COMMENTS, FileEditor } from '../../../edit/file-editor';
import { newlineAt, styleOf } from '../../../edit/file-style';
import { stringLiteral, withoutUnusedImports } from '../../../edit/imports';
import { endWithComment, startWithComments } from '../../../edit/insert';
import { applyEdits, deletion, insertion, replacement } from '../../../edit/text-edit';
import { exportsOf } from '../../../syntax/exports';
import { importedBy } from '../../../syntax/imports';
import { contains, findAll, nameText } from '../../../syntax/nodes';
import {
  declarationOf,
  declaredIn,
  isReference,
  lookUp,
  referencesTo,
} from '../../../syntax/scope';
import { closure, unique } from '../../../workspace/collections';
import { isRelative } from '../../../workspace/module-resolver';
import { directoryOf, relativePath, resolvePath } from '../../../workspace/paths';
import { fileOf, TextFile } from '../../../workspace/text-file';
import type { Workspace } from '../../../workspace/workspace';
import { relativeSpecifier } from './specifiers';

/** Turns the base's text, in `draft`, into that of a target. `importer` is the file that it ends up in. */
export type Shaper = (draft: FileEditor, importer: FileEditor) => void;

export interface Extraction {
  readonly base: ClassInfo;
  /** The code of each target. */
  readonly targets: readonly (readonly ts.Node[])[];
  /** The code of the base that goes to none of them, and is not deleted. */
  readonly rest: readonly ts.Node[];
  /** The code of the targets that the base's file will use. */
  readonly importedBack: readonly ts.Node[];
  /** The targets need what can only be had in the base's file. */
  readonly mustStay: boolean;
}

/** Whether a name at the top of a file means something else in a part of it. No import could rename it there. */
export function isHiddenInItsFile(name: ts.Identifier): boolean {
  return identifiersNamed(fileOf(name), name.text).some(
    (other) => lookUp(name.text, other) !== declarationOf(name),
  );
}

export function topStatementOf(node: ts.Node): ts.Statement {
  return (ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent)) ?? node) as ts.Statement;
}

/** The declaration at the top of its file, perhaps an import, that an identifier refers to. */
export function topDeclarationOf(name: ts.Identifier): ts.Node | undefined {
  const declaration = isReference(name) ? declarationOf(name) : undefined;
  return declaration === declaredIn(name.getSourceFile()).get(name.text) ? declaration : undefined;
}

/** The statements of the same file, other than imports, that some code refers to. */
export function siblingsUsedBy(code: ts.Node): ts.Statement[] {
  return findAll(code, ts.isIdentifier)
    .flatMap((name) => topDeclarationOf(name) ?? [])
    .map(topStatementOf)
    .filter((statement) => !ts.isImportDeclaration(statement));
}

/** The exported name of each declaration of a file that has one. */
export function exportedNames(file: TextFile): Map<ts.Node, string> {
  return new Map(
    [...exportsOf(file.ast).named].flatMap(([name, entry]): [ts.Node, string][] =>
      'node' in entry
        ? [[(ts.isIdentifier(entry.node) && declarationOf(entry.node)) || entry.node, name]]
        : [],
    ),
  );
}

function isType(node: ts.Node): node is ts.InterfaceDeclaration | ts.TypeAliasDeclaration {
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

/** Whether a type stands at the top of a file, and only one class there uses it. */
export function isPrivateTo(user: ts.Node, declaration: ts.Node): boolean {
  return (
    isType(declaration) &&
    declaration.parent === user.parent &&
    !exportedNames(fileOf(user)).has(declaration) &&
    referencesTo(declaration).every((use) => contains(user, use) || contains(declaration, use))
  );
}

/** A statement that does something when its file is loaded, which it no longer is if nothing imports it. */
export function effectOfLoading(file: TextFile): ts.Statement | undefined {
  return file.ast.statements.find(
    (node) =>
      ts.isExpressionStatement(node) ||
      ts.isIfStatement(node) ||
      ts.isTryStatement(node) ||
      ts.isIterationStatement(node, false),
  );
}

/** An import cannot be assigned to. */
export function isReassignable(statement: ts.Node): boolean {
  return (
    ts.isVariableStatement(statement) && !(statement.declarationList.flags & ts.NodeFlags.Const)
  );
}

/**
 * Gives each target of one base a file of its own, with the imports and the private declarations that
 * it needs. They go into the base's own file where files of their own would make a cycle of imports.
 */
export class NewFiles {
  private readonly isInPlace: boolean;
  private readonly exported: Map<ts.Node, string>;

  constructor(
    private readonly workspace: Workspace,
    private readonly changes: ChangeSet,
    private readonly extraction: Extraction,
  ) {
    const { base, targets, rest, importedBack, mustStay } = extraction;
    this.exported = exportedNames(base.file);
    const needs = targets.map((code) => this.needsOf(code));
    const carried = needs.flatMap((each) => each.carried);
    const imported = needs.flatMap((each) => each.imported);
    const left = base.file.ast.statements.filter(
      (node) => node !== base.node && !carried.includes(node),
    );
    const usedByTheRest = new Set([...left, ...rest].flatMap(siblingsUsedBy));
    this.isInPlace =
      mustStay ||
      !!effectOfLoading(base.file) ||
      imported.some(isReassignable) ||
      unique(carried).length < carried.length ||
      carried.some((statement) => usedByTheRest.has(statement)) ||
      this.needsOf(importedBack).imported.some((statement) => !isType(statement));
  }

  /** Where a target ends up that would like to be at `path`. */
  pathOf(path: string): string {
    return this.isInPlace && !this.workspace.file(path) ? this.extraction.base.file.path : path;
  }

  write(path: string, code: readonly ts.Node[], keepsComment: boolean, shape: Shaper): void {
    const { node, file } = this.extraction.base;
    const draft = new FileEditor(file);
    const baseEditor = this.changes.editor(file);
    if (this.pathOf(path) === file.path) {
      shape(draft, baseEditor);
      this.changes.keep(file);
      const start = keepsComment ? startWithComments(node) : node.getStart();
      const text = draft.render({ start, end: endWithComment(node) });
      return baseEditor.add(
        insertion(startWithComments(node), text + newlineAt(file.text, start).repeat(2)),
      );
    }

    const { carried, imported } = this.needsOf(code);
    for (const statement of file.ast.statements) {
      const isKept =
        statement === node || carried.includes(statement) || ts.isImportDeclaration(statement);
      if (!isKept) draft.remove(statement, ALL_COMMENTS);
    }
    for (const statement of carried) baseEditor.remove(statement, ALL_COMMENTS);
    for (const [declaration, name] of this.exported) {
      const local = nameText((declaration as ts.NamedDeclaration).name);
      if (local && imported.includes(topStatementOf(declaration)))
        draft.importName({ specifier: relativeSpecifier(file, file.path), name }, local);
    }
    shape(draft, draft);
    if (!keepsComment && node.pos > 0)
      draft.add(deletion(startWithComments(node), node.getStart()));
    const drafted = draft.result().trim() + newlineAt(file.text, node.getStart());
    const text =
      code.some(hasTextOverLines) || carried.some(hasTextOverLines)
        ? drafted
        : drafted.replace(/(?<=^|[;,{}])[ \t]+$/gm, '');
    const made = movedTo(withoutUnusedImports(file.withText(text)), path);
    const earlier = this.workspace.file(path);
    if (earlier) appendTo(this.changes.editor(earlier), made);
    else this.changes.create(made);
  }

  private needsOf(code: readonly ts.Node[]): { carried: ts.Statement[]; imported: ts.Statement[] } {
    const { base } = this.extraction;
    const exported = new Set([...this.exported.keys()].map(topStatementOf));
    const siblings = (part: ts.Node): ts.Statement[] =>
      siblingsUsedBy(part).filter((statement) => statement !== base.node);
    const needed = [
      ...closure(code.flatMap(siblings), (statement) =>
        exported.has(statement) ? [] : siblings(statement),
      ),
    ];
    return {
      carried: needed.filter((statement) => !exported.has(statement)),
      imported: needed.filter((statement) => exported.has(statement)),
    };
  }
}

/** The same code under another path, with its relative imports adjusted. */
function movedTo(file: TextFile, path: string): TextFile {
  const isSpecifier = ({ parent, text }: ts.StringLiteralLike): boolean =>
    isRelative(text) &&
    (ts.isImportDeclaration(parent) ||
      ts.isImportTypeNode(parent.parent) ||
      (ts.isCallExpression(parent) && parent.expression.kind === ts.SyntaxKind.ImportKeyword));
  const edits = findAll(file.ast, ts.isStringLiteralLike)
    .filter((node) => isSpecifier(node) && directoryOf(path) !== directoryOf(file.path))
    .map((node) => {
      const specifier = relativePath(
        directoryOf(path),
        resolvePath(directoryOf(file.path), node.text),
      );
      const text = stringLiteral(
        isRelative(specifier) ? specifier : `./${specifier}`,
        styleOf(file).quote,
      );
      return replacement(node.getStart(), node.end, text);
    });
  return new TextFile(path, applyEdits(file.text, edits), file.encoding);
}

/** Adds the declarations of `made` to the file of an earlier stage. */
function appendTo(editor: FileEditor, made: TextFile): void {
  const { text, path } = editor.file;
  for (const [local, node] of declaredIn(made.ast)) {
    const imported = importedBy(node);
    if (imported && `${resolvePath(directoryOf(path), imported.specifier)}.ts` !== path)
      editor.importName(imported, local);
  }
  const start = made.ast.statements.findLast(ts.isImportDeclaration)?.end ?? 0;
  editor.add(insertion(text.length, newlineAt(text, 0) + made.text.slice(start).trimStart()));
}

/** Copying changes the indentation, which is part of such a string. */
export function hasTextOverLines(code: ts.Node): boolean {
  return [...findAll(code, ts.isTemplateLiteralToken), ...findAll(code, ts.isStringLiteral)].some(
    (token) => /[\r\n]/.test(token.getText()),
  );
}

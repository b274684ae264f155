import ts from 'typescript';
import type { ChangeSet } from '../../../edit/change-set';
import { FileEditor } from '../../../edit/file-editor';
import { indentAt, styleOf } from '../../../edit/file-style';
import { dedent, endWithComment, startWithComments } from '../../../edit/insert';
import { insertion, type Range } from '../../../edit/text-edit';
import { ANGULAR_CORE } from '../../../known/packages';
import { importedBy } from '../../../syntax/imports';
import { contains, decoratorsOf, findAll } from '../../../syntax/nodes';
import { declarationOf, declaredIn, isReference } from '../../../syntax/scope';
import { cached } from '../../../workspace/collections';
import { isRelative } from '../../../workspace/module-resolver';
import { directoryOf, resolvePath } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { isOwnSource } from '../../../workspace/workspace';
import type { Migration } from '../../migration';
import { exportedNames, topDeclarationOf, topStatementOf } from './new-files';
import { specifierFor } from './specifiers';

/** Makes further edits to the code that is being copied. */
export type Adaptation = (draft: FileEditor) => void;

/** Copies code into another file, and imports there what it refers to. */
export class Transplant {
  constructor(
    private readonly migration: Migration,
    private readonly changes: ChangeSet,
    /** Of the file that gets the code. */
    readonly editor: FileEditor,
    /** What stands for a parameter or a type parameter that the code leaves behind. */
    private readonly standIn: (declaration: ts.Node) => string | undefined = () => undefined,
  ) {}

  core(name: string): string {
    return this.editor.importName({ specifier: ANGULAR_CORE, name });
  }

  /** The text of a node, with no indentation of its own. */
  text(
    node: ts.Node,
    adapt?: Adaptation,
    range: Range = { start: node.getStart(), end: node.end },
  ): string {
    const source = fileOf(node);
    const draft = new FileEditor(source);
    adapt?.(draft);
    for (const name of findAll(node, ts.isIdentifier)) {
      const text =
        isReference(name) && !draft.isRemoved(name) ? this.nameFor(name, node) : name.text;
      if (text !== name.text)
        draft.replace(
          name,
          ts.isShorthandPropertyAssignment(name.parent) ? `${name.text}: ${text}` : text,
        );
    }
    const [from, to] = [styleOf(source).indent, this.editor.style.indent];
    return dedent(draft.render(range), indentAt(source.text, node.getStart())).replace(
      new RegExp(`(?<=\\n(?:${from})*)${from}`, 'g'),
      to,
    );
  }

  withComments(node: ts.Node, adapt?: Adaptation): string {
    return this.text(node, adapt, { start: startWithComments(node), end: endWithComment(node) });
  }

  private nameFor(name: ts.Identifier, root: ts.Node): string {
    const declaration = typeParameterOf(name) ?? declarationOf(name);
    // The other file may have something of its own under the name of a global.
    if (!declaration && this.editor.declarationCount(name.text)) return `globalThis.${name.text}`;
    if (!declaration || contains(root, declaration)) return name.text;
    return (
      this.standIn(declaration) ??
      (topDeclarationOf(name) ? this.imported(name, declaration) : name.text)
    );
  }

  private imported(name: ts.Identifier, declaration: ts.Node): string {
    const { workspace } = this.migration;
    const [source, target] = [fileOf(name), this.editor.file];
    if (source === target) return name.text;
    const imported = importedBy(declaration);
    // A module that is yet to be generated is still at the same place.
    const missing =
      imported && isRelative(imported.specifier)
        ? `${resolvePath(directoryOf(source.path), imported.specifier)}.ts`
        : undefined;
    const path = imported
      ? (workspace.resolve(imported.specifier, source) ?? missing)
      : source.path;
    const exported = imported?.name ?? this.exportedName(declaration, name.text);
    if (path === target.path) return exported === 'default' ? name.text : exported;

    const theirs = [...declaredIn(target.ast).values()]
      .flatMap((node) => (importedBy(node)?.name === exported ? [node] : []))
      .find((node) => this.isSame(node, declaration, path));
    const keepsItsAlias =
      imported &&
      !isRelative(imported.specifier) &&
      (!path || !isOwnSource(path) || workspace.resolve(imported.specifier, target) === path);
    const specifier =
      (theirs && importedBy(theirs)?.specifier) ??
      (keepsItsAlias || !path
        ? (imported?.specifier ?? '')
        : specifierFor(workspace, target, path));
    return this.editor.importName({ specifier, name: exported }, name.text);
  }

  private isSame(theirs: ts.Node, ours: ts.Node, path: string | undefined): boolean {
    const { graph, workspace } = this.migration;
    const declared = graph.declarationNamedBy(theirs);
    const resolved = workspace.resolve(importedBy(theirs)?.specifier ?? '', this.editor.file);
    return (
      (!!path && resolved === path) ||
      (!resolved && !workspace.fs.isFile(path ?? '')) ||
      (!!declared && (declared === ours || declared === graph.declarationNamedBy(ours)))
    );
  }

  /** A declaration that its file kept to itself is exported. */
  private exportedName(declaration: ts.Node, local: string): string {
    const known = exportedNames(fileOf(declaration)).get(declaration);
    if (known) return known;
    const statement = topStatementOf(declaration);
    const opened = cached(exportedBy, this.changes, () => new Set<ts.Node>());
    const start = decoratorsOf(statement).at(-1)?.end;
    if (!opened.has(statement))
      this.changes
        .editor(statement)
        .add(start ? insertion(start, ' export') : insertion(statement.getStart(), 'export '));
    opened.add(statement);
    return local;
  }
}

const exportedBy = new WeakMap<ChangeSet, Set<ts.Node>>();

/** The type parameter that a name in a type stands for. */
function typeParameterOf(name: ts.Identifier): ts.TypeParameterDeclaration | undefined {
  if (!ts.isTypeReferenceNode(name.parent)) return undefined;
  for (let node: ts.Node | undefined = name; node; node = node.parent) {
    const parameters =
      ts.isClassLike(node) || ts.isFunctionLike(node) ? node.typeParameters : undefined;
    const found = parameters?.find((parameter) => parameter.name.text === name.text);
    if (found) return found;
  }
  return undefined;
}

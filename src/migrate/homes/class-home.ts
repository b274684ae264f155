import ts from 'typescript';
import { exportsOf } from '../../classes/exports';
import { declarationOf, isReference, referencesTo } from '../../classes/scope';
import { usesOf } from '../../classes/self-uses';
import { assignmentTo, contains, findAll, modifierOf } from '../../classes/syntax';
import type { ChangeSet } from '../../edit/change-set';
import { removeInterface } from '../../edit/class-edits';
import { ALL_COMMENTS, FileEditor } from '../../edit/file-editor';
import { indentAt, newlineAt } from '../../edit/file-style';
import { endWithComment, startWithComments } from '../../edit/insert';
import { deleteTidily } from '../../edit/removal';
import { deletion, insertion } from '../../edit/text-edit';
import { ANGULAR_HOOKS, hookInterface } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import { closure } from '../../workspace/collections';
import { moduleNameOf } from '../../workspace/paths';
import { TextFile } from '../../workspace/text-file';
import type { Move } from '../providers/move';
import type { Names } from './names';
import { movedCode } from './selection';

const { SyntaxKind } = ts;

/** Whether the service needs the base's type parameters. */
export function isGeneric({ selection }: Move): boolean {
  const code = movedCode(selection);
  return !!selection.base.node.typeParameters?.some(({ name }) =>
    code.some((part) => findAll(part, ts.isIdentifier).some(({ text }) => text === name.text)),
  );
}

/**
 * Writes the service, as the base's text less what stays. It gets a file of its own unless that
 * would make a cycle of imports. Returns the path of the file that has it.
 */
export function writeService(changes: ChangeSet, move: Move, names: Names): string {
  const { base } = move.selection;
  const { file } = base;
  const heading = [
    ...(isGeneric(move) ? (base.node.typeParameters ?? []) : []),
    ...(move.selection.isWhole ? (base.node.heritageClauses ?? []) : []),
  ];
  const code = [...heading, ...movedCode(move.selection)];
  const needed = [
    ...closure(code, (part) => siblingsUsedBy(part).filter((statement) => statement !== base.node)),
  ].filter((node) => !code.includes(node));
  const exported = new Set(
    [...exportsOf(file.ast).named.values()].flatMap((entry) =>
      'node' in entry
        ? [
            topStatementOf(
              ts.isIdentifier(entry.node) ? (declarationOf(entry.node) ?? entry.node) : entry.node,
            ),
          ]
        : [],
    ),
  );
  const isUsedByTheRest = (statement: ts.Node): boolean =>
    file.ast.statements
      .flatMap((other): ts.Node[] =>
        other === base.node
          ? [...base.node.members].filter(
              (member) => !changes.isRemoved(member) && !move.selection.isWhole,
            )
          : [other],
      )
      .some((other) => !needed.includes(other) && siblingsUsedBy(other).includes(statement));
  const carried = needed.filter((statement) => !exported.has(statement as ts.Statement));
  const imported = needed.filter((statement) => !carried.includes(statement));
  const isImportedBack = [...move.holders, ...move.providers].some((info) => info.file === file);
  const isShared = (statement: ts.Node): boolean =>
    isUsedByTheRest(statement) ||
    imported.some((other) => siblingsUsedBy(other).includes(statement));

  const draft = new FileEditor(file);
  const home = changes.editor(file);
  const usesBaseStatics =
    !move.selection.isWhole && code.some((part) => siblingsUsedBy(part).includes(base.node));
  if (
    usesBaseStatics ||
    imported.some(isReassignable) ||
    carried.some(isShared) ||
    (imported.length && isImportedBack)
  ) {
    shapeService(draft, move, names, home);
    const start = move.selection.isWhole ? startWithComments(base.node) : base.node.getStart();
    const text = draft.render({ start, end: endWithComment(base.node) });
    home.add(insertion(startWithComments(base.node), text + newlineAt(file.text, start).repeat(2)));
    return file.path;
  }

  for (const statement of file.ast.statements) {
    const isKept =
      statement === base.node ||
      carried.includes(statement) ||
      (ts.isImportDeclaration(statement) && (!!statement.importClause || move.selection.isWhole));
    if (!isKept) draft.remove(statement, ALL_COMMENTS);
  }
  for (const statement of carried) home.remove(statement, ALL_COMMENTS);
  const specifier = `./${moduleNameOf(file.path)}`;
  for (const [name, entry] of exportsOf(file.ast).named) {
    const local =
      'node' in entry
        ? ts.isIdentifier(entry.node)
          ? entry.node
          : (entry.node as ts.NamedDeclaration).name
        : undefined;
    if (
      local &&
      ts.isIdentifier(local) &&
      imported.includes(topStatementOf(declarationOf(local) ?? local))
    )
      draft.importName({ specifier, name }, local.text);
  }
  shapeService(draft, move, names, draft);
  if (!move.selection.isWhole && base.node.pos > 0)
    draft.add(deletion(startWithComments(base.node), base.node.getStart()));
  changes.create(new TextFile(names.path, draft.result(), file.encoding));
  return names.path;
}

/** An import cannot be assigned to. */
function isReassignable(statement: ts.Node): boolean {
  return (
    ts.isVariableStatement(statement) && !(statement.declarationList.flags & ts.NodeFlags.Const)
  );
}

function topStatementOf(node: ts.Node): ts.Statement {
  return (ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent)) ?? node) as ts.Statement;
}

/** The statements of the same file, other than imports, that some code refers to. */
function siblingsUsedBy(code: ts.Node): ts.Node[] {
  return findAll(code, ts.isIdentifier)
    .filter(isReference)
    .flatMap((name) => declarationOf(name) ?? [])
    .filter(
      (declaration) =>
        !ts.findAncestor(
          declaration.parent,
          (holder) => ts.isFunctionLike(holder) || ts.isClassLike(holder),
        ),
    )
    .map(topStatementOf)
    .filter((statement) => !ts.isImportDeclaration(statement));
}

function shapeService(draft: FileEditor, move: Move, names: Names, importer: FileEditor): void {
  const { base, isWhole } = move.selection;
  const { node } = base;
  const { text } = base.file;
  const lineBreak = newlineAt(text, node.getStart()) + indentAt(text, node.getStart());
  const name = node.name ?? node;
  const heading = `@${importer.importName({ specifier: ANGULAR_CORE, name: 'Injectable' })}()${lineBreak}export class ${names.service}`;
  draft.add({
    start: node.getStart(),
    end: isGeneric(move) || !node.typeParameters ? name.end : node.typeParameters.end + 1,
    text: heading,
  });
  for (const reference of isWhole
    ? referencesTo(node).filter((use) => contains(node, use) && use.pos > name.pos)
    : [])
    draft.replace(reference, names.service);

  const kept = move.hooks.filter(({ kind }) => kind === 'automatic').map(({ hook }) => hook.name);
  if (isWhole)
    ANGULAR_HOOKS.filter((hook) => !kept.includes(hook)).forEach((hook) =>
      removeInterface(draft, base, hookInterface(hook)),
    );
  else
    node.heritageClauses?.forEach(({ types }) => types.forEach((type) => draft.removeItem(type)));
  shapeMembers(draft, move);
}

function shapeMembers(draft: FileEditor, { selection, uses, hooks }: Move): void {
  const { base, parameters, statements, moved, copied } = selection;
  const code = movedCode(selection);
  const constructor = base.constructorNode;
  const needsConstructor = parameters.length + statements.length > 0;
  for (const node of base.node.members) {
    if (node === constructor ? !needsConstructor : !code.includes(node))
      draft.remove(node, ALL_COMMENTS);
  }
  if (!selection.isWhole) {
    // Headings and commented-out code are about the base.
    const { members } = base.node;
    const gaps = [
      ...members.map((node) => [node.pos, startWithComments(node)]),
      [members.end, base.node.end - 1],
    ];
    const comments = gaps.flatMap(([from = 0, to = 0]) =>
      (ts.getLeadingCommentRanges(base.file.text, from) ?? []).filter(({ end }) => end <= to),
    );
    draft.add(
      ...deleteTidily(
        base.file.text,
        comments.map(({ pos, end }) => ({ start: pos, end })),
      ),
    );
  }
  if (constructor) {
    constructor.parameters
      .filter((node) => !parameters.includes(node))
      .forEach((node) => draft.removeItem(node));
    constructor.body.statements
      .filter((node) => !statements.includes(node))
      .forEach((node) => draft.remove(node, ALL_COMMENTS));
    draft.removeModifier(modifierOf(constructor, SyntaxKind.ProtectedKeyword));
  }
  for (const { hook, kind, name } of hooks) {
    if (kind === 'dropped') hook.nodes.forEach((node) => draft.remove(node, ALL_COMMENTS));
    if (kind !== 'forwarded') continue;
    const names = [
      ...hook.nodes.map((node) => node.name),
      ...usesOf(base, hook.name).flatMap(({ node }) =>
        ts.isPropertyAccessExpression(node) ? [node.name] : [],
      ),
    ];
    names.forEach((node) => draft.replace(node, name));
  }
  for (const { node, name, initializer } of moved) {
    // The base's constructor goes on assigning it.
    const isAssignedOutside = uses.inCode.some(
      (use) => use.name === name && use.host === constructor && assignmentTo(use.node),
    );
    if (!isAssignedOutside || !ts.isPropertyDeclaration(node)) continue;
    draft.removeModifier(modifierOf(node, SyntaxKind.ReadonlyKeyword));
    if (!initializer && !node.questionToken && !node.exclamationToken && node.type)
      draft.add(insertion(node.name.end, '!'));
  }
  for (const member of [...moved, ...copied]) {
    const isUsed = uses.members.has(member) || hooks.some(({ hook }) => hook === member);
    for (const node of member.nodes) {
      const hidden =
        modifierOf(node, SyntaxKind.ProtectedKeyword) ??
        modifierOf(node, SyntaxKind.PrivateKeyword);
      draft.removeModifier(modifierOf(node, SyntaxKind.OverrideKeyword));
      if (!hidden || !isUsed) continue;
      // A parameter needs some modifier to be a property.
      if (ts.isParameter(node) && !modifierOf(node, SyntaxKind.ReadonlyKeyword))
        draft.replace(hidden, 'public');
      else draft.removeModifier(hidden);
    }
  }
}

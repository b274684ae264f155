import ts from 'typescript';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { usesOf } from '../../../classes/self-uses';
import { closeEmptyConstructor, removeInterface } from '../../../edit/class-edits';
import { ALL_COMMENTS, type FileEditor } from '../../../edit/file-editor';
import { newlineAt } from '../../../edit/file-style';
import { reindent, startWithComments } from '../../../edit/insert';
import { deleteTidily } from '../../../edit/removal';
import { ANGULAR_HOOKS, hookInterface } from '../../../known/hooks';
import { contains, findAll, hasModifier, modifierOf } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import type { HookMove } from '../plan/hooks';
import { movedCode, type Selection } from '../plan/selection';

const { SyntaxKind } = ts;

/** A service or a host directive that is made of some of a base. */
export interface ClassTarget {
  readonly selection: Selection;
  readonly name: string;
  readonly hooks: readonly Pick<HookMove, 'hook' | 'kind' | 'name'>[];
  /** The members that code outside it uses. */
  readonly exposed: ReadonlySet<Member>;
  readonly decorator: string | undefined;
}

/** Whether the target needs the base's type parameters. */
export function isGeneric(selection: Selection): boolean {
  const code = movedCode(selection);
  return !!selection.base.node.typeParameters?.some(({ name }) =>
    code.some((part) => findAll(part, ts.isIdentifier).some(({ text }) => text === name.text)),
  );
}

/** All of the base's text that a target takes. */
export function codeOfTarget(selection: Selection): ts.Node[] {
  const { typeParameters = [], heritageClauses = [] } = selection.base.node;
  return [
    ...(isGeneric(selection) ? typeParameters : []),
    ...(selection.isWhole ? heritageClauses : []),
    ...movedCode(selection),
  ];
}

/** Makes the target's class, as the base's text less what does not belong to it. */
export function shapeClass(draft: FileEditor, target: ClassTarget): void {
  const { selection, name, hooks, decorator } = target;
  const { base, isWhole } = selection;
  const { node } = base;
  const { text } = base.file;
  const lineBreak = newlineAt(text, node.getStart());
  const oldName = node.name ?? node;
  draft.add({
    start: node.getStart(),
    end: isGeneric(selection) || !node.typeParameters ? oldName.end : node.typeParameters.end + 1,
    text: reindent(`${decorator ? `${decorator}\n` : ''}export class ${name}`, '', lineBreak),
  });

  if (isWhole) {
    for (const use of referencesTo(node))
      if (contains(node, use) && use.pos > oldName.pos) draft.replace(use, name);
    const kept = hooks.filter(({ kind }) => kind === 'automatic').map(({ hook }) => hook.name);
    for (const hook of ANGULAR_HOOKS)
      if (!kept.includes(hook)) removeInterface(draft, base, hookInterface(hook));
  } else {
    node.heritageClauses?.forEach(({ types }) => types.forEach((type) => draft.removeItem(type)));
    removeLooseComments(draft, base);
  }
  removeTheRest(draft, selection);
  shapeMembers(draft, target);
}

/** Section headings and commented-out code belong to no member, so they are not copied. */
function removeLooseComments(draft: FileEditor, { node: { members, end }, file }: ClassInfo): void {
  const gaps = [
    ...members.map((node) => [node.pos, startWithComments(node)]),
    [members.end, end - 1],
  ];
  const comments = gaps.flatMap(([from = 0, to = 0]) =>
    (ts.getLeadingCommentRanges(file.text, from) ?? []).filter((comment) => comment.end <= to),
  );
  draft.add(
    ...deleteTidily(
      file.text,
      comments.map((comment) => ({ start: comment.pos, end: comment.end })),
    ),
  );
}

function removeTheRest(draft: FileEditor, selection: Selection): void {
  const { base, parameters, statements } = selection;
  const code = movedCode(selection);
  const constructor = base.constructorNode;
  const needsConstructor = parameters.length + statements.length > 0;
  for (const node of base.node.members) {
    const isAbstract = hasModifier(node, SyntaxKind.AbstractKeyword);
    if (node === constructor ? !needsConstructor : isAbstract || !code.includes(node))
      draft.remove(node, ALL_COMMENTS);
  }
  if (!constructor) return;
  for (const node of constructor.parameters) if (!parameters.includes(node)) draft.removeItem(node);
  for (const node of constructor.body.statements)
    if (!statements.includes(node)) draft.remove(node, ALL_COMMENTS);
  draft.removeModifier(modifierOf(constructor, SyntaxKind.ProtectedKeyword));
  closeEmptyConstructor(draft, base);
}

function shapeMembers(draft: FileEditor, { selection, hooks, exposed }: ClassTarget): void {
  const { base, moved, copied } = selection;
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
  for (const member of new Set([...moved, ...copied, ...exposed])) {
    for (const node of member.nodes)
      draft.removeModifier(modifierOf(node, SyntaxKind.OverrideKeyword));
    if (exposed.has(member) || hooks.some(({ hook }) => hook === member)) makePublic(draft, member);
  }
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

import ts from 'typescript';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { usesOf } from '../../../classes/self-uses';
import { closeEmptyConstructor, endOfName, removeInterface } from '../../../edit/class-edits';
import { ALL_COMMENTS, type FileEditor } from '../../../edit/file-editor';
import { newlineAt } from '../../../edit/file-style';
import { reindent, startWithComments } from '../../../edit/insert';
import { deleteTidily } from '../../../edit/removal';
import { replacement } from '../../../edit/text-edit';
import { ANGULAR_HOOKS, hookInterface } from '../../../known/hooks';
import { contains, findAll, hasModifier, modifierOf } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { isOtherDefault } from '../plan/defaults';
import type { MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import type { Provisions } from '../plan/provisions';

const { SyntaxKind } = ts;

/** Whether a target needs the base's type parameters. */
export function isGeneric({ node }: ClassInfo, { code, isWhole }: MemberGroup): boolean {
  return !!node.typeParameters?.some(({ name }) =>
    (isWhole ? node.members : code).some((part) =>
      findAll(part, ts.isIdentifier).some(({ text }) => text === name.text),
    ),
  );
}

/** Makes the class of a group, as the base's text less what does not belong to it. */
export function shapeClass(
  draft: FileEditor,
  provisions: Provisions,
  group: MemberGroup,
  name: string,
  decorator: string | undefined,
  hoisted: readonly Part[],
): void {
  const { base, anatomy } = provisions.plan;
  const { node } = base;
  const { text } = base.file;
  const lineBreak = newlineAt(text, node.getStart());
  const oldName = node.name ?? node;
  draft.add({
    start: node.getStart(),
    end: (!isGeneric(base, group) && endOfName(node)) || oldName.end,
    text: reindent(`${decorator ? `${decorator}\n` : ''}export class ${name}`, '', lineBreak),
  });

  if (group.isWhole) {
    for (const use of referencesTo(node))
      if (contains(node, use) && use.pos > oldName.pos) draft.replace(use, name);
    const kept = group.hooks
      .filter((hook) => provisions.hookOf(group, hook).kind === 'automatic')
      .map((hook) => hook.name);
    for (const hook of ANGULAR_HOOKS)
      if (!kept.includes(hook)) removeInterface(draft, base, hookInterface(hook));
  } else {
    node.heritageClauses?.forEach(({ types }) => types.forEach((type) => draft.removeItem(type)));
    removeLooseComments(draft, base);
  }
  removeTheRest(draft, base, group, hoisted);

  for (const hook of group.hooks) {
    const move = provisions.hookOf(group, hook);
    if (move.kind === 'dropped') hook.code.forEach((each) => draft.remove(each, ALL_COMMENTS));
    if (move.kind !== 'forwarded') continue;
    for (const each of hook.member?.nodes ?? []) draft.replace(each.name, move.name);
    for (const use of usesOf(base, hook.name))
      if (ts.isPropertyAccessExpression(use.node)) draft.replace(use.node.name, move.name);
  }
  for (const part of group.withDependencies) {
    for (const each of part.code)
      draft.removeModifier(modifierOf(each, SyntaxKind.OverrideKeyword));
    const isUsedOutside =
      part.isHook ||
      !!anatomy.usesOf(part)?.classes.size ||
      anatomy.redeclarationsOf(part).some((own) => isOtherDefault(anatomy.migration, own)) ||
      [...part.neededBy].some(
        (user) => !group.parts.includes(user) && group.target === 'root-service',
      ) ||
      anatomy.staticUsesOf(part).some((use) => !contains(node, use));
    if (!part.member || (anatomy.planner.chosenScope && !isUsedOutside)) continue;
    if (!group.parts.includes(part)) {
      const isRead = [...part.neededBy].some(
        (user) =>
          group.withDependencies.includes(user) && user.uses.some((use) => use.name === part.name),
      );
      if (isRead && !anatomy.planner.chosenScope && !hoisted.includes(part))
        makePrivate(draft, part.member);
    } else if (isUsedOutside) makePublic(draft, part.member);
  }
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

function removeTheRest(
  draft: FileEditor,
  base: ClassInfo,
  group: MemberGroup,
  hoisted: readonly Part[],
): void {
  const { parameters, isWhole, code } = group;
  const statements = group.withDependencies.flatMap(
    (part) => (!hoisted.includes(part) && part.statement) || [],
  );
  const constructor = base.constructorNode;
  const needsConstructor = parameters.length + statements.length > 0;
  for (const node of base.node.members) {
    const isAbstract = hasModifier(node, SyntaxKind.AbstractKeyword);
    if (node === constructor ? !needsConstructor : isAbstract || !(isWhole || code.includes(node)))
      draft.remove(node, ALL_COMMENTS);
  }
  if (!constructor) return;
  for (const node of constructor.parameters) if (!parameters.includes(node)) draft.removeItem(node);
  for (const node of constructor.body.statements)
    if (!statements.includes(node)) draft.remove(node, ALL_COMMENTS);
  draft.removeModifier(modifierOf(constructor, SyntaxKind.ProtectedKeyword));
  closeEmptyConstructor(draft, base);
}

/** Subclasses inject a dependency for themselves, so the new class need not show its own. */
function makePrivate(editor: FileEditor, { node }: Member): void {
  const [first] = ts.getModifiers(node) ?? [];
  if (
    modifierOf(node, SyntaxKind.OverrideKeyword) ||
    (!ts.isParameter(node) && !ts.isPropertyDeclaration(node))
  )
    return;
  editor.add(
    replacement((first ?? node.name).getStart(), node.name.getStart(), 'private readonly '),
  );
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

import ts from 'typescript';
import { addFirstField } from '../../../edit/class-edits';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { indentAt, newlineAt } from '../../../edit/file-style';
import { reindent } from '../../../edit/insert';
import { isEntryPoint } from '../plan/grouping';
import type { Part } from '../plan/parts';
import { forwarderText, methodText, type Target } from './function-target';
import { annotationOf, modifiersOf } from './member-text';
import { Transplant } from './transplant';
import type { Writing } from './writing';

/** A base that stays calls its functions and root services, so that their code exists once. */
export function callTargetsFromBase(writing: Writing): void {
  const { plan, names, changes, migration, called: groups } = writing;
  const { base, anatomy } = plan;
  const editor = changes.editor(base.file);
  const into = new Transplant(migration, changes, editor);
  const { semicolon } = editor.style;
  const called = groups.flatMap(({ parts }) => parts);

  for (const group of groups) {
    const { field } = names.ofClass(group);
    for (const part of group.parts) {
      const target = group.isClass
        ? { name: `this.${field}.${part.name}`, given: [], isMember: true }
        : writing.targetOf(group, { importer: editor });
      const isUsed =
        isEntryPoint(anatomy, part) || [...part.neededBy].some((user) => !called.includes(user));
      const [text, start] = [base.file.text, part.node.getStart()];
      if (!isUsed) editor.remove(part.node, ALL_COMMENTS);
      else if (target)
        editor.replace(
          part.node,
          reindent(
            forwarderFor(writing, into, part, target),
            indentAt(text, start),
            newlineAt(text, start),
          ),
        );
    }
    if (group.isClass)
      addFirstField(
        editor,
        base,
        `private readonly ${field} = ${into.core('inject')}(${writing.classIn(editor, group)})${semicolon}`,
      );
  }
}

function forwarderFor(writing: Writing, into: Transplant, part: Part, target: Target): string {
  const { member, name } = part;
  const { semicolon } = into.editor.style;
  const modifiers = modifiersOf(part).replace('async ', '');
  const ofMethod = modifiers.replace('readonly ', '');
  if (
    member?.code &&
    !(ts.isPropertyDeclaration(member.node) && !target.given.length && !target.isMember)
  )
    return forwarderText(into, member, member.code, ofMethod, target);
  const head = name + annotationOf(writing, into, part, false);
  return target.isMember
    ? methodText(into.editor, `${ofMethod}get ${head.replace(name, '$&()')}`, [
        `return ${target.name}${semicolon}`,
      ])
    : `${modifiers}${head} = ${target.name}${semicolon}`;
}

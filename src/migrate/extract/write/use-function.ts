import ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { templateFactsOf } from '../../../model/templates/template-facts';
import { asAccess, callOf } from '../../../syntax/nodes';
import { sharersOfTemplate, topmost } from '../hierarchy';
import type { Branch } from '../plan/branches';
import type { MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { mayChangeFields } from '../plan/stateless';
import type { Additions } from './additions';
import { callStandalone, forwarderText, type Target } from './function-target';
import { usesInBranch } from './holders';
import { modifiersOf } from './member-text';
import { rewriteBindings } from './rewrite-uses';
import type { Writing } from './writing';

/**
 * Has the classes of a branch call a function. A class whose template or neighbours reach the
 * member by its name keeps one of that name, and its own code goes on using that.
 */
export function useFunction(
  writing: Writing,
  branch: Branch,
  group: MemberGroup,
  additionsOf: (info: ClassInfo) => Additions,
): void {
  const { plan, graph, changes } = writing;
  const {
    parts: [part],
    given,
    callee,
  } = group;
  const uses = part && usesInBranch(plan, part, branch);
  const member = part?.member;
  if (!part || !uses || !member) return;
  const targetIn = (info: ClassInfo, self = 'this'): Target | undefined =>
    writing.targetOf(group, {
      importer: changes.editor(info.file),
      argumentFor: ({ name }) => `${self}.${name}`,
    });
  const dependency = callee && ts.isPropertyAccessExpression(callee) ? given[0] : undefined;
  const direct = [...uses.inBindings].filter(
    ([info]) => dependency && isVisibleInTemplate(writing, info, dependency),
  );

  const cannotCallIt = ({ node, viaSuper }: SelfUse): boolean => {
    if (viaSuper) return false;
    if (!ts.isPropertyAccessExpression(node)) return true;
    // The members that it takes would be read before its other arguments are.
    const values = callOf(node)?.arguments;
    return (
      given.length > 0 &&
      member.kind !== 'accessor' &&
      (!values || (!dependency && mayChangeFields(plan.anatomy, values)))
    );
  };
  const open = [...uses.accessors, ...uses.followed.flatMap(({ classes }) => classes)];
  const withAccessor = topmost(graph, [
    ...open,
    ...[...uses.inBindings.keys()].filter((info) => !direct.some(([other]) => other === info)),
    ...uses.inTypes.map(ownerOf),
    ...uses.inCode.filter(cannotCallIt).map(({ owner }) => owner),
  ]);

  for (const { node, owner, viaSuper } of uses.inCode) {
    if (!viaSuper && graph.chainOf(owner).classes.some((info) => withAccessor.includes(info)))
      continue;
    const target = targetIn(owner, viaSuper ? 'this' : asAccess(node)?.receiver.getText());
    if (target) callStandalone(changes.editor(node), node, member, target);
  }
  for (const [info, reads] of direct)
    rewriteBindings(writing, reads, () => targetIn(info)?.name.slice('this.'.length) ?? '');

  for (const info of withAccessor) {
    const additions = additionsOf(info);
    const into = writing.transplantInto(info, branch);
    const { semicolon } = into.editor.style;
    const below = graph.descendantsOf(info);
    const modifier = open.some((other) => other === info || below.includes(other))
      ? modifiersOf(part).replace(/(private|readonly|async) /g, '')
      : 'protected ';
    const isExtended = below.some(
      (other) =>
        other.members.has(part.name) || usesOf(other, part.name).some(({ viaSuper }) => viaSuper),
    );
    const target = targetIn(info);
    if (!target) continue;
    additions.names.add(part.name);
    if (!member.code || (member.kind !== 'accessor' && !given.length && !isExtended)) {
      const isFixed = !plan.anatomy.isWrittenOutside(part);
      additions.fields.push(
        `${modifier}${isFixed ? 'readonly ' : ''}${part.name} = ${target.name}${semicolon}`,
      );
    } else
      (member.kind === 'field' ? additions.fields : additions.methods).push(
        forwarderText(into, member, member.code, modifier, target),
      );
  }
}

/** A variable of the template could hide it, and another component with the same template would lack it. */
function isVisibleInTemplate({ graph }: Writing, info: ClassInfo, { name }: Part): boolean {
  return (
    !name.startsWith('#') &&
    !info.members.has(name) &&
    !sharersOfTemplate(graph, info).length &&
    !templateFactsOf({ graph }, info)?.views.some(({ locals }) => locals.has(name))
  );
}

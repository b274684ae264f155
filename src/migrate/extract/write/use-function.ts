import ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { asAccess, callOf } from '../../../syntax/nodes';
import { topmost } from '../hierarchy';
import type { Branch } from '../plan/branches';
import type { MemberGroup } from '../plan/member-group';
import { mayChangeFields } from '../plan/stateless';
import type { Additions } from './additions';
import { callStandalone, methodText, signatureOf } from './function-target';
import { usesInBranch } from './holders';
import { modifiersOf } from './member-text';
import type { Writing } from './writing';

/**
 * Has the classes of a branch call a function. A class whose template or neighbours reach the
 * member by its name keeps one of that name, and its own code goes on using that.
 */
export function useFunction(
  writing: Writing,
  branch: Branch,
  { parts: [part], given }: MemberGroup,
  additionsOf: (info: ClassInfo) => Additions,
): void {
  const { plan, names, graph, changes } = writing;
  const uses = part && usesInBranch(plan, part, branch);
  const [member, functionName] = [part?.member, names.ofFunction(part)];
  if (!part || !uses || !member || !functionName) return;
  const nameIn = (info: ClassInfo): string =>
    writing.nameIn(changes.editor(info.file), functionName, names.functionsPath);

  const cannotCallIt = ({ node, viaSuper }: SelfUse): boolean => {
    if (viaSuper) return false;
    if (!ts.isPropertyAccessExpression(node)) return true;
    // The members that it takes would be read before its other arguments are.
    const values = callOf(node)?.arguments;
    return (
      given.length > 0 &&
      member.kind !== 'accessor' &&
      (!values || mayChangeFields(plan.anatomy, values))
    );
  };
  const open = [...uses.accessors, ...uses.followed.flatMap(({ classes }) => classes)];
  const withAccessor = topmost(graph, [
    ...open,
    ...uses.inBindings.keys(),
    ...uses.inTypes.map(ownerOf),
    ...uses.inCode.filter(cannotCallIt).map(({ owner }) => owner),
  ]);

  for (const { node, owner, viaSuper } of uses.inCode) {
    if (!viaSuper && graph.chainOf(owner).classes.some((info) => withAccessor.includes(info)))
      continue;
    const self = viaSuper ? 'this' : (asAccess(node)?.receiver.getText() ?? 'this');
    callStandalone(
      changes.editor(node),
      node,
      member,
      nameIn(owner),
      given.map(({ name }) => `${self}.${name}`),
    );
  }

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
    additions.names.add(part.name);
    if (!member.code || (member.kind !== 'accessor' && !given.length && !isExtended)) {
      const isFixed = !plan.anatomy.isWrittenOutside(part);
      additions.fields.push(
        `${modifier}${isFixed ? 'readonly ' : ''}${part.name} = ${nameIn(info)}${semicolon}`,
      );
      continue;
    }
    const { head, passed } = signatureOf(into, member.code);
    const call = `${nameIn(info)}(${[...given.map(({ name }) => `this.${name}`), ...passed].join(', ')})${semicolon}`;
    if (member.kind === 'field')
      additions.fields.push(`${modifier}readonly ${part.name} = ${head} => ${call}`);
    else
      additions.methods.push(
        methodText(
          into.editor,
          `${modifier}${member.kind === 'accessor' ? 'get ' : ''}${part.name}${head}`,
          [`return ${call}`],
        ),
      );
  }
}

/**
 * Does a subclass declare a field again only to give it another first value? It can then assign
 * that value to the service's field in its constructor, if none of its own fields would notice.
 *
 *     override pageSize = 25;   // becomes `this.paging.pageSize = 25;`
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { Member } from '../../../classes/class-info';
import { memoized } from '../../../classes/memo';
import { selfUses, usesIn } from '../../../classes/self-uses';
import { usesReachedFrom } from '../../../model/calls/early-uses';
import { constructionCode } from '../../../model/effects/code-actions';
import { hasEffect, isTimeIndependent } from '../../../model/injectors/construction-effects';
import { contains, decoratorsOf } from '../../../syntax/nodes';

export const isOtherDefault = memoized((codebase, member: Member): boolean => {
  const { graph } = codebase;
  const { node, owner, initializer, code, name } = member;
  const above = graph.chainOf(owner).parent;
  const original = name.startsWith('#') ? undefined : above?.find(name)?.member;
  const isPlainField = (field: Member): boolean =>
    ts.isPropertyDeclaration(field.node) &&
    !field.code &&
    !field.isAbstract &&
    !decoratorsOf(field.node).length &&
    !isBinding(graph, field);
  if (!initializer || code || !original || ![member, original].every(isPlainField)) return false;
  const values = [...owner.members.values()].flatMap((each) =>
    each.initializer && !each.code && each.node.pos >= node.pos ? [each.initializer] : [],
  );
  const touchesTheBase = (value: ts.Expression): boolean =>
    selfUses(owner).handedOut.some((self) => contains(value, self)) ||
    usesReachedFrom(codebase, graph.chainOf(owner), usesIn(owner, [value])).some(
      (use) => !!above?.find(use.name) || !!owner.members.get(use.name)?.code,
    );
  // Such code may have subscribed to something, and any later effect may then run it.
  const isListening = (): boolean =>
    [original.owner, owner].some((info) =>
      constructionCode(info).some(
        (each) =>
          each !== owner.constructorNode?.body &&
          usesIn(info, [each]).length &&
          hasEffect(codebase, each),
      ),
    );
  return (
    original.owner === above?.info &&
    // A constructor that is added could not hand on the arguments of an inherited one.
    (!!owner.constructorNode || !above.parent) &&
    isTimeIndependent(codebase, initializer) &&
    !usesIn(owner, [initializer]).length &&
    !graph.descendantsOf(owner).some(({ members }) => members.has(name)) &&
    !values.some((value) => touchesTheBase(value) || (hasEffect(codebase, value) && isListening()))
  );
});

import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberAround, type SelfUse, selfUses, usesIn } from '../../classes/self-uses';
import { isInlineFunction } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { isSynchronous, timingOf } from '../streams/callbacks';

// Which members can be used while an object is still being constructed? This starts at the
// constructors and field initialisers, and follows `this.name` into methods and getters. A callback
// counts too, unless it is known to run later, so it errs towards an early use.
//
//   total = this.sum();
//   sum() { return this.items.length; }   // `items` is used during construction

/** Whether a use may run synchronously with what holds it. A `computed` runs if its member `isRead`. */
function mayRunAtOnce(codebase: Codebase, { node, host }: SelfUse, isRead = false): boolean {
  const code = memberAround(node)?.code;
  return !ts.findAncestor(node, (holder) => {
    if (holder === host || holder === code) return 'quit';
    const timing = isInlineFunction(holder) ? timingOf(codebase, holder) : undefined;
    return !!timing?.isCertain && !isSynchronous(timing) && !(isRead && timing.when === 'read');
  });
}

/** Some uses, and those in the code that they may run synchronously on an instance of one class. */
export function usesReachedFrom(
  codebase: Codebase,
  instance: InheritanceChain,
  start: readonly SelfUse[],
): SelfUse[] {
  const next = ({ name, viaSuper, owner }: SelfUse): SelfUse[] => {
    const member = (viaSuper ? codebase.graph.chainOf(owner).parent : instance)?.find(name)?.member;
    const uses = member?.owner.isOwn ? usesIn(member.owner, member.nodes) : [];
    return uses.filter((use) => mayRunAtOnce(codebase, use, true));
  };
  const early = start.filter((use) => mayRunAtOnce(codebase, use));
  return [...closure(early, next)];
}

/** The uses of members that may run while the constructors and initialisers of some classes do. */
export function usesDuringConstruction(
  codebase: Codebase,
  instance: InheritanceChain,
  classes: readonly ClassInfo[],
): SelfUse[] {
  const start = classes
    .filter(({ isOwn }) => isOwn)
    .flatMap((info) => selfUses(info).all)
    .filter(
      ({ node, host }) =>
        ts.isConstructorDeclaration(host) ||
        (ts.isPropertyDeclaration(host) && !memberAround(node)?.code),
    );
  return usesReachedFrom(codebase, instance, start);
}

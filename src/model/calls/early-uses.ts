import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memberAround, type SelfUse, selfUses, usesIn } from '../../classes/self-uses';
import { DERIVED_SIGNALS } from '../../known/calls';
import { calleeName, callTaking, isInlineFunction } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { timingOf } from '../streams/callbacks';

// Which members can be used while an object is still being constructed? This starts at the
// constructors and field initialisers, and follows `this.name` into methods and getters. A callback
// counts too, unless it is known to run later, so it errs towards an early use.
//
//   total = this.sum();
//   sum() { return this.items.length; }   // `items` is used during construction

/** Whether a use may run synchronously with the member or constructor that holds it. */
function mayRunAtOnce({ node, host }: SelfUse): boolean {
  const code = memberAround(node)?.code;
  return !ts.findAncestor(node, (holder) => {
    if (holder === host || holder === code) return 'quit';
    if (!isInlineFunction(holder)) return false;
    const taker = callTaking(holder);
    return (
      timingOf(holder).kind === 'later' ||
      (!!taker && DERIVED_SIGNALS.includes(calleeName(taker) ?? ''))
    );
  });
}

/** Some uses, and those in the code that they may run synchronously on an instance of one class. */
export function usesReachedFrom(
  graph: ClassGraph,
  instance: InheritanceChain,
  start: readonly SelfUse[],
): SelfUse[] {
  const next = ({ name, viaSuper, owner }: SelfUse): SelfUse[] => {
    const member = (viaSuper ? graph.chainOf(owner).parent : instance)?.find(name)?.member;
    return member?.owner.isOwn ? usesIn(member.owner, member.nodes).filter(mayRunAtOnce) : [];
  };
  return [...closure(start.filter(mayRunAtOnce), next)];
}

/** The uses of members that may run while the constructors and initialisers of some classes do. */
export function usesDuringConstruction(
  graph: ClassGraph,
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
  return usesReachedFrom(graph, instance, start);
}

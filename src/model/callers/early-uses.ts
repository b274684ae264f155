import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { memberAround, type SelfUse, selfUses, usesIn } from '../../classes/self-uses';
import { calleeName, callTaking, isInlineFunction } from '../../classes/syntax';
import { closure } from '../../workspace/collections';
import { timingOf } from '../streams/callbacks';

/** Whether the code around a use may run while the member or constructor that holds it does. */
function mayRunAtOnce({ node, host }: SelfUse): boolean {
  const code = memberAround(node)?.code;
  return !ts.findAncestor(node, (holder) => {
    if (holder === host || holder === code) return 'quit';
    if (!isInlineFunction(holder)) return false;
    const taker = callTaking(holder);
    return (
      timingOf(holder).kind === 'later' ||
      (!!taker && /^(computed|linkedSignal)$/.test(calleeName(taker) ?? ''))
    );
  });
}

/** Some uses, and those in the code that they may run on an object of one class. */
export function usesReachedFrom(
  graph: ClassGraph,
  instance: Lineage,
  start: readonly SelfUse[],
): SelfUse[] {
  const next = ({ name, viaSuper, owner }: SelfUse): SelfUse[] => {
    const member = (viaSuper ? graph.lineageOf(owner).parent : instance)?.find(name)?.member;
    return member?.owner.isOwn ? usesIn(member.owner, member.nodes).filter(mayRunAtOnce) : [];
  };
  return [...closure(start.filter(mayRunAtOnce), next)];
}

/** The uses of members that may run while the constructors and initialisers of some classes do. */
export function usesDuringConstruction(
  graph: ClassGraph,
  instance: Lineage,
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

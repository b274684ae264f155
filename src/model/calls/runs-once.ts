import ts from 'typescript';
import { ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, memberAround, selfMemberOf } from '../../classes/self-uses';
import { SET_UP_HOOKS } from '../../known/hooks';
import { assignmentTo, withWrappers, isNullish } from '../../syntax/nodes';
import { groupBy } from '../../workspace/collections';
import { hierarchyMemberOf } from '../references/hierarchy-member';
import { timingOf } from '../streams/callbacks';
import { callersOf, codeAround, isSuperCallIn } from './call-graph';

// Does some code run at most once for each instance? That is shown for a constructor, a field
// initialiser and a hook such as ngOnInit, and for a non-public method with a single call from one
// of those. Anything else, including code in a loop or a later callback, may run again.
//
//   ngOnInit() { this.start(); }
//   private start() { … }   // runs once

export function runsOnce(
  codebase: Codebase,
  node: ts.Node,
  seen: readonly ts.Node[] = [],
): boolean {
  const host = enclosingMember(node);
  const code = codeAround(node);
  const isInLoop = ts.findAncestor(node, (ancestor) =>
    ancestor === host ? 'quit' : ts.isIterationStatement(ancestor, false),
  );
  if (!host || isInLoop) return false;
  if (!code || ts.isConstructorDeclaration(code)) return true;
  if (code !== host) {
    const { when, isCertain } = timingOf(codebase, code) ?? {};
    return when === 'now' && !!isCertain && runsOnce(codebase, code, seen);
  }
  const member = memberAround(node);
  if (member?.kind !== 'method' || seen.includes(code)) return false;
  const edges = callersOf(codebase, code).filter(({ from }) => !isSuperCallIn(member, from));
  if (SET_UP_HOOKS.includes(member.name)) return edges.length === 1;
  return (
    member.visibility !== 'public' &&
    edges.length > 0 &&
    edges.every(
      ({ from, entryPoint, frame }) =>
        !entryPoint &&
        !!frame.arguments &&
        !frame.receiver &&
        runsOnce(codebase, from, [...seen, code]),
    ) &&
    !twiceInOneInstance(
      codebase,
      edges.map(({ from }) => from),
    )
  );
}

/** A node that can run on the same instance as another: that one is in its class or in a base. */
export function twiceInOneInstance(
  { graph }: Codebase,
  nodes: readonly ts.Node[],
): ts.Node | undefined {
  const byClass = groupBy(nodes, ownerOf);
  return nodes.findLast(
    (node) =>
      graph.chainOf(ownerOf(node)).classes.flatMap((info) => byClass.get(info) ?? []).length > 1,
  );
}

/** The statement of an assignment that gives a field its first value, in place of an initialiser. */
export function creationStatement(
  codebase: Codebase,
  assignment: ts.BinaryExpression,
): ts.Statement | undefined {
  const statement = assignment.parent;
  return ts.isExpressionStatement(statement) && runsOnce(codebase, assignment)
    ? statement
    : undefined;
}

/** Whether `this.field?.…` may be skipped, because the field may still be unset. */
export function mayFindNothing(codebase: Codebase, use: ts.Node): boolean {
  const field = selfMemberOf(codebase.graph, use);
  if (!field || !ts.isOptionalChain(withWrappers(use).parent)) return false;
  if (field.initializer && !isNullish(field.initializer)) return false;
  return !hierarchyMemberOf(codebase, field).uses.some(({ node, host }) => {
    const assignment = assignmentTo(node);
    if (!assignment || isNullish(assignment.right) || assignment.parent.parent.parent !== host)
      return false;
    return host === enclosingMember(use) ? node.pos < use.pos : ts.isConstructorDeclaration(host);
  });
}

import ts from 'typescript';
import { type Member, ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, memberAround, selfMemberName } from '../../classes/self-uses';
import { SET_UP_HOOKS } from '../../known/hooks';
import {
  assignmentTo,
  callOf,
  enclosingFunction,
  withWrappers,
  isNullish,
} from '../../syntax/nodes';
import { groupBy } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { hierarchyMemberOf } from '../references/hierarchy-member';
import { timingOf } from '../streams/callbacks';

// Does some code run at most once for each instance? That is shown for a constructor, a field
// initialiser and a hook such as ngOnInit, and for a non-public method with a single call from one
// of those. Anything else, including code in a loop or a later callback, may run again.
//
//   ngOnInit() { this.start(); }
//   private start() { … }   // runs once

export function runsOnce(codebase: Codebase, node: ts.Node, seen = new Set<Member>()): boolean {
  const host = enclosingMember(node);
  const code = enclosingFunction(node);
  const isInLoop = ts.findAncestor(node, (ancestor) =>
    ancestor === host ? 'quit' : ts.isIterationStatement(ancestor, false),
  );
  if (!host || isInLoop) return false;
  if (code && code !== host && code.pos >= host.pos)
    return timingOf(code).kind === 'at-once' && runsOnce(codebase, code, seen);
  if (ts.isConstructorDeclaration(host) || ts.isPropertyDeclaration(host)) return true;

  const member = memberAround(node);
  if (member?.kind !== 'method' || seen.has(member)) return false;
  const hierarchy = hierarchyMemberOf(codebase, member);
  const calls = hierarchy.uses.filter(
    (use) => !(use.viaSuper && memberAround(use.node)?.name === member.name),
  );
  if (hierarchy.otherUses((use) => isSpec(fileOf(use.node).path)).length) return false;
  if (SET_UP_HOOKS.includes(member.name)) return !calls.length;
  return (
    member.visibility !== 'public' &&
    calls.length > 0 &&
    !twiceInOneInstance(
      codebase,
      calls.map((use) => use.node),
    ) &&
    calls.every(
      (use) => callOf(use.node) && runsOnce(codebase, use.node, new Set(seen).add(member)),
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
  const name = selfMemberName(use);
  const field = name && codebase.graph.chainOf(ownerOf(use)).find(name)?.member;
  if (!field || !ts.isOptionalChain(withWrappers(use).parent)) return false;
  if (field.initializer && !isNullish(field.initializer)) return false;
  return !hierarchyMemberOf(codebase, field).uses.some(({ node, host }) => {
    const assignment = assignmentTo(node);
    if (!assignment || isNullish(assignment.right) || assignment.parent.parent.parent !== host)
      return false;
    return host === enclosingMember(use) ? node.pos < use.pos : ts.isConstructorDeclaration(host);
  });
}

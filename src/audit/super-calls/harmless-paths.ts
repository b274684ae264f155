import ts from 'typescript';
import { injectedToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { memberAround, selfUses, usesOf, type SelfUse } from '../../classes/self-uses';
import { isTeardown, SET_UP_HOOKS } from '../../known/hooks';
import { liveUsesOf } from '../../model/calls/reachability';
import { SuperCalls } from '../../model/calls/super-calls';
import { Assumptions, type Condition, conditionsAt } from '../../model/flow/conditions';
import type { HookStep } from '../../model/teardown/hook-run';
import { holdsSubject } from '../../model/teardown/notifiers';
import {
  assignmentTo,
  callOf,
  contains,
  expressionOf,
  isAssignment,
  methodCallOn,
} from '../../syntax/nodes';
import type { Harm } from './harm';
import type { Override } from './overrides';
import { isCondition } from './skipped-steps';

// Is a conditional super call harmless? It is if the override skips the base's teardown only where
// nothing was set up. The conditions of the set-up are assumed to hold, and the call must then be made
// on every path. In doubt the answer is no, and the warning stays.
//
//   ngOnInit() { if (this.isLive) super.ngOnInit(); }
//   ngOnDestroy() { if (this.isLive) super.ngOnDestroy(); }    // harmless

export function skipsOnlyHarmlessPaths(
  codebase: Codebase,
  override: Override,
  harm: Harm,
): boolean {
  const { instance, link, member, code } = override;
  if (!isTeardown(member.name)) return false;
  const { graph } = codebase;
  const usesOf = (name: string): SelfUse[] => liveUsesOf(codebase, instance, name);
  const callsWhen = (conditions: readonly Condition[]): boolean => {
    const assumptions = conditions.reduce(
      (all, condition) => all.assume(condition),
      new Assumptions(),
    );
    return (
      new SuperCalls(codebase, link, member.name, assumptions).verdictOf(code).kind === 'always'
    );
  };
  const isFilled = (name: string): Condition[] =>
    usesOf(name)
      .slice(0, 1)
      .flatMap(({ node }) => (ts.isBindingElement(node) ? [] : [{ test: node, holds: true }]));
  const releasesAll = (step: HookStep): boolean =>
    !!step.releases?.every(({ field }) => callsWhen(isFilled(field)));

  const actions = harm.skipped.filter((step) => !isCondition(step));
  if (actions.length && actions.every(releasesAll)) return true;
  if (skipsSetUpAlike(graph, override, callsWhen)) return true;
  return (
    harm.unexplained.every(isCondition) &&
    harm.losses.length > 0 &&
    harm.losses.every(({ acquisitions }) =>
      acquisitions.every((node) =>
        callsWhen([...conditionsLeadingTo(node, usesOf), ...fieldsSetWith(node)]),
      ),
    )
  );
}

/** The base's set-up hooks run only where its teardown does, and nothing else starts what that would end. */
function skipsSetUpAlike(
  graph: ClassGraph,
  { instance, link }: Override,
  callsWhen: (conditions: Condition[]) => boolean,
): boolean {
  const calls = SET_UP_HOOKS.filter((hook) => link.parent?.find(hook)).map((hook) =>
    usesOf(link.info, hook).filter(({ viaSuper }) => viaSuper),
  );
  const acquiresItself = selfUses(link.info).all.some(({ name, node, viaSuper }) => {
    const inherited = viaSuper ? undefined : link.parent?.find(name)?.member;
    return (
      !!inherited &&
      (!!callOf(node) ||
        !!assignmentTo(node) ||
        !!methodCallOn(node) ||
        holdsSubject(graph, inherited))
    );
  });
  const acquiresEarly = instance.classes
    .slice(1)
    .some(
      ({ constructorNode, members }) =>
        !!constructorNode?.body.statements.length ||
        [...members.values()].some(
          ({ initializer }) =>
            initializer && ts.isCallExpression(initializer) && !injectedToken(graph, initializer),
        ),
    );
  return (
    !acquiresItself &&
    !acquiresEarly &&
    calls.length > 0 &&
    calls.every(
      (uses) => uses.length > 0 && uses.every(({ node }) => callsWhen(conditionsAt(node))),
    )
  );
}

/** The conditions around a node, and around the call of its method if there is only one. */
function conditionsLeadingTo(
  node: ts.Node,
  usesOf: (name: string) => SelfUse[],
  seen = new Set<Member>(),
): Condition[] {
  const member = memberAround(node);
  const [call, ...more] = member?.code && !seen.has(member) ? usesOf(member.name) : [];
  const isOnlyWayIn =
    member && call && !more.length && (call.viaSuper || member.visibility !== 'public');
  return [
    ...conditionsAt(node),
    ...(isOnlyWayIn ? conditionsLeadingTo(call.node, usesOf, seen.add(member)) : []),
  ];
}

/** The fields that the same block sets to the result or to true, as in `this.isStarted = true`. */
function fieldsSetWith(node: ts.Node): Condition[] {
  return (ts.findAncestor(node, ts.isBlock)?.statements ?? []).flatMap((statement) => {
    const assignment = expressionOf(statement);
    const isSet =
      assignment &&
      isAssignment(assignment) &&
      (assignment.right.kind === ts.SyntaxKind.TrueKeyword || contains(statement, node));
    return isSet ? [{ test: assignment.left, holds: true }] : [];
  });
}

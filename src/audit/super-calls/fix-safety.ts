import ts from 'typescript';
import { isBinding, memberToken } from '../../classes/angular';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import { isTeardown } from '../../known/hooks';
import { liveUsesOf } from '../../model/calls/reachability';
import { effectsOf, releasedBy } from '../../model/effects/effects';
import { quoted } from '../../model/leaks/ending-safety';
import { failuresIn } from '../../model/teardown/failures';
import type { HookStep } from '../../model/teardown/hook-run';
import { isDereferenced } from '../../model/teardown/missing-values';
import {
  asMethodCall,
  assignmentTo,
  expressionOf,
  findImmediate,
  isAssignment,
} from '../../syntax/nodes';
import { isGlobal } from '../../syntax/scope';
import { mayAct } from '../../syntax/writes';
import { firstResult } from '../../workspace/collections';
import { Losses } from './losses';
import type { Override } from './overrides';
import { ReleaseSafety } from './release-safety';
import { instancesRunning, isCondition, stepsAbove } from './skipped-steps';

/**
 * Says what a call of the base's method could do, or gives `undefined` where it can do no harm.
 * The call runs in every subclass that inherits the override. It is judged with the methods of all
 * the bases above, since the fix of a class in between may bring those within reach.
 */
export function whyCallMayHarm(codebase: Codebase, override: Override): string | undefined {
  const { graph } = codebase;
  return firstResult(instancesRunning(graph, override), (instance) => {
    const steps = stepsAbove(graph, instance, override);
    if (!steps.length && !override.isMarked) return 'run what a decorator or a subclass adds';
    const risk = firstResult(steps, (step) => whyStepMayHarm(codebase, override, instance, step));
    return risk && instance !== override.instance
      ? `${risk}, in the subclass ${instance.info.name}`
      : risk;
  });
}

function whyStepMayHarm(
  codebase: Codebase,
  { member, isMarked }: Override,
  instance: InheritanceChain,
  step: HookStep,
): string | undefined {
  if (step.isOpaque) return "run a package's code";
  const { graph } = codebase;
  const { node, releases } = step;
  const safety = new ReleaseSafety(codebase, instance);
  const runs = `run ${quoted(node)}, which may be left out on purpose`;
  const isOwnState = (name: string | undefined): boolean => {
    const field = name === undefined ? undefined : instance.find(name)?.member;
    return (
      !!field &&
      ts.isPropertyDeclaration(field.node) &&
      !memberToken(graph, field) &&
      !isBinding(graph, field)
    );
  };
  // An override that skips a set-up hook often does so on purpose, and nothing in its form tells.
  if (!isMarked && !isTeardown(member.name)) {
    const isUnset = (name = ''): boolean =>
      isOwnState(name) &&
      !instance.find(name)?.member.initializer &&
      !liveUsesOf(codebase, instance, name).some((use) => assignmentTo(use.node));
    return onlyLogs(node, isUnset) ? undefined : runs;
  }
  if (releases) {
    return firstResult(releases, (release) => {
      if (!isOwnState(release.field)) return runs;
      if (failuresIn(codebase, instance, node).some(({ isOnlyEarly }) => !isOnlyEarly))
        return `throw, as nothing may have set \`${release.field}\``;
      const field = instance.find(release.field)?.member;
      const isNeverSetUp =
        field &&
        (release.action === 'unsubscribe' || release.action === 'dispose') &&
        new Losses(codebase, instance).ofRelease(field, release) === 'dormant';
      return isNeverSetUp ? undefined : safety.ofRelease(release);
    });
  }
  if (removesListener(node)) return undefined;
  const isAllowed = isMarked
    ? endsNothing(codebase, instance, node)
    : onlyLogs(node, (name) => !isCondition(step) && isOwnState(name));
  if (!isAllowed) return runs;
  const written = isTeardown(member.name) ? findImmediate(node, isAssignment) : [];
  return firstResult(written, ({ left }) => safety.ofWrite(selfMemberName(left) ?? ''));
}

/** `@mustCallSuper` vouches for the base's own work, but not for what that ends in a subclass. */
function endsNothing(codebase: Codebase, instance: InheritanceChain, code: ts.Node): boolean {
  const actor = { ownClass: instance.info, self: instance };
  const { unknown, emits, completes } = effectsOf(codebase, [code], actor);
  const { subscriptions, handles } = releasedBy(codebase, [], actor, [code]);
  return !unknown && !emits.size && !completes.size && !subscriptions.size && !handles.length;
}

/** It calls nothing but the console, and writes nothing but the fields that pass the test. */
export function onlyLogs(
  code: ts.Node,
  mayWrite: (field: string | undefined) => boolean = () => false,
): boolean {
  const acts = (node: ts.Node): node is ts.Node => {
    if (ts.isAwaitExpression(node)) return false;
    if (isAssignment(node)) return !mayWrite(selfMemberName(node.left));
    if (ts.isCallExpression(node))
      return !isGlobal(asMethodCall(node)?.receiver ?? node, 'console');
    // A member of a field throws if the field is not there yet.
    return mayAct(node) || (!!selfMemberName(node) && isDereferenced(node));
  };
  return !findImmediate(code, acts).length;
}

function removesListener(statement: ts.Node): boolean {
  const call = asMethodCall(expressionOf(statement) ?? statement);
  return (
    call?.name === 'removeEventListener' && /^(window|document)$/.test(call.receiver.getText())
  );
}

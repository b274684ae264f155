import ts from 'typescript';
import { isBinding, memberToken } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import type { Lineage } from '../classes/lineage';
import { selfMemberName, type SelfUse } from '../classes/self-uses';
import {
  asMethodCall,
  assignmentTo,
  enclosingFunction,
  expressionOf,
  findAll,
  findImmediate,
  isAssignment,
  isNullish,
  nameText,
} from '../classes/syntax';
import { isTeardown, SET_UP_HOOKS } from '../known/hooks';
import { LiveCode } from '../model/callers/live-code';
import { conditionsAt, isUnconditional } from '../model/flow/conditions';
import type { Step } from '../model/lifetimes/hook-run';
import { excerpt } from '../workspace/text';
import { type Harm, isCondition } from './harm';
import type { Override } from './overrides';
import type { RuleContext } from './rule';

/**
 * Says what a call of the base's method could damage, or gives `undefined` where it can do no harm.
 * An override that skips a set-up hook often does so on purpose, and nothing in its form tells.
 */
export function whyCallMayHarm(
  context: RuleContext,
  override: Override,
  harm: Harm,
): string | undefined {
  if (override.isMarked) return undefined;
  const { graph } = context;
  const { instance, member } = override;
  const live = LiveCode.of(graph, instance);
  const isOwnState = (name: string | undefined): boolean => {
    const field = name === undefined ? undefined : instance.find(name)?.member;
    return (
      !!field &&
      ts.isPropertyDeclaration(field.node) &&
      !memberToken(graph, field) &&
      !isBinding(graph, field)
    );
  };
  const isSafe = isTeardown(member.name)
    ? (step: Step): boolean =>
        step.releases
          ? step.releases.every(
              ({ field }) => isOwnState(field) && !mayBeMissing(graph, instance, step, field),
            )
          : isCondition(step)
            ? onlyLogs(step.node)
            : removesListener(step.node) || onlyLogs(step.node, isOwnState)
    : (step: Step): boolean =>
        onlyLogs(
          step.node,
          (name) =>
            isOwnState(name) &&
            !instance.find(name ?? '')?.member.initializer &&
            !live.usesOf(name ?? '').some(({ node }) => assignmentTo(node)),
        );
  const risky = harm.skipped.find((step) => step.isOpaque || !isSafe(step));
  if (!risky) return harm.skipped.length ? undefined : 'run what a decorator or a subclass adds';
  return risky.isOpaque
    ? "run a package's code"
    : `run \`${excerpt(risky.node.getText().replace(/;$/, ''))}\``;
}

/** It calls nothing but the console, and writes nothing but the fields that pass the test. */
function onlyLogs(
  code: ts.Node,
  mayWrite: (field: string | undefined) => boolean = () => false,
): boolean {
  const acts = (node: ts.Node): node is ts.Node => {
    if (isAssignment(node)) return !mayWrite(selfMemberName(node.left));
    if (ts.isCallExpression(node)) return asMethodCall(node)?.receiver.getText() !== 'console';
    return (
      ts.isNewExpression(node) ||
      ts.isThrowStatement(node) ||
      ts.isDeleteExpression(node) ||
      ts.isPostfixUnaryExpression(node) ||
      (ts.isPrefixUnaryExpression(node) && /^(\+\+|--)/.test(node.getText())) ||
      // A member of a field throws if the field is not there yet.
      (ts.isPropertyAccessExpression(node) &&
        !node.questionDotToken &&
        selfMemberName(node.expression) !== undefined)
    );
  };
  return !findImmediate(code, acts).length;
}

function removesListener(statement: ts.Node): boolean {
  const call = asMethodCall(expressionOf(statement) ?? statement);
  return (
    call?.name === 'removeEventListener' && /^(window|document)$/.test(call.receiver.getText())
  );
}

/** `this.sub.unsubscribe()` throws if nothing has assigned the field, as when the set-up is skipped too. */
function mayBeMissing(graph: ClassGraph, instance: Lineage, { node }: Step, name: string): boolean {
  const isDereferenced = findAll(node, ts.isPropertyAccessExpression).some(
    (access) =>
      selfMemberName(access.expression) === name &&
      !access.questionDotToken &&
      !conditionsAt(access).some(({ test }) => test.getText().includes(name)),
  );
  const initializer = instance.find(name)?.member.initializer;
  const isSetUp = ({ node: use, host }: SelfUse): boolean =>
    !!assignmentTo(use) &&
    enclosingFunction(use) === (host as ts.Node) &&
    isUnconditional(use) &&
    (ts.isConstructorDeclaration(host) || SET_UP_HOOKS.includes(nameText(host.name) ?? ''));
  return (
    isDereferenced &&
    (!initializer || isNullish(initializer)) &&
    !LiveCode.of(graph, instance).usesOf(name).some(isSetUp)
  );
}

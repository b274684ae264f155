import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { declarationsFrom } from '../../classes/contracts';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { isSelf, usesOf } from '../../classes/self-uses';
import { doesSomething } from '../../model/effects/base-effect';
import { hookRun, type HookStep } from '../../model/teardown/hook-run';
import { asMethodCall, expressionOf, findAll } from '../../syntax/nodes';
import { isSpec } from '../../workspace/paths';
import type { Override } from './overrides';

/** The class of an override, and the subclasses that inherit it or may call it through `super`. */
export function instancesRunning(
  graph: ClassGraph,
  { instance, member }: Override,
): InheritanceChain[] {
  const passesOn = (info: ClassInfo): boolean =>
    !info.members.has(member.name) || usesOf(info, member.name).some(({ viaSuper }) => viaSuper);
  return graph
    .chainsWith(instance.info)
    .filter(({ info }) => info === instance.info || !isSpec(info.file.path))
    .filter(({ classes }) => classes.slice(0, classes.indexOf(instance.info)).every(passesOn));
}

/** What all the bases above an override do in that method, on an object of one class. */
export function stepsAbove(
  graph: ClassGraph,
  instance: InheritanceChain,
  override: Override,
): HookStep[] {
  const entered = new Set<Member>();
  return declarationsFrom(override.link.parent, override.member.name).flatMap((above) => {
    const isBeyond = above.member !== override.base.member;
    if (entered.has(above.member) || (isBeyond && !doesSomething(graph, instance, above)))
      return [];
    const { steps, methods } = hookRun(graph, instance, above);
    methods.forEach((method) => entered.add(method));
    return steps.flatMap((step) => throughHelper(graph, instance, step, methods));
  });
}

/** The steps of an own method that is called with plain values, as in `this.release(true)`. */
export function throughHelper(
  graph: ClassGraph,
  instance: InheritanceChain,
  step: HookStep,
  entered: ReadonlySet<Member>,
): readonly HookStep[] {
  const call =
    step.releases || isCondition(step)
      ? undefined
      : asMethodCall(expressionOf(step.node) ?? step.node);
  const helper = call && isSelf(call.receiver) ? instance.find(call.name) : undefined;
  const isPlain = call?.call.arguments.every(
    (argument) => !findAll(argument, ts.isCallLikeExpression).length,
  );
  if (!helper?.member.code || !helper.link.info.isOwn || !isPlain || entered.has(helper.member))
    return [step];
  const { steps } = hookRun(graph, instance, helper);
  const actions = steps.filter((inner) => !isCondition(inner));
  return actions.every(({ releases }) => releases) ? actions : [step];
}

export function isCondition({ node }: HookStep): boolean {
  return ts.isIfStatement(node.parent) && node.parent.expression === node;
}

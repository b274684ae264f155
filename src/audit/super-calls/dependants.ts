/**
 * Which code suffers from one fault? A skipped hook is one finding, however many subscriptions rely
 * on it, so a baseline has to count those too. They are the guards and set-ups of each field that
 * the skipped code acts on, in the class and in its subclasses, and each skipped statement with
 * another effect. What may leak is counted, and what is shown to end by itself is not.
 */
import ts from 'typescript';
import { decoratorArgument } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberAround, selfMemberName, selfUses, usesOf } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import { UNTIL_DESTROY } from '../../known/packages';
import { downstreamsThrough } from '../../model/streams/downstream';
import { packageCall, streamThrough, subscribedStream } from '../../model/streams/stream';
import { hookRun, type HookStep } from '../../model/teardown/hook-run';
import { asMethodCall, assignmentTo, callTaking, findAll, isAssignment } from '../../syntax/nodes';
import { closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Violation } from '../rule';
import { onlyLogs } from './fix-safety';
import { Losses } from './losses';
import type { Override } from './overrides';
import { instancesRunning, isCondition, stepsAbove } from './skipped-steps';

export function dependantsOfOverride(codebase: Codebase, override: Override): ts.Node[] {
  const { graph } = codebase;
  const { name } = override.member;
  const instances = instancesRunning(graph, override);
  const counted = new Set<ts.Node>();
  const ofSteps = instances.flatMap((instance) => {
    const skipped = stepsAbove(graph, instance, override);
    const isSkipped = new Set(skipped.map(({ node }) => node));
    const done = hookRun(graph, instance, instance.find(name)).steps.filter(
      ({ node, isConditional }) => !isConditional && !isSkipped.has(node),
    );
    return dependantsOfSteps(codebase, instance, skipped, done, counted);
  });
  return [...ofSteps, ...(name === ON_DESTROY ? dependantsOfDecorator(codebase, instances) : [])];
}

/** For a hook that Angular never calls. */
export function dependantsOfHook(
  codebase: Codebase,
  { owner, member, node }: Violation,
): ts.Node[] {
  const { graph } = codebase;
  if (!owner) return [];
  return graph.chainsWith(owner).flatMap((instance) => {
    const patch = assignmentTo(node)?.right;
    const steps = patch
      ? [{ node: patch, owner, releases: undefined, isConditional: false, isOpaque: false }]
      : hookRun(graph, instance, graph.chainOf(owner).find(member)).steps;
    return dependantsOfSteps(codebase, instance, steps, []);
  });
}

/** For the hook that `@UntilDestroy()` adds to a base, where a subclass hides it. */
export function dependantsOfDecorator(
  codebase: Codebase,
  instances: InheritanceChain[],
): ts.Node[] {
  const { graph } = codebase;
  return instances.flatMap(({ classes }) => {
    const decorators = classes.map((info) => untilDestroyDecorator(graph, info));
    if (decorators[0] || !decorators.some(Boolean)) return [];
    // With options, it also unsubscribes from what the fields hold.
    const kept = decorators.some((decorator) => decorator && decoratorArgument(decorator))
      ? classes
          .flatMap(({ node }) => findAll(node, ts.isCallExpression))
          .filter((call) => subscribedStream(call) && !ts.isExpressionStatement(call.parent))
      : [];
    return [...untilDestroyedGuards(graph, classes), ...kept].flatMap((node) =>
      subscriptionsBehind(codebase, node),
    );
  });
}

export function untilDestroyedGuards(
  graph: ClassGraph,
  classes: readonly ClassInfo[],
): ts.CallExpression[] {
  return classes
    .filter(({ isOwn }) => isOwn)
    .flatMap((info) => selfUses(info).handedOut)
    .flatMap((self) => callTaking(self) ?? [])
    .filter(
      (call) =>
        call.arguments.length === 1 && packageCall(graph, call, UNTIL_DESTROY, ['untilDestroyed']),
    );
}

function dependantsOfSteps(
  codebase: Codebase,
  instance: InheritanceChain,
  skipped: readonly HookStep[],
  done: readonly HookStep[],
  counted = new Set<ts.Node>(),
): ts.Node[] {
  const isDone = (field: string, action: string): boolean =>
    done.some(({ releases }) =>
      releases?.some((release) => release.field === field && release.action === action),
    );
  const fieldsOf = ({ node, releases, isOpaque, owner }: HookStep): string[] => {
    if (isOpaque)
      return instance.classes.flatMap((info) =>
        info.isOwn && info !== owner ? [] : [...info.members.keys()],
      );
    if (releases)
      return releases.flatMap(({ field, action }) =>
        action === 'reset' || action === 'complete' || isDone(field, action) ? [] : [field],
      );
    return [
      ...findAll(node, ts.isCallExpression).flatMap((call) => [
        asMethodCall(call)?.receiver ?? call,
        ...call.arguments,
      ]),
      ...findAll(node, isAssignment).map(({ left }) => left),
    ].flatMap((part) => selfMemberName(part) ?? []);
  };
  const losses = new Losses(codebase, instance);
  return [
    ...unique(skipped.flatMap(fieldsOf))
      .flatMap((field) => losses.dependantsOf(field, counted))
      .flatMap((node) => subscriptionsBehind(codebase, node)),
    ...skipped
      .filter((step) => !step.releases && !step.isOpaque && !isCondition(step))
      .map(({ node }) => node)
      .filter((node) => !onlyLogs(node)),
  ];
}

/**
 * One guard or set-up may serve many subscriptions: a guarded stream is subscribed to elsewhere, or
 * a helper such as `watch(stream)` is called with each.
 */
export function subscriptionsBehind(codebase: Codebase, site: ts.Node): ts.Node[] {
  const isOpenGuard =
    ts.isCallExpression(site) && !subscribedStream(site) && !streamThrough(site)?.subscribe;
  const consumers = isOpenGuard
    ? downstreamsThrough(codebase, site).map(({ consumer }) => consumer)
    : [];
  const subscribes = consumers.flatMap(({ kind, node }) => (kind === 'subscribe' ? [node] : []));
  const callersOf = (node: ts.Node): ts.Node[] => {
    const helper = memberAround(node);
    return helper?.code?.parameters.length
      ? codebase.graph
          .hierarchyOf(helper.owner)
          .flatMap((info) => usesOf(info, helper.name))
          .map((use) => use.node)
      : [];
  };
  return [...closure(subscribes.length ? subscribes : [site], callersOf)].filter(
    (node) => !isSpec(fileOf(node).path),
  );
}

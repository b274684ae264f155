/**
 * Can a base's teardown release a field without harm, on an object of one class? Each kind of
 * release is followed to all that it ends: the streams that a notifier or a flag guards, the
 * subscriptions in a container, the timer behind a handle. What cannot be followed counts as harm.
 */
import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, type SelfUse, usesOf } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import { RXJS } from '../../known/packages';
import { entryPointsOf } from '../../model/calls/entry-points';
import { effectsOfTriggered, outwardEffect, releasedBy } from '../../model/effects/effects';
import type { Value } from '../../model/flow/frame';
import { contentsOf, valuesOf } from '../../model/flow/values';
import { quoted, harmOfEnding } from '../../model/leaks/ending-safety';
import { type Downstream, downstreamsOf, downstreamsThrough } from '../../model/streams/downstream';
import { createsSubject, packageCall } from '../../model/streams/stream';
import { TriggeredCallbacks } from '../../model/streams/triggered-callbacks';
import { emptyContainer, holdsNoSubscription } from '../../model/teardown/containers';
import { type Release, releaseAround } from '../../model/teardown/releases';
import {
  asMethodCall,
  assignmentTo,
  calleeName,
  callTaking,
  enclosingFunction,
  nameText,
} from '../../syntax/nodes';
import { isGlobal } from '../../syntax/scope';
import { firstResult } from '../../workspace/collections';

const DOM_OBSERVERS = ['ResizeObserver', 'MutationObserver', 'IntersectionObserver'];

/** The `takeWhile` whose test reads a flag. */
export function takeWhileAround(
  { graph }: Codebase,
  { node }: SelfUse,
): ts.CallExpression | undefined {
  const test = enclosingFunction(node);
  const call = test && ts.isExpression(test) ? callTaking(test) : undefined;
  return packageCall(graph, call, RXJS, ['takeWhile']) && call;
}

/** Each answer says what could happen, as in "cancel `http.post(…)`", or is `undefined`. */
export class ReleaseSafety {
  constructor(
    private readonly codebase: Codebase,
    private readonly instance: InheritanceChain,
  ) {}

  ofRelease({ action, field, source, isTimer }: Release): string | undefined {
    if (action === 'lower' || action === 'reset') return this.ofWrite(field);
    const values = valuesOf(this.codebase, source as ts.Expression, { self: this.instance });
    return firstResult(this.withContents(values), (value) => {
      if (action === 'emit' || action === 'complete') return this.ofNotifier(value);
      if (action === 'unsubscribe') return this.ofSubscription(value);
      return isTimer ? this.ofTimer(value) : this.ofResource(value);
    });
  }

  /** Teardown changes a field, which only code that runs afterwards can notice. */
  ofWrite(field: string): string | undefined {
    const { codebase, instance } = this;
    const uses = instance.classes.flatMap((info) => (info.isOwn ? usesOf(info, field) : []));
    return firstResult(uses, (use) => {
      const { node, host, owner } = use;
      const guard = takeWhileAround(codebase, use);
      if (guard) return this.ofRoutes(downstreamsThrough(codebase, guard));
      if (assignmentTo(node)?.operatorToken.kind === ts.SyntaxKind.EqualsToken) return undefined;
      const isInHook = nameText(host.name) === ON_DESTROY && enclosingFunction(node) === host;
      // A subclass's hook may go on after its own super call.
      const isUnaffected = isInHook
        ? !usesOf(owner, ON_DESTROY).some((call) => call.viaSuper && call.node.end < node.pos)
        : releaseAround(codebase.graph, node) || this.runsOnlyWhileAlive(node);
      return isUnaffected ? undefined : `change \`${field}\`, which code may still read afterwards`;
    });
  }

  private runsOnlyWhileAlive(node: ts.Node): boolean {
    const code = enclosingFunction(node);
    return (
      (!code || code === enclosingMember(node)) &&
      entryPointsOf(this.codebase, [node]).every(({ kind }) =>
        ['construction', 'view', 'event', 'host-input'].includes(kind),
      )
    );
  }

  /** Containers give way to what is in them, at any depth. */
  private withContents(values: readonly Value[], seen = new Set<ts.Node>()): Value[] {
    const { codebase } = this;
    return values.flatMap((value) => {
      const node = value.node as ts.Expression;
      if (seen.has(node)) return [];
      seen.add(node);
      const container = emptyContainer(codebase.graph, node);
      if (container?.kind === 'wrapper') {
        const { initializer } = container.store;
        const receiver = { node, frame: value.frame };
        const stores = initializer ? valuesOf(codebase, initializer, { receiver }) : [];
        return this.withContents(stores, seen);
      }
      if (container || ts.isArrayLiteralExpression(node))
        return this.withContents(contentsOf(codebase, value), seen);
      if (holdsNoSubscription(codebase.graph, node) || ts.isNumericLiteral(node)) return [];
      const isSubscription = asMethodCall(node)?.name === 'subscribe';
      return [
        value,
        ...(isSubscription ? this.withContents(contentsOf(codebase, value), seen) : []),
      ];
    });
  }

  private ofNotifier({ node }: Value): string | undefined {
    const { codebase } = this;
    if (!createsSubject(codebase.graph, node as ts.Expression))
      return `notify ${quoted(node)}, whose listeners are not known`;
    const routes = downstreamsOf(codebase, node, this.instance);
    const listener = routes.find(
      ({ operatorSteps: [first] }) => !first?.isJoined || first.operator.name !== 'takeUntil',
    );
    return listener ? `notify ${quoted(listener.consumer.node)}` : this.ofRoutes(routes);
  }

  private ofRoutes(routes: readonly Downstream[]): string | undefined {
    return firstResult(routes, (route) => harmOfEnding(this.codebase, this.instance, route)?.text);
  }

  private ofSubscription(value: Value): string | undefined {
    const call = asMethodCall(value.node);
    if (value.kind === 'library' && call?.name === 'subscribe')
      return this.ofRoutes([
        { operatorSteps: [], consumer: { kind: 'subscribe', node: call.call } },
      ]);
    return createsSubject(this.codebase.graph, value.node as ts.Expression)
      ? this.ofNotifier(value)
      : this.ofResource(value);
  }

  /** An interval that never stops is a leak. Any other timer has work left, if it does anything. */
  private ofTimer({ node, frame, kind }: Value): string | undefined {
    const { codebase, instance } = this;
    const [callback] = kind === 'library' && ts.isCallExpression(node) ? node.arguments : [];
    if (!callback) return `cancel the timer ${quoted(node)}, whose work is not known`;
    const actor = { ownClass: instance.info, self: instance };
    const reactions = new TriggeredCallbacks(codebase);
    reactions.runs.push(...valuesOf(codebase, callback, frame));
    const isEndless =
      calleeName(node as ts.CallExpression) === 'setInterval' &&
      !releasedBy(codebase, reactions.runs, actor).handles.length;
    const work = !isEndless && outwardEffect(effectsOfTriggered(codebase, reactions, actor));
    return work ? `cancel ${quoted(node)}, which may still have work to do` : undefined;
  }

  /** Observers and listeners of the DOM hold no work. */
  private ofResource({ node, kind }: Value): string | undefined {
    const isPassive = ts.isNewExpression(node)
      ? DOM_OBSERVERS.some((name) => isGlobal(node.expression, name))
      : kind === 'library' && asMethodCall(node)?.name === 'listen';
    return isPassive ? undefined : `end ${quoted(node)}, whose work is not known`;
  }
}

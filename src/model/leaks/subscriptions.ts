import ts from 'typescript';
import { angularDecorator, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy, selfMemberName } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import { importBehind } from '../../syntax/imports';
import {
  asMethodCall,
  calleeName,
  enclosingFunction,
  isAssignment,
  nameText,
  textForMessage,
  withWrappers,
  propertyOf,
} from '../../syntax/nodes';
import { closure, unique, firstResult } from '../../workspace/collections';
import { excerpt } from '../../workspace/text';
import { isLive } from '../calls/reachability';
import { runsOnce } from '../calls/runs-once';
import { placesOn, type Value } from '../flow/frame';
import { hasTrait, type Operator, operatorsIn } from '../streams/operators';
import { streamOf } from '../streams/stream';
import { type Upstream, upstreamsOf, type OperatorStage } from '../streams/upstream';
import { teardownOf } from '../teardown/hook-run';
import { guardState, isGuard } from './guard-state';
import { fateOf } from './handles';
import { startsAfterWait } from './late-starts';
import { isRefilled } from './pile-ups';
import { ReleaseTimer, type ReleaseTiming } from './release-timing';
import { retentionOf } from './retention';
import { shortLivedRunners } from './short-lived-runners';

// Does a subscription leak? It does if a short-lived object subscribes to a source that outlives it
// and never completes, and neither a guard nor a release ends it in time. Each part must be shown,
// so in doubt there is no leak. Timers and listeners share the last two steps.
//
//   ngOnInit() { this.router.events.subscribe(…); }   // leaks: Router outlives the component

/** How a subscription, a timer or a listener stays alive after its object is destroyed. */
export interface LeakPath {
  readonly instance: InheritanceChain;
  /** The source or target, as code or a user would name it. */
  readonly name: string;
  /** Why that lives longer. */
  readonly why: string;
  /** The declarations on the way to it, and last the place that makes it. */
  readonly path: readonly ts.Node[];
  /** Why nothing releases it. */
  readonly lapse: string;
  /** Releases and guards that do not help. */
  readonly attempts: readonly ts.Node[];
}

/** Why a handle is never released in time, or `undefined` if it may be. */
export function missingReleaseOf(
  codebase: Codebase,
  call: ts.CallExpression | ts.NewExpression,
  instance: InheritanceChain,
  verb: string,
  { releases, escapes, field } = fateOf(codebase, call, instance),
): (Pick<LeakPath, 'lapse' | 'attempts'> & { timing: ReleaseTiming }) | undefined {
  if (escapes) return undefined;
  const timer = new ReleaseTimer(codebase, instance, call);
  const timing = timer.of(releases);
  const subject = field ? `\`${field}\`` : 'It';
  if (timing === 'in-time') {
    const lapse = whyOutOfReach(codebase, call, instance);
    const others = lapse ? releases.filter((release) => !timer.isRunByHook(release)) : [];
    return lapse && timer.of(others) !== 'in-time'
      ? { timing: 'never', lapse, attempts: releases }
      : undefined;
  }
  const lapses = {
    never: `${subject} is never ${verb}`,
    'on-replacement': `${subject} is ${verb} only when it is replaced`,
    'on-demand': `${subject} is not ${verb} on destruction`,
  };
  return { timing, lapse: lapses[timing], attempts: releases };
}

/** Why the destroy hook may not find a handle in its field or list. A closed `Subscription` ends a late one itself. */
function whyOutOfReach(
  codebase: Codebase,
  call: ts.Node,
  self: InheritanceChain,
): string | undefined {
  const { parent } = withWrappers(call);
  if (!isAssignment(parent) && asMethodCall(parent)?.name !== 'push') return undefined;
  if (startsAfterWait(codebase, call, self))
    return 'It starts after a wait, when teardown may have passed';
  return isRefilled(codebase, call, self)
    ? 'Its field is filled again before it is released'
    : undefined;
}

/** The leak of a call that subscribes to a stream, if one is shown for some class that runs it. */
export function subscriptionLeak(
  codebase: Codebase,
  call: ts.CallExpression,
  stream = asMethodCall(call)?.receiver,
): LeakPath | undefined {
  if (!stream || isInProducer(call) || endsAtOnce(stream)) return undefined;
  return firstLeak(codebase, call, (instance) => {
    const isReleased =
      isReleasedByHook(codebase.graph, instance, call) && !whyOutOfReach(codebase, call, instance);
    if (isReleased || endsInPipe(codebase, stream, instance)) return undefined;
    const upstreams = upstreamsOf(codebase, stream, { self: instance });
    const retention = retentionOf(codebase, upstreams, instance);
    if (
      retention.is !== 'yes' ||
      mainLineOf(upstreams).some(({ operator }) => isSoundGuard(codebase, operator, instance))
    )
      return undefined;
    // These give a promise or a signal, which cannot be unsubscribed from.
    const lapse = ['forEach', 'toSignal'].includes(calleeName(call) ?? '')
      ? { timing: 'never', lapse: 'Nothing can unsubscribe it', attempts: [] }
      : missingReleaseOf(codebase, call, instance, 'unsubscribed');
    // What one event starts and another ends, as in a drag, is meant to be short-lived.
    const isBrief = (): boolean => retention.source.kind !== 'clock' && !runsOnce(codebase, call);
    if (!lapse || (lapse.timing === 'on-demand' && isBrief())) return undefined;
    return {
      instance,
      why: retention.why,
      ...pathTo(retention.source.value),
      lapse: retention.idle[0]?.why ?? lapse.lapse,
      attempts: [...retention.idle.map(({ operator }) => operator.written), ...lapse.attempts],
    };
  });
}

/**
 * The leak in the first short-lived class that has one. Subclasses are read only if the class
 * itself leaks, or leaves its life cycle to them.
 */
export function firstLeak(
  codebase: Codebase,
  call: ts.Node,
  leakIn: (instance: InheritanceChain) => LeakPath | undefined,
): LeakPath | undefined {
  const owner = enclosingClass(call);
  const only = codebase.skipped?.instance;
  if (only) return isLive(codebase, only, call) ? leakIn(only) : undefined;
  const decorator = owner && angularDecorator(codebase.graph, owner);
  const isAtRisk = owner && (isView(decorator) || !shortLivedRunners(codebase, call).next().done);
  if (!isAtRisk) return undefined;
  const chain = codebase.graph.chainOf(owner);
  const own = leakIn(chain);
  const isWhole = chain.find(ON_DESTROY) ?? propertyOf(decorator?.metadata, 'selector');
  if (!own && (isWhole || !codebase.graph.linksBelow(owner).length)) return undefined;
  return firstResult(shortLivedRunners(codebase, call), (instance) =>
    instance === chain ? own : leakIn(instance),
  );
}

/** The operators that a stream's values pass, as opposed to those of the streams that it joins. */
export function mainLineOf(upstreams: readonly Upstream[]): OperatorStage[] {
  return [
    ...closure(upstreams, (upstream) => (upstream.kind === 'stage' ? upstream.inputs : [])),
  ].filter((upstream) => upstream.kind === 'stage');
}

export function pathTo(value: Value): Pick<LeakPath, 'name' | 'path'> {
  const stops = unique(placesOn(value.trail)).filter(
    ({ parent }) => !!memberDeclaredBy(parent) || !enclosingFunction(parent),
  );
  const last = stops.at(-1);
  if (last && (value.kind === 'made' || value.kind === 'unknown'))
    return { name: nameOnLeakPath(last), path: stops };
  if (value.kind === 'injected')
    return {
      name: textForMessage(value.token).replace(/<[^]*/, ''),
      path: last ? stops : [value.node],
    };
  const { holder, name } = value.kind === 'library' ? value.name : { holder: undefined, name: '' };
  return {
    name: holder
      ? `${holder}.${name}`
      : excerpt(textForMessage(value.node).replace(/\bthis\.|\s+(?=\.)/g, '')),
    path: [...stops, value.node],
  };
}

/** `Cart.items` for the name of a member. */
export function nameOnLeakPath(name: ts.Node): string {
  const owner =
    memberDeclaredBy(name.parent)?.owner ??
    (ts.isClassElement(name.parent) ? enclosingClass(name) : undefined);
  return owner ? `${owner.name}.${textForMessage(name)}` : textForMessage(name);
}

/** Whether code is inside `new Observable(…)`, whose teardown is trusted to end what it starts. */
export function isInProducer(node: ts.Node): boolean {
  return !!ts.findAncestor(
    node,
    (ancestor) =>
      (ts.isNewExpression(ancestor) && calleeName(ancestor) === 'Observable') ||
      (asMethodCall(ancestor)?.name === 'create' &&
        nameText(asMethodCall(ancestor)?.receiver) === 'Observable'),
  );
}

/** A shortcut for the commonest cases, which saves tracing the source. */
function endsAtOnce(stream: ts.Expression): boolean {
  const last = streamOf(stream).operators.at(-1);
  return (
    !!last &&
    ts.isCallExpression(last) &&
    ['take', 'first', 'takeUntilDestroyed'].includes(importBehind(last.expression)?.name ?? '')
  );
}

/** Whether the operators at the call rule a leak out, whatever the source is. */
function endsInPipe(codebase: Codebase, stream: ts.Expression, self: InheritanceChain): boolean {
  let mayOutlive = false;
  for (const written of [...streamOf(stream).operators].reverse()) {
    for (const operator of [...operatorsIn(codebase, [written], { self })].reverse()) {
      if (isSoundGuard(codebase, operator, self)) return true;
      if (!mayOutlive && hasTrait(operator, 'limits')) return true;
      mayOutlive ||= hasTrait(operator, 'outlives');
    }
  }
  return false;
}

/** A guard in the wrong position, or one whose notifier never emits, is reported by another rule. */
function isSoundGuard(codebase: Codebase, operator: Operator, self: InheritanceChain): boolean {
  return isGuard(operator) && ['works', 'silent'].includes(guardState(codebase, operator, self).is);
}

/** `this.sub = …` or `this.subs.add(…)`, with a destroy hook that releases that field. */
export function isReleasedByHook(
  graph: ClassGraph,
  instance: InheritanceChain,
  call: ts.CallExpression,
): boolean {
  const { parent } = withWrappers(call);
  const holder = isAssignment(parent) ? parent.left : asMethodCall(parent)?.receiver;
  const field = holder && selfMemberName(holder);
  return (
    !!field &&
    teardownOf(graph, instance).steps.some(({ releases }) =>
      releases?.some((release) => release.field === field && release.action === 'unsubscribe'),
    )
  );
}

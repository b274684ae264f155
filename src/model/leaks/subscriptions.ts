import ts from 'typescript';
import { angularDecorator, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import { importBehind } from '../../syntax/imports';
import {
  asMethodCall,
  calleeName,
  enclosingFunction,
  isAssignment,
  withWrappers,
} from '../../syntax/nodes';
import { closure, unique } from '../../workspace/collections';
import { excerpt } from '../../workspace/text';
import { runsOnce } from '../calls/runs-once';
import { NO, unknown, yes } from '../flow/answer';
import { placesOn, type Value } from '../flow/frame';
import { memberDeclaredBy } from '../references/targets';
import { endlessSource } from '../streams/completion';
import { hasTrait, type Operator, operatorsIn } from '../streams/operators';
import { streamOf } from '../streams/stream';
import { type Upstream, upstreamsOf, type Source, type OperatorStage } from '../streams/upstream';
import { teardownOf } from '../teardown/hook-run';
import { guardState, isGuard } from './guard-state';
import { fateOf } from './handles';
import { ReleaseTimer, type ReleaseTiming } from './release-timing';
import { Retainers } from './retainers';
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

/** Whether a longer-lived source retains a stream, leaving aside who unsubscribes from it. */
export type Retention =
  | {
      readonly is: 'yes';
      readonly source: Source;
      readonly why: string;
      readonly idle: readonly IdleGuard[];
    }
  | { readonly is: 'no' | 'unknown' };

interface IdleGuard {
  readonly operator: Operator;
  readonly why: string;
}

/**
 * Whether a stream stays subscribed to a source that outlives an object. `isIgnored` picks the
 * guards that are taken not to work.
 */
export function retentionOf(
  codebase: Codebase,
  upstreams: readonly Upstream[],
  instance: InheritanceChain,
  isIgnored: (guard: Operator) => boolean = () => false,
): Retention {
  const retainers = new Retainers(codebase, instance);
  const idle: IdleGuard[] = [];
  const judged = (upstream: Upstream): Upstream => {
    if (upstream.kind !== 'stage') return upstream;
    let { operator } = upstream;
    const state = !isGuard(operator)
      ? undefined
      : isIgnored(operator)
        ? ({ is: 'idle', why: undefined } as const)
        : guardState(codebase, operator, instance);
    if (state?.is === 'works')
      return { ...upstream, operator: { ...operator, traits: ['limits'] } };
    if (state?.is === 'idle') {
      if (state.why) idle.push({ operator, why: state.why });
      operator = { ...operator, traits: [] };
    }
    return {
      ...upstream,
      operator,
      inputs: withoutFallbacks(upstream.inputs).map(judged),
      others: hasTrait(operator, 'isSteered')
        ? upstream.others
        : (hasTrait(operator, 'projects')
            ? withoutFallbacks(upstream.others)
            : upstream.others
          ).map(judged),
    };
  };
  const reasons = new Map<ts.Node, { source: Source; why: string }>();
  const answer = endlessSource(withoutFallbacks(upstreams).map(judged), (source) => {
    const retainer = retainers.ofSource(source);
    if (retainer.is !== 'yes') return retainer.is === 'no' ? NO : unknown(source.value.node);
    reasons.set(source.value.node, { source, why: retainer.why });
    return yes(source.value.node);
  });
  const reason = answer.is === 'yes' ? reasons.get(answer.node) : undefined;
  return reason ? { is: 'yes', ...reason, idle } : { is: answer.is === 'no' ? 'no' : 'unknown' };
}

/** Drops alternatives such as `of(null)`, which are only fallbacks for the real stream. */
function withoutFallbacks(upstreams: readonly Upstream[]): readonly Upstream[] {
  const real = upstreams.filter(({ kind }) => kind !== 'immediate');
  return real.length ? real : upstreams;
}

/** Why a handle is never released in time, or `undefined` if it may be. */
export function missingReleaseOf(
  codebase: Codebase,
  call: ts.CallExpression,
  instance: InheritanceChain,
  verb: string,
): (Pick<LeakPath, 'lapse' | 'attempts'> & { timing: ReleaseTiming }) | undefined {
  const { releases, escapes, field } = fateOf(codebase, call, instance);
  const timing = escapes ? 'in-time' : new ReleaseTimer(codebase, instance, call).of(releases);
  if (timing === 'in-time') return undefined;
  const subject = field ? `\`${field}\`` : 'It';
  const lapses = {
    never: `${subject} is never ${verb}`,
    'on-replacement': `${subject} is ${verb} only when it is replaced`,
    'on-demand': `${subject} is not ${verb} on destruction`,
  };
  return { timing, lapse: lapses[timing], attempts: releases };
}

/** The leak of a `subscribe` call, if one is shown for some class that runs it. */
export function subscriptionLeak(
  codebase: Codebase,
  call: ts.CallExpression,
): LeakPath | undefined {
  const stream = asMethodCall(call)?.receiver;
  if (!stream || isInProducer(call) || endsAtOnce(stream)) return undefined;
  return firstLeak(codebase, call, (instance) => {
    if (isReleasedByHook(codebase.graph, instance, call) || endsInPipe(codebase, stream, instance))
      return undefined;
    const upstreams = upstreamsOf(codebase, stream, { self: instance });
    const retention = retentionOf(codebase, upstreams, instance);
    if (
      retention.is !== 'yes' ||
      mainLineOf(upstreams).some(({ operator }) => isSoundGuard(codebase, operator, instance))
    )
      return undefined;
    const lapse = missingReleaseOf(codebase, call, instance, 'unsubscribed');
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
 * itself leaks.
 */
export function firstLeak(
  codebase: Codebase,
  call: ts.CallExpression,
  leakIn: (instance: InheritanceChain) => LeakPath | undefined,
): LeakPath | undefined {
  const owner = enclosingClass(call);
  const isAtRisk =
    owner &&
    (isView(angularDecorator(codebase.graph, owner)) ||
      !shortLivedRunners(codebase, call).next().done);
  const own = isAtRisk && leakIn(codebase.graph.chainOf(owner));
  if (!own) return undefined;
  for (const instance of shortLivedRunners(codebase, call)) {
    const leak = instance === own.instance ? own : leakIn(instance);
    if (leak) return leak;
  }
  return undefined;
}

/** The operators that a stream's values pass, as opposed to those of the streams that it joins. */
export function mainLineOf(upstreams: readonly Upstream[]): OperatorStage[] {
  return [
    ...closure(upstreams, (upstream) => (upstream.kind === 'stage' ? upstream.inputs : [])),
  ].filter((upstream) => upstream.kind === 'stage');
}

function pathTo(value: Value): Pick<LeakPath, 'name' | 'path'> {
  const stops = unique(placesOn(value.trail)).filter(
    ({ parent }) => !!memberDeclaredBy(parent) || !enclosingFunction(parent),
  );
  const last = stops.at(-1);
  if (last && value.kind === 'made') return { name: nameOnLeakPath(last), path: stops };
  if (value.kind === 'injected')
    return { name: value.token.getText().replace(/<[^]*/, ''), path: last ? stops : [value.node] };
  const { holder, name } = value.kind === 'library' ? value.name : { holder: undefined, name: '' };
  return {
    name: holder
      ? `${holder}.${name}`
      : excerpt(value.node.getText().replace(/\bthis\.|\s+(?=\.)/g, '')),
    path: [...stops, value.node],
  };
}

/** `Cart.items` for the name of a member. */
export function nameOnLeakPath(name: ts.Node): string {
  const owner =
    memberDeclaredBy(name.parent)?.owner ??
    (ts.isClassElement(name.parent) ? enclosingClass(name) : undefined);
  return owner ? `${owner.name}.${name.getText()}` : name.getText();
}

/** Whether code is inside `new Observable(…)`, whose teardown is trusted to end what it starts. */
export function isInProducer(node: ts.Node): boolean {
  return !!ts.findAncestor(
    node,
    (ancestor) =>
      (ts.isNewExpression(ancestor) && calleeName(ancestor) === 'Observable') ||
      (ts.isCallExpression(ancestor) && ancestor.expression.getText() === 'Observable.create'),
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

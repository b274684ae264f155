import ts from 'typescript';
import { angularDecorator, isView } from '../../classes/angular';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { SIGNAL_MAKERS } from '../../known/calls';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import { DESTROY_OPERATORS } from '../../known/operators';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callOf,
  methodCallOn,
} from '../../syntax/nodes';
import { EntryPoint } from '../calls/call-edge';
import { entryPointsOf, hasDirectEntryPoint } from '../calls/entry-points';
import { endedBy } from '../calls/own-injector';
import { mayClose } from '../calls/self-closing';
import { isUsedByRetainer, mayBeStale } from '../calls/stale-receivers';
import { type Effects, notificationsCausedBy } from '../effects/effects';
import { type Answer, anyOf, NO, unknown, yes } from '../flow/answer';
import type { Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { singletonsBehind } from '../injectors/instances';
import { surroundingClassesOf } from '../lifetimes/view-tree';
import { handOversOf } from '../providers/class-values';
import { selfEscapesOf } from '../references/escapes';
import { usesOfMember } from '../references/member-uses';
import { outsideUsesIn } from '../references/outside-uses';
import type { Downstream } from '../streams/downstream';
import { notificationsFrom, type SourceBehaviour } from '../streams/emissions';
import {
  isDomListener,
  emitSitesOf,
  emitSitesOfProducer,
  emitSitesOfSubject,
  isQuery,
} from '../streams/emit-sites';
import { hasTrait, type Operator } from '../streams/operators';
import { TriggeredCallbacks, type Notifications } from '../streams/triggered-callbacks';
import { type Upstream, upstreamsOf, type Source } from '../streams/upstream';
import type { TemplateUse } from '../templates/facts';
import { templateFactsOf } from '../templates/template-facts';
import { isOnlyRouted } from './destroyed-together';
import { endsInTime } from './guard-owners';

// Can some code run while its object is being destroyed, or afterwards? This judges each entry
// point of the code. During destruction, a stream's callback runs if the teardown can make that
// stream notify it. Afterwards, it runs unless the stream is shown to have ended or to have no emit
// site left. Only a no is a proof that a rewrite may rely on.
//
//   ngOnInit() { this.load(); }                    // load() runs neither during nor after
//   ngOnInit() { setTimeout(() => this.load()); }  // it may run after

/** Says which streams end on destruction by hand-written teardown, such as `takeUntil`. */
export interface DestroyBoundStreams {
  /** For an operator as it is written, or a `subscribe` call whose result is released. */
  endsOnDestroy(node: ts.Node): boolean;
}

/** Some of what happens as an object of one class is destroyed. */
export interface Destruction {
  readonly instance: InheritanceChain;
  readonly effects: Effects;
}

export class DestroyPhase {
  constructor(
    private readonly codebase: Codebase,
    private readonly bound: DestroyBoundStreams,
  ) {}

  /** `teardown` is all that the destruction sets off. */
  mayRunDuring(
    entryPoints: readonly EntryPoint[],
    teardown: Destruction,
    seen = new Set<ts.Node>(),
  ): Answer {
    for (const entryPoint of entryPoints) {
      const { kind, node } = entryPoint;
      if (kind === 'teardown' || kind === 'clean-up' || kind === 'form-clean-up') return yes(node);
      const mayRun =
        entryPoint.kind === 'stream'
          ? this.isNotified(entryPoint, teardown, seen)
          : kind === 'listener' || kind === 'host-input'
            ? teardown.effects.dispatch
            : (kind === 'event' || kind === 'unknown') &&
              (teardown.effects.unknown ?? teardown.effects.output);
      if (mayRun) return unknown(node);
    }
    return NO;
  }

  /** `owner` is the class of the object. */
  mayRunAfter(
    entryPoints: readonly EntryPoint[],
    owner: ClassInfo,
    seen = new Set<ts.Node>(),
  ): Answer {
    // The entry points come innermost first, and the nearest one explains best.
    for (const entryPoint of entryPoints) {
      const { kind, node } = entryPoint;
      if (kind === 'later' || kind === 'listener') return yes(node);
      const isOver =
        entryPoint.kind === 'stream'
          ? entryPoint.downstreams.every((downstream) =>
              this.isEndedFurtherOn(downstream, owner),
            ) || entryPoint.upstreams.every((upstream) => this.stopsEmitting(upstream, owner, seen))
          : kind !== 'unknown' && (kind !== 'construction' || this.isMadeByAngular(node));
      if (!isOver) return unknown(node);
    }
    return NO;
  }

  /** The notifications that a teardown causes in some upstreams. */
  emissionsOf(
    upstreams: readonly Upstream[],
    teardown: Destruction,
    triggered: TriggeredCallbacks,
    seen = new Set<ts.Node>(),
  ): Notifications {
    const behaviour: SourceBehaviour = {
      notificationsOf: (source) => ({
        ...notificationsCausedBy(teardown.effects, source, () =>
          this.mayEmit(source, teardown, seen),
        ),
        ...(source.row?.completesOnDestroy && { complete: true }),
      }),
      completes: (operator) => this.isGuard(operator),
    };
    return notificationsFrom(upstreams, behaviour, triggered);
  }

  /** Whether anything reads a field once the destruction of its object has begun. */
  mayBeRead(field: Member, teardown: Destruction): Answer {
    const { inCode, inBindings } = usesOfMember(this.codebase, field);
    const unseen = inBindings.find(({ via }) => via === 'outside' || via === 'decorator');
    const reads = inCode.filter(
      (use) => !assignmentTo(use) && !['set', 'update'].includes(methodCallOn(use)?.name ?? ''),
    );
    const foreign = reads.find((use) => !isSelf(asAccess(use)?.receiver ?? (use as ts.Expression)));
    // Code that is given a signal may read it at any time.
    const { initializer } = field;
    const maker =
      initializer && ts.isCallExpression(initializer) ? calleeName(initializer) : undefined;
    const escaped = SIGNAL_MAKERS.includes(maker ?? '')
      ? reads.find((use) => !callOf(use))
      : undefined;
    const hidden =
      unseen?.node ??
      foreign ??
      escaped ??
      selfEscapesOf(this.codebase, field.owner)[0] ??
      untypedUseOf(this.codebase, field);
    if (hidden) return unknown(hidden);
    const entryPoints = entryPointsOf(this.codebase, reads);
    return anyOf([
      this.mayRunDuring(entryPoints, teardown),
      this.mayRunAfter(entryPoints, field.owner),
    ]);
  }

  private isNotified(
    { upstreams: feeds, downstreams: routes, hears }: EntryPoint & { kind: 'stream' },
    teardown: Destruction,
    seen: Set<ts.Node>,
  ): boolean {
    const isCut = (downstream: Downstream): boolean =>
      this.isEndedFurtherOn(downstream) || this.isCutFurtherOn(downstream, teardown, seen);
    if (hears.unsubscribe && routes.some(isCut)) return true;
    const { next, error, complete } = this.emissionsOf(
      feeds,
      teardown,
      new TriggeredCallbacks(this.codebase),
      seen,
    );
    return !!((hears.next && next) || (hears.error && error) || (hears.complete && complete));
  }

  /**
   * Whether the teardown may make another stream emit, so that a later operator unsubscribes from
   * this.
   */
  private isCutFurtherOn(
    { operatorSteps }: Downstream,
    teardown: Destruction,
    seen: Set<ts.Node>,
  ): boolean {
    const { codebase } = this;
    return operatorSteps.slice(1).some(({ operator, observable }) => {
      if (!hasTrait(operator, 'limits', 'stops') && !/^(race|switch)/.test(operator.name ?? ''))
        return false;
      const notifications = this.emissionsOf(
        upstreamsOf(codebase, observable),
        teardown,
        new TriggeredCallbacks(codebase),
        seen,
      );
      return notifications.next || notifications.error || notifications.complete;
    });
  }

  /**
   * Whether unknown code may make a source emit. It cannot if only timers, responses and the user
   * do.
   */
  private mayEmit(source: Source, teardown: Destruction, seen: Set<ts.Node>): boolean {
    const { node } = source.value;
    if (teardown.effects.dispatch) return true;
    if (source.row?.isFromTheUser) return false;
    if (source.row?.retainer === 'argument') return !isDomListener(this.codebase, node);
    if (seen.has(node)) return false;
    seen.add(node);
    const { instance } = teardown;
    const ownEmitSites = emitSitesOf(this.codebase, source, instance.info);
    const emitSites =
      ownEmitSites ??
      (source.kind === 'subject' ? emitSitesOfSubject(this.codebase, node) : undefined) ??
      (source.kind === 'producer' ? emitSitesOfProducer(this.codebase, source.value) : undefined);
    const isOver = ({ kind, node: place }: EntryPoint): boolean => {
      const owner = enclosingClass(place);
      if (!owner) return false;
      if (kind === 'construction' && singletonsBehind(this.codebase, instance).has(owner))
        return true;
      if (ownEmitSites && kind !== 'unknown' && this.childAround(place, instance.info)) return true;
      // The object that is being destroyed is past its construction, its hooks and its own view.
      return (
        (kind === 'view' || kind === 'construction') && !!ownEmitSites && instance.includes(owner)
      );
    };
    const isSent =
      !emitSites ||
      hasDirectEntryPoint(this.codebase, emitSites, (entryPoint) =>
        entryPoint.kind === 'stream'
          ? this.isNotified(entryPoint, teardown, seen)
          : !['later', 'user', 'host-input', 'listener'].includes(entryPoint.kind) &&
            !isOver(entryPoint),
      );
    if (isSent) seen.delete(node);
    return isSent;
  }

  /** The class around a node, if it is in the view of `owner`, which is destroyed before that object's hook. */
  private childAround(node: ts.Node, owner: ClassInfo): ClassInfo | undefined {
    const { codebase } = this;
    const info = enclosingClass(node);
    if (
      !info ||
      codebase.graph.hierarchyOf(owner).includes(info) ||
      !isView(angularDecorator(codebase.graph, info))
    )
      return undefined;
    return surroundingClassesOf(codebase, info).has(owner) && !handOversOf(codebase, info).length
      ? info
      : undefined;
  }

  private isGuard({ name, written, node }: Operator): boolean {
    return (
      DESTROY_OPERATORS.includes(name ?? '') ||
      this.bound.endsOnDestroy(node) ||
      (this.bound.endsOnDestroy(written) && (name === 'takeUntil' || name === 'takeWhile'))
    );
  }

  private isMadeByAngular(node: ts.Node): boolean {
    const { graph } = this.codebase;
    const owner = enclosingClass(node);
    return !owner || graph.chainsWith(owner).some(({ info }) => angularDecorator(graph, info));
  }

  /**
   * Whether something after the first operator unsubscribes, no later than `owner` is destroyed.
   */
  private isEndedFurtherOn({ operatorSteps, consumer }: Downstream, owner?: ClassInfo): boolean {
    const isInTime = (node: ts.Node): boolean =>
      !owner || endsInTime(this.codebase, node, owner, 'caller');
    for (const [index, { operator }] of operatorSteps.entries()) {
      if (!operator.traits || hasTrait(operator, 'keepsSource')) return false;
      if (index > 0 && this.isGuard(operator) && isInTime(operator.written)) return true;
    }
    return (
      ['template', 'output'].includes(consumer.kind) ||
      (consumer.kind === 'signal' && (!owner || this.endsWithObject(consumer.node, owner))) ||
      (this.bound.endsOnDestroy(consumer.node) && isInTime(consumer.node))
    );
  }

  private endsWithObject(toSignal: ts.Node, owner: ClassInfo): boolean {
    return (
      ts.isCallExpression(toSignal) &&
      endedBy(this.codebase, toSignal) !== 'other' &&
      endsInTime(this.codebase, toSignal, owner, 'caller')
    );
  }

  /** Whether a stream is shown to send nothing once an object of `owner` is destroyed. */
  stopsEmitting(upstream: Upstream, owner: ClassInfo, seen = new Set<ts.Node>()): boolean {
    if (upstream.kind === 'immediate' || upstream.kind === 'never') return true;
    if (upstream.kind !== 'stage') {
      // A routed component's ActivatedRoute stops emitting when the component is destroyed.
      const isOfRoute = upstream.row?.library === '@angular/router' && upstream.row.isAsync;
      if (isOfRoute && isOfOwnRoute(this.codebase, upstream) && isOnlyRouted(this.codebase, owner))
        return true;
      const emitSites = emitSitesOf(this.codebase, upstream, owner);
      // One subscriber may destroy the object before another is notified.
      if (
        !emitSites ||
        emitSites.some(
          (each) =>
            mayEmitFromOutside(this.codebase, each, owner) ||
            (ts.isCallExpression(each) && mayClose(this.codebase, [each], owner)),
        )
      )
        return false;
      return emitSites.every((node) => {
        // What cannot run after a child's destruction cannot run after its parent's.
        const child = this.childAround(node, owner) ?? owner;
        return (
          seen.has(node) ||
          this.mayRunAfter(entryPointsOf(this.codebase, [node], child), child, seen.add(node))
            .is === 'no'
        );
      });
    }
    const { operator, inputs, others } = upstream;
    const isOwnGuard = (guard: Operator): boolean =>
      this.isGuard(guard) && endsInTime(this.codebase, guard.written, owner, 'source');
    if (isOwnGuard(operator)) return true;
    const isOnlyPassedOn = others.length > 0 && !hasTrait(operator, 'isSteered');
    const isEnded = (part: Upstream): boolean =>
      part.kind === 'immediate' || (part.kind === 'stage' && isOwnGuard(part.operator));
    // An operator that waits may emit after destruction, unless its source has completed by then.
    const waits =
      hasTrait(operator, 'defers', 'ticks', 'resubscribes') ||
      (hasTrait(operator, 'isSteered') && !hasTrait(operator, 'stops'));
    if (!operator.traits || (hasTrait(operator, 'outlives') && !isOnlyPassedOn)) return false;
    if (waits && (hasTrait(operator, 'resubscribes') || !inputs.every(isEnded))) return false;
    return [...inputs, ...(isOnlyPassedOn ? others : [])].every((part) =>
      this.stopsEmitting(part, owner, seen),
    );
  }
}

/** Whether an emit site is in code that may hold the subject, or its object, beyond that object's life. */
function mayEmitFromOutside(codebase: Codebase, emitSite: ts.Node, owner: ClassInfo): boolean {
  const subject = asMethodCall(emitSite)?.receiver;
  const isField = !!subject && !!codebase.graph.chainOf(owner).find(asAccess(subject)?.name ?? '');
  const isOutside = !codebase.graph
    .hierarchyOf(owner)
    .some((info) => info === enclosingClass(emitSite));
  return (
    (!!subject && isUsedByRetainer(codebase, subject, owner)) ||
    (isField && isOutside && mayBeStale(codebase, subject, owner))
  );
}

/** Where code uses a field's name on a component that a query, a package or an outlet has handed to it. */
function untypedUseOf(codebase: Codebase, { owner, name }: Member): ts.Node | undefined {
  const mayBeComponent = (value: Value): boolean => {
    if (value.kind === 'library') return INSTANCE_MEMBERS.includes(value.name.name);
    const host = enclosingClass(value.node);
    const hearsOutlet = ({ binding }: TemplateUse): boolean =>
      binding.element?.name === 'router-outlet' && binding.kind === 'listener';
    return (
      isQuery(codebase, value.node) ||
      (!!host && !!templateFactsOf(codebase, host)?.uses.some(hearsOutlet))
    );
  };
  return outsideUsesIn(codebase)
    .all(owner, name)
    .find(
      ({ receiver }) =>
        ts.isExpression(receiver) && valuesOf(codebase, receiver).some(mayBeComponent),
    )?.node;
}

/**
 * Whether the stream is of the injected ActivatedRoute, and not of `route.parent` or `route.root`.
 */
function isOfOwnRoute(codebase: Codebase, { value: { node, frame } }: Source): boolean {
  const route = asAccess(node)?.receiver;
  return !!route && valuesOf(codebase, route, frame).every(({ kind }) => kind === 'injected');
}

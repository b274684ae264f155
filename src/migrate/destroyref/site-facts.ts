// What is known about the streams of one site, whichever subclass the instance has: where their
// values come from and go to, what can start them, and what runs when they end. The checks share
// these answers, which come from the stream model. A kept value that cannot be traced to a
// `subscribe` call gets an unknown consumer.
//   a$.pipe(takeUntil(this.destroy$), finalize(save)).subscribe(show)
//   // upstream: a$; downstream: finalize, then show; ending: the effects of save

import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { EntryPoint } from '../../model/calls/call-edge';
import { entryPointsOf, entryPointsOfSubscribing } from '../../model/calls/entry-points';
import {
  type Effects,
  effectsOfTriggered,
  releasedBy,
  Released,
} from '../../model/effects/effects';
import { isConnection } from '../../model/flow/container-items';
import type { Value } from '../../model/flow/frame';
import { contentsOf, valuesOf } from '../../model/flow/values';
import {
  type Consumer,
  upstreamsInto,
  type Downstream,
  downstreamsOf,
  downstreamsThrough,
} from '../../model/streams/downstream';
import { triggeredByCompletion, triggeredByEmission } from '../../model/streams/emissions';
import { unsubscribesFromJoined, hasTrait, type Operator } from '../../model/streams/operators';
import { subscriptionsAmong } from '../../model/streams/subscription-values';
import { TriggeredCallbacks, type Notifications } from '../../model/streams/triggered-callbacks';
import { type Upstream, joinedUpstreams } from '../../model/streams/upstream';
import { asMethodCall, isNullish } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import type { ContainerEntry, Site } from './resource';

interface CoupledStream {
  readonly feeds: readonly Upstream[];
  readonly route: Downstream;
}

export class SiteFacts {
  /** The paths that values take, from the site's operator or observer on. */
  readonly routes: readonly Downstream[];
  private knownEnding?: Effects;
  private knownReleased?: Released;
  private knownStarts?: readonly EntryPoint[];

  constructor(
    private readonly codebase: Codebase,
    readonly site: Site,
  ) {
    this.routes =
      site.kind === 'operator'
        ? (site.isListener ? downstreamsOf : downstreamsThrough)(codebase, site.node)
        : site.entries.flatMap((entry) => routesOfEntry(codebase, entry, site.owner));
  }

  /** The paths still subscribed when the hook runs. A component's own template is destroyed before that. */
  get liveRoutes(): Downstream[] {
    const { graph } = this.codebase;
    return this.routes.filter(
      ({ consumer, operatorSteps }) =>
        consumer.kind !== 'template' ||
        operatorSteps.some(
          ({ operator }) => !operator.traits || hasTrait(operator, 'keepsSource'),
        ) ||
        !graph.chainOf(consumer.owner).includes(this.site.owner),
    );
  }

  get feeds(): Upstream[] {
    return unique(this.liveRoutes.flatMap((route) => upstreamsInto(this.codebase, route)));
  }

  /** The site's operator, or the `subscribe` calls that it keeps. */
  get nodes(): ts.Node[] {
    const { site, routes } = this;
    return site.kind === 'operator' ? [site.node] : routes.map(({ consumer }) => consumer.node);
  }

  /** The side effects of ending the streams. */
  get ending(): Effects {
    return (this.knownEnding ??= this.effectsOf(this.reactionsToEnd()));
  }

  /** The subscriptions, listeners and timers that ending the streams releases. */
  get released(): Released {
    const actor = { ownClass: this.site.owner };
    return (this.knownReleased ??= releasedBy(this.codebase, this.reactionsToEnd().runs, actor));
  }

  /** Other streams that end when the site's do, such as the argument of a later `withLatestFrom`. */
  get coupledStreams(): CoupledStream[] {
    const { codebase } = this;
    const own = new Set(this.routes.map(({ consumer }) => consumer.node));
    const partners = this.liveRoutes.flatMap(({ operatorSteps, consumer }) =>
      operatorSteps.flatMap((operatorStep, index): CoupledStream[] => {
        if (!index || !unsubscribesFromJoined(operatorStep.operator)) return [];
        const rest = [{ ...operatorStep, isJoined: true }, ...operatorSteps.slice(index + 1)];
        const feeds = joinedUpstreams(codebase, operatorStep.operator);
        return [{ feeds, route: { operatorSteps: rest, consumer } }];
      }),
    );
    const others = [...this.released.subscriptions]
      .filter((node) => !own.has(node))
      .map((node) => routeTo({ kind: 'subscribe', node }))
      .map((route) => ({ feeds: upstreamsInto(codebase, route), route }));
    return [...partners, ...this.otherStops, ...others];
  }

  /** The `takeWhile`, where the flag is only one of its conditions. */
  get stayingTest(): Operator | undefined {
    const { site, routes } = this;
    const isCompound = site.kind === 'operator' && site.waitsForValue && site.operand;
    return isCompound ? routes[0]?.operatorSteps[0]?.operator : undefined;
  }

  /** What else a `takeUntil` waits for, where the notifier is only one operand. */
  private get otherStops(): CoupledStream[] {
    if (this.site.kind !== 'operator' || !this.site.operand) return [];
    return this.liveRoutes.flatMap<CoupledStream>(({ operatorSteps: [own, ...rest], consumer }) =>
      own?.operator.name === 'takeUntil'
        ? {
            feeds: joinedUpstreams(this.codebase, own.operator),
            route: { operatorSteps: [{ ...own, isJoined: true }, ...rest], consumer },
          }
        : [],
    );
  }

  /** The entry points from which the streams are subscribed to, or the site's teardown is registered. */
  get starts(): readonly EntryPoint[] {
    const { codebase, site } = this;
    return (this.knownStarts ??=
      site.kind === 'operator'
        ? entryPointsOfSubscribing(codebase, this.routes, site.owner)
        : entryPointsOf(codebase, [site.node]));
  }

  /** What runs past the site, at once or later, when notifications arrive at it. */
  react(
    notifications: Notifications,
    reactions = new TriggeredCallbacks(this.codebase),
  ): TriggeredCallbacks {
    for (const route of this.liveRoutes) reactions.along(route, notifications, 1, true);
    return reactions;
  }

  effectsOf(reactions: TriggeredCallbacks): Effects {
    const actor = { ownClass: this.site.owner, isDestroyed: true };
    return effectsOfTriggered(this.codebase, reactions, actor);
  }

  private reactionsToEnd(): TriggeredCallbacks {
    const { codebase, site } = this;
    if (site.kind === 'operator')
      return site.isListener
        ? triggeredByEmission(codebase, this.routes)
        : triggeredByCompletion(codebase, this.liveRoutes).unsubscribing(
            this.otherStops.flatMap(({ feeds }) => feeds),
          );
    const reactions = new TriggeredCallbacks(codebase);
    const ended = site.isTested ? subscriptionsAmong : heldIn;
    for (const { value } of site.entries) reactions.runs.push(...ended(codebase, value));
    return reactions;
  }
}

/** What is kept: the value itself or, for a list, each of its elements. */
function heldIn(codebase: Codebase, value: ts.Expression): Value[] {
  const isList = ({ kind, node }: Value): boolean =>
    ts.isArrayLiteralExpression(node) || (kind === 'library' && asMethodCall(node)?.name === 'map');
  return valuesOf(codebase, value).flatMap((one) =>
    isList(one) ? contentsOf(codebase, one) : [one],
  );
}

function routesOfEntry(
  codebase: Codebase,
  { form, value }: ContainerEntry,
  ownClass: ClassInfo,
): Downstream[] {
  const values = heldIn(codebase, value).filter(({ node }) => !isNullish(node));
  // What a teardown function unsubscribes from stays live until that function runs.
  if (form === 'callback') {
    const { subscriptions } = releasedBy(codebase, values, { ownClass });
    return [...subscriptions].map((node) => routeTo({ kind: 'subscribe', node }));
  }
  return values.map((held) => {
    const call = held.kind === 'library' ? asMethodCall(held.node) : undefined;
    return call && (call.name === 'subscribe' || isConnection(held))
      ? routeTo({ kind: 'subscribe', node: call.call })
      : routeTo({ kind: 'unknown', node: held.node });
  });
}

function routeTo(consumer: Consumer): Downstream {
  return { operatorSteps: [], consumer };
}

export const factsOf = memoized((codebase, site: Site) => new SiteFacts(codebase, site));

// What is known about the streams of one site, whichever subclass the instance has: where their
// values come from and go to, what can start them, and what runs when they end. The checks share
// these answers, which come from the stream model. A kept value that cannot be traced to a
// `subscribe` call gets an unknown consumer.
//   a$.pipe(takeUntil(this.destroy$), finalize(save)).subscribe(show)
//   // upstream: a$; downstream: finalize, then show; ending: the effects of save

import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { asMethodCall, isNullish } from '../../classes/syntax';
import { momentsOf, momentsOfStart } from '../../model/callers/moments';
import { Moment } from '../../model/callers/step';
import {
  type Effects,
  effectsOfReactions,
  releasedBy,
  Released,
} from '../../model/effects/effects';
import type { Value } from '../../model/flow/frame';
import { isConnection } from '../../model/flow/items';
import { memoized } from '../../model/flow/memo';
import { contentsOf, valuesOf } from '../../model/flow/values';
import { subscriptionsAmong } from '../../model/lifetimes/subscription-values';
import { type Feed, joinedFeeds } from '../../model/streams/feeds';
import { endsItsPartners, has, type Operator } from '../../model/streams/operators';
import { Reactions, type Signals } from '../../model/streams/reactions';
import {
  type Consumer,
  feedsInto,
  type Route,
  routesOf,
  routesThrough,
} from '../../model/streams/routes';
import { endingOf, firingAlong } from '../../model/streams/waking';
import { unique } from '../../workspace/collections';
import type { Entry, Site } from './resource';

interface CoupledStream {
  readonly feeds: readonly Feed[];
  readonly route: Route;
}

export class SiteFacts {
  /** The paths that values take, from the site's operator or observer on. */
  readonly routes: readonly Route[];
  private knownEnding?: Effects;
  private knownReleased?: Released;
  private knownStarts?: readonly Moment[];

  constructor(
    private readonly codebase: Codebase,
    readonly site: Site,
  ) {
    this.routes =
      site.kind === 'operator'
        ? (site.isListener ? routesOf : routesThrough)(codebase, site.node)
        : site.entries.flatMap((entry) => routesOfEntry(codebase, entry, site.owner));
  }

  /** The paths still subscribed when the hook runs. A component's own template is destroyed before that. */
  get liveRoutes(): Route[] {
    const { graph } = this.codebase;
    return this.routes.filter(
      ({ consumer, passages }) =>
        consumer.kind !== 'template' ||
        passages.some(({ operator }) => !operator.traits || has(operator, 'keepsSource')) ||
        !graph.lineageOf(consumer.owner).includes(this.site.owner),
    );
  }

  get feeds(): Feed[] {
    return unique(this.liveRoutes.flatMap((route) => feedsInto(this.codebase, route)));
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
    const actor = { home: this.site.owner };
    return (this.knownReleased ??= releasedBy(this.codebase, this.reactionsToEnd().runs, actor));
  }

  /** Other streams that end when the site's do, such as the argument of a later `withLatestFrom`. */
  get companions(): CoupledStream[] {
    const { codebase } = this;
    const own = new Set(this.routes.map(({ consumer }) => consumer.node));
    const partners = this.liveRoutes.flatMap(({ passages, consumer }) =>
      passages.flatMap((passage, index): CoupledStream[] => {
        if (!index || !endsItsPartners(passage.operator)) return [];
        const rest = [{ ...passage, isJoined: true }, ...passages.slice(index + 1)];
        return [
          { feeds: joinedFeeds(codebase, passage.operator), route: { passages: rest, consumer } },
        ];
      }),
    );
    const others = [...this.released.subscriptions]
      .filter((node) => !own.has(node))
      .map((node): Route => ({ passages: [], consumer: { kind: 'subscribe', node } }));
    return [
      ...partners,
      ...this.otherStops,
      ...others.map((route) => ({ feeds: feedsInto(codebase, route), route })),
    ];
  }

  /** The `takeWhile`, where the flag is only one of its conditions. */
  get stayingTest(): Operator | undefined {
    const { site, routes } = this;
    const isCompound = site.kind === 'operator' && site.waitsForValue && site.operand;
    return isCompound ? routes[0]?.passages[0]?.operator : undefined;
  }

  /** What else a `takeUntil` waits for, where the notifier is only one operand. */
  private get otherStops(): CoupledStream[] {
    if (this.site.kind !== 'operator' || !this.site.operand) return [];
    return this.liveRoutes.flatMap<CoupledStream>(({ passages: [own, ...rest], consumer }) =>
      own?.operator.name === 'takeUntil'
        ? {
            feeds: joinedFeeds(this.codebase, own.operator),
            route: { passages: [{ ...own, isJoined: true }, ...rest], consumer },
          }
        : [],
    );
  }

  /** The entry points from which the streams are subscribed to, or the site's teardown is registered. */
  get starts(): readonly Moment[] {
    const { codebase, site } = this;
    return (this.knownStarts ??=
      site.kind === 'operator'
        ? momentsOfStart(codebase, this.routes, 1)
        : momentsOf(codebase, [site.node]));
  }

  /** What runs past the site, at once or later, when notifications arrive at it. */
  react(notifications: Signals, reactions = new Reactions(this.codebase)): Reactions {
    for (const route of this.liveRoutes) reactions.along(route, notifications, 1, true);
    return reactions;
  }

  effectsOf(reactions: Reactions): Effects {
    return effectsOfReactions(this.codebase, reactions, {
      home: this.site.owner,
      isDestroyed: true,
    });
  }

  private reactionsToEnd(): Reactions {
    const { codebase, site } = this;
    if (site.kind === 'operator')
      return site.isListener
        ? firingAlong(codebase, this.routes)
        : endingOf(codebase, this.liveRoutes).unsubscribing(
            this.otherStops.flatMap(({ feeds }) => feeds),
          );
    const reactions = new Reactions(codebase);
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

function routesOfEntry(codebase: Codebase, { form, value }: Entry, home: ClassInfo): Route[] {
  const values = heldIn(codebase, value).filter(({ node }) => !isNullish(node as ts.Expression));
  const consumerOf = (held: Value): Consumer => {
    const { kind, node } = held;
    const call = kind === 'library' ? asMethodCall(node) : undefined;
    return call && (call.name === 'subscribe' || isConnection(held))
      ? { kind: 'subscribe', node: call.call }
      : { kind: 'unknown', node };
  };
  // What a teardown function unsubscribes from stays live until that function runs.
  const consumers =
    form === 'callback'
      ? [...releasedBy(codebase, values, { home }).subscriptions].map((node): Consumer => ({
          kind: 'subscribe',
          node,
        }))
      : values.map(consumerOf);
  return consumers.map((consumer): Route => ({ passages: [], consumer }));
}

export const factsOf = memoized((codebase, site: Site) => new SiteFacts(codebase, site));

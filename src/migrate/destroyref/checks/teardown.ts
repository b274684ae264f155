// What would run while the sites of one resource are still open, as an object of one class is
// destroyed? It adds up the effects of the rest of the hook, of the objects destroyed with it, of
// other clean-up callbacks, and of ending the sites that are skipped or belong to other resources.
// The timing checks compare a site's streams with these effects.
//   ngOnDestroy() { this.save(); this.destroy$.next(); this.reset(); }
//   // `all` has the effects of save and reset; `restOfHook` and `between` only those of reset

import ts from 'typescript';
import { enclosingClass, type Member, type ClassInfo } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { memoized } from '../../../classes/memo';
import { selfMemberName } from '../../../classes/self-uses';
import {
  type Effects,
  NO_EFFECTS,
  outwardEffect,
  mergedEffects,
} from '../../../model/effects/effects';
import { Value } from '../../../model/flow/frame';
import { cleanUpsOf } from '../../../model/teardown/clean-ups';
import { DestroyPhase } from '../../../model/teardown/destroy-phase';
import { type Failure, failuresAfter } from '../../../model/teardown/failures';
import { type HookStep, teardownOf } from '../../../model/teardown/hook-run';
import { isDereferenced } from '../../../model/teardown/missing-values';
import { emits } from '../../../model/teardown/notifiers';
import { codeReachedFrom } from '../../../model/teardown/release-on-destroy';
import { effectsOfSteps } from '../../../model/teardown/step-effects';
import { surroundingTeardownOf } from '../../../model/teardown/surrounding-teardown';
import { isNullish, findAll, contains } from '../../../syntax/nodes';
import { valueWrittenTo } from '../../../syntax/writes';
import { cached } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Resource, Site, Trigger } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';
import { TeardownIndex } from './teardown-index';

/** Sites that migrate together or, with an obstacle, are skipped together. */
export interface SiteGroup {
  readonly resource: Resource;
  readonly owner: ClassInfo;
  readonly sites: readonly Site[];
  /** Why they stay. */
  readonly obstacle?: Obstacle;
}

/** What the other verdicts say of a node. */
type Question = 'endsOnDestroy' | 'isRemoved';

export class Teardown {
  readonly trigger: Trigger;
  /** What its own hook does after it has ended the resource. */
  readonly restOfHook: Effects;
  /** All that would run while the streams are still live, and does not today. */
  readonly between: Effects;
  /** All the side effects of the destruction. */
  readonly all: Effects;
  /** Nothing else ends or runs in between. */
  readonly isAlone: boolean;
  readonly isListenedTo: boolean;
  /** The resource's own streams may end in another order among themselves. */
  readonly isReordered: boolean;
  /** The answers about other sites that it has gone by. */
  readonly premises = new Map<Question, Map<ts.Node, boolean>>();
  readonly destroyPhase: DestroyPhase;
  private readonly reads = new Map<Member, boolean>();

  constructor(
    private readonly migration: Migration,
    readonly instance: InheritanceChain,
    resource: Resource,
    groups: readonly SiteGroup[],
    private readonly ask: (question: Question, node: ts.Node) => boolean,
    private readonly index: TeardownIndex,
  ) {
    const effectsBeyondSites = (steps: readonly HookStep[]): Effects =>
      effectsOfSteps(
        migration,
        instance,
        steps.filter(({ node, isOpaque }) => isOpaque || !index.onlyEndsSites(node, instance)),
      );
    const surroundings = surroundingTeardownOf(migration, instance);
    const isOurs = (group: SiteGroup): boolean => group.resource === resource && !group.obstacle;
    const endingsOf = (some: readonly SiteGroup[]): Effects[] =>
      some.flatMap(({ sites }) => endingsOfSites(migration, sites));
    const rivals = groups.filter((group) => !isOurs(group));
    const ours = endingsOf(groups.filter(isOurs));

    this.destroyPhase = new DestroyPhase(migration, {
      endsOnDestroy: (node) => this.premise('endsOnDestroy', node),
    });
    this.trigger = resource.trigger(instance);
    this.restOfHook = effectsBeyondSites(
      this.trigger.kind === 'always' ? this.trigger.stepsAfter : [],
    );
    const isAmongProviders = this.trigger.kind === 'always' && this.trigger.isAmongProviders;
    const cleanUps = cleanUpsOf(migration, instance).filter(
      ({ node }) => !index.sitesAt(node).some(({ owner }) => instance.includes(owner)),
    );
    const { steps } = teardownOf(migration.graph, instance);
    const stays = rivals.some((group) => group.resource === resource);
    const others = mergedEffects([
      ...(isAmongProviders
        ? [stays ? surroundings.before : surroundings.besideDestroyService]
        : []),
      ...(stays ? notificationsOf(migration, instance, resource, steps) : []),
      this.restOfHook,
      surroundings.between,
      ...cleanUps.map(({ effects }) => effects),
      ...endingsOf(rivals),
    ]);
    this.isReordered =
      ours.length > 1 &&
      !groups
        .filter(isOurs)
        .every(({ sites }) => sites.every((site) => endsInStartOrder(migration, site)));
    this.between = this.isReordered ? mergedEffects([others, ...ours]) : others;
    const listeners = effectsOfSteps(
      migration,
      instance,
      steps.filter(({ node }) => index.tellsListeners(node)),
    );
    this.all = mergedEffects([
      effectsBeyondSites(steps),
      surroundings.before,
      listeners,
      others,
      ...ours,
    ]);
    this.isAlone =
      !rivals.length && !cleanUps.length && !surroundings.hasOtherTeardown && others === NO_EFFECTS;
    this.isListenedTo = surroundings.isListenedTo;
  }

  private premise(question: Question, node: ts.Node): boolean {
    const answers = cached(this.premises, question, () => new Map<ts.Node, boolean>());
    return cached(answers, node, () => this.ask(question, node));
  }

  /** Where teardown may throw once the resource has ended. Angular would then skip the DestroyRef callbacks. */
  get failures(): Failure[] {
    const { migration, instance, trigger } = this;
    const steps = trigger.kind === 'always' ? trigger.stepsAfter : [];
    return failuresAfter(migration, instance, steps).filter(
      ({ node }) => !this.premise('isRemoved', node),
    );
  }

  /** The sites that end one subscription. */
  sitesEnding(consumer: ts.Node): readonly SiteFacts[] {
    return this.index.sitesEnding(consumer);
  }

  /** The first effect that matters during destruction. A write to a field that nothing reads any more does not. */
  firstNoticeable(effects: Effects): ts.Node | undefined {
    const outward = outwardEffect(effects) ?? [...effects.completes.values()][0];
    if (outward) return outward;
    const isRead = (field: Member): boolean =>
      cached(
        this.reads,
        field,
        () =>
          this.destroyPhase.mayBeRead(field, { instance: this.instance, effects: this.all }).is !==
          'no',
      );
    return [...effects.writes].find(([field]) => isRead(field))?.[1];
  }

  /** Where one of the functions would throw, by using a field that teardown has set to null or deleted. */
  useOfClearedField(functions: readonly Value[]): ts.Node | undefined {
    const { instance } = this;
    const emptied = [...this.all.writes].flatMap(([{ name }, place]) =>
      valueWrittenTo(place).some(isNullish) || ts.isDeleteExpression(place.parent) ? [name] : [],
    );
    const own = functions.filter(({ kind, node }) => {
      const owner = enclosingClass(node);
      return emptied.length && kind === 'function' && owner && instance.includes(owner);
    });
    const reached = codeReachedFrom(
      instance,
      own.map(({ node }) => node),
    );
    return [...reached]
      .flatMap((code) => findAll(code, ts.isExpression))
      .find((node) => emptied.includes(selfMemberName(node) ?? '') && isDereferenced(node));
  }
}

/** The side effects of ending each of the sites, for those that have any. */
const endingsOfSites = memoized((codebase, sites: readonly Site[]) =>
  sites.map((site) => factsOf(codebase, site).ending).filter((effects) => effects !== NO_EFFECTS),
);

/** A notifier that stays still fires, and may feed a stream that it no longer ends. */
function notificationsOf(
  migration: Migration,
  instance: InheritanceChain,
  { parts }: Resource,
  steps: readonly HookStep[],
): Effects[] {
  return steps
    .filter(({ node, releases }) => emits(releases) && parts.includes(node))
    .map((step) => {
      const all = effectsOfSteps(migration, instance, [step]).emits;
      const own = new Map([...all].filter(([, place]) => contains(step.node, place)));
      return { ...NO_EFFECTS, emits: own, completes: own };
    });
}

/** Whether a site ends in the order in which it started, as it would with DestroyRef. */
function endsInStartOrder(migration: Migration, site: Site): boolean {
  if (site.kind === 'operator') return !findAll(site.node, ts.isElementAccessExpression).length;
  return (
    !site.inPlace &&
    site.entries.every((entry) => entry.form === 'callback' || !ts.isIdentifier(entry.value)) &&
    !factsOf(migration, site).starts.some(({ kind }) => kind === 'stream')
  );
}

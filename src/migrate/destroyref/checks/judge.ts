// Which sites can migrate? Each is checked for every class that can be instantiated with it: first
// the obstacles of the class, then when the site may start and what ending it later would change.
// Sites start as migrating, and only ever change to skipped. A skipped site ends earlier than a
// migrated one, which can change the order for others, so the bases and subclasses of its class are
// judged again until nothing changes.
//   a$.pipe(takeUntil(this.destroy$)).subscribe(show);  // in ngOnInit: migrates
//   save$.pipe(takeUntil(this.destroy$)).subscribe();   // in ngOnDestroy: starts-during-teardown

import type ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { memberAround } from '../../../classes/self-uses';
import { instancesOf } from '../../../model/injectors/instances';
import { retentionOf } from '../../../model/leaks/subscriptions';
import { type DestroyBoundStreams, DestroyPhase } from '../../../model/teardown/destroy-phase';
import { append, cached, closure, groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { reasonText } from '../../reasons';
import type { Resource, Site } from '../resource';
import { factsOf } from '../site-facts';
import { endObstacle, mayWaitForever, onlyEndsALeak } from './end-timing';
import { RemainingUses } from './remaining-uses';
import { canStayUnguarded, onlyFetchesUnreadData, startObstacle } from './start-timing';
import { Teardown } from './teardown';
import { TeardownIndex } from './teardown-index';

/** Sites that one class has on one resource, and that migrate or stay together. */
export interface SiteVerdict {
  readonly resource: Resource;
  readonly owner: ClassInfo;
  sites: readonly Site[];
  /** Why they stay. */
  obstacle?: Obstacle;
  /** The obstacles that `bestEffort` ignores. */
  waived: Obstacle[];
  /** The classes whose instances leak these sites today. */
  leakers: ClassInfo[];
  /** The sites that may start after destruction, and then get no guard. */
  late: Site[];
  /** What else changes at run time. */
  notes: string[];
}

export class Judge {
  private readonly index: TeardownIndex;
  readonly remainingUses: RemainingUses;

  constructor(
    private readonly migration: Migration,
    readonly resources: readonly Resource[],
    private readonly bestEffort: boolean,
    private readonly isChosen: (owner: ClassInfo, resource: Resource) => boolean,
  ) {
    this.remainingUses = new RemainingUses(migration);
    this.index = new TeardownIndex(
      migration,
      resources,
      (resource, instance) => !!this.remainingUses.whyStillNeeded(resource, instance),
    );
  }

  /** `failed` holds the classes that an earlier plan would have broken. */
  verdicts(failed: ReadonlyMap<ClassInfo, Obstacle>): SiteVerdict[] {
    const { graph, progress } = this.migration;
    const verdicts = this.resources.flatMap((resource) =>
      [...groupBy(resource.sites, ({ owner }) => owner)].map(([owner, sites]): SiteVerdict => ({
        resource,
        owner,
        sites,
        waived: [],
        leakers: [],
        late: [],
        notes: [],
      })),
    );
    const byOwner = groupBy(verdicts, ({ owner }) => owner);
    const destroyPhase = new DestroyPhase(this.migration, this.endedSites(byOwner));
    for (let open = verdicts; open.length;) {
      const teardowns = new Map<InheritanceChain, Map<Resource, Teardown>>();
      const teardownFor = (instance: InheritanceChain, resource: Resource): Teardown =>
        cached(
          cached(teardowns, instance, () => new Map<Resource, Teardown>()),
          resource,
          () => {
            const groups = instance.classes.flatMap((info) => byOwner.get(info) ?? []);
            return new Teardown(
              this.migration,
              instance,
              resource,
              groups,
              destroyPhase,
              this.index,
            );
          },
        );
      const changed = open.filter((verdict, index) => {
        progress(`Judging teardown ${index + 1} of ${open.length}`);
        const alone = this.judge(verdict, teardownFor, failed);
        if (alone.size) verdict.sites = verdict.sites.filter((site) => !alone.has(site));
        for (const [site, obstacle] of alone)
          append(byOwner, site.owner, { ...verdict, sites: [site], obstacle });
        return verdict.obstacle ?? alone.size;
      });
      const owners = unique(changed.map(({ owner }) => owner));
      const above = closure(owners, (info) => [graph.chainOf(info).parent?.info ?? info]);
      const below = owners.flatMap((info) => graph.descendantsOf(info));
      open = unique([...above, ...below])
        .flatMap((owner) => byOwner.get(owner) ?? [])
        .filter(({ obstacle, sites }) => !obstacle && sites.length);
    }
    return [...byOwner.values()].flat().filter(({ sites }) => sites.length);
  }

  /** A site counts as ended on destruction if it has no obstacle so far, or if today's teardown always ends it. */
  private endedSites(byOwner: ReadonlyMap<ClassInfo, SiteVerdict[]>): DestroyBoundStreams {
    const { migration } = this;
    const sites = new Map<ts.Node, Site[]>();
    for (const site of this.resources.flatMap((resource) => resource.sites)) {
      for (const node of factsOf(migration, site).nodes) append(sites, node, site);
    }
    const isEnded = (site: Site): boolean => {
      const { obstacle, resource } =
        byOwner.get(site.owner)?.find((verdict) => verdict.sites.includes(site)) ?? {};
      if (site.kind === 'kept' ? site.inPlace?.mayBeDropped : site.isBorrowed) return false;
      if (!obstacle || !resource) return true;
      return (
        !(site.kind === 'operator' && site.waitsForValue) &&
        !resource.container?.mayDrop &&
        instancesOf(migration.graph, site.owner).every(
          (instance) => resource.trigger(instance).kind === 'always',
        )
      );
    };
    return { endsOnDestroy: (node) => !!sites.get(node)?.some(isEnded) };
  }

  /** Fills in a verdict. Returns the sites that are skipped on their own, and have to be split off from it. */
  private judge(
    verdict: SiteVerdict,
    teardownFor: (instance: InheritanceChain, resource: Resource) => Teardown,
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): Map<Site, Obstacle> {
    const { migration } = this;
    const { resource, owner, sites } = verdict;
    const instances = instancesOf(migration.graph, owner);
    const alone = new Map<Site, Obstacle>();
    verdict.obstacle = this.isChosen(owner, resource)
      ? this.obstacleOfClass(verdict, instances, failed)
      : { reason: 'outside-scope', node: owner.nameNode };
    if (verdict.obstacle) return alone;

    // A spec's subclass has to keep compiling, but how it is torn down is not the application's behaviour.
    const real = instances.filter(({ info }) => !isSpec(info.file.path));
    const teardowns = (real.length ? real : instances).map((link) => teardownFor(link, resource));
    const isWaived = ({ reason }: Obstacle): boolean =>
      this.bestEffort && !!reasonText(reason).isTimingOnly;
    [verdict.waived, verdict.notes, verdict.late] = [[], [], []];
    for (const site of sites) {
      const starts = site.obstacle
        ? []
        : teardowns.flatMap((teardown) => startObstacle(migration, site, teardown) ?? []);
      const lateStart = lateStartOf(migration, site, resource, teardowns, starts);
      const obstacles = site.obstacle
        ? [site.obstacle]
        : [
            ...(lateStart ? [] : starts),
            ...teardowns.flatMap((teardown) => endObstacle(migration, site, teardown) ?? []),
          ];
      if (!obstacles.length) verdict.notes.push(...notesOn(migration, site, teardowns, lateStart));
      if (lateStart === 'unguarded') verdict.late.push(site);
      const obstacle = obstacles.find((found) => !isWaived(found));
      if (!obstacle) verdict.waived.push(...obstacles);
      // If one addition cannot be rewritten, the container and its release stay for the whole class.
      else if (site.obstacle && site.kind === 'kept') verdict.obstacle ??= obstacle;
      else alone.set(site, obstacle);
    }
    verdict.leakers = teardowns
      .filter(({ trigger }) => trigger.kind === 'never')
      .map(({ instance }) => instance.info);
    return verdict.obstacle ? new Map<Site, Obstacle>() : alone;
  }

  private obstacleOfClass(
    { resource, owner }: SiteVerdict,
    instances: readonly InheritanceChain[],
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): Obstacle | undefined {
    const first = (
      obstacleOf: (instance: InheritanceChain) => Obstacle | undefined,
    ): Obstacle | undefined => instances.map(obstacleOf).find((obstacle) => obstacle);
    return (
      first(
        (instance) =>
          this.remainingUses.whyStillNeeded(resource, instance) ??
          instance.classes.map((info) => failed.get(info)).find((obstacle) => obstacle),
      ) ??
      constructionObstacle(this.migration, owner) ??
      first((instance) => {
        const trigger = resource.trigger(instance);
        return trigger.kind === 'blocked' ? trigger.obstacle : undefined;
      })
    );
  }
}

/** What becomes of a subscription that starts too late for DestroyRef. */
type LateStart = 'dropped' | 'unguarded' | 'released';

function lateStartOf(
  migration: Migration,
  site: Site,
  resource: Resource,
  teardowns: readonly Teardown[],
  obstacles: readonly Obstacle[],
): LateStart | undefined {
  if (!obstacles.length) return undefined;
  if (teardowns.every((teardown) => onlyFetchesUnreadData(migration, site, teardown)))
    return 'dropped';
  const isDuringTeardown = obstacles.every(({ reason }) => reason === 'starts-during-teardown');
  if (isDuringTeardown && onlyEndsALeak(migration, site)) return 'released';
  const isOnlyLate = obstacles.every(({ reason }) => reason === 'may-start-after-destroy');
  return isOnlyLate && canStayUnguarded(migration, site, resource) ? 'unguarded' : undefined;
}

const LATE_NOTES: Readonly<Record<LateStart, (where: string) => string>> = {
  dropped: (where) =>
    `A subscription in ${where} may start after destruction. Its request is then no longer sent, since nothing would read the response.`,
  unguarded: (where) =>
    `A subscription in ${where} may start after destruction. It then runs unguarded, as it did before. Remove the test of \`destroyed\` if it should not start.`,
  released: (where) =>
    `Ends a leak in ${where}, if a subscription starts there just after the hook.`,
};

function notesOn(
  migration: Migration,
  site: Site,
  teardowns: readonly Teardown[],
  lateStart: LateStart | undefined,
): string[] {
  const member = memberAround(site.node)?.name;
  const where = member ? `\`${member}\`` : 'the constructor';
  if (lateStart) return [LATE_NOTES[lateStart](where)];
  const mayLeak = ({ instance }: Teardown): boolean =>
    retentionOf(migration, factsOf(migration, site).feeds, instance).is !== 'no';
  return mayWaitForever(migration, site) && teardowns.some(mayLeak)
    ? [`Ends a leak in ${where}, where takeWhile unsubscribed only when another value reached it.`]
    : [];
}

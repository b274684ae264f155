// Which sites can migrate? Each is checked for every class that can be instantiated with it: first
// the obstacles of the class, then when the site may start and what ending it later would change.
// Sites start as migrating, and only ever change to skipped. Each round judges against the verdicts
// of the round before, so the order of files decides nothing. A verdict is judged again when a
// relative's has changed, or anything that it took for granted, until nothing changes.
//   a$.pipe(takeUntil(this.destroy$)).subscribe(show);  // in ngOnInit: migrates
//   save$.pipe(takeUntil(this.destroy$)).subscribe();   // in ngOnDestroy: starts-during-teardown

import type ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { memberAround } from '../../../classes/self-uses';
import { borrowingProviderOf } from '../../../model/injectors/aliases';
import { instancesOf } from '../../../model/injectors/instances';
import { retentionOf } from '../../../model/leaks/retention';
import { firstResult, groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import type { Unaccepted } from '../../assumptions';
import { constructionObstacles } from '../../construction';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { reasonText } from '../../reasons';
import { isInHelper, type Resource, type Site, setsField } from '../resource';
import { factsOf } from '../site-facts';
import { endObstacles, mayWaitForever, onlyEndsALeak } from './end-timing';
import { RemainingUses } from './remaining-uses';
import { Round } from './round';
import { canStayUnguarded, onlyFetchesUnreadData, startObstacles } from './start-timing';
import { Teardown, type SiteGroup } from './teardown';
import { TeardownIndex } from './teardown-index';

/** Sites that one class has on one resource, and that migrate or stay together. */
export interface SiteVerdict extends SiteGroup {
  /** The obstacles that `bestEffort` ignores. */
  readonly waived: readonly Obstacle[];
  /** For each site that migrates, the obstacles that the user's assumptions lift. */
  readonly assumed: ReadonlyMap<Site, readonly Obstacle[]>;
  /** The sites that may start after destruction, and then get no guard. */
  readonly late: readonly Site[];
  /** What else changes at run time. */
  readonly notes: readonly string[];
  /** What it was judged against, for each class of instance. Empty until it is judged. */
  readonly teardowns: readonly Teardown[];
}

export class Judge {
  private readonly index: TeardownIndex;
  readonly remainingUses: RemainingUses;

  constructor(
    private readonly migration: Migration,
    readonly resources: readonly Resource[],
    private readonly bestEffort: boolean,
    private readonly unaccepted: Unaccepted,
    private readonly isChosen: (owner: ClassInfo, resource: Resource) => boolean,
  ) {
    this.remainingUses = new RemainingUses(
      migration,
      new Set(resources.flatMap(({ tests = [] }) => tests)),
      unaccepted,
    );
    this.index = new TeardownIndex(
      migration,
      resources,
      (resource, instance) => !!this.remainingUses.whyStillNeeded(resource, instance),
    );
  }

  /**
   * `failed` holds the classes that an earlier plan would have broken. The `earlier` verdicts stand
   * for their classes, as long as what they took for granted holds.
   */
  verdicts(
    failed: ReadonlyMap<ClassInfo, Obstacle>,
    earlier: readonly SiteVerdict[] = [],
  ): SiteVerdict[] {
    const { migration } = this;
    const { graph } = migration;
    const settled = new Set(earlier.map(({ owner }) => owner));
    const fresh = this.resources.flatMap((resource) =>
      [...groupBy(resource.sites, ({ owner }) => owner)]
        .filter(([owner]) => !settled.has(owner))
        .map(([owner, sites]): SiteVerdict => {
          const obstacle = this.obstacleOfClass(resource, owner, failed);
          return {
            resource,
            owner,
            sites,
            obstacle,
            waived: [],
            assumed: new Map(),
            late: [],
            notes: [],
            teardowns: [],
          };
        }),
    );
    let verdicts = [...earlier, ...fresh];
    let relatives = new Set(fresh.map(({ owner }) => owner));
    do {
      const round = new Round(migration, verdicts, this.index, this.remainingUses);
      const judged = verdicts.flatMap((verdict, index, { length }) => {
        migration.progress(`Judging teardown ${index + 1} of ${length}`);
        const isOpen =
          relatives.has(verdict.owner) || !verdict.teardowns.every((each) => round.confirms(each));
        return !verdict.obstacle && isOpen ? this.judge(verdict, round) : verdict;
      });
      verdicts = skipSharedHelpers(
        skipDependentSites(migration, this.remainingUses, judged, failed),
      );
      const changed = verdicts
        .filter(({ obstacle, sites }) => obstacle && sites.some((site) => round.migrates(site)))
        .map(({ owner }) => owner);
      // Two classes meet in the teardown of each class that has both among its bases.
      relatives = new Set(
        unique(changed).flatMap((info) => [
          ...graph.chainOf(info).classes,
          ...graph.descendantsOf(info),
        ]),
      );
    } while (relatives.size);
    return verdicts;
  }

  /** The verdict on one of the migrating sites, if those at the nodes in `staying` were skipped. */
  judgeBeside(
    node: ts.Node,
    verdicts: readonly SiteVerdict[],
    staying: ReadonlyMap<ts.Node, Obstacle>,
  ): SiteVerdict | undefined {
    const single = verdicts.flatMap((verdict) =>
      verdict.sites.map((site) => ({
        ...verdict,
        sites: [site],
        obstacle: verdict.obstacle ?? staying.get(site.node),
      })),
    );
    const own = single.find(({ sites: [site] }) => site?.node === node);
    const round = new Round(this.migration, single, this.index, this.remainingUses);
    return own && this.judge(own, round)[0];
  }

  /** Splits off the sites that are skipped on their own. */
  private judge(verdict: SiteVerdict, round: Round): SiteVerdict[] {
    const { migration } = this;
    const { resource, owner, sites } = verdict;
    const instances = instancesOf(migration.graph, owner);
    // A spec's subclass has to keep compiling, but how it is torn down is not the application's behaviour.
    const real = instances.filter(({ info }) => !isSpec(info.file.path));
    const teardowns = (real.length ? real : instances).map((link) =>
      round.teardownOf(link, resource),
    );
    const isWaived = ({ reason }: Obstacle): boolean =>
      this.bestEffort && !!reasonText(reason).isTimingOnly;
    // If one addition cannot be rewritten, the container and its release stay for the whole class.
    const blocking = sites.find(
      ({ kind, obstacle }) => kind === 'kept' && obstacle && !isWaived(obstacle),
    );
    if (blocking) return [{ ...verdict, obstacle: blocking.obstacle }];

    const ofClass = [
      ...instances.flatMap((instance) => this.remainingUses.usesOf(resource, instance)),
      ...constructionObstacles(migration, owner),
    ];
    const judged = sites.map((site) => {
      const found = (check: typeof startObstacles): Obstacle[][] =>
        site.obstacle ? [] : teardowns.map((teardown) => check(migration, site, teardown));
      const starts = found(startObstacles);
      const firstOfEach = (lists: Obstacle[][]): Obstacle[] =>
        lists.flatMap(([first]) => first ?? []);
      const lateStart = lateStartOf(migration, site, resource, teardowns, firstOfEach(starts));
      const lists = site.obstacle
        ? [[site.obstacle]]
        : [...(lateStart ? [] : starts), ...found(endObstacles)];
      const open = lists.map((list) => list.filter((each) => this.unaccepted(each)));
      const obstacle = firstResult(open.flat(), (each) =>
        isWaived(each) ? undefined : this.unaccepted(each),
      );
      const assumed = [...ofClass, ...lists.flat().filter((each) => !this.unaccepted(each))];
      return { site, lateStart, obstacles: firstOfEach(open), obstacle, assumed };
    });
    const migrating = judged.filter(({ obstacle }) => !obstacle);
    return [
      {
        ...verdict,
        teardowns,
        sites: migrating.map(({ site }) => site),
        waived: migrating.flatMap(({ obstacles }) => obstacles),
        assumed: new Map(migrating.map(({ site, assumed }) => [site, assumed])),
        late: migrating.flatMap(({ site, lateStart }) => (lateStart === 'unguarded' ? site : [])),
        notes: migrating.flatMap(({ site, obstacles, lateStart }) =>
          obstacles.length ? [] : notesOn(migration, site, teardowns, lateStart),
        ),
      },
      ...judged.flatMap(({ site, obstacle }) =>
        obstacle ? { ...verdict, teardowns, sites: [site], obstacle } : [],
      ),
    ].filter(({ sites: { length } }) => length);
  }

  private obstacleOfClass(
    resource: Resource,
    owner: ClassInfo,
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): Obstacle | undefined {
    if (!this.isChosen(owner, resource)) return { reason: 'outside-scope', node: owner.nameNode };
    const instances = instancesOf(this.migration.graph, owner);
    const first = (
      obstacleOf: (instance: InheritanceChain) => Obstacle | undefined,
    ): Obstacle | undefined => instances.map(obstacleOf).find((obstacle) => obstacle);
    return (
      first(
        (instance) =>
          this.remainingUses.whyStillNeeded(resource, instance) ??
          instance.classes.map((info) => failed.get(info)).find((obstacle) => obstacle),
      ) ??
      firstResult(constructionObstacles(this.migration, owner), this.unaccepted) ??
      first((instance) => {
        const node = borrowingProviderOf(this.migration, instance);
        if (node)
          return { reason: 'hook-called-by-hand', node, detail: 'this injector calls it too' };
        const trigger = resource.trigger(instance);
        return trigger.kind === 'blocked' ? trigger.obstacle : undefined;
      })
    );
  }
}

/**
 * Skips the sites that cannot migrate alone. A release moves for all of its sites or for none, and
 * a release that stays needs the assignments of its field: in every subclass, if it could throw.
 */
function skipDependentSites(
  migration: Migration,
  remainingUses: RemainingUses,
  verdicts: readonly SiteVerdict[],
  failed: ReadonlyMap<ClassInfo, Obstacle>,
): SiteVerdict[] {
  const groups = groupBy(verdicts, ({ resource }) => resource.moved ?? resource);
  return [...groups.values()].flatMap((group) => {
    const resource = group[0]?.resource;
    if (!resource?.container) return group;
    const [statement] = resource.moved ?? [];
    const whyKeptIn = (instance: InheritanceChain): Obstacle | undefined =>
      remainingUses.whyPartsStay(resource, instance) ?? failed.get(instance.info);
    const releasers = unique(resource.container.releases.map(ownerOf));
    const holders = [
      ...group,
      ...(statement ? [ownerOf(statement)] : releasers)
        .flatMap((info) => migration.graph.chainsWith(info))
        .map((instance) => ({ owner: instance.info, obstacle: whyKeptIn(instance) })),
    ].filter(({ obstacle }) => obstacle);
    const holdsAll = !!statement || resource.container.needsValue;
    return group.flatMap((verdict) => {
      const { obstacle } =
        holders.find(
          ({ owner }) => holdsAll || migration.graph.hierarchyOf(verdict.owner).includes(owner),
        ) ?? {};
      if (verdict.obstacle || !obstacle) return [verdict];
      const isHeld = (site: Site): boolean => !!statement || setsField(site);
      return [
        { ...verdict, sites: verdict.sites.filter((site) => !isHeld(site)) },
        { ...verdict, sites: verdict.sites.filter(isHeld), obstacle },
      ].filter(({ sites }) => sites.length);
    });
  });
}

/** A helper's parameter becomes a DestroyRef for all of its calls and guards, or for none. */
function skipSharedHelpers(verdicts: readonly SiteVerdict[]): SiteVerdict[] {
  const uses = verdicts.flatMap(({ sites, obstacle }) =>
    sites.filter(isInHelper).flatMap(({ handOver }) => (handOver ? { ...handOver, obstacle } : [])),
  );
  const whyKept = (site: Site): Obstacle | undefined => {
    const { parameter, calls, argument } = (isInHelper(site) && site.handOver) || {};
    if (!argument) return undefined;
    const all = uses.filter((use) => use.parameter === parameter);
    return unique(all.map((use) => use.argument)).length === calls
      ? all.find(({ obstacle }) => obstacle)?.obstacle
      : { reason: 'notifier-escapes', node: argument.parent };
  };
  return verdicts.flatMap((verdict) => {
    if (verdict.obstacle || !verdict.sites.some(whyKept)) return verdict;
    return [...groupBy(verdict.sites, whyKept)].map(([obstacle, sites]) => ({
      ...verdict,
      sites,
      obstacle,
    }));
  });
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
  if (isDuringTeardown && teardowns.every((teardown) => onlyEndsALeak(migration, site, teardown)))
    return 'released';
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

import type { ClassInfo } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { ON_DESTROY } from '../../known/hooks';
import { instancesOf } from '../../model/lifetimes/instances';
import { append, cached, groupBy, unique } from '../../workspace/collections';
import { constructionObstacle } from '../construction';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import { type Reason, reasonText } from '../reasons';
import { endObstacles } from './end-timing';
import { type HandCalls, handCallsOf } from './hand-calls';
import { modernSites } from './modern-sites';
import type { Resource, Site } from './resource';
import { lateStart, startObstacles } from './start-timing';
import { Teardown } from './teardown';

/** Such a site stays on the old teardown, and does not hold back the rest of its class. */
const REASONS_OF_ONE_SITE: readonly Reason[] = [
  'operator-as-value',
  'starts-during-teardown',
  'may-start-after-destroy',
];

/** Sites that one class has on one resource, and that migrate or stay together. */
export interface Verdict {
  readonly resource: Resource;
  readonly owner: ClassInfo;
  sites: readonly Site[];
  /** Why they stay. */
  obstacle?: Obstacle;
  /** What `bestEffort` goes past. */
  waived: Obstacle[];
  /** The classes whose instances leak these sites today. */
  leakers: ClassInfo[];
  /** Sites that may run after destruction, where they would no longer subscribe. */
  lateSites: Site[];
}

/** Judges each resource for each kind of instance that has it. */
export class Judge {
  private readonly teardown: Teardown;
  private readonly handCalls = new Map<ClassInfo, HandCalls>();
  private readonly obstaclesByScope = new Map<Resource | HandCalls, Map<ClassInfo, Obstacle[]>>();

  constructor(
    private readonly migration: Migration,
    readonly resources: readonly Resource[],
    private readonly bestEffort: boolean,
    private readonly isChosen: (owner: ClassInfo, resource: Resource) => boolean,
  ) {
    this.teardown = new Teardown(
      migration,
      resources,
      (resource, instance) => this.keeperOf(resource, instance)?.reason === 'notifier-escapes',
    );
  }

  /** `failed` holds the classes that an earlier plan would have broken. */
  verdicts(failed: ReadonlyMap<ClassInfo, Obstacle>): Verdict[] {
    const { graph, progress } = this.migration;
    const verdicts = this.resources.flatMap((resource) =>
      [...groupBy(resource.sites, ({ owner }) => owner)].map(([owner, sites]): Verdict => ({
        resource,
        owner,
        sites,
        waived: [],
        leakers: [],
        lateSites: [],
      })),
    );
    const byOwner = groupBy(verdicts, ({ owner }) => owner);
    // Sites that stay end earlier than those that migrate, so one skip can cause another.
    for (let open = verdicts; open.length;) {
      const changed = open.filter((verdict, index) => {
        progress(`Judging teardown ${index + 1} of ${open.length}`);
        const alone = this.judge(verdict, byOwner, failed);
        verdict.sites = verdict.sites.filter((site) => !alone.has(site));
        for (const [site, obstacle] of alone)
          append(byOwner, site.owner, { ...verdict, sites: [site], obstacle });
        return verdict.obstacle ?? alone.size;
      });
      const affected = unique(
        unique(changed.map(({ owner }) => owner)).flatMap((owner) => graph.relativesOf(owner)),
      );
      open = affected
        .flatMap((owner) => byOwner.get(owner) ?? [])
        .filter(({ obstacle, sites }) => !obstacle && sites.length);
    }
    return [...byOwner.values()].flat().filter(({ sites }) => sites.length);
  }

  /** The hand-made uses of the hook that objects of a class have. */
  handCallsFor(instance: Lineage): HandCalls {
    const top =
      instance.classes.findLast((info) => info.isOwn && info.members.has(ON_DESTROY)) ??
      instance.info;
    return cached(this.handCalls, top, () => handCallsOf(this.migration, top));
  }

  /** What keeps a resource in use for the objects of a class, whether or not it has sites. */
  keeperOf(resource: Resource, instance: Lineage): Obstacle | undefined {
    const { classes } = instance;
    for (const source of [resource, this.handCallsFor(instance)]) {
      const byScope = cached(this.obstaclesByScope, source, () =>
        groupBy(source.obstacles, ({ scope }) => scope),
      );
      const [first] = classes.flatMap((info) => byScope.get(info) ?? []);
      if (first) return first;
    }
    return undefined;
  }

  /** Fills in a verdict, or gives the sites that have to be taken out of it first. */
  private judge(
    verdict: Verdict,
    byOwner: ReadonlyMap<ClassInfo, Verdict[]>,
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): Map<Site, Obstacle> {
    const { migration, teardown } = this;
    const { resource, owner, sites } = verdict;
    const instances = instancesOf(migration.graph, owner);
    const alone = new Map<Site, Obstacle>();
    verdict.obstacle = this.isChosen(owner, resource)
      ? this.obstacleOfClass(verdict, instances, failed)
      : migration.editObstacle(owner.nameNode);
    if (verdict.obstacle) return alone;

    const found: Obstacle[] = [];
    const isWaived = ({ reason }: Obstacle): boolean =>
      this.bestEffort && !!reasonText(reason).isTimingOnly;
    for (const instance of instances) {
      const others = instance.classes.flatMap((info) => byOwner.get(info) ?? []);
      const modern = instance.classes.flatMap((info) => modernSites(migration, info));
      const surroundings = {
        all: [...modern, ...others.flatMap((other) => other.sites)],
        neighbours: [
          ...modern,
          ...others
            .filter((other) => other.resource !== resource || other.obstacle)
            .flatMap((other) => other.sites),
        ],
      };
      const trigger = resource.trigger(instance);
      for (const site of sites) {
        const obstacles = site.obstacle
          ? [site.obstacle]
          : [
              ...startObstacles(teardown, site, instance, surroundings.all),
              ...endObstacles(teardown, site, instance, trigger, surroundings),
            ].filter((obstacle) => !!obstacle);
        const own = obstacles.find(
          (obstacle) => REASONS_OF_ONE_SITE.includes(obstacle.reason) && !isWaived(obstacle),
        );
        if (own && !alone.has(site)) alone.set(site, own);
        found.push(...obstacles);
      }
    }
    if (alone.size) return alone;
    verdict.obstacle =
      found.find(({ reason }) => !reasonText(reason).isTimingOnly) ??
      found.find((obstacle) => !isWaived(obstacle));
    verdict.waived = found;
    verdict.leakers = instances
      .filter((instance) => resource.trigger(instance).kind === 'never')
      .map(({ info }) => info);
    verdict.lateSites = sites.filter((site) =>
      instances.some((instance) => lateStart(teardown, site, instance)),
    );
    return alone;
  }

  private obstacleOfClass(
    { resource, owner }: Verdict,
    instances: readonly Lineage[],
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): Obstacle | undefined {
    const first = (obstacleOf: (instance: Lineage) => Obstacle | undefined): Obstacle | undefined =>
      instances.map(obstacleOf).find((obstacle) => obstacle);
    return (
      first(
        (instance) =>
          this.keeperOf(resource, instance) ??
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

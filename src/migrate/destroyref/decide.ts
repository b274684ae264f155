import type { ClassInfo } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { ON_DESTROY } from '../../lifecycle/hooks';
import { cached, groupBy, unique } from '../../workspace/collections';
import { constructionObstacle, instancesOf } from '../construction';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import { reasonText } from '../reasons';
import { type HandCalls, handCallsOf } from './hand-calls';
import type { Resource, Site } from './resource';
import { Timing } from './timing';

/** The sites that one class has on one resource. They migrate or stay together. */
export interface Verdict {
  readonly resource: Resource;
  readonly owner: ClassInfo;
  readonly sites: readonly Site[];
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
  private readonly timing: Timing;
  private readonly handCalls = new Map<ClassInfo, HandCalls>();
  private readonly obstaclesByScope = new Map<Resource | HandCalls, Map<ClassInfo, Obstacle[]>>();

  constructor(
    private readonly migration: Migration,
    readonly resources: readonly Resource[],
    private readonly bestEffort: boolean,
    private readonly isChosen: (owner: ClassInfo, resource: Resource) => boolean,
  ) {
    this.timing = new Timing(
      migration,
      resources,
      (resource, instance) => this.keeperOf(resource, instance)?.reason === 'notifier-escapes',
    );
  }

  /** `failed` holds the classes that an earlier plan would have broken. */
  verdicts(failed: ReadonlyMap<ClassInfo, Obstacle>): Verdict[] {
    const verdicts = this.resources.flatMap((resource) =>
      // A misplaced operator stays as it is, and need not hold back the rest of its class.
      [
        ...groupBy(
          resource.sites,
          ({ obstacle }) => obstacle?.reason === 'operator-as-value',
        ).values(),
      ]
        .flatMap((sites) => [...groupBy(sites, ({ owner }) => owner)])
        .map(([owner, sites]): Verdict => ({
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
      const skipped = open.filter((verdict, index) => {
        this.migration.progress(`Judging teardown ${index + 1} of ${open.length}`);
        this.judge(verdict, byOwner, failed);
        return verdict.obstacle;
      });
      const affected = new Set(
        unique(skipped.map(({ owner }) => owner)).flatMap((owner) =>
          this.migration.graph.relativesOf(owner),
        ),
      );
      open = verdicts.filter(({ owner, obstacle }) => !obstacle && affected.has(owner));
    }
    return verdicts;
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

  private judge(
    verdict: Verdict,
    byOwner: ReadonlyMap<ClassInfo, Verdict[]>,
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): void {
    const { migration, timing } = this;
    const { resource, owner, sites } = verdict;
    const found: Obstacle[] = [];
    const blocks = (...obstacles: (Obstacle | undefined)[]): boolean => {
      found.push(...obstacles.filter((obstacle) => obstacle !== undefined));
      verdict.obstacle =
        found.find(({ reason }) => !reasonText(reason).isTimingOnly) ??
        (this.bestEffort ? undefined : found[0]);
      return verdict.obstacle !== undefined;
    };
    verdict.leakers = [];
    verdict.lateSites = [];
    if (
      blocks(
        this.isChosen(owner, resource)
          ? undefined
          : { reason: 'outside-scope', node: owner.nameNode },
      )
    )
      return;

    const instances = instancesOf(migration.graph, owner);
    if (
      instances.some((instance) =>
        blocks(
          this.keeperOf(resource, instance),
          ...instance.classes.map((info) => failed.get(info)),
        ),
      )
    )
      return;
    if (blocks(...sites.map(({ obstacle }) => obstacle), constructionObstacle(migration, owner)))
      return;
    for (const instance of instances) {
      const trigger = resource.trigger(instance);
      if (trigger.kind === 'blocked' && blocks(trigger.obstacle)) return;
      const others = instance.classes.flatMap((info) => byOwner.get(info) ?? []);
      const surroundings = {
        all: others.flatMap((other) => other.sites),
        neighbours: others
          .filter((other) => other.resource !== resource || other.obstacle)
          .flatMap((other) => other.sites),
      };
      if (
        blocks(
          ...sites.flatMap((site) => timing.obstaclesOf(site, instance, trigger, surroundings)),
        )
      )
        return;
      if (trigger.kind === 'never') verdict.leakers.push(instance.info);
      verdict.lateSites.push(...sites.filter((site) => timing.lateStart(site, instance)));
    }
    verdict.waived = found;
  }
}

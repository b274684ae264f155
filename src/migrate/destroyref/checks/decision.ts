// Combines the two ways to migrate a subscription container. First the sites are judged for
// rewriting. Where a container has to stay, they are judged again with only its release moved to
// DestroyRef. That result is used, unless it is blocked too and the first migrated some of the
// sites.

import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { groupBy, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { type Resource, setsField, type Site } from '../resource';
import type { Judge, SiteVerdict } from './judge';
import { releasesToMove } from './moved-releases';

export interface Decision {
  readonly judge: Judge;
  readonly verdicts: readonly SiteVerdict[];
}

export function decide(
  migration: Migration,
  resources: readonly Resource[],
  judgeOf: (resources: readonly Resource[], only?: ReadonlySet<ClassInfo>) => Judge,
  failed: ReadonlyMap<ClassInfo, Obstacle>,
): Decision {
  const first = judgeOf(resources);
  const found = first.verdicts(failed);
  const plain = { judge: first, verdicts: skipDependentSites(migration, first, found, failed) };
  // Only the hierarchies in which a release moves are judged again.
  const decideWith = (chosen: ReadonlyMap<Resource, Resource>): Decision => {
    if (!chosen.size) return plain;
    const roots = unique([...chosen.keys()].map(({ root }) => root));
    const relatives = new Set(roots.flatMap((root) => migration.graph.hierarchyOf(root)));
    const judge = judgeOf(
      resources.map((resource) => chosen.get(resource) ?? resource),
      relatives,
    );
    const verdicts = [
      ...found.filter(({ owner }) => !relatives.has(owner)),
      ...judge.verdicts(failed).filter(({ owner }) => relatives.has(owner)),
    ];
    return { judge, verdicts: skipDependentSites(migration, judge, verdicts, failed) };
  };
  const moves = releasesToMove(migration, plain.verdicts);
  const moved = decideWith(moves);
  const resourcesOf = ({ verdicts }: Decision, isStaying: boolean): Set<Resource> =>
    new Set(
      verdicts.filter(({ obstacle }) => !!obstacle === isStaying).map(({ resource }) => resource),
    );
  const [partlyMigrating, stuck] = [resourcesOf(plain, false), resourcesOf(moved, true)];
  const worse = new Set(
    [...moves]
      .filter(([resource, move]) => partlyMigrating.has(resource) && stuck.has(move))
      .map(([, move]) => move.moved),
  );
  return worse.size
    ? decideWith(new Map([...moves].filter(([, move]) => !worse.has(move.moved))))
    : moved;
}

/**
 * Skips the sites that cannot migrate alone. A release moves for all of its sites or for none, and
 * a release that stays needs every assignment of its field.
 */
function skipDependentSites(
  migration: Migration,
  judge: Judge,
  verdicts: readonly SiteVerdict[],
  failed: ReadonlyMap<ClassInfo, Obstacle>,
): SiteVerdict[] {
  const groups = groupBy(verdicts, ({ resource }) => resource.moved ?? resource);
  return [...groups.values()].flatMap((group) => {
    const resource = group[0]?.resource;
    if (!resource?.container) return group;
    const [statement] = resource.moved ?? [];
    const whyKeptIn = (instance: InheritanceChain): Obstacle | undefined =>
      judge.remainingUses.whyPartsStay(resource, instance) ?? failed.get(instance.info);
    const releasers = unique(resource.container.releases.map(ownerOf));
    const obstacle =
      group.find((verdict) => verdict.obstacle)?.obstacle ??
      (statement ? [ownerOf(statement)] : releasers)
        .flatMap((info) => migration.graph.chainsWith(info))
        .map(whyKeptIn)
        .find((found) => found);
    if (!obstacle) return group;
    return group.flatMap((verdict) => {
      if (verdict.obstacle) return [verdict];
      const isHeld = (site: Site): boolean => !!statement || setsField(site);
      return [
        { ...verdict, sites: verdict.sites.filter((site) => !isHeld(site)) },
        { ...verdict, sites: verdict.sites.filter(isHeld), obstacle },
      ].filter(({ sites }) => sites.length);
    });
  });
}

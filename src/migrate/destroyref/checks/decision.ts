// Combines the two ways to migrate a subscription container. First the sites are judged for
// rewriting. Where a container has to stay, they are judged again with only its release moved to
// DestroyRef. That result is used, unless it is blocked too and the first migrated some of the
// sites.

import { type ClassInfo, enclosingClass } from '../../../classes/class-info';
import { unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Resource } from '../resource';
import type { Judge, SiteVerdict } from './judge';
import { releasesToMove } from './moved-releases';

export interface Decision {
  readonly judge: Judge;
  readonly verdicts: readonly SiteVerdict[];
}

export function decide(
  migration: Migration,
  resources: readonly Resource[],
  judgeOf: (resources: readonly Resource[]) => Judge,
  failed: ReadonlyMap<ClassInfo, Obstacle>,
  isFocused: boolean,
): Decision {
  const first = judgeOf(resources);
  const plain = { judge: first, verdicts: first.verdicts(failed) };
  // The hierarchies in which a release moves are judged afresh, and so are those that went by them.
  const decideWith = (chosen: ReadonlyMap<Resource, Resource>): Decision => {
    if (!chosen.size) return plain;
    const hierarchiesOf = (classes: ClassInfo[]): ClassInfo[] =>
      unique(classes).flatMap((info) => migration.graph.hierarchyOf(info));
    const moving = new Set<ClassInfo | undefined>(
      hierarchiesOf([...chosen.keys()].map(({ root }) => root)),
    );
    const isAffected = ({ owner, teardowns }: SiteVerdict): boolean =>
      moving.has(owner) ||
      teardowns.some(({ premises }) =>
        [...(premises.get('isRemoved')?.keys() ?? [])].some((node) =>
          moving.has(enclosingClass(node)),
        ),
      );
    const relatives = new Set(
      hierarchiesOf(plain.verdicts.filter(isAffected).map(({ resource }) => resource.root)),
    );
    const judge = judgeOf(resources.map((resource) => chosen.get(resource) ?? resource));
    const others = plain.verdicts.filter(({ owner }) => !relatives.has(owner));
    return { judge, verdicts: judge.verdicts(failed, others) };
  };
  const hasOtherFields = (base: ClassInfo): boolean =>
    [...base.members.values()].some(
      ({ kind, node }) => kind === 'field' && !resources.some(({ parts }) => parts.includes(node)),
    );
  const moves = releasesToMove(
    migration,
    plain.verdicts,
    (base) => !isFocused && hasOtherFields(base),
  );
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

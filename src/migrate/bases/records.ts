import { diffLines } from 'diff';
import { groupBy, unique } from '../../workspace/collections';
import { fileOf } from '../../workspace/text-file';
import {
  type ConcernOverview,
  type HeldSkip,
  type Obstacle,
  toSkip,
  WHOLE_CLASS,
} from '../outcome';
import type { Concern } from './plan/concern';
import { keyOf } from './plan/planner';
import type { Writing } from './write/writing';

/** A skip, with the text of its file at the time, since later edits move its line. */
export interface PlacedSkip extends HeldSkip {
  readonly text: string;
}

/** What became of one base, in a form that keeps no syntax tree alive. */
export interface BaseRecord {
  readonly key: string;
  readonly isRemoved: boolean;
  readonly concerns: readonly ConcernOverview[];
  /** Its members that stay. */
  readonly kept: readonly PlacedSkip[];
  /** The direct heirs that stay, by their keys. */
  readonly staying: ReadonlyMap<string, PlacedSkip>;
  readonly notes: readonly string[];
  /** The keys of the classes that change. */
  readonly edited: readonly string[];
  readonly created: readonly string[];
  /** The key of its own base, if some heirs now extend that. */
  readonly gaveHeirsTo: string | undefined;
  /** It stays, but nothing holds an heir that needs none of it. */
  readonly mayLoseHeirs: boolean;
  /** It was taken up again, after a base below it had gone. */
  readonly isRepeated?: boolean;
}

/** Two turns at one base as one. */
export function followedBy(first: BaseRecord | undefined, second: BaseRecord): BaseRecord {
  if (!first) return second;
  return {
    ...second,
    isRepeated: true,
    concerns: [...first.concerns, ...second.concerns],
    notes: second.isRemoved ? [] : [...first.notes, ...second.notes],
    edited: unique([...first.edited, ...second.edited]),
    created: [...first.created, ...second.created],
  };
}

export function recordOf({ plan, names, files, takers, graph }: Writing): BaseRecord {
  const { workspace } = graph;
  const { parent } = graph.lineageOf(plan.base);
  const { base, branches, kept, staying } = plan;
  const placed = (member: string, obstacle: Obstacle): PlacedSkip => ({
    ...toSkip(workspace, member, obstacle),
    text: fileOf(obstacle.node).text,
  });
  const membersOf = ({ parts }: Concern): string[] =>
    unique(parts.filter(({ member, parameter }) => member ?? !parameter).map(({ name }) => name));

  const moved = plan.concerns.filter(
    (concern) =>
      membersOf(concern).length &&
      (takers.has(concern) || names.written.includes(concern) || !kept.has(concern)),
  );
  const destinationOf = (concern: Concern): Pick<ConcernOverview, 'home' | 'target'> => {
    const isWritten = names.written.includes(concern);
    const user =
      concern.home === 'inject' &&
      !takers.has(concern) &&
      names.written.find(({ isClass, needs }) => isClass && needs.has(concern));
    if (user) return destinationOf(user);
    if (!takers.has(concern) && !isWritten) return { home: 'deleted' };
    const target = concern.isClass
      ? names.ofClass(concern).service
      : isWritten
        ? workspace.relative(files.pathOf(names.functionsPath))
        : undefined;
    return { home: concern.home, target };
  };
  const concerns = [
    ...groupBy(moved, (concern) => JSON.stringify(destinationOf(concern))).values(),
  ].flatMap((group) =>
    group.slice(0, 1).map((first) => ({
      members: group.flatMap(membersOf),
      ...destinationOf(first),
      heirs: unique(group.flatMap((concern) => takers.get(concern) ?? [])).length,
    })),
  );

  const twice = names.written.filter((concern) => kept.has(concern)).flatMap(membersOf);
  const changed = branches.filter(
    (branch) =>
      !staying.has(branch) ||
      plan.takenBy(branch).length > 0 ||
      (kept.size < plan.concerns.length && !branch.obstacle),
  );
  return {
    key: keyOf(base),
    isRemoved: plan.isRemoved,
    gaveHeirsTo: parent && staying.size < branches.length ? keyOf(parent.info) : undefined,
    mayLoseHeirs: !plan.isRemoved && !plan.holdsAllHeirs,
    concerns,
    kept: [...kept].flatMap(([concern, obstacle]) =>
      membersOf(concern).map((member) => placed(member, obstacle)),
    ),
    staying: new Map(
      [...staying].map(([{ root }, obstacle]) => [keyOf(root), placed(WHOLE_CLASS, obstacle)]),
    ),
    notes: twice.length
      ? [`Keeps its own copy of ${twice.join(', ')}, for what still needs the base.`]
      : [],
    edited: plan.changesAnything
      ? [base, ...changed.flatMap(({ classes }) => classes)].map(keyOf)
      : [],
    created: unique(
      names.written.map((concern) =>
        files.pathOf(concern.isClass ? names.ofClass(concern).path : names.functionsPath),
      ),
    ),
  };
}

/** The line of `to` that stands where a line of `from` did. */
export function movedLine(from: string, to: string, line: number): number {
  let [old, current] = [1, 1];
  for (const { added, removed, count } of from === to ? [] : diffLines(from, to)) {
    if (!added && line < old + count) return removed ? current : current + line - old;
    if (!added) old += count;
    if (!removed) current += count;
  }
  return from === to ? line : current;
}

import { diffLines } from 'diff';
import ts from 'typescript';
import { groupBy, unique } from '../../workspace/collections';
import { fileOf } from '../../workspace/text-file';
import { type GroupOverview, type HeldSkip, type Obstacle, toSkip, WHOLE_CLASS } from '../outcome';
import type { BasePlan } from './plan/base-plan';
import { isLogStatement } from './plan/demand';
import type { MemberGroup } from './plan/member-group';
import { ownStatementsOf } from './plan/parts';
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
  readonly concerns: readonly GroupOverview[];
  /** Its members that stay. */
  readonly kept: readonly PlacedSkip[];
  /** The direct subclasses that stay, by their keys. */
  readonly staying: ReadonlyMap<string, PlacedSkip>;
  readonly notes: readonly string[];
  /** The keys of the classes that change. */
  readonly edited: readonly string[];
  readonly created: readonly string[];
  /** The key of its own base, if some subclasses now extend that. */
  readonly gaveSubclassesTo: string | undefined;
  /** It stays, but a subclass that needs none of its members is free to leave. */
  readonly mayLoseSubclasses: boolean;
  /** It was taken up again, after a base below it had gone. */
  readonly isRepeated?: boolean;
}

/** Merges the records of a base that was planned twice. */
export function followedBy(first: BaseRecord | undefined, second: BaseRecord): BaseRecord {
  if (!first) return second;
  return {
    ...second,
    isRepeated: true,
    concerns: [...first.concerns, ...second.concerns],
    notes: second.isRemoved ? second.notes : [...first.notes, ...second.notes],
    edited: unique([...first.edited, ...second.edited]),
    created: [...first.created, ...second.created],
  };
}

export function recordOf({
  plan,
  names,
  files,
  takers,
  graph,
  called,
}: Writing<BasePlan>): BaseRecord {
  const { workspace } = graph;
  const { parent } = graph.chainOf(plan.base);
  const { base, branches, kept, staying } = plan;
  const placed = (member: string, obstacle: Obstacle): PlacedSkip => ({
    ...toSkip(workspace, member, obstacle),
    text: fileOf(obstacle.node).text,
  });
  const membersOf = ({ parts }: MemberGroup): string[] =>
    unique(parts.filter(({ member, parameter }) => member ?? !parameter).map(({ name }) => name));

  const moved = plan.groups.filter(
    (group) =>
      membersOf(group).length &&
      (takers.has(group) || names.written.includes(group) || !kept.has(group)),
  );
  const destinationOf = (group: MemberGroup): Pick<GroupOverview, 'home' | 'target' | 'file'> => {
    const path = names.pathOf(group);
    const file = path && workspace.relative(files.pathOf(path));
    const user =
      group.target === 'inject' &&
      !takers.has(group) &&
      names.written.find(({ isClass, needs }) => isClass && needs.has(group));
    if (user) return destinationOf(user);
    const isUsed = plan.branches.some((branch) => plan.takes(group, branch));
    if (group.callee && isUsed)
      return { home: ts.isIdentifier(group.callee) ? 'function' : 'inject' };
    if (!takers.has(group) && !file) return { home: 'deleted' };
    const isSetting = group.parts.every((part) => plan.anatomy.isSetting(part));
    const target = group.isClass ? names.ofClass(group).service : file;
    return { home: isSetting && !file ? 'heirs' : group.target, target, file };
  };
  const concerns: GroupOverview[] = [
    ...groupBy(moved, (group) => JSON.stringify(destinationOf(group))).values(),
  ].flatMap((alike) =>
    alike.slice(0, 1).map((first) => ({
      members: alike.flatMap(membersOf),
      ...destinationOf(first),
      heirs: unique(alike.flatMap((group) => takers.get(group) ?? [])).length,
    })),
  );

  for (const [{ name }, pipe] of names.pipes)
    concerns.push({
      members: [name],
      home: 'pipe',
      target: pipe.name,
      file: workspace.relative(pipe.path),
    });

  const twice = names.written
    .filter((group) => kept.has(group) && !called.includes(group))
    .flatMap(membersOf);
  const unheard = plan.groups
    .filter((group) =>
      branches.some((branch) => !staying.has(branch) && !plan.takes(group, branch)),
    )
    .flatMap(({ hooks }) => hooks)
    .filter((hook) =>
      ownStatementsOf(hook).some((statement) => isLogStatement(plan.anatomy, statement)),
    );
  const displaced = unique(names.written.flatMap(({ choice }) => choice?.path ?? []))
    .filter((path) => files.pathOf(path) !== path)
    .map((path) => workspace.relative(path));
  const changed = branches.filter(
    (branch) =>
      !staying.has(branch) ||
      plan.takenBy(branch).length > 0 ||
      (kept.size < plan.groups.length && !branch.obstacle),
  );
  return {
    key: keyOf(base),
    isRemoved: plan.isRemoved,
    gaveSubclassesTo: parent && staying.size < branches.length ? keyOf(parent.info) : undefined,
    mayLoseSubclasses: !plan.isRemoved && !plan.holdsAllSubclasses,
    concerns,
    kept: [...kept]
      .filter(([group]) => !called.includes(group))
      .flatMap(([group, obstacle]) => membersOf(group).map((member) => placed(member, obstacle))),
    staying: new Map(
      [...staying].map(([{ root }, obstacle]) => [keyOf(root), placed(WHOLE_CLASS, obstacle)]),
    ),
    notes: [
      ...(twice.length
        ? [`Keeps its own copy of ${twice.join(', ')}, for what still needs the base.`]
        : []),
      ...unheard.map(
        ({ name }) =>
          `Its ${name} only sets fields and logs, so it no longer runs, or logs, for the subclasses that never read them.`,
      ),
      ...displaced.map((file) => `Its file gets the code for ${file}, as they share declarations.`),
    ],
    edited: plan.changesAnything
      ? [base, ...changed.flatMap(({ classes }) => classes)].map(keyOf)
      : [],
    created: unique(names.written.map((group) => files.pathOf(names.pathOf(group) ?? ''))),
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

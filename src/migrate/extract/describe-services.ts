import type { ClassInfo, Member } from '../../classes/class-info';
import { isAngularHook } from '../../known/hooks';
import { append, closure } from '../../workspace/collections';
import { plural } from '../../workspace/text';
import { type BaseOverview, type MemberObstacle, type MigrationResult, toSkip } from '../outcome';
import { obstaclesOfSelection } from './checks/service-member-obstacles';
import { assess, type Assessor } from './checks/service-obstacles';
import { basesOfViews, commandLine, optionFor } from './find-base';
import { isDependency, needsOf, selectMembers, selectWhole } from './plan/selection';

export interface MovableGroups {
  readonly movable: Member[][];
  readonly held: MemberObstacle[];
}

/** The members of a base that could move, grouped by what they use of each other. */
export function groupsOf(assessor: Assessor, base: ClassInfo): MovableGroups {
  const { migration } = assessor;
  const { graph } = migration;
  const held: MemberObstacle[] = [];
  const free = [...base.members.values()].filter((member) => {
    if (isDependency(graph, member)) return false;
    const [obstacle] = obstaclesOfSelection(migration, selectMembers(graph, base, [member]));
    if (obstacle) held.push({ ...obstacle, member: member.name });
    return !obstacle;
  });
  const neighbours = new Map<Member, Member[]>();
  for (const member of free) {
    for (const needed of needsOf(member).filter((other) => free.includes(other))) {
      append(neighbours, member, needed);
      append(neighbours, needed, member);
    }
  }
  const groups = free
    .filter(({ name }) => !isAngularHook(name))
    .reduce<Member[][]>((found, member) => {
      if (found.some((group) => group.includes(member))) return found;
      const reached = closure([member], (other) => neighbours.get(other) ?? []);
      return [...found, free.filter((other) => reached.has(other))];
    }, []);
  const movable = groups.filter((group) => {
    // A service for fields with no code is not worth the edits.
    if (group.every(({ code }) => !code)) return false;
    const verdict = assess(assessor, selectMembers(graph, base, group));
    if (Array.isArray(verdict)) held.push(...verdict.slice(0, 1));
    return !Array.isArray(verdict);
  });
  // What the held members use is no member group of its own, and is offered as one rest.
  const neededByHeld = new Set(
    [...base.members.values()].filter((member) => !free.includes(member)).flatMap(needsOf),
  );
  const rest = movable.filter((group) => group.some((member) => neededByHeld.has(member)));
  return {
    movable: [
      ...movable.filter((group) => !rest.includes(group)),
      ...(rest.length ? [rest.flat()] : []),
    ],
    held,
  };
}

export function commandFor(
  { migration, scope }: Assessor,
  base: string,
  members: readonly Member[],
): string {
  return commandLine(migration, 'migrate-view-providers', {
    base,
    members: members.map(({ name }) => name).join(','),
    scope: scope === 'providers' ? undefined : scope,
  });
}

/** What could move out of each base. */
export function overview(assessor: Assessor): MigrationResult {
  const { migration } = assessor;
  const { graph, workspace } = migration;
  const all = basesOfViews(graph);
  const chosen = all.filter(({ file }) => migration.mayEdit(file));
  const bases = chosen.map((base, index): BaseOverview => {
    migration.progress(`Looking at base ${index + 1} of ${chosen.length}`);
    const whole = assess(assessor, selectWhole(base));
    const { movable, held } = groupsOf(assessor, base);
    const ofTheClass = Array.isArray(whole)
      ? whole.filter(({ member }) => !base.members.has(member))
      : [];
    const { file, line } = workspace.placeOf(base.nameNode);
    return {
      class: base.name,
      file,
      line,
      subclasses: graph.descendantsOf(base).length,
      moves: [...(Array.isArray(whole) ? [] : [[]]), ...movable].map((members) => ({
        members: members.map(({ name }) => name),
        command: commandFor(assessor, optionFor(graph, base, all), members),
      })),
      held: [...held, ...ofTheClass].map((obstacle) =>
        toSkip(workspace, obstacle.member, obstacle),
      ),
    };
  });
  const wholeBases = bases.filter(({ moves }) => moves[0]?.members.length === 0).length;
  const summary = [
    `${plural(bases.length, 'base')}, of which ${wholeBases} can go as a whole. Nothing was changed.`,
  ];
  return {
    changes: [],
    classes: [],
    bases,
    counts: { bases: bases.length, wholeBases },
    summary,
    warnings: migration.unreadableFiles(),
  };
}

import { plural } from '../../workspace/text';
import { type BaseOverview, type MemberObstacle, type MigrationResult, toSkip } from '../outcome';
import { isDependency } from './checks/replacements';
import { obstaclesOfMembers, obstaclesOfService } from './checks/service-obstacles';
import { basesOfViews, commandLine, optionFor } from './find-base';
import { Anatomy } from './plan/anatomy';
import { PartSets } from './plan/part-sets';
import type { Part } from './plan/parts';
import type { Planner } from './plan/planner';
import { groupsFor, ServicePlan } from './plan/service-plan';

/** The members of a base that could move, grouped by what they use of each other. */
export function movableGroups(anatomy: Anatomy): { movable: Part[][]; held: MemberObstacle[] } {
  const held: MemberObstacle[] = [];
  const members = [...anatomy.base.members.keys()].flatMap((name) => anatomy.named(name) ?? []);
  const free = members.filter((part) => {
    if (!part.member || isDependency(anatomy.graph, part.member)) return false;
    const obstacles = obstaclesOfMembers(anatomy, groupsFor(anatomy, [part])[0]);
    const obstacle = obstacles.find(({ member }) => member === part.name) ?? obstacles[0];
    if (obstacle) held.push({ ...obstacle, member: part.name });
    return !obstacle;
  });
  const sets = new PartSets(free);
  for (const part of free) for (const needed of part.needs) sets.join(part, needed);
  const movable = sets
    .all()
    .map((set) => free.filter((part) => set.includes(part)))
    .filter((group) => {
      // A service for hooks alone, or for fields with no code, is not worth the edits.
      if (group.every(({ isHook }) => isHook) || group.every(({ member }) => !member?.code))
        return false;
      const [obstacle] = obstaclesOfService(new ServicePlan(anatomy, group));
      if (obstacle) held.push(obstacle);
      return !obstacle;
    });
  // What the held members use is no member group of its own, and is offered as one rest.
  const isHeld = (part: Part): boolean => members.includes(part) && !free.includes(part);
  const rest = movable.filter((group) => group.some(({ neededBy }) => [...neededBy].some(isHeld)));
  const own = movable.filter((group) => !rest.includes(group));
  return { movable: rest.length ? [...own, rest.flat()] : own, held };
}

export function commandFor(
  { migration, chosenScope }: Planner,
  base: string,
  members: readonly Part[],
): string {
  return commandLine(migration, 'migrate-view-providers', {
    base,
    members: members.map(({ name }) => name).join(','),
    scope: chosenScope === 'providers' ? undefined : chosenScope,
  });
}

/** What could move out of each base. */
export function overview(planner: Planner): MigrationResult {
  const { migration } = planner;
  const { graph, workspace } = migration;
  const all = basesOfViews(graph);
  const chosen = all.filter(({ file }) => migration.mayEdit(file));
  const bases = chosen.map((base, index): BaseOverview => {
    migration.progress(`Looking at base ${index + 1} of ${chosen.length}`);
    const anatomy = new Anatomy(planner, base);
    const ofWhole = obstaclesOfService(new ServicePlan(anatomy));
    const { movable, held } = movableGroups(anatomy);
    const ofTheClass = ofWhole.filter(({ member }) => !base.members.has(member));
    const { file, line } = workspace.placeOf(base.nameNode);
    return {
      class: base.name,
      file,
      line,
      subclasses: graph.descendantsOf(base).length,
      moves: [...(ofWhole.length ? [] : [[]]), ...movable].map((members) => ({
        members: members.map(({ name }) => name),
        command: commandFor(planner, optionFor(graph, base, all), members),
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
    warnings: migration.keptFileWarnings(),
  };
}

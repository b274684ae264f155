/**
 * Which classes of a branch declare each member group, or the field for its target? The classes
 * that use it do, unless it must be built as early as the base was. In doubt, the top class of the
 * branch does.
 *
 *     class List extends Base {}  class Users extends List { a = this.busy; }  // only `Users`
 */
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { usesDuringConstruction } from '../../../model/calls/early-uses';
import { cached, groupBy } from '../../../workspace/collections';
import { setsDefault } from '../checks/group-obstacles';
import { topmost } from '../hierarchy';
import type { Binding } from '../plan/binding-reads';
import { type Branch, holdersAmong } from '../plan/branches';
import { choiceFor } from '../plan/choices';
import { isCreatedBefore } from '../plan/demand';
import type { MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { importersFor } from '../plan/pipes';
import type { Plan } from '../plan/plan';
import type { Uses } from '../plan/uses';
import { isGeneric } from './class-target';
import { parameterBehind } from './constructor-arguments';

/** The uses of some parts that lie in one branch. */
export interface BranchUses extends Pick<
  Uses,
  'inCode' | 'inTypes' | 'inBindings' | 'followed' | 'accessors'
> {
  /** The calls in templates that become a pipe. They are in none of the other lists. */
  readonly inPipes: ReadonlyMap<ClassInfo, Binding[]>;
  readonly classes: readonly ClassInfo[];
}

const usesByBranch = new WeakMap<Part, Map<Branch | undefined, BranchUses>>();

function splitByBranch(plan: Plan, part: Part, uses: Uses): Map<Branch | undefined, BranchUses> {
  const { branchOf, choices, anatomy } = plan;
  const isPiped = (info: ClassInfo, { call }: Binding): boolean =>
    !!call && choiceFor(choices, part)?.home === 'pipe' && !!importersFor(anatomy.migration, info);
  const [piped = [], bound = []] = [true, false].map((wanted) =>
    [...uses.inBindings]
      .map(
        ([info, reads]) => [info, reads.filter((read) => isPiped(info, read) === wanted)] as const,
      )
      .filter(([, reads]) => reads.length),
  );
  const others = [
    ...uses.inCode.map(({ owner }) => owner),
    ...uses.inTypes.map(ownerOf),
    ...uses.accessors,
    ...uses.followed.flatMap(({ classes }) => classes),
    ...bound.map(([info]) => info),
  ];
  const onlyPiped = piped.map(([info]) => info).filter((info) => !others.includes(info));
  const split = <T>(
    values: Iterable<T>,
    classOf: (value: T) => ClassInfo | undefined,
  ): Map<Branch | undefined, T[]> =>
    groupBy(values, (value) => [classOf(value)].map((info) => info && branchOf.get(info))[0]);
  const inCode = split(uses.inCode, ({ owner }) => owner);
  const inTypes = split(uses.inTypes, ownerOf);
  const inBindings = split(bound, ([info]) => info);
  const inPipes = split(piped, ([info]) => info);
  const accessors = split(uses.accessors, (info) => info);
  const followed = split(uses.followed, ({ classes }) => classes[0]);
  return new Map(
    [...split(uses.classes, (info) => info)].map(([branch, classes]) => [
      branch,
      {
        classes: classes.filter((info) => !onlyPiped.includes(info)),
        inPipes: new Map(inPipes.get(branch)),
        inCode: inCode.get(branch) ?? [],
        inTypes: inTypes.get(branch) ?? [],
        followed: followed.get(branch) ?? [],
        inBindings: new Map(inBindings.get(branch)),
        accessors: new Set(accessors.get(branch)),
      },
    ]),
  );
}

export function usesInBranch(plan: Plan, part: Part, branch: Branch): BranchUses | undefined {
  const uses = plan.anatomy.usesOf(part);
  return uses && cached(usesByBranch, part, () => splitByBranch(plan, part, uses)).get(branch);
}

/** Whether a class has the base's version of a part, and not one of its own. */
export function inherits(graph: ClassGraph, info: ClassInfo, { member, name }: Part): boolean {
  return !member || name.startsWith('#') || graph.chainOf(info).find(name)?.member === member;
}

/** For each member group that a branch takes, the classes that declare it or its field. None of them extends another. */
export function holdersIn(
  plan: Plan,
  branch: Branch,
  isBuiltAnyway: (part: Part) => boolean,
): Map<MemberGroup, ClassInfo[]> {
  const { graph } = plan.anatomy;
  const taken = plan.takenBy(branch);
  const users = new Map(taken.map((group) => [group, new Set<ClassInfo>()]));
  const use = (group: MemberGroup, info: ClassInfo): void => {
    const { target, parts, given, needs, isClass } = group;
    const isFunction = target === 'function';
    const holder = isFunction ? info : holderFor(plan, group, branch, info);
    const known = users.get(group);
    if (!known || known.has(holder)) return;
    if (
      !isFunction &&
      !isClass &&
      !parts.some((part) => part.isHook || inherits(graph, info, part))
    )
      return;
    known.add(holder);
    // A class target injects what it needs by itself.
    const others = isFunction ? given.map((part) => plan.groupOf(part)) : isClass ? [] : needs;
    for (const other of others) if (other.parts.some(({ member }) => member)) use(other, holder);
  };

  for (const group of taken) {
    const direct =
      group.target === 'inject' ||
      group.parts.some((part) => usesInBranch(plan, part, branch)?.inPipes.size)
        ? group.parts.flatMap((part) => usesInBranch(plan, part, branch)?.classes ?? [])
        : plan.demand.usersOf(group, branch);
    const isShared = group.target !== 'function' && !plan.anatomy.planner.chosenScope;
    for (const info of isShared ? holdersAmong(graph, branch, direct) : direct) use(group, info);
  }

  // A dependency whose creation has side effects is injected even if unused, unless the next service injects it first thing.
  let next: MemberGroup | undefined;
  for (const group of [...taken].reverse()) {
    const acting = group.parts.find((part) => plan.anatomy.acts(part));
    if (!acting || isCreatedBefore(plan.anatomy, group, branch)) continue;
    const isCovered =
      group.target === 'inject' &&
      !users.get(group)?.size &&
      (isBuiltAnyway(acting) ||
        createsAtOnce(next, acting) ||
        (!acting.member && [...acting.neededBy].some((part) => parameterBehind(part.value))));
    if (isCovered) continue;
    use(group, branch.root);
    next = group;
  }
  return new Map([...users].map(([group, classes]) => [group, topmost(graph, classes)]));
}

function createsAtOnce(group: MemberGroup | undefined, dependency: Part): boolean {
  return !!group?.isService && group.withDependencies.includes(dependency);
}

/** A class lower in a branch may declare a group itself, if nothing notices that the group is then built later. */
function holderFor(
  { anatomy, base }: Plan,
  group: MemberGroup,
  branch: Branch,
  user: ClassInfo,
): ClassInfo {
  const { graph } = anatomy;
  if (user === branch.root) return user;
  const parts = group.withDependencies;
  const above = graph
    .chainOf(user)
    .classes.slice(1)
    .filter((info) => branch.classes.includes(info));
  const isCalledEarly = [user, ...graph.descendantsOf(user)].some((info) =>
    usesDuringConstruction(anatomy.migration, graph.chainOf(info), above).some(
      ({ owner }) => !above.includes(owner) && branch.classes.includes(owner),
    ),
  );
  const isTied =
    group.target === 'directive' ||
    group.hooks.length > 0 ||
    group.parts.some((part) => setsDefault(anatomy, group, part, branch.root)) ||
    parts.some(
      (part) => !anatomy.isTimeless(part) || (part.parameter && !branch.injects(part.parameter)),
    ) ||
    isGeneric(base, group);
  return isTied || isCalledEarly ? branch.root : user;
}

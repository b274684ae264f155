import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { usesDuringConstruction } from '../../../model/callers/early-uses';
import { cached, groupBy } from '../../../workspace/collections';
import { isGeneric } from '../../homes/class-home';
import { parameterBehind } from '../../homes/constructor-arguments';
import { topmost } from '../../homes/family';
import type { Uses } from '../../homes/uses';
import type { Branch } from '../plan/branches';
import { type Concern, selectionOf } from '../plan/concern';
import type { Part } from '../plan/parts';
import type { BasePlan } from '../plan/plan';

/** The uses of some parts that lie in one branch. */
export interface BranchUses extends Pick<
  Uses,
  'inCode' | 'inTypes' | 'inBindings' | 'followed' | 'accessors'
> {
  readonly classes: readonly ClassInfo[];
}

const usesByBranch = new WeakMap<Part, Map<Branch | undefined, BranchUses>>();

function splitByBranch(
  uses: Uses,
  branchOf: ReadonlyMap<ClassInfo, Branch>,
): Map<Branch | undefined, BranchUses> {
  const split = <T>(
    values: Iterable<T>,
    classOf: (value: T) => ClassInfo | undefined,
  ): Map<Branch | undefined, T[]> =>
    groupBy(values, (value) => [classOf(value)].map((info) => info && branchOf.get(info))[0]);
  const inCode = split(uses.inCode, ({ owner }) => owner);
  const inTypes = split(uses.inTypes, ownerOf);
  const inBindings = split(uses.inBindings, ([info]) => info);
  const accessors = split(uses.accessors, ([info]) => info);
  const followed = split(uses.followed, ({ classes }) => classes[0]);
  return new Map(
    [...split(uses.classes, (info) => info)].map(([branch, classes]) => [
      branch,
      {
        classes,
        inCode: inCode.get(branch) ?? [],
        inTypes: inTypes.get(branch) ?? [],
        followed: followed.get(branch) ?? [],
        inBindings: new Map(inBindings.get(branch)),
        accessors: new Map(accessors.get(branch)),
      },
    ]),
  );
}

export function usesInBranch(
  { anatomy, branchOf }: BasePlan,
  part: Part,
  branch: Branch,
): BranchUses | undefined {
  const uses = anatomy.usesOf(part);
  return uses && cached(usesByBranch, part, () => splitByBranch(uses, branchOf)).get(branch);
}

/** Whether a class has the base's version of a part, and not one of its own. */
export function inherits(graph: ClassGraph, info: ClassInfo, { member, name }: Part): boolean {
  return !member || name.startsWith('#') || graph.lineageOf(info).find(name)?.member === member;
}

/** For each concern that a branch takes, the classes that declare it or its field. None of them extends another. */
export function holdersIn(
  plan: BasePlan,
  branch: Branch,
  isBuiltAnyway: (part: Part) => boolean,
): Map<Concern, ClassInfo[]> {
  const { graph } = plan.anatomy;
  const taken = plan.takenBy(branch);
  const users = new Map(taken.map((concern) => [concern, new Set<ClassInfo>()]));
  const use = (concern: Concern, info: ClassInfo): void => {
    const { home, parts, given, needs, isClass } = concern;
    const isFunction = home === 'function';
    const holder = isFunction ? info : holderFor(plan, concern, branch, info);
    const known = users.get(concern);
    if (!known || known.has(holder)) return;
    if (
      !isFunction &&
      !isClass &&
      !parts.some((part) => part.isHook || inherits(graph, info, part))
    )
      return;
    known.add(holder);
    // A class home injects what it needs by itself.
    const others = isFunction ? given.map((part) => plan.concernOf(part)) : isClass ? [] : needs;
    for (const other of others) if (other.parts.some(({ member }) => member)) use(other, holder);
  };

  for (const concern of taken) {
    const direct =
      concern.home === 'inject'
        ? concern.parts.flatMap((part) => usesInBranch(plan, part, branch)?.classes ?? [])
        : plan.demand.usersOf(concern, branch);
    for (const info of direct) use(concern, info);
  }

  // A dependency that acts is still created, unless the very next thing to be built creates it.
  let next: Concern | undefined;
  for (const concern of [...taken].reverse()) {
    const acting = concern.parts.find((part) => plan.anatomy.acts(part));
    if (!acting) continue;
    const isCovered =
      concern.home === 'inject' &&
      !users.get(concern)?.size &&
      (isBuiltAnyway(acting) ||
        createsAtOnce(next, acting) ||
        (!acting.member && [...acting.neededBy].some((part) => parameterBehind(part.value))));
    if (isCovered) continue;
    use(concern, branch.root);
    next = concern;
  }
  return new Map([...users].map(([concern, classes]) => [concern, topmost(graph, classes)]));
}

function createsAtOnce(concern: Concern | undefined, dependency: Part): boolean {
  return concern?.home === 'service' && concern.withDependencies.includes(dependency);
}

/** A class declares what only it needs, if it makes no difference that this is then built after its own bases. */
function holderFor(
  { anatomy, base }: BasePlan,
  concern: Concern,
  branch: Branch,
  user: ClassInfo,
): ClassInfo {
  const { graph } = anatomy;
  if (user === branch.root) return user;
  const parts = concern.withDependencies;
  const above = graph
    .lineageOf(user)
    .classes.slice(1)
    .filter((info) => branch.classes.includes(info));
  const isCalledEarly = [user, ...graph.descendantsOf(user)].some((info) =>
    usesDuringConstruction(graph, graph.lineageOf(info), above).some(
      ({ owner }) => !above.includes(owner) && branch.classes.includes(owner),
    ),
  );
  const isTied =
    concern.home === 'directive' ||
    concern.hooks.length > 0 ||
    parts.some(
      (part) => !anatomy.isTimeless(part) || (part.parameter && !branch.injects(part.parameter)),
    ) ||
    isGeneric(selectionOf(base, concern));
  return isTied || isCalledEarly ? branch.root : user;
}

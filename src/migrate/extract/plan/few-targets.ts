/**
 * Which member groups would a reader rather see together, or in the subclass itself? Services about
 * one subject become one, and so do small root services. A group that only one subclass needs, or
 * that is just a flag, goes into the subclasses. What a plan file or an earlier run chose is kept.
 *
 *     writeValue(v) { this.value = v; }  setDisabledState(d) { this.disabled = d; }   // one service
 */
import { type ClassInfo, interfacesOf } from '../../../classes/class-info';
import { unique } from '../../../workspace/collections';
import { borrowedBy, obstacleOfGroup, obstacleToAClass } from '../checks/group-obstacles';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import { Demand } from './demand';
import { inOrder, MAX_REPEATED_LENGTH } from './grouping';
import { canBeCopied, MemberGroup } from './member-group';
import { PartSets } from './part-sets';
import type { Part } from './parts';
import { topicOf } from './topics';

/** A root service with fewer methods shares a class with the other small ones. */
const MIN_METHODS_OF_A_ROOT_SERVICE = 3;

export function withFewTargets(
  anatomy: Anatomy,
  sorted: readonly MemberGroup[],
  branchOf: ReadonlyMap<ClassInfo, Branch>,
): MemberGroup[] {
  const related = merged(anatomy, sorted, (a, b) => belongTogether(anatomy, a, b));
  const isSmall = ({ target, parts }: MemberGroup): boolean =>
    target === 'root-service' &&
    parts.filter(({ member }) => member?.code).length < MIN_METHODS_OF_A_ROOT_SERVICE;
  const groups = merged(anatomy, related, (a, b) => isSmall(a) && isSmall(b));

  const demand = new Demand(anatomy, groups, branchOf);
  const branches = unique(branchOf.values());
  const isTaken = (name: string): boolean =>
    name.startsWith('#') && [...branchOf.keys()].some(({ members }) => members.has(name));
  const movesDown = (group: MemberGroup): boolean =>
    group.isService &&
    !group.choice &&
    canBeCopied(group.parts) &&
    !group.memberNames.some(isTaken) &&
    !group.parts.some((part) => anatomy.usesOf(part)?.inCode.some(({ viaSuper }) => viaSuper)) &&
    groups.every((user) => !user.isClass || !user.needs.has(group) || movesDown(user)) &&
    (isJustAFlag(anatomy, group) ||
      branches.filter((branch) => demand.neededBy(branch).has(group)).length <= 1);
  return inOrder(
    anatomy,
    groups.map((group) => (movesDown(group) ? new MemberGroup(group.parts, 'heirs') : group)),
  );
}

/** Only groups that do nothing by themselves and can move are merged, so none holds another back. */
function merged(
  anatomy: Anatomy,
  groups: readonly MemberGroup[],
  isRelated: (a: MemberGroup, b: MemberGroup) => boolean,
): MemberGroup[] {
  const free = groups.filter(
    (group) =>
      group.isService &&
      !group.choice &&
      group.parts.every(
        (part) => !part.isHook && anatomy.isTimeless(part) && !anatomy.overridesOf(part).length,
      ) &&
      !obstacleOfGroup(anatomy, group) &&
      !obstacleToAClass(anatomy, group),
  );
  const sets = new PartSets(free.flatMap(({ parts }) => parts));
  for (const a of free)
    for (const b of free.filter((other) => other.target === a.target))
      if (a === b || isRelated(a, b)) for (const part of a.parts) sets.join(part, b.parts[0]);
  return inOrder(anatomy, [
    ...groups.filter((group) => !free.includes(group)),
    ...sets.all().map((set) => {
      const { target = 'service' } =
        free.find(({ parts }) => parts.some((part) => set.includes(part))) ?? {};
      return new MemberGroup(set, target);
    }),
  ]);
}

function belongTogether(anatomy: Anatomy, a: MemberGroup, b: MemberGroup): boolean {
  const { base, graph, migration } = anatomy;
  const topic = topicOf(a.parts);
  const holdsNoState = ({ parts }: MemberGroup): boolean =>
    parts.every(({ member }) => member?.code);
  const dependenciesOf = ({ withDependencies, parts }: MemberGroup): Part[] =>
    withDependencies.filter((part) => !parts.includes(part));
  return (
    (!!topic && topic === topicOf(b.parts)) ||
    ((a.target === 'root-service' || [a, b].every(holdsNoState)) &&
      dependenciesOf(a).some((part) => dependenciesOf(b).includes(part))) ||
    [base, ...graph.descendantsOf(base)]
      .flatMap(interfacesOf)
      .some((type) =>
        [a, b].every(({ memberNames }) =>
          memberNames.some((name) => migration.resolver.hasMember(type, name)),
        ),
      )
  );
}

function isJustAFlag(anatomy: Anatomy, { parts, needs, code }: MemberGroup): boolean {
  return (
    parts.length <= 2 &&
    !needs.size &&
    !borrowedBy(anatomy, parts).length &&
    parts.some(({ member }) => member?.kind === 'field' && !member.code) &&
    parts.every(({ isHook }) => !isHook) &&
    code.reduce((sum, node) => sum + node.getWidth(), 0) <= MAX_REPEATED_LENGTH
  );
}

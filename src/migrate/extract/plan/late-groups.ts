/**
 * Which member groups can a subclass build only in its constructor? Those that need an argument of
 * its `super` call that exists only there, and those that must be built after one of them. Where a
 * field initialiser could notice the delay, the subclass keeps the base.
 *
 *     constructor(route: ActivatedRoute) { super(route.snapshot.data); }
 *     // not available to a field
 */
import { usesIn } from '../../../classes/self-uses';
import { usesReachedFrom } from '../../../model/calls/early-uses';
import { hasEffect, isTimeIndependent } from '../../../model/injectors/construction-effects';
import type { Obstacle } from '../../outcome';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import type { MemberGroup } from './member-group';

/** The member groups that a branch can build only in its root's constructor, where its arguments are. */
export function builtLate(
  anatomy: Anatomy,
  groups: readonly MemberGroup[],
  branch: Branch,
): Set<MemberGroup> {
  const late = new Set<MemberGroup>();
  for (const group of groups.filter(({ target }) => target !== 'function')) {
    const waits =
      group.parameters.some((parameter) => branch.needsConstructorFor(parameter)) ||
      ([...late].some((other) =>
        other.parts.some((part) => anatomy.acts(part) && !part.parameter),
      ) &&
        group.parts.some((part) => !anatomy.isTimeless(part))) ||
      (group.target === 'heirs' && [...group.needs].some((other) => late.has(other)));
    if (waits) late.add(group);
  }
  return late;
}

/** The root's field initialisers run before its constructor, and used to run after all of the base's. */
export function overtakenByFields(
  anatomy: Anatomy,
  { parts, isService }: MemberGroup,
  { root }: Branch,
): Obstacle | undefined {
  const { graph, migration } = anatomy;
  const values = [...root.members.values()].flatMap(({ initializer, code }) =>
    initializer && !code ? [initializer] : [],
  );
  const isRootsOwn = !isService && parts.every(({ name }) => root.members.has(name));
  const use = usesReachedFrom(anatomy.migration, graph.chainOf(root), usesIn(root, values)).find(
    ({ name }) => !isRootsOwn && parts.some((part) => part.name === name),
  );
  const acts = parts.some((part) => !part.parameter && anatomy.acts(part));
  const node =
    use?.node ??
    values.find((value) =>
      acts
        ? !isTimeIndependent(migration, value)
        : parts.some((part) => !part.parameter && !anatomy.isTimeless(part)) &&
          hasEffect(migration, value),
    );
  return (
    node && {
      reason: 'construction-order',
      node,
      detail: `this would run before the constructor of ${root.name} has the base's argument`,
    }
  );
}

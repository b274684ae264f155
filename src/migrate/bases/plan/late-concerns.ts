import { usesIn } from '../../../classes/self-uses';
import { usesReachedFrom } from '../../../model/callers/early-uses';
import { hasEffect, isTimeless } from '../../../model/lifetimes/building';
import type { Obstacle } from '../../outcome';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import type { Concern } from './concern';

/** The concerns that a branch can build only in its root's constructor, where its arguments are. */
export function builtLate(
  anatomy: Anatomy,
  concerns: readonly Concern[],
  branch: Branch,
): Set<Concern> {
  const late = new Set<Concern>();
  for (const concern of concerns.filter(({ home }) => home !== 'function')) {
    const waits =
      concern.withDependencies.some(
        ({ parameter }) => parameter && branch.needsConstructorFor(parameter),
      ) ||
      ([...late].some((other) =>
        other.parts.some((part) => anatomy.acts(part) && !part.parameter),
      ) &&
        concern.parts.some((part) => !anatomy.isTimeless(part))) ||
      (concern.home === 'heirs' && [...concern.needs].some((other) => late.has(other)));
    if (waits) late.add(concern);
  }
  return late;
}

/** The root's field initialisers run before its constructor, and used to run after all of the base's. */
export function overtakenByFields(
  anatomy: Anatomy,
  { parts, home }: Concern,
  { root }: Branch,
): Obstacle | undefined {
  const { graph, migration } = anatomy;
  const values = [...root.members.values()].flatMap(({ initializer, code }) =>
    initializer && !code ? [initializer] : [],
  );
  const isRootsOwn = home !== 'service' && parts.every(({ name }) => root.members.has(name));
  const use = usesReachedFrom(graph, graph.lineageOf(root), usesIn(root, values)).find(
    ({ name }) => !isRootsOwn && parts.some((part) => part.name === name),
  );
  const acts = parts.some((part) => !part.parameter && anatomy.acts(part));
  const node =
    use?.node ??
    values.find((value) =>
      acts
        ? !isTimeless(migration, value)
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

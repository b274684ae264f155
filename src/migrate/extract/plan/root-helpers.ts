/**
 * Which members can go to a service that the whole application shares? Those that hold no state, and
 * whose dependencies are the same in every view. One that is in doubt gets a provider of its own.
 *
 *     t(key) { return this.phrases.find(key) || key; }   // unless some view provides `Phrases` again
 */
import { referencesToClass } from '../../../classes/references';
import { isCreatedAtRoot, isRootOnly } from '../../../model/providers/root-services';
import { closure } from '../../../workspace/collections';
import { overridesMetadata } from '../checks/provider-scope';
import { flagsAskedFor } from '../checks/replacements';
import { concreteClasses, directSubclassesOf } from '../hierarchy';
import { parameterBehind } from '../write/constructor-arguments';
import type { Anatomy } from './anatomy';
import { type Part, tokenOf } from './parts';

export function rootHelpersAmong(
  anatomy: Anatomy,
  candidates: readonly Part[],
  dependencies: ReadonlySet<Part>,
  stateless: ReadonlyMap<Part, readonly Part[]>,
): Set<Part> {
  const { graph, base } = anatomy;
  // The base's own construction would have to create the service first.
  const runsEarly = (part: Part): boolean =>
    [...closure(part.neededBy, ({ neededBy }) => neededBy)].some(
      (user) => user.startUp && !user.member?.code,
    );
  const left = new Set(candidates.filter((part) => !part.isStatic && !runsEarly(part)));
  const isEverywhere = (part: Part): boolean => {
    if (!dependencies.has(part)) return stateless.get(part)?.every(isEverywhere) ?? left.has(part);
    return anatomy.isSetting(part) || isRootDependency(anatomy, part);
  };
  for (let size = -1; size !== left.size;) {
    size = left.size;
    for (const part of left) if (![...part.needs].every(isEverywhere)) left.delete(part);
  }
  const isMockedInAView = (): boolean =>
    graph
      .descendantsOf(base)
      .some((info) => referencesToClass(graph, info).some(overridesMetadata));
  return left.size && isMockedInAView() ? new Set() : left;
}

export function isRootDependency({ graph, migration, base }: Anatomy, part: Part): boolean {
  const token = tokenOf(graph, part);
  const source = parameterBehind(part.value) ?? part.node;
  const isAskedAtRoot = (): boolean =>
    concreteClasses(graph, directSubclassesOf(graph, base)).every((info) =>
      isCreatedAtRoot(migration, info),
    );
  return (
    !!token && !flagsAskedFor(source) && (isRootOnly(migration, token, base) || isAskedAtRoot())
  );
}

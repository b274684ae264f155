import type { ClassInfo } from '../../classes/class-info';
import { hasEffect, parameterHasEffect } from '../../model/lifetimes/building';
import type { BindingReader } from '../homes/bindings';
import { concreteClasses, topmost } from '../homes/family';
import { type HookMove, hookMoves } from '../homes/hooks';
import type { Scope } from '../homes/provider-scope';
import type { Selection } from '../homes/selection';
import { Uses } from '../homes/uses';
import type { Migration } from '../migration';

/** Who needs a selection once it is a service. */
export interface Move {
  readonly selection: Selection;
  readonly scope: Scope;
  readonly uses: Uses;
  readonly hooks: readonly HookMove[];
  /** The classes that inject the service. None extends another. */
  readonly holders: readonly ClassInfo[];
  /** The classes that list it, since providers are not inherited. */
  readonly providers: readonly ClassInfo[];
}

export function describeMove(
  migration: Migration,
  bindings: BindingReader,
  selection: Selection,
  scope: Scope,
): Move {
  const { graph } = migration;
  const uses = new Uses(migration, selection, bindings);
  const hooks = hookMoves(migration, selection);
  const isNeededByAll =
    selection.isWhole || hooks.length > 0 || actsOnConstruction(migration, selection);
  const users = new Set([...(isNeededByAll ? uses.heirs : []), ...uses.classes]);
  const holders = topmost(graph, users);
  const providers = concreteClasses(graph, holders);
  return { selection, scope, uses, hooks, holders, providers };
}

/** Whether creating the moved fields does something that a class would miss even if it reads none. */
function actsOnConstruction(
  migration: Migration,
  { moved, copied, statements, parameters }: Selection,
): boolean {
  const code = [
    ...[...moved, ...copied].flatMap(({ initializer }) => initializer ?? []),
    ...statements,
  ];
  return (
    code.some((part) => hasEffect(migration, part)) ||
    parameters.some((node) => parameterHasEffect(migration, node))
  );
}

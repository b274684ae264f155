/**
 * Which classes need the members that the user chose for one service? The topmost classes that use
 * them inject it, and each concrete class below those provides it. If a hook moves or construction
 * has an effect, it takes every subclass to need it.
 *
 *     --members busy  // with only `Cart` reading `busy`, only `Cart` gets the service
 */
import type { ClassInfo } from '../../../classes/class-info';
import { hasEffect, parameterHasEffect } from '../../../model/injectors/construction-effects';
import type { Migration } from '../../migration';
import type { Scope } from '../checks/provider-scope';
import { concreteClasses, topmost } from '../hierarchy';
import type { BindingReader } from './binding-reads';
import { type HookMove, hookMoves } from './hooks';
import type { Selection } from './selection';
import { Uses } from './uses';

/** A plan with one member group, whose target is a service. */
export interface ServicePlan {
  readonly selection: Selection;
  readonly scope: Scope;
  readonly uses: Uses;
  readonly hooks: readonly HookMove[];
  /** The classes that inject the service. None extends another. */
  readonly holders: readonly ClassInfo[];
  /** The classes that list it, since providers are not inherited. */
  readonly providers: readonly ClassInfo[];
}

export function planService(
  migration: Migration,
  bindings: BindingReader,
  selection: Selection,
  scope: Scope,
): ServicePlan {
  const { graph } = migration;
  const uses = new Uses(migration, selection, bindings);
  const hooks = hookMoves(migration, selection);
  const isNeededByAll =
    selection.isWhole || hooks.length > 0 || actsOnConstruction(migration, selection);
  const users = new Set([...(isNeededByAll ? uses.subclasses : []), ...uses.classes]);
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

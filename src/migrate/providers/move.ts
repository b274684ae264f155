import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { instancesOf } from '../../model/lifetimes/instances';
import { unique } from '../../workspace/collections';
import type { Migration } from '../migration';
import type { BindingReader } from '../homes/bindings';
import { type HookMove, hookMoves } from '../homes/hooks';
import { hasEffect, type Selection } from '../homes/selection';
import { Uses } from '../homes/uses';

export type Scope = 'providers' | 'viewProviders';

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
    selection.isWhole || hooks.length > 0 || actsOnConstruction(graph, selection);
  const users = new Set([...(isNeededByAll ? uses.heirs : []), ...uses.classes]);
  const holders = [...users].filter(
    (info) =>
      !graph
        .lineageOf(info)
        .classes.slice(1)
        .some((above) => users.has(above)),
  );
  const providers = unique(
    holders.flatMap((info) => instancesOf(graph, info)).map(({ info }) => info),
  ).filter(({ isAbstract }) => !isAbstract);
  return { selection, scope, uses, hooks, holders, providers };
}

/** Whether creating the moved fields does something that a class would miss even if it reads none. */
function actsOnConstruction(graph: ClassGraph, { moved, statements }: Selection): boolean {
  return [...[...moved].flatMap(({ initializer }) => initializer ?? []), ...statements].some(
    (code) => hasEffect(graph, code),
  );
}

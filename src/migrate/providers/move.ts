import ts from 'typescript';
import { ANGULAR_CORE } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { findImmediate } from '../../classes/syntax';
import { createsSubject, packageCall, RXJS } from '../../lifecycle/rxjs';
import { unique } from '../../workspace/collections';
import { instancesOf } from '../construction';
import type { Migration } from '../migration';
import type { BindingReader } from './bindings';
import { type HookMove, hookMoves } from './hooks';
import type { Selection } from './selection';
import { Uses } from './uses';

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
  const isCall = (node: ts.Node): node is ts.CallExpression | ts.NewExpression =>
    ts.isCallExpression(node) || ts.isNewExpression(node);
  const isInert = (call: ts.CallExpression | ts.NewExpression): boolean =>
    createsSubject(graph, call) ||
    !!packageCall(graph, call, ANGULAR_CORE, ['signal', 'computed', 'linkedSignal']) ||
    !!packageCall(graph, call, RXJS, ['BehaviorSubject', 'Subscription', 'of']) ||
    (ts.isNewExpression(call) &&
      /^(Map|Set|WeakMap|WeakSet|Array|Date|RegExp)$/.test(call.expression.getText())) ||
    /\.asObservable$|\.asReadonly$/.test(call.expression.getText());
  return [...[...moved].flatMap(({ initializer }) => initializer ?? []), ...statements].some(
    (code) => !findImmediate(code, isCall).every(isInert),
  );
}

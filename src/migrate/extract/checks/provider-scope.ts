/**
 * Can a class list the new service in its `providers` or `viewProviders`? It must be a component or
 * directive that only Angular's views create, and all that inject the service must be able to see
 * that list. In doubt, it cannot.
 *
 *     TestBed.configureTestingModule({ providers: [Page] })
 *     // the list of `Page` is not used here
 */
import ts from 'typescript';
import { angularDecorator, parameterToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { Codebase } from '../../../classes/resolver';
import { tokenAskedFor } from '../../../model/injectors/construction-effects';
import { injectorsListing } from '../../../model/providers/provider-index';
import { calleeName, findAll, nameText, propertyValue } from '../../../syntax/nodes';
import { closure } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import type { Scope } from '../plan/planner';
import { movedCode, type Selection } from '../plan/selection';
import { isSameToken } from '../write/constructor-arguments';
import { computedMetadata } from '../write/metadata';

/** Why a class with an Angular decorator cannot list the service. */
export function providerObstacle(
  codebase: Codebase,
  selection: Selection,
  scope: Scope,
  info: ClassInfo,
): Obstacle | undefined {
  const { graph } = codebase;
  const reason = 'scope-unavailable';
  const decorator = angularDecorator(graph, info);
  if (!decorator) return undefined;
  const { kind } = decorator;
  if (kind !== 'Component' && (kind !== 'Directive' || scope === 'viewProviders'))
    return { reason, node: info.nameNode, detail: `${info.name} has @${kind}` };
  const loss = referencesToClass(graph, info).find((node) => losesMetadata(node, scope));
  return (
    computedMetadata(decorator) ??
    (loss && { reason, node: loss.parent }) ??
    (injectorsListing(codebase, info).length
      ? { reason, node: info.nameNode, detail: `${info.name} is also provided as a service` }
      : undefined) ??
    (scope === 'providers' ? hiddenInViewProviders(graph, selection, info) : undefined)
  );
}

/** Whether a reference makes the class a provider itself, or is a test's replacing one of its lists. */
export function losesMetadata(reference: ts.Node, key: string): boolean {
  const { parent } = reference;
  const entry = ts.isArrayLiteralExpression(parent) ? parent.parent : parent;
  if (ts.isPropertyAssignment(entry)) {
    const name = nameText(entry.name) ?? '';
    // Spectator replaces the providers of the component that it is given.
    return (
      ['providers', 'viewProviders', 'useClass'].includes(name) ||
      (name === 'component' && /\bcomponent(View)?(Providers|Mocks)\b/.test(entry.parent.getText()))
    );
  }
  return (
    ts.isCallExpression(parent) &&
    /^override(Component|Directive)$/.test(calleeName(parent) ?? '') &&
    new RegExp(`\\bset\\b[^]*\\b${key}\\b`).test(parent.getText())
  );
}

/** Only a component sees its own `viewProviders`: not a service in `providers`, nor a host directive. */
export function hiddenInViewProviders(
  graph: ClassGraph,
  selection: Selection,
  info: ClassInfo,
): Obstacle | undefined {
  const reason = 'scope-unavailable';
  const hidden = propertyValue(angularDecorator(graph, info)?.metadata, 'viewProviders');
  if (!hidden) return undefined;
  const tokens = [
    ...[...closure(movedCode(selection), (code) => codeCalledBy(graph, code))]
      .flatMap((code) => findAll(code, ts.isCallExpression))
      .flatMap((call) => tokenAskedFor(graph, call) ?? []),
    ...selection.parameters.map((parameter) => parameterToken(graph, parameter)),
  ];
  const mayHideAnything =
    !ts.isArrayLiteralExpression(hidden) ||
    tokens.some((token) => token?.getText().endsWith('Injector')) ||
    !hidden.elements.every(
      (element) => ts.isObjectLiteralExpression(element) || graph.classNamedBy(element),
    );
  if (tokens.length && mayHideAnything)
    return {
      reason,
      node: hidden,
      detail: 'the moved code could not see what is in viewProviders',
    };
  const needed = findAll(hidden, ts.isIdentifier).find((name) =>
    tokens.some((token) => isSameToken(graph, token, name)),
  );
  return (
    needed && {
      reason,
      node: needed,
      detail: `the moved code could not see ${needed.text}, which is in viewProviders`,
    }
  );
}

/** The functions and classes of the workspace that may inject on behalf of some code. */
function codeCalledBy(graph: ClassGraph, code: ts.Node): ts.Node[] {
  return findAll(code, ts.isCallOrNewExpression).flatMap((call): ts.Node[] =>
    ts.isNewExpression(call)
      ? (graph.classNamedBy(call.expression)?.classes ?? []).flatMap(({ isOwn, node }) =>
          isOwn ? [node] : [],
        )
      : [graph.functionNamedBy(call.expression) ?? []].flat(),
  );
}

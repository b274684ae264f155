import ts from 'typescript';
import { Codebase } from '../../classes/resolver';
import {
  CONTAINER_VIEWS,
  CONTAINER_ADDERS,
  MAY_KEEP_CONTAINER,
  CHAINABLE_METHODS,
} from '../../known/container-methods';
import { BUILT_IN, RXJS } from '../../known/packages';
import {
  isNullish,
  asMethodCall,
  propertyValue,
  nameText,
  calleeName,
  asAccess,
  callOf,
  resultsOf,
  isInlineFunction,
  hasModifier,
} from '../../syntax/nodes';
import { isGlobal } from '../../syntax/scope';
import { valueWrittenTo } from '../../syntax/writes';
import { libraryNameOf } from '../references/targets';
import { destinationsOf } from './destinations';
import { Value } from './frame';

// What is put into a container: an array, set, map, record or Subscription? This takes its initial
// elements, then follows the container forwards to each `push`, `add` and the like. Where it goes
// to code that may fill it unseen, an `unknown` item is added.
//
//   const all = [first];
//   all.push(second);   // the items are `first` and `second`

export type Item =
  /** The value of `node`, or each of its elements. */
  | { readonly kind: 'one' | 'all-of'; readonly node: ts.Expression }
  | { readonly kind: 'unknown'; readonly node: ts.Node };

export function itemsOf(codebase: Codebase, container: Value): Item[] {
  const { node } = container;
  if (isNullish(node)) return [];
  const view = container.kind === 'library' ? asMethodCall(node) : undefined;
  if (view && CONTAINER_VIEWS.includes(view.name)) {
    const parts = view.name === 'concat' ? view.call.arguments.map(itemAt) : [];
    const whole = ['Array', 'Object'].some((name) => isGlobal(view.receiver, name))
      ? view.call.arguments[0]
      : view.receiver;
    return whole ? [{ kind: 'all-of', node: whole }, ...parts] : unknownItem(node);
  }
  const [projection] =
    view?.name === 'map' && container.kind === 'library' && container.name.library === BUILT_IN
      ? view.call.arguments
      : [];
  if (
    projection &&
    isInlineFunction(projection) &&
    !hasModifier(projection, ts.SyntaxKind.AsyncKeyword)
  )
    return [
      ...resultsOf(projection).flatMap((result) => (result ? itemAt(result) : [])),
      ...addedTo(codebase, node, container),
    ];
  if (ts.isObjectLiteralExpression(node) && node.properties.length) {
    const written = node.properties.map((property) =>
      propertyValue(node, nameText(property.name) ?? ''),
    );
    // More may be put into it under any key.
    return [...written.flatMap((part) => (part ? itemAt(part) : [])), ...unknownItem(node)];
  }
  const isEmptyRecord = ts.isObjectLiteralExpression(node) && !node.properties.length;
  const isContainer = ts.isNewExpression(node) || isEmptyRecord || isSubscription(container);
  if (!ts.isArrayLiteralExpression(node) && !isContainer) return unknownItem(node);
  if (ts.isNewExpression(node) && !libraryNameOf(codebase, node.expression))
    return unknownItem(node);

  const first = ts.isArrayLiteralExpression(node)
    ? node.elements.map(itemAt)
    : ts.isNewExpression(node) && node.arguments?.length
      ? calleeName(node) === 'Subscription'
        ? node.arguments.map(itemAt)
        : unknownItem(node.arguments[0] ?? node)
      : [];
  return [...first, ...addedTo(codebase, node, container)];
}

function isSubscription(value: Value): boolean {
  return asMethodCall(value.node)?.name === 'subscribe' || isConnection(value);
}

/** The subscription that `connect()` gives for a published stream. */
export function isConnection(value: Value): boolean {
  return (
    value.kind === 'library' &&
    value.name.library === RXJS &&
    asMethodCall(value.node)?.name === 'connect'
  );
}

/** What is added to a container at the destinations of `start`. */
function addedTo(
  codebase: Codebase,
  start: ts.Node,
  container: Value,
  seen = new Set<ts.Node>(),
): Item[] {
  if (seen.has(start)) return [];
  seen.add(start);
  return destinationsOf(codebase, start, container.frame.self).flatMap((destination) => {
    const { kind, node: use } = destination;
    const assigned = asAccess(use)?.name === 'length' ? [] : valueWrittenTo(use).map(itemAt);
    if (kind === 'elements') return assigned;
    if (kind !== 'member') {
      // Code that is given a subscription is taken to unsubscribe from it, and not to add to it.
      const isRead =
        isSubscription(container) ||
        kind === 'binding' ||
        (kind === 'argument' && onlyReads(codebase, destination.call));
      return isRead ? [] : unknownItem(use);
    }
    const from = CONTAINER_ADDERS[destination.name];
    const call = callOf(use);
    if (!call) return from === undefined ? assigned : unknownItem(use);
    const isChained =
      CHAINABLE_METHODS.includes(destination.name) && !ts.isExpressionStatement(call.parent);
    return [
      ...(from === undefined ? [] : call.arguments.slice(from).map(itemAt)),
      ...(isChained ? addedTo(codebase, call, container, seen) : []),
    ];
  });
}

/** Whether a call that is given a container neither fills it nor keeps it for others to fill. */
function onlyReads(codebase: Codebase, call: ts.CallExpression | ts.NewExpression): boolean {
  const { library = '', name = '' } = libraryNameOf(codebase, call.expression) ?? {};
  return (
    [BUILT_IN, RXJS].includes(library) &&
    !MAY_KEEP_CONTAINER.includes(name) &&
    (!(name in CONTAINER_ADDERS) || library === RXJS)
  );
}

export function itemAt(node: ts.Expression): Item {
  return ts.isSpreadElement(node)
    ? { kind: 'all-of', node: node.expression }
    : { kind: 'one', node };
}

export function unknownItem(node: ts.Node): Item[] {
  return [{ kind: 'unknown', node }];
}

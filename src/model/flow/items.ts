import ts from 'typescript';
import { Codebase } from '../../classes/resolver';
import {
  isNullish,
  asMethodCall,
  propertyValue,
  nameText,
  calleeName,
  asAccess,
  callOf,
} from '../../classes/syntax';
import { CONTAINER_VIEWS, CONTAINER_ADDERS } from '../../known/container-methods';
import { BUILT_IN, RXJS } from '../../known/packages';
import { destinationsOf } from './destinations';
import { Value } from './frame';
import { valueWrittenTo } from './member-uses';
import { libraryNameOf } from './targets';
import { memoized } from './memo';

export type Item =
  /** The value of `node`, or each of its elements. */
  | { readonly kind: 'one' | 'all-of'; readonly node: ts.Expression }
  | { readonly kind: 'unknown'; readonly node: ts.Node };

/** The expressions that are put into a container. */
export function itemsOf(codebase: Codebase, container: Value): Item[] {
  const { node, frame } = container;
  if (isNullish(node as ts.Expression)) return [];
  const view = container.kind === 'library' ? asMethodCall(node) : undefined;
  if (view && CONTAINER_VIEWS.includes(view.name)) {
    const parts = view.name === 'concat' ? view.call.arguments.map(itemAt) : [];
    const whole = ['Array', 'Object'].includes(view.receiver.getText())
      ? view.call.arguments[0]
      : view.receiver;
    return whole ? [{ kind: 'all-of', node: whole }, ...parts] : lost(node);
  }
  if (ts.isObjectLiteralExpression(node) && node.properties.length) {
    const written = node.properties.map((property) =>
      propertyValue(node, nameText(property.name) ?? ''),
    );
    // More may be put into it under any key.
    return [...written.flatMap((part) => (part ? itemAt(part) : [])), ...lost(node)];
  }
  const isEmptyRecord = ts.isObjectLiteralExpression(node) && !node.properties.length;
  const isBag =
    ts.isNewExpression(node) || isEmptyRecord || asMethodCall(node)?.name === 'subscribe';
  if (!ts.isArrayLiteralExpression(node) && !isBag) return lost(node);
  if (ts.isNewExpression(node) && !libraryNameOf(codebase, node.expression)) return lost(node);

  const first = ts.isArrayLiteralExpression(node)
    ? node.elements.map(itemAt)
    : ts.isNewExpression(node) && node.arguments?.length
      ? calleeName(node) === 'Subscription'
        ? node.arguments.map(itemAt)
        : lost(node.arguments[0] ?? node)
      : [];
  const added = destinationsOf(codebase, node, frame.self).flatMap((destination) => {
    const { kind, node: use } = destination;
    const [assigned] = asAccess(use)?.name === 'length' ? [] : valueWrittenTo(use);
    if (kind === 'member' || kind === 'elements') {
      const from = kind === 'member' ? CONTAINER_ADDERS[destination.name] : undefined;
      const given = from === undefined ? [] : (callOf(use)?.arguments.slice(from) ?? []);
      return [...given, ...(assigned ? [assigned] : [])].map(itemAt);
    }
    // Only `add` puts anything into a subscription, and code that is handed one just ends it.
    const isRead =
      ts.isCallExpression(node) ||
      kind === 'binding' ||
      (kind === 'argument' &&
        [BUILT_IN, RXJS].includes(
          libraryNameOf(codebase, destination.call.expression)?.library ?? '',
        ));
    return isRead ? [] : lost(use);
  });
  return [...first, ...added];
}

const OVERWRITING_FUNCTIONS = ['assign', 'defineProperty', 'defineProperties', 'set'];

/** What may replace the property of an object literal, under whatever type the object goes by then. */
export const overwritesOf = memoized((codebase, property: ts.Node): Item[] => {
  const object = property.parent;
  if (codebase.staysNear || !ts.isObjectLiteralExpression(object)) return [];
  const key = nameText((property as ts.NamedDeclaration).name);
  const spreads = object.properties.filter(
    (other) => ts.isSpreadAssignment(other) && other.pos > property.pos,
  );
  const written = destinationsOf(codebase, object).flatMap((destination): Item[] => {
    const { kind, node } = destination;
    if (kind === 'elements' || (kind === 'member' && destination.name === key))
      return valueWrittenTo(node).map(itemAt);
    const isTarget =
      kind === 'argument' &&
      destination.call.arguments?.[0] === node &&
      OVERWRITING_FUNCTIONS.includes(calleeName(destination.call) ?? '');
    return isTarget ? lost(node) : [];
  });
  return [...spreads.flatMap(lost), ...written];
});

function itemAt(node: ts.Expression): Item {
  return ts.isSpreadElement(node)
    ? { kind: 'all-of', node: node.expression }
    : { kind: 'one', node };
}

function lost(node: ts.Node): Item[] {
  return [{ kind: 'unknown', node }];
}

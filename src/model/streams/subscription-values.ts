import ts from 'typescript';
import { once } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { RXJS } from '../../known/packages';
import { asMethodCall, callOf } from '../../syntax/nodes';
import { type Destination, destinationsOf, placesReachedBy } from '../flow/destinations';
import { ANY_CALL, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { libraryNameOf } from '../references/targets';

// Which subscriptions can an expression be? This serves code that tests `instanceof Subscription`
// before it unsubscribes. A value of unknown origin may be any subscription of the workspace that
// escapes or flows there, so it gets them all.

export function subscriptionsAmong(codebase: Codebase, node: ts.Expression): Value[] {
  const values = valuesOf(codebase, node);
  const isOpen = values.some(
    (value) => value.kind !== 'made' && value.kind !== 'function' && !isSubscribeCall(value),
  );
  return [
    ...values.filter((value) => isSubscribeCall(value) || mayBuildOne(codebase, value.node)),
    ...(isOpen ? keptSubscriptions(codebase) : [])
      .filter(({ isLost, places }) => isLost || places.has(node))
      .flatMap(({ made }) => made),
  ];
}

/** Whether all that an expression may give is made in the workspace, and is no subscription. */
export function isPlainData(codebase: Codebase, node: ts.Expression): boolean {
  return valuesOf(codebase, node).every(
    (value) =>
      value.kind === 'function' || (value.kind === 'made' && !mayBuildOne(codebase, value.node)),
  );
}

function isSubscribeCall({ kind, node }: Value): boolean {
  return kind === 'library' && asMethodCall(node)?.name === 'subscribe';
}

function mayBuildOne(codebase: Codebase, node: ts.Node): boolean {
  if (!ts.isNewExpression(node)) return false;
  const library = libraryNameOf(codebase, node.expression);
  if (library) return library.library === RXJS && /^Subscri/.test(library.name);
  const link = codebase.graph.classNamedBy(node.expression);
  return !link || !!link.top.gap || !link.top.info.isOwn;
}

/** Each subscription that is not discarded as it is created. */
const keptSubscriptions = once((codebase) => {
  const { graph } = codebase;
  const makers = [
    ...identifiersInApplication(graph, 'subscribe').flatMap(({ parent }) => callOf(parent) ?? []),
    ...identifiersInApplication(graph, 'Subscription')
      .map(({ parent }) => parent)
      .filter(ts.isNewExpression),
  ];
  return makers
    .filter(({ parent }) => !ts.isExpressionStatement(parent))
    .map((maker) => ({
      made: valuesOf(codebase, maker, ANY_CALL),
      places: placesReachedBy(codebase, maker),
      isLost: destinationsOf(codebase, maker).some((use) => mayComeBack(codebase, use)),
    }));
});

/**
 * Whether a subscription may come back from a destination. `Subscription.add` never returns it, and
 * RxJS drops what some callbacks return.
 */
function mayComeBack(codebase: Codebase, destination: Destination): boolean {
  if (destination.kind === 'member') return false;
  if (!('call' in destination)) return true;
  const { library = '', name = '' } = libraryNameOf(codebase, destination.call.expression) ?? {};
  const dropping = destination.kind === 'argument' ? ['add'] : ['tap', 'subscribe', 'Observable'];
  return !([RXJS, 'subsink'].includes(library) && dropping.includes(name));
}

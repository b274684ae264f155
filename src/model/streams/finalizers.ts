import ts from 'typescript';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { HANDLERS } from '../../known/operators';
import { RXJS } from '../../known/packages';
import { rowFor } from '../../known/rows';
import { EFFECT_MAKERS } from '../../known/sources';
import {
  asAccess,
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  enclosingFunction,
  hasBody,
  isNullish,
  methodCallOn,
  propertyOf,
  propertyValue,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, referencesTo, throughConstants } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { ANY_CALL, Frame, type Value } from '../flow/frame';
import { memberOf } from '../flow/object-members';
import { returnedValues, valuesOf } from '../flow/values';
import { usesOfExport } from '../providers/injectors';
import { libraryNameOf } from '../references/targets';
import { type Downstream, downstreamsOf, downstreamsThrough } from './downstream';
import { isInInterceptor } from './interceptors';
import { packageCall } from './stream';
import { Source } from './upstream';

// Which code of the workspace runs when a source is unsubscribed from? That is the teardown of a
// `new Observable(…)`, or the listener removal of `fromEvent` and `fromEventPattern`. A source of
// unknown origin may hold any finalizer of the workspace whose stream escapes, so it gets them all.
//
//   new Observable(() => () => socket.close())   // unsubscribing runs socket.close()

/** The function that `new Observable(…)` runs for each subscriber. */
export function producersOf(codebase: Codebase, { node, frame }: Value): readonly Value[] {
  const [producer] = (ts.isCallOrNewExpression(node) && node.arguments) || [];
  const values = producer ? valuesOf(codebase, producer, frame) : [];
  return values.filter((value) => !isNullish(value.node));
}

/** For the `subscriber` parameter of `new Observable((subscriber) => …)`, that Observable. */
export function producedWith(codebase: Codebase, { node, frame }: Value): Value | undefined {
  const isFirst = ts.isParameter(node) && node.parent.parameters[0] === node;
  const made = isFirst ? withWrappers(node.parent).parent : undefined;
  const name = made && ts.isNewExpression(made) && libraryNameOf(codebase, made.expression);
  return name && name.library === RXJS && name.name === 'Observable'
    ? { kind: 'made', node: made, frame }
    : undefined;
}

/**
 * Whether a use of that parameter is directly in the producer, and so reaches only the new
 * subscriber.
 */
export function isNewSubscriber(codebase: Codebase, use: ts.Node | undefined): boolean {
  const node = use && ts.isIdentifier(use) ? declarationOf(use) : undefined;
  return (
    !!use &&
    !!node &&
    enclosingFunction(use) === node.parent &&
    !!producedWith(codebase, { kind: 'unknown', node, frame: ANY_CALL })
  );
}

export const finalizersOf = memoized((codebase, { kind, value, row }: Source): readonly Value[] => {
  if (kind === 'producer') return teardownsOf(codebase, value);
  if (kind === 'unknown') return finalizersOfUnknown(codebase, value);
  if (row?.retainer === 'argument') return listenerRemoversOf(codebase, value);
  const { node } = value;
  const isPattern =
    ts.isCallExpression(node) && packageCall(codebase.graph, node, RXJS, ['fromEventPattern']);
  const remove = isPattern ? node.arguments[1] : undefined;
  return remove ? valuesOf(codebase, remove, value.frame) : [];
});

/** The resource that `using` creates for each subscriber, and disposes of with it. */
export function resourcesOfUsing(codebase: Codebase, call: ts.Node, frame: Frame): Value[] {
  const [factory] = ts.isCallExpression(call) ? call.arguments : [];
  return (factory ? valuesOf(codebase, factory, frame) : []).flatMap((code): Value[] =>
    code.kind === 'function'
      ? returnedValues(codebase, code.node, code.frame)
      : [{ ...code, kind: 'unknown' }],
  );
}

/** What a producer returns, adds to its subscriber, or subscribes that subscriber to. */
function teardownsOf(codebase: Codebase, observable: Value): Value[] {
  return producersOf(codebase, observable).flatMap((producer): Value[] => {
    if (producer.kind !== 'function') return [{ ...producer, kind: 'unknown' }];
    const { node, frame } = producer;
    const [subscriber] = node.parameters;
    const linked = (subscriber ? referencesTo(subscriber) : []).flatMap((use): Value[] => {
      const [method, call] = [methodCallOn(use), callTaking(use)];
      if (method?.name === 'add')
        return method.call.arguments.flatMap((part) => valuesOf(codebase, part, frame));
      return call && calleeName(call) === 'subscribe' ? [...valuesOf(codebase, call, frame)] : [];
    });
    // As in `(subscriber) => subscriber.next(1)`, which returns nothing.
    const isNotification = (value: Value): boolean =>
      value.kind === 'library' && value.name.library === RXJS && HANDLERS.includes(value.name.name);
    // A subscriber that is given itself as its teardown ignores it.
    const endsNothing = (value: Value): boolean =>
      isNotification(value) || value.node === subscriber;
    return [
      ...returnedValues(codebase, node, frame).filter((value) => !endsNothing(value)),
      ...linked,
    ];
  });
}

/** The methods of the workspace's own emitters with which `fromEvent` takes its listener off. */
function listenerRemoversOf(codebase: Codebase, { node, frame }: Value): Value[] {
  const [target] = ts.isCallExpression(node) ? node.arguments : [];
  return (target ? valuesOf(codebase, target, frame) : []).flatMap((emitter) =>
    ['off', 'removeListener', 'removeEventListener']
      .flatMap((name) => memberOf(codebase.graph, emitter, name, () => []) ?? [])
      .map((member) => ({ kind: 'unknown', node: member, frame })),
  );
}

/** A finalizer on a stream that escapes to code that cannot be followed. */
interface EscapedFinalizer {
  readonly runs: readonly Value[];
  /** Where the stream escapes: the name of a class, if its template passes it on. */
  readonly node: ts.Node;
}

/**
 * A stream of unknown origin can hold a finalizer of the workspace only if that one has escaped.
 * One that escapes through a template can come back only as an input.
 */
function finalizersOfUnknown(codebase: Codebase, { kind, node }: Value): Value[] {
  const made = ts.isNewExpression(node) ? codebase.graph.classNamedBy(node.expression) : undefined;
  const top = made?.classes.findLast(({ isOwn }) => isOwn);
  if (top?.baseExpression && codebase.graph.packageExport(top.baseExpression, RXJS, ['Observable']))
    return [{ kind: 'unknown', node, frame: ANY_CALL }];
  const mayBeIt = (finalizer: EscapedFinalizer): boolean =>
    !ts.isClassLike(finalizer.node.parent) ||
    kind === 'bound' ||
    (ts.isParameter(node) && ts.isSetAccessor(node.parent));
  return escapedFinalizersOf(codebase)
    .filter((finalizer) => mayBeIt(finalizer) && !isSubscribedByLibrary(codebase, finalizer.node))
    .flatMap(({ runs }) => runs);
}

export const escapedFinalizersOf = once((codebase): EscapedFinalizer[] => {
  const escaping = (
    downstreams: readonly Downstream[],
    runs: () => readonly Value[],
  ): EscapedFinalizer[] => {
    const lost = downstreams
      .map(({ consumer }) => consumer)
      .filter(({ kind, node }) => kind === 'unknown' && !isInInterceptor(codebase, node));
    return unique(lost.map(({ node }) => node)).map((node) => ({
      runs: runs(),
      node,
    }));
  };
  const callsOf = (name: string): ts.CallExpression[] =>
    usesOfExport(codebase, RXJS, name).flatMap((callee) => callOf(callee) ?? []);
  return [
    ...callsOf('finalize').flatMap((call) =>
      escaping(downstreamsThrough(codebase, call), () =>
        call.arguments.flatMap((node) => valuesOf(codebase, node)),
      ),
    ),
    ...callsOf('tap').flatMap((call) => {
      const ends = ['finalize', 'unsubscribe'].flatMap((key) => optionOf(codebase, call, key));
      return ends.length ? escaping(downstreamsThrough(codebase, call), () => ends) : [];
    }),
    ...callsOf('using').flatMap((call) =>
      escaping(downstreamsOf(codebase, call), () => resourcesOfUsing(codebase, call, ANY_CALL)),
    ),
    ...usesOfExport(codebase, RXJS, 'Observable')
      .map(({ parent }) => parent)
      .map((node) => (asAccess(node)?.name === 'create' ? node.parent : node))
      .filter((node) => ts.isNewExpression(node) || asMethodCall(node)?.name === 'create')
      .flatMap((node) =>
        escaping(downstreamsOf(codebase, node), () =>
          teardownsOf(codebase, { kind: 'made', node, frame: ANY_CALL }),
        ),
      ),
  ];
});

function isSubscribedByLibrary(codebase: Codebase, argument: ts.Node): boolean {
  const call = callTaking(argument);
  const name = call && libraryNameOf(codebase, call.expression);
  return !!name && !!rowFor(EFFECT_MAKERS, name);
}

/** What the object literals that a call is given have under a key. */
export function optionOf(codebase: Codebase, call: ts.CallExpression, key: string): Value[] {
  return call.arguments
    .map(throughConstants)
    .filter(ts.isObjectLiteralExpression)
    .flatMap((options): readonly Value[] => {
      const [node, value] = [propertyOf(options, key), propertyValue(options, key)];
      if (value) return valuesOf(codebase, value);
      return node && hasBody(node) ? [{ kind: 'function', node, frame: ANY_CALL }] : [];
    });
}

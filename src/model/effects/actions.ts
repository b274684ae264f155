import ts from 'typescript';
import type { Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy } from '../../classes/self-uses';
import { CALLS, INERT_HANDLES, PURE_MAKERS } from '../../known/calls';
import { CONTAINER_ADDERS, CONTAINER_LOOPS } from '../../known/container-methods';
import { ACTS_AS_THE_USER, DISPATCHING_METHODS } from '../../known/events';
import { ON_DESTROY } from '../../known/hooks';
import { BUILT_IN } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { SUBJECTS } from '../../known/sources';
import { defaultsOf } from '../../syntax/expressions';
import {
  asMethodCall,
  isInlineFunction,
  isNullish,
  propertyValue,
  nameText,
  unwrap,
  hasModifier,
} from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isConnection } from '../flow/container-items';
import type { Frame, Value } from '../flow/frame';
import { contentsOf, valuesOf } from '../flow/values';
import { hasForeignDecorator } from '../references/binding-uses';
import { libraryNameOf } from '../references/targets';
import { nodeOfUpstream } from '../streams/completion';
import { producersOf } from '../streams/finalizers';
import { mayAnswerAtOnce } from '../streams/interceptors';
import { hasTrait } from '../streams/operators';
import { TriggeredCallbacks, type Notifications } from '../streams/triggered-callbacks';
import { type Upstream, upstreamsOf } from '../streams/upstream';

// The single steps that `effectsOf` follows, and the steps of calling a value, subscribing to a
// stream, and calling a library.

/** One thing that code does, or one piece of other code that it runs. */
export type Action = {
  readonly node: ts.Node;
  /** What it throws does not come back to the caller. */
  readonly isCaught?: boolean;
} & (
  | { readonly kind: 'unknown' | 'outward' | 'output' | 'dispatch' }
  /** It cancels a timer or takes a listener off, which runs nothing. */
  | { readonly kind: 'release' }
  /**
   * It checks or clears the object's own view. That may run anything, until the view is destroyed.
   */
  | { readonly kind: 'own-view' }
  | { readonly kind: 'write'; readonly member: Member }
  | { readonly kind: 'inspect'; readonly stream: ts.Node }
  /** The statements of `node` run. `isElsewhere`: on another object than `this`. */
  | { readonly kind: 'code'; readonly isElsewhere?: boolean }
  | { readonly kind: 'notify'; readonly subject: Value; readonly notifications: Notifications }
  /** A function is called, or a subscription is ended. */
  | { readonly kind: 'run'; readonly value: Value }
  | { readonly kind: 'start'; readonly upstream: Upstream }
);

export function run(value: Value): Action {
  return { kind: 'run', node: value.node, value };
}

export function actionsOf(triggered: TriggeredCallbacks): Action[] {
  const { runs, handlers, relays, starts, output, surfaces } = triggered;
  return [
    ...(output ? [{ kind: 'output' as const, node: output }] : []),
    ...(surfaces ? [{ kind: 'outward' as const, node: surfaces }] : []),
    ...unique(runs).map((value) => ({ ...run(value), isCaught: handlers.has(value) })),
    ...relays.map((relay): Action => ({ kind: 'notify', ...relay })),
    ...starts.map((feed): Action => ({
      kind: 'start',
      node: nodeOfUpstream(feed),
      upstream: feed,
    })),
  ];
}

/** What a call into a library does. If `CALLS` does not list it, it may do anything. */
export function actionsOfLibrary(name: LibraryName, node: ts.Node): Action[] {
  const effect = rowFor(CALLS, name)?.effect;
  if (effect === 'reads' || effect === 'builds' || effect === 'keeps') return [];
  if (effect) return [{ kind: effect === 'releases' ? 'release' : 'outward', node }];
  return [
    { kind: 'unknown', node },
    ...(([BUILT_IN, ''].includes(name.library) && DISPATCHING_METHODS.includes(name.name)) ||
    rowFor(ACTS_AS_THE_USER, name)
      ? [{ kind: 'dispatch' as const, node }]
      : []),
  ];
}

/**
 * What it does to call a function, or to unsubscribe from a subscription or a container of them.
 */
export const actionsOfRunning = memoized((codebase, value: Value): readonly Action[] => {
  const { node, frame } = value;
  if (value.kind === 'unknown') return [{ kind: 'unknown', node }];
  if (value.kind === 'function') {
    const member = memberDeclaredBy(node);
    const isWrapped =
      member && member.name !== ON_DESTROY && hasForeignDecorator(codebase.graph, member);
    return [
      ...(isWrapped ? [{ kind: 'unknown' as const, node: member.node.name }] : []),
      ...[...defaultsOf(value.node), value.node.body].map((code): Action => ({
        kind: 'code',
        node: code,
        isElsewhere: !!frame.receiver,
        isCaught: hasModifier(value.node, ts.SyntaxKind.AsyncKeyword),
      })),
    ];
  }
  const subscribe = value.kind === 'library' ? asMethodCall(node) : undefined;
  if (subscribe?.name === 'subscribe') {
    const upstreams = upstreamsOf(codebase, subscribe.receiver, frame);
    return actionsOf(
      new TriggeredCallbacks(codebase).unsubscribing(upstreams).addedTo(subscribe.call),
    );
  }
  if (subscribe && isConnection(value)) {
    // The connection is what holds on to the source.
    const held = upstreamsOf(codebase, subscribe.receiver, frame).flatMap((upstream) =>
      upstream.kind === 'stage' && hasTrait(upstream.operator, 'keepsSource')
        ? [...upstream.inputs, ...upstream.others]
        : upstream,
    );
    return [
      ...actionsOf(new TriggeredCallbacks(codebase).unsubscribing(held)),
      ...contentsOf(codebase, value).map(run),
    ];
  }
  if (value.kind === 'library') {
    if (rowFor(INERT_HANDLES, value.name)) return [{ kind: 'release', node }];
    if (!ts.isCallExpression(node)) return actionsOfLibrary(value.name, node);
    if (!rowFor(PURE_MAKERS, value.name)) return [{ kind: 'unknown', node }];
    return node.arguments
      .filter(
        (given) =>
          codebase.resolver.isUntyped(given) ||
          codebase.resolver.isCallable(given) ||
          ts.isSpreadElement(given),
      )
      .flatMap((given) => valuesOf(codebase, given, frame))
      .map(run);
  }
  if (value.kind === 'made' && isNullish(node)) return [];
  const made = ts.isNewExpression(node) ? libraryNameOf(codebase, node.expression) : undefined;
  if (made && rowFor(SUBJECTS, made)) return [];
  if (made && ['Subscription', 'Subscriber', 'SubSink'].includes(made.name))
    return contentsOf(codebase, value).map(run);
  return [{ kind: 'unknown', node }];
});

/** What subscribing does. Where a value may come at once, the operators run too. */
export const actionsOfStarting = memoized((codebase, upstream: Upstream): readonly Action[] => {
  const node = nodeOfUpstream(upstream);
  if (upstream.kind === 'stage') {
    const triggered = new TriggeredCallbacks(codebase);
    const { operator, inputs, others } = upstream;
    // Subscribing to a subject that only controls the operator has no effect.
    const joined = others.filter(
      ({ kind }) => kind !== 'subject' || !hasTrait(operator, 'isSteered'),
    );
    triggered.starts.push(
      ...inputs,
      ...(hasTrait(operator, 'joinsLate') && inputs.length ? [] : joined),
    );
    if (!inputs.length || mayAnswerAtOnce(codebase, [upstream])) {
      triggered.through(operator, { next: true, error: true, complete: true }, false);
      triggered.unsubscribing([{ ...upstream, inputs: [], others: [] }]);
    }
    triggered.subscribing(operator);
    const isShared = /^(share|publish|refCount|multicast)/.test(operator.name ?? '');
    return [
      ...actionsOf(triggered),
      ...(isShared ? [{ kind: 'inspect' as const, node, stream: node }] : []),
    ];
  }
  if (upstream.kind === 'producer') return producersOf(codebase, upstream.value).map(run);
  // A request passes the application's interceptors.
  if (['request', 'foreign', 'unknown'].includes(upstream.kind)) return [{ kind: 'unknown', node }];
  return ['immediate', 'never'].includes(upstream.kind) ? [] : [{ kind: 'outward', node }];
});

/** Runs the functions that a built-in method is given, unless it only stores them. */
export function actionsOfCallbacks(
  codebase: Codebase,
  method: string,
  given: readonly ts.Expression[],
  frame: Frame,
): Action[] {
  if (method in CONTAINER_ADDERS && method !== 'set') return [];
  const isFunction = (node: ts.Expression, index: number): boolean =>
    isInlineFunction(unwrap(node)) ||
    (index === 0 && CONTAINER_LOOPS.includes(method)) ||
    (!ts.isLiteralExpression(node) && codebase.resolver.isCallable(node));
  return [
    ...given.filter(isFunction),
    ...given.flatMap(partsOf).filter((node) => isFunction(node, -1)),
  ].flatMap((node) => valuesOf(codebase, node, frame).map(run));
}

/** What is written inside a list or an object of options, at any depth. */
function partsOf(argument: ts.Expression): ts.Expression[] {
  const node = unwrap(argument);
  const parts = ts.isArrayLiteralExpression(node)
    ? node.elements
    : ts.isObjectLiteralExpression(node)
      ? node.properties.flatMap(({ name }) => propertyValue(node, nameText(name) ?? '') ?? [])
      : [];
  return parts.flatMap((part) => [part, ...partsOf(part)]);
}

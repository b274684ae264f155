import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { CALLS } from '../../known/calls';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { INDIRECT_EVENTS } from '../../known/events';
import { HANDLERS, RXJS_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { rowFor } from '../../known/rows';
import {
  calleeName,
  callTaking,
  enclosingFunction,
  nameText,
  stringValue,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { libraryNameOf } from '../references/targets';
import { callbackRowOf } from '../streams/callbacks';
import {
  type Downstream,
  downstreamsOf,
  downstreamsThrough,
  upstreamsInto,
} from '../streams/downstream';
import { mayAnswerAtOnce } from '../streams/interceptors';
import { argumentsOf, hasTrait, isQueue, type Operator } from '../streams/operators';
import { packageCall } from '../streams/stream';
import { upstreamsOf, joinedUpstreams, unknownUpstream } from '../streams/upstream';
import { type CallEdge, edgeFrom, entering, fromUnknown } from './call-edge';
import { endedBy, isOwnInjector } from './own-injector';

// The edges into a function that a library is given. The tables in `known/` say when it runs. A
// stream's callback has an edge from what notifies it, and one from each place that subscribes.

type Call = ts.CallExpression | ts.NewExpression;

/** `argument` is the function `code`, or an object that holds it. */
export function callbackEdges(
  codebase: Codebase,
  code: ts.Node,
  call: Call,
  argument: ts.Node,
): CallEdge[] {
  const ofStream = streamEdges(codebase, call, handlerName(code, call, argument));
  if (ofStream) return ofStream;
  if (isEffectCleanUp(codebase, call))
    return [entering({ kind: 'clean-up', node: call }), edgeFrom(call, 'later')];
  const { when, isCertain } = callbackRowOf(codebase, call) ?? {};
  if (isCertain && when === 'view') return effectEdges(codebase, call);
  if (isCertain && (when === 'later' || when === 'clean-up'))
    return [entering({ kind: when, node: call }), edgeFrom(call, 'later')];
  if (isCertain && when === 'listener')
    return [
      entering({ kind: hearsIndirectEvent(call) ? 'unknown' : when, node: call }),
      edgeFrom(call, when),
    ];
  return isCertain || callsAtOnce(codebase, call)
    ? [edgeFrom(call, 'now')]
    : [fromUnknown(call), edgeFrom(call, 'unknown')];
}

/** An effect runs for as long as its injector lives. */
function effectEdges(codebase: Codebase, call: Call): CallEdge[] {
  const end = endedBy(codebase, call);
  const code = enclosingFunction(call);
  // Outside a constructor, the callers tell whose context it is.
  const isOpen = end === 'context' && code && !ts.isConstructorDeclaration(code);
  return [
    entering({ kind: end === 'other' ? 'later' : 'view', node: call }),
    ...(isOpen ? [edgeFrom(call, 'later')] : []),
  ];
}

function callsAtOnce(codebase: Codebase, call: Call): boolean {
  const [injector] = call.arguments ?? [];
  if (injector && packageCall(codebase.graph, call, ANGULAR_CORE, ['runInInjectionContext']))
    return isOwnInjector(codebase, injector);
  const name = libraryNameOf(codebase, call.expression);
  const effect = name && !(name.name in CONTAINER_ADDERS) && rowFor(CALLS, name)?.effect;
  return effect === 'reads' || effect === 'changes';
}

function handlerName(code: ts.Node, call: Call, argument: ts.Node): string {
  const given: readonly ts.Node[] = call.arguments ?? [];
  const property = (
    ts.isExpression(code) ? withWrappers(code).parent : code
  ) as ts.NamedDeclaration;
  const isInObserver = ts.isObjectLiteralExpression(argument);
  return (isInObserver ? nameText(property.name) : HANDLERS[given.indexOf(argument)]) ?? 'any';
}

function streamEdges(codebase: Codebase, call: Call, handler: string): CallEdge[] | undefined {
  if (ts.isCallExpression(call) && calleeName(call) === 'subscribe') {
    const downstream: Downstream = {
      operatorSteps: [],
      consumer: { kind: 'subscribe', node: call },
    };
    return handlerEdges(codebase, call, [downstream], handler);
  }
  const { library, name = '' } = libraryNameOf(codebase, call.expression) ?? {};
  if (library !== RXJS) return undefined;
  // These run as their stream is subscribed to.
  if (['defer', 'using', 'Observable'].includes(name))
    return downstreamsOf(codebase, call).flatMap((each) => subscribingEdges(codebase, each, 0));
  const traits = RXJS_OPERATORS[name];
  if (!traits || !ts.isCallExpression(call)) return undefined;
  const downstreams = downstreamsThrough(codebase, call);
  const fixed = name === 'finalize' ? name : traits.includes('catches') ? 'error' : 'next';
  return [
    ...handlerEdges(codebase, call, downstreams, name === 'tap' ? handler : fixed),
    // A queue also calls its function when the stream before has completed.
    ...downstreams.flatMap((downstream) => {
      const operator = downstream.operatorSteps[0]?.operator;
      return operator?.node === call && isQueue(operator)
        ? joiningEdge(codebase, downstream, operator)
        : [];
    }),
  ];
}

/** Subscribing may run a stream's callbacks at once, unless all its sources are asynchronous. */
function handlerEdges(
  codebase: Codebase,
  node: ts.Node,
  downstreams: readonly Downstream[],
  handler: string,
): CallEdge[] {
  const upstreams = unique(downstreams.flatMap((each) => upstreamsInto(codebase, each)));
  const hears = HANDLERS.includes(handler)
    ? { [handler]: true }
    : { error: true, complete: true, unsubscribe: true };
  return [
    entering({ kind: 'stream', node, upstreams, downstreams, hears }),
    ...downstreams.flatMap((downstream) => {
      const when = mayAnswerAtOnce(codebase, upstreamsInto(codebase, downstream))
        ? 'unknown'
        : 'stream';
      return subscribingEdges(codebase, downstream, 1).map((edge): CallEdge =>
        edge.entryPoint ? edge : { ...edge, when },
      );
    }),
  ];
}

/** What subscribes to a stream, given its downstream from the step at `from`. */
export function subscribingEdges(
  codebase: Codebase,
  { operatorSteps, consumer }: Downstream,
  from: number,
): CallEdge[] {
  const byOperators = operatorSteps.flatMap(({ operator, isJoined }, index) => {
    if (index < from) return [];
    if (!operator.traits) return fromUnknown(operator.node);
    if (hasTrait(operator, 'resubscribes')) return entering({ kind: 'later', node: operator.node });
    return isJoined && hasTrait(operator, 'joinsLate')
      ? joiningEdge(codebase, { operatorSteps: operatorSteps.slice(index), consumer }, operator)
      : [];
  });
  const { kind, node } = consumer;
  if (kind === 'unknown') return [...byOperators, fromUnknown(node)];
  const isBound = kind === 'template' || kind === 'output';
  return [...byOperators, isBound ? entering({ kind: 'view', node }) : edgeFrom(node, 'now')];
}

/** What makes an operator subscribe to one of its other streams. */
function joiningEdge(codebase: Codebase, downstream: Downstream, operator: Operator): CallEdge {
  const { node, frame } = operator;
  const isCombiner = downstream.operatorSteps[0]?.observable === node;
  const earlier = hasTrait(operator, 'continues') ? argumentsOf(operator).slice(0, -1) : [];
  const upstreams = [
    ...(isCombiner ? [] : upstreamsInto(codebase, downstream)),
    ...earlier.flatMap((part) => upstreamsOf(codebase, part, frame)),
    ...(isQueue(operator) ? joinedUpstreams(codebase, operator) : []),
    ...(isCombiner && !earlier.length ? [unknownUpstream(node)] : []),
  ];
  const hears = {
    next: !hasTrait(operator, 'continues', 'catches'),
    error: hasTrait(operator, 'catches'),
    complete: hasTrait(operator, 'continues') || isQueue(operator),
  };
  return entering({ kind: 'stream', node, upstreams, downstreams: [downstream], hears });
}

/** Whether it calls the `onCleanup` parameter that `effect` gives its function. */
export function isEffectCleanUp(codebase: Codebase, { expression }: Call): boolean {
  const parameter = ts.isIdentifier(expression) ? declarationOf(expression) : undefined;
  const effect = parameter && ts.isParameter(parameter) ? callTaking(parameter.parent) : undefined;
  return !!packageCall(codebase.graph, effect, ANGULAR_CORE, ['effect', 'afterRenderEffect']);
}

function hearsIndirectEvent(call: Call): boolean {
  return !!call.arguments?.some((node) =>
    INDIRECT_EVENTS.test(stringValue(throughConstants(node)) ?? ''),
  );
}

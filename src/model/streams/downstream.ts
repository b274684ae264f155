import ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { PROMISE_MAKERS, RXJS_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { rowFor, words } from '../../known/rows';
import { EFFECT_MAKERS } from '../../known/sources';
import { asMethodCall, calleeName, callOf, callTaking } from '../../syntax/nodes';
import { type Destination, destinationsOf } from '../flow/destinations';
import { ANY_CALL } from '../flow/frame';
import { libraryNameOf } from '../references/targets';
import { combinerOf, type Operator, operatorsIn } from './operators';
import { type Upstream, upstreamsOf, stagesOf, unknownUpstream } from './upstream';

// What is downstream of an observable? This follows it forwards through each `pipe` and combining
// function to whatever subscribes: `subscribe`, a promise, `toSignal`, the `async` pipe or an
// output. Each way there is one `Downstream`. A stream that goes where it cannot be followed ends
// at an `unknown` consumer.
//
//   names$ = this.users$.pipe(map(toNames));   // with `names$ | async` in the template
//   // downstream of users$: map, then the template

/** What subscribes to a stream in the end. */
export type Consumer =
  | { readonly kind: 'subscribe'; readonly node: ts.CallExpression }
  /** `signal` is `toSignal`, which unsubscribes with its injector. */
  | { readonly kind: 'promise' | 'signal'; readonly node: ts.Node }
  /** The `async` pipe in the template of `owner`, or the parent's binding of an output. */
  | { readonly kind: 'template' | 'output'; readonly node: ts.Node; readonly owner: ClassInfo }
  /** An NgRx effect may do anything with a value, but `ignoresCompletion`. */
  | { readonly kind: 'unknown'; readonly node: ts.Node; readonly ignoresCompletion?: boolean };

/** An operator that a stream passes. */
export interface OperatorStep {
  readonly operator: Operator;
  /** The stream is not what the operator is applied to, but one that it subscribes to as well. */
  readonly isJoined: boolean;
  /** The call of `pipe`, or of a function such as `merge`, that the operator is part of. */
  readonly observable: ts.Expression;
}

/** One path from a stream to something that subscribes to it. */
export interface Downstream {
  readonly operatorSteps: readonly OperatorStep[];
  readonly consumer: Consumer;
}

const MAX_DOWNSTREAMS = 2000;
const MAX_DEPTH = 24;
/** The members of a subject that do not subscribe to it. */
const NOT_SUBSCRIBING = words(`next emit error complete unsubscribe getValue value closed isStopped
  observed observers hasError`);

/** Every way in which an observable is subscribed to. `self` is the class of the object that has it. */
export function downstreamsOf(
  codebase: Codebase,
  node: ts.Node,
  self?: InheritanceChain,
): readonly Downstream[] {
  return self ? new DownstreamReader(codebase, self).from(node) : inGeneral(codebase, node);
}

const inGeneral = memoized((codebase, node: ts.Node) =>
  new DownstreamReader(codebase, undefined).from(node),
);

/** The downstreams from an operator in a pipe, with that operator as the first step. */
export const downstreamsThrough = memoized(
  (codebase, operator: ts.Expression): readonly Downstream[] =>
    new DownstreamReader(codebase, undefined).through(operator, false),
);

class DownstreamReader {
  private readonly open = new Set<ts.Node>();
  private count = 0;

  constructor(
    private readonly codebase: Codebase,
    private readonly self: InheritanceChain | undefined,
  ) {}

  from(node: ts.Node): Downstream[] {
    if (this.open.has(node)) return [];
    if (this.open.size > MAX_DEPTH || this.count > MAX_DOWNSTREAMS) return lost(node);
    this.open.add(node);
    const downstreams = destinationsOf(this.codebase, node, this.self).flatMap((destination) =>
      this.at(destination),
    );
    this.open.delete(node);
    this.count += this.open.size > 1 ? 1 : 0;
    return downstreams;
  }

  /** Follows an operator to each pipe that it is given to, directly or inside a custom operator. */
  through(operator: ts.Node, isJoined: boolean): Downstream[] {
    const { codebase, self } = this;
    const made = destinationsOf(codebase, operator, self);
    return made.flatMap((destination) => {
      const pipe = destination.kind === 'argument' ? destination.call : undefined;
      if (!pipe || !ts.isCallExpression(pipe) || calleeName(pipe) !== 'pipe')
        return lost(destination.node);
      const operators = operatorsIn(codebase, pipe.arguments, { self });
      const inside = operators.findIndex(({ node }) => node === operator);
      const index =
        inside < 0
          ? operators.findLastIndex(({ written }) => written === destination.node)
          : inside;
      const operatorSteps = operators.slice(Math.max(index, 0)).map((next, position) => ({
        operator: next,
        isJoined: isJoined && position === 0,
        observable: pipe,
      }));
      return after(operatorSteps, asMethodCall(pipe) ? this.from(pipe) : this.through(pipe, false));
    });
  }

  private at(destination: Destination): Downstream[] {
    switch (destination.kind) {
      case 'member':
        return this.atMember(destination.node, destination.name);
      case 'argument':
      case 'result-of-argument':
        return this.atCall(destination);
      case 'binding': {
        const { via, node, owner } = destination;
        if (via === 'input' || via === 'user') return [];
        if (via !== 'async' && via !== 'output') return lost(node);
        return ending({ kind: via === 'async' ? 'template' : 'output', node, owner });
      }
      case 'handler':
      case 'elements':
      case 'called':
      case 'built':
      case 'unknown':
        return lost(destination.node);
    }
  }

  private atMember(access: ts.AccessExpression, name: string): Downstream[] {
    if (NOT_SUBSCRIBING.includes(name)) return [];
    const call = callOf(access);
    const connects = name === 'connect' && libraryNameOf(this.codebase, access)?.library === RXJS;
    if (call && (name === 'subscribe' || connects))
      return ending({ kind: 'subscribe', node: call });
    if (call && PROMISE_MAKERS.includes(name)) return ending({ kind: 'promise', node: call });
    if (call && name === 'asObservable') return this.from(call);
    if (!call || name !== 'pipe') return lost(access);
    const operators = operatorsIn(this.codebase, call.arguments, { self: this.self });
    return after(
      operators.map((operator) => ({ operator, isJoined: false, observable: call })),
      this.from(call),
    );
  }

  private atCall({ kind, call, node }: Destination & { call: ts.Node }): Downstream[] {
    const name = ts.isCallExpression(call) && libraryNameOf(this.codebase, call.expression);
    const isResult = kind === 'result-of-argument';
    const method = asMethodCall(call);
    // What a custom operator returns continues through the rest of its pipe.
    if (isResult && method?.name === 'pipe') return this.afterOperator(method.call, node);
    if (isResult && method?.name === 'subscribe') return [];
    if (!name || !ts.isCallExpression(call)) return lost(node);
    if (name.library === ANGULAR_CORE && name.name === 'toSignal')
      return ending({ kind: 'signal', node: call });
    if (name.library === ANGULAR_CORE && name.name === 'outputFromObservable')
      return ending({ kind: 'output', node: call, owner: ownerOf(call) });
    if (isResult && rowFor(EFFECT_MAKERS, name))
      return [...ending({ kind: 'unknown', node, ignoresCompletion: true }), ...this.from(call)];
    if (name.library !== RXJS) return lost(node);
    // In `source.subscribe(subject)`, the subject is the observer and gains no subscriber.
    if (name.name === 'subscribe') return [];
    if (PROMISE_MAKERS.includes(name.name)) return ending({ kind: 'promise', node: call });

    const isInPipe = calleeName(callTaking(call) ?? call) === 'pipe';
    const operator = isInPipe ? undefined : combinerOf(call, name, ANY_CALL);
    if (operator) return after([{ operator, isJoined: true, observable: call }], this.from(call));
    const traits = RXJS_OPERATORS[name.name];
    if (isResult && name.name === 'tap') return [];
    return traits?.includes(isResult ? 'projects' : 'joins')
      ? this.through(call, true)
      : lost(node);
  }

  private afterOperator(pipe: ts.CallExpression, operator: ts.Node): Downstream[] {
    const later = pipe.arguments.filter(({ pos }) => pos >= operator.end);
    const operatorSteps = operatorsIn(this.codebase, later, { self: this.self }).map((next) => ({
      operator: next,
      isJoined: false,
      observable: pipe,
    }));
    return after(operatorSteps, this.from(pipe));
  }
}

function ending(consumer: Consumer): Downstream[] {
  return [{ operatorSteps: [], consumer }];
}

function lost(node: ts.Node): Downstream[] {
  return ending({ kind: 'unknown', node });
}

function after(
  operatorSteps: readonly OperatorStep[],
  downstreams: readonly Downstream[],
): Downstream[] {
  return downstreams.map((downstream) => ({
    ...downstream,
    operatorSteps: [...operatorSteps, ...downstream.operatorSteps],
  }));
}

/** What is upstream of the first operator of a downstream or, if it has none, of the observer. */
export function upstreamsInto(
  codebase: Codebase,
  { operatorSteps, consumer }: Downstream,
): readonly Upstream[] {
  const [first] = operatorSteps;
  if (!first) {
    const stream = consumer.kind === 'subscribe' && asMethodCall(consumer.node)?.receiver;
    return stream ? upstreamsOf(codebase, stream) : [unknownUpstream(consumer.node)];
  }
  const { observable, operator } = first;
  const stages = stagesOf(upstreamsOf(codebase, observable)).filter(
    (stage) => stage.operator.node === operator.node,
  );
  if (!stages.length) return [unknownUpstream(observable)];
  return stages.flatMap(({ inputs }) => inputs);
}

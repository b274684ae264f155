import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { asMethodCall, callTaking, methodCallOn, unwrap } from '../../syntax/nodes';

// Takes apart the syntax of `source.pipe(…).subscribe(…)`. It follows no value.

/** The one of `names` that a call or `new` takes from a package. */
export function packageCall<Name extends string>(
  graph: ClassGraph,
  expression: ts.Expression | undefined,
  packageName: string,
  names: readonly Name[],
): Name | undefined {
  const node = expression && unwrap(expression);
  return node && ts.isCallOrNewExpression(node)
    ? graph.packageExport(node.expression, packageName, names)
    : undefined;
}

/** A BehaviorSubject is left out: as a notifier, it would end every stream at once. */
export function createsSubject(graph: ClassGraph, expression: ts.Expression | undefined): boolean {
  return !!(
    packageCall(graph, expression, RXJS, ['Subject', 'ReplaySubject']) ??
    packageCall(graph, expression, ANGULAR_CORE, ['EventEmitter'])
  );
}

/** `source.pipe(a).pipe(b).subscribe(…)`, taken apart. */
export interface Stream {
  readonly source: ts.Expression;
  readonly operators: readonly ts.Expression[];
  /** The whole expression, without `.subscribe(…)`. */
  readonly observable: ts.Expression;
  readonly subscribe: ts.CallExpression | undefined;
}

/** The stream that an observable, or one of its `pipe` calls, is part of. */
export function streamOf(part: ts.Expression): Stream {
  let observable = unwrap(part);
  for (
    let next = methodCallOn(observable);
    next?.name === 'pipe';
    next = methodCallOn(observable)
  ) {
    observable = next.call;
  }
  const operators: ts.Expression[] = [];
  let source = observable;
  for (let pipe = asMethodCall(source); pipe?.name === 'pipe'; pipe = asMethodCall(source)) {
    operators.unshift(...pipe.call.arguments.map(unwrap));
    source = pipe.receiver;
  }
  const last = methodCallOn(observable);
  return {
    source,
    operators,
    observable,
    subscribe: last?.name === 'subscribe' ? last.call : undefined,
  };
}

/** The stream whose `pipe` has `operator` as an argument. */
export function streamThrough(operator: ts.Expression): Stream | undefined {
  const pipe = callTaking(operator);
  return pipe && asMethodCall(pipe)?.name === 'pipe' ? streamOf(pipe) : undefined;
}

/** The stream of an expression that ends in `.subscribe(…)`. */
export function subscribedStream(expression: ts.Expression): Stream | undefined {
  const call = asMethodCall(expression);
  return call?.name === 'subscribe' ? streamOf(call.receiver) : undefined;
}

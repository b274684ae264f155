import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { ownerOf } from '../../classes/class-info';
import { FamilyMember } from '../../classes/family-member';
import { memberAround } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  callOf,
  type FunctionWithBody,
  isInlineFunction,
  soleResult,
  unwrap,
} from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import { packageCall, streamThrough } from '../../model/streams/stream';
import type { Migration } from '../migration';
import { exposureObstacles, type OperatorSite, type Resource } from './resource';

export type Found = Pick<Resource, 'sites' | 'parts' | 'obstacles'>;

export function merged(found: readonly Partial<Found>[]): Found {
  return {
    sites: found.flatMap(({ sites = [] }) => sites),
    parts: found.flatMap(({ parts = [] }) => parts),
    obstacles: found.flatMap(({ obstacles = [] }) => obstacles),
  };
}

/** How a use of a member says `this`. */
export function selfAt(use: ts.Node): string {
  const receiver = asAccess(use)?.receiver;
  return receiver && ts.isIdentifier(receiver) ? receiver.text : 'this';
}

/** The operator in `op`, `pipe(op)` and `(source) => source.pipe(op)`. */
function innerOperator(graph: ClassGraph, expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  const result =
    isInlineFunction(node) && node.parameters.length === 1 ? soleResult(node) : undefined;
  const pipe = result && asMethodCall(result);
  const isPiped =
    isInlineFunction(node) &&
    pipe?.name === 'pipe' &&
    pipe.receiver.getText() === node.parameters[0]?.name.getText();
  const call = isPiped
    ? pipe.call
    : ts.isCallExpression(node) && packageCall(graph, node, RXJS, ['pipe'])
      ? node
      : undefined;
  const [only, ...more] = call?.arguments ?? [];
  return only && !more.length ? innerOperator(graph, only) : node;
}

/** The notifier, in a function that does nothing but make a `takeUntil` of it. */
export function wrappedNotifier(
  graph: ClassGraph,
  code: FunctionWithBody,
): ts.Expression | undefined {
  const result = soleResult(code);
  const operator = result && innerOperator(graph, result);
  const [notifier] =
    operator && ts.isCallExpression(operator) && packageCall(graph, operator, RXJS, ['takeUntil'])
      ? operator.arguments
      : [];
  const view = notifier && asMethodCall(notifier);
  return view?.name === 'asObservable' ? view.receiver : notifier && unwrap(notifier);
}

/** Whether a call is to a home-made operator that is `takeUntil` by another name. */
export function wrapsItsArgument(graph: ClassGraph, call: ts.CallExpression): boolean {
  const code = call.arguments.length === 1 && graph.functionNamedBy(call.expression);
  return !!code && wrappedNotifier(graph, code)?.getText() === code.parameters[0]?.name.getText();
}

/** The site of an operator or, where a member only wraps the operator, those of that member's uses. */
export function operatorSites(
  migration: Migration,
  node: ts.Expression,
  self: string,
  waitsForValue = false,
): Found {
  const member = memberAround(node);
  const value = member?.code
    ? member.code.parameters.length
      ? undefined
      : soleResult(member.code)
    : member?.initializer;
  const wrapper =
    member && value && innerOperator(migration.graph, value) === node
      ? new FamilyMember(migration, member)
      : undefined;
  if (!member || wrapper?.nodes.length !== 1)
    return merged([{ sites: [operatorSite(node, self, waitsForValue)] }]);

  const isCalled = !!member.code && member.kind !== 'accessor';
  return merged([
    { parts: wrapper.nodes, obstacles: exposureObstacles(wrapper, 'notifier-escapes') },
    ...wrapper.uses.map(({ node: use, owner }): Partial<Found> => {
      const operator = isCalled ? callOf(use) : use;
      return operator && !ts.isBindingElement(operator)
        ? { sites: [operatorSite(operator, selfAt(use), waitsForValue)] }
        : { obstacles: [{ reason: 'operator-as-value', node: use, scope: owner }] };
    }),
  ]);
}

function operatorSite(node: ts.Expression, self: string, waitsForValue: boolean): OperatorSite {
  const stream = streamThrough(node);
  const obstacle = stream ? undefined : { reason: 'operator-as-value' as const, node };
  return { kind: 'operator', node, owner: ownerOf(node), self, stream, waitsForValue, obstacle };
}

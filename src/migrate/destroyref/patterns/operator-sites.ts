// Finds where a guard such as `takeUntil` is used. If it is only given a name, the sites are the
// uses of that name, and the declaration is a part. An operator that is in no pipe is not migrated.
//   untilGone() { return takeUntil(this.destroy$); }  // a part
//   a$.pipe(this.untilGone())                         // the site

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { ownerOf } from '../../../classes/class-info';
import { hasInstanceAsThis, memberAround } from '../../../classes/self-uses';
import { RXJS } from '../../../known/packages';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { packageCall, streamThrough } from '../../../model/streams/stream';
import {
  asAccess,
  asMethodCall,
  callOf,
  callTaking,
  type FunctionWithBody,
  isInlineFunction,
  soleResult,
  unwrap,
} from '../../../syntax/nodes';
import { isConstant, isReferenceTo, referencesTo } from '../../../syntax/scope';
import type { Migration } from '../../migration';
import {
  blockedAt,
  type Contribution,
  exposureObstacles,
  merged,
  type OperatorSite,
} from '../resource';

/** `this`, or the alias for it through which a member is used. */
export function selfAt(use: ts.Node): string {
  const receiver = asAccess(use)?.receiver;
  return receiver && ts.isIdentifier(receiver) ? receiver.text : 'this';
}

/** The operator in `op`, `pipe(op)` and `(source) => source.pipe(op)`. */
function innerOperator(graph: ClassGraph, expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  const [only, ...more] = pipedOperators(graph, node);
  return only && !more.length ? innerOperator(graph, only) : node;
}

function pipedOperators(graph: ClassGraph, node: ts.Expression): readonly ts.Expression[] {
  if (ts.isCallExpression(node))
    return packageCall(graph, node, RXJS, ['pipe']) ? node.arguments : [];
  if (!isInlineFunction(node) || node.parameters.length !== 1) return [];
  const pipe = asMethodCall(soleResult(node) ?? node);
  return pipe?.name === 'pipe' && isReferenceTo(pipe.receiver, node.parameters[0])
    ? pipe.call.arguments
    : [];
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
  const notifier = code && wrappedNotifier(graph, code);
  return !!notifier && isReferenceTo(notifier, code.parameters[0]);
}

type Traits = Pick<OperatorSite, 'waitsForValue' | 'operand'>;

export function operatorSites(
  migration: Migration,
  node: ts.Expression,
  self: string,
  traits: Traits = {},
): Contribution {
  const { graph } = migration;
  const last = pipeEndingWith(graph, node);
  const isOperator = (value: ts.Expression | undefined): boolean =>
    !!value && !traits.operand && (innerOperator(graph, value) === node || unwrap(value) === last);
  const variable = ts.findAncestor(node, (outer) =>
    ts.isStatement(outer) ? 'quit' : ts.isVariableDeclaration(outer),
  ) as ts.VariableDeclaration | undefined;
  const member = memberAround(node);
  const value = member?.code ? soleResult(member.code) : member?.initializer;
  // A helper that also has other operators stays, and only loses this one.
  const isComposite = !!last && last.arguments.length > 1;
  const inner = isComposite ? { ...traits, operand: node } : traits;

  if (variable && isConstant(variable) && isOperator(variable.initializer)) {
    const sites = referencesTo(variable).map((use) => operatorSite(use, self, inner));
    return { sites, parts: [isComposite ? node : variable] };
  }
  const takesArguments = !!member?.code?.parameters.length;
  const wrapper =
    member && isOperator(value) && (isComposite || !takesArguments)
      ? hierarchyMemberOf(migration, member)
      : undefined;
  if (!member || wrapper?.nodes.length !== 1) return { sites: [operatorSite(node, self, traits)] };
  const isCalled = !!member.code && member.kind !== 'accessor';
  return merged([
    {
      parts: isComposite ? [node] : wrapper.nodes,
      obstacles: exposureObstacles(wrapper, 'notifier-escapes'),
    },
    ...wrapper.uses.map(({ node: use }): Contribution => {
      const operator = isCalled && !streamThrough(use as ts.Expression) ? callOf(use) : use;
      return operator && !ts.isBindingElement(operator)
        ? { sites: [operatorSite(operator, selfAt(use), inner)] }
        : blockedAt(use, 'operator-as-value');
    }),
  ]);
}

/** RxJS's `pipe(…, operator)`. */
function pipeEndingWith(graph: ClassGraph, operator: ts.Expression): ts.CallExpression | undefined {
  const call = callTaking(operator);
  return packageCall(graph, call, RXJS, ['pipe']) && call?.arguments.at(-1) === operator
    ? call
    : undefined;
}

function operatorSite(node: ts.Expression, self: string, traits: Traits): OperatorSite {
  const stream = streamThrough(node);
  const reason = !stream
    ? 'operator-as-value'
    : self === 'this' && !hasInstanceAsThis(node)
      ? 'teardown-not-followed'
      : undefined;
  const obstacle = reason && ({ reason, node } as const);
  return { kind: 'operator', node, owner: ownerOf(node), self, stream, ...traits, obstacle };
}

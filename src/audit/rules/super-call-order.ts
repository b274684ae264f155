import ts from 'typescript';
import type { CallPosition } from '../../classes/contracts';
import type { SuperCalls } from '../../model/calls/super-calls';
import {
  assignmentTo,
  enclosingFunction,
  expressionOf,
  findImmediate,
  type FunctionWithBody,
  hasBody,
  isAssignment,
  isBinary,
  resultsOf,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, referencesTo, throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import type { Rule } from '../rule';
import {
  describeOverride,
  overridesIn,
  qualifiedName,
  violationAt,
} from '../super-calls/overrides';

// Is the super call where `@mustCallSuper first`, `last` or `return` wants it? The statements around
// each call are read, in the override and in any helper that makes the call. A position that the
// syntax does not show to be kept is reported.
//
//   class Base { /** @mustCallSuper first */ open() {} }
//   class Page extends Base { open() { this.load(); super.open(); } }

const DEMANDS: Record<CallPosition, string> = {
  first: 'call it before anything else',
  last: 'call it after everything else',
  return: 'return its result',
};

export const superCallOrder: Rule = {
  name: 'super-call-order',
  severity: 'error',
  summary: 'The call to super is not where @mustCallSuper wants it.',
  rationale: 'The base says that its method must run first, run last, or supply the result.',
  words: ['extends'],
  check: (file, context) =>
    overridesIn(context, file).flatMap((override) => {
      const { position, verdict, calls, code, base } = override;
      const isCalled = verdict.kind === 'always' || verdict.kind === 'sometimes';
      if (!position || !isCalled || keepsPosition(calls, code, position)) return [];
      return {
        ...violationAt(override),
        message: `${qualifiedName(base.member)}() is marked @mustCallSuper ${position}, so ${describeOverride(override)} must ${DEMANDS[position]}.`,
        advice:
          position === 'return'
            ? `Write return super.${base.member.name}(…).`
            : `Make the call the ${position} statement.`,
      };
    }),
};

/** A helper that makes the call has to keep the position as well. */
function keepsPosition(
  calls: SuperCalls,
  method: FunctionWithBody,
  position: CallPosition,
): boolean {
  const callsIn = ({ body }: FunctionWithBody): ts.CallExpression[] =>
    findImmediate(body, ts.isCallExpression).filter((call) => calls.reaches(call));
  const functions = closure([method], (code) =>
    callsIn(code).flatMap((call) => calls.helperOf(call) ?? []),
  );
  return [...functions].every((code) => {
    if (position === 'return') return returnsOnly(code, callsIn(code));
    return callsIn(code).every((call) =>
      position === 'first' ? comesFirst(call) : comesLast(call),
    );
  });
}

function returnsOnly(code: FunctionWithBody, calls: readonly ts.Node[]): boolean {
  const results = resultsOf(code);
  const isResult = (result: ts.Expression | undefined): boolean => {
    const value = result && expressionOf(throughConstants(expressionOf(result) ?? result));
    if (value && ts.isConditionalExpression(value))
      return isResult(value.whenTrue) && isResult(value.whenFalse);
    const variable = value && ts.isIdentifier(value) ? declarationOf(value) : undefined;
    const assigned =
      variable && ts.isVariableDeclaration(variable)
        ? referencesTo(variable).flatMap((use) => assignmentTo(use)?.right ?? [])
        : [];
    return (
      !!value &&
      (calls.includes(value) ||
        (assigned.length > 0 &&
          assigned.every((other) => calls.includes(expressionOf(other) ?? other))))
    );
  };
  return results.length > 0 && results.every(isResult);
}

/** The statement that does nothing but make the call, and perhaps keep or return its result. */
function statementOf(call: ts.Node): ts.Node | undefined {
  const outer = withWrappers(call);
  const { parent } = outer;
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent)) return statementOf(parent);
  if (ts.isVariableDeclaration(parent)) return parent.parent.parent;
  if (isBinary(parent, ts.SyntaxKind.EqualsToken)) return statementOf(parent);
  return hasBody(parent) ? outer : ts.isStatement(parent) ? parent : undefined;
}

function hasEffect(node: ts.Node): node is ts.Node {
  return ts.isCallOrNewExpression(node) || ts.isAwaitExpression(node) || isAssignment(node);
}

/** It is in the first statement, and nothing that has an effect is evaluated before it. */
function comesFirst(call: ts.Node): boolean {
  const body = enclosingFunction(call)?.body;
  const isLater = (node: ts.Node): boolean =>
    'statements' in node.parent &&
    (node.parent as ts.Block).statements[0] !== node &&
    ts.isStatement(node);
  return (
    !!body &&
    !ts.findAncestor(call, (node) => (node === body ? 'quit' : isLater(node))) &&
    !findImmediate(body, hasEffect).some(({ end }) => end <= call.pos)
  );
}

function comesLast(call: ts.Node): boolean {
  let hasLeft = false;
  for (let node = statementOf(call); node; node = node.parent) {
    const { parent } = node;
    if (hasBody(parent)) return true;
    hasLeft ||= ts.isReturnStatement(node);
    if (ts.isTryStatement(parent) && parent.finallyBlock && parent.finallyBlock !== node) break;
    if (hasLeft) continue;
    if (ts.isIterationStatement(parent, false)) break;
    const siblings =
      ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent) ? parent.statements : undefined;
    const next = siblings?.[siblings.indexOf(node as ts.Statement) + 1];
    if (!next || ts.isBreakStatement(next)) continue;
    if (!ts.isReturnStatement(next) || findImmediate(next, hasEffect).length) break;
    hasLeft = true;
  }
  return false;
}

import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { RXJS } from '../../known/packages';
import { ABSENCE_PREDICATES, UTILITY_PACKAGES } from '../../known/predicates';
import { asAccess, findAll, isNullish, negated, unwrap } from '../../syntax/nodes';
import { declarationOf, isGlobal } from '../../syntax/scope';
import { mayAct } from '../../syntax/writes';
import { closure } from '../../workspace/collections';

// Does a condition only ask whether there is something to release? If so, the `if` can go with the
// release. This evaluates the condition with a stand-in for a live subscription, timer, flag or
// non-empty collection, following the workspace's own predicates. A condition that depends on
// anything else, or has a side effect, gives `undefined`.
//
//   if (this.sub && !this.sub.closed) this.sub.unsubscribe();   // true while it is live
//   if (this.isDirty) this.sub.unsubscribe();                   // undefined

const { SyntaxKind } = ts;

/**
 * What a condition asks about: an object such as a subscription, a timer, a flag or a collection.
 */
export type TestedKind = 'object' | 'timer' | 'flag' | 'array' | 'set' | 'record';

const UNKNOWN = Symbol('unknown');
const FUNCTION = Symbol('function');
const MAX_CALL_DEPTH = 8;

/** The stand-in for a value that has not been released yet. */
class Live {
  constructor(
    readonly kind: TestedKind,
    readonly size: number,
  ) {}

  property(name: string): Value {
    if (name === 'length') return this.kind === 'array' ? this.size : undefined;
    if (name === 'size') return this.kind === 'set' ? this.size : undefined;
    if (this.kind !== 'object') return UNKNOWN;
    if (name === 'closed' || name === 'isStopped') return false;
    return ['unsubscribe', 'next', 'complete'].includes(name) ? FUNCTION : UNKNOWN;
  }
}

type Value = string | number | boolean | null | undefined | Live | typeof FUNCTION | typeof UNKNOWN;
type Variables = Map<ts.Node | undefined, Value>;

/** `isSubject` picks the expressions that stand for the thing to release. */
export function truthWhileLive(
  graph: ClassGraph,
  condition: ts.Expression,
  kind: TestedKind,
  isSubject: (expression: ts.Expression) => boolean,
): boolean | undefined {
  if (!isPureTest(graph, condition)) return undefined;
  // Only the literals 0 and 1 are evaluated, so sizes 1 and 2 cover every non-empty collection.
  const [one, many] = [1, 2].map((size) => {
    const subject = kind === 'flag' ? true : kind === 'timer' ? size : new Live(kind, size);
    const reader = new ConditionReader(graph, (node) => (isSubject(node) ? subject : UNKNOWN));
    return truthOf(reader.valueOf(condition, new Map(), 0));
  });
  return one === many ? one : undefined;
}

/** The same, for a subject that is missing. */
export function truthWhileMissing(
  graph: ClassGraph,
  condition: ts.Expression,
  missing: null | undefined,
  isSubject: (expression: ts.Expression) => boolean,
): boolean | undefined {
  const reader = new ConditionReader(graph, (node) => (isSubject(node) ? missing : UNKNOWN));
  return truthOf(reader.valueOf(condition, new Map(), 0));
}

function truthOf(value: Value): boolean | undefined {
  return value === UNKNOWN ? undefined : !!value;
}

function typeOf(value: Value): Value {
  return value === UNKNOWN ? UNKNOWN : value === FUNCTION ? 'function' : typeof value;
}

/** The name of a call that only inspects its argument. */
function inspection(graph: ClassGraph, { expression }: ts.CallExpression): string | undefined {
  const method = asAccess(expression);
  if (isGlobal(expression, 'Boolean')) return 'Boolean';
  if (method?.name === 'isArray' && isGlobal(method.receiver, 'Array')) return method.name;
  if (
    ['keys', 'values'].includes(method?.name ?? '') &&
    method &&
    isGlobal(method.receiver, 'Object')
  )
    return 'keys';
  return UTILITY_PACKAGES.some((name) => graph.packageExport(expression, name, ABSENCE_PREDICATES))
    ? 'isAbsent'
    : undefined;
}

/** Whether code changes nothing, on any of its paths. */
export function isPureTest(graph: ClassGraph, code: ts.Node): boolean {
  const bodyRunBy = (node: ts.Node): ts.Node | undefined =>
    ts.isCallExpression(node) ? graph.functionNamedBy(node.expression)?.body : undefined;
  const actions = closure(findAll(code, mayAct), (action) => {
    const body = bodyRunBy(action);
    return body ? findAll(body, mayAct) : [];
  });
  return [...actions].every(
    (node) => (ts.isCallExpression(node) && inspection(graph, node)) || bodyRunBy(node),
  );
}

class ConditionReader {
  constructor(
    private readonly graph: ClassGraph,
    private readonly given: (expression: ts.Expression) => Value,
  ) {}

  valueOf(expression: ts.Expression, variables: Variables, depth: number): Value {
    const node = unwrap(expression);
    const of = (part: ts.Expression): Value => this.valueOf(part, variables, depth);
    const given = depth ? UNKNOWN : this.given(node);
    if (given !== UNKNOWN) return given;
    if (isNullish(node)) return node.kind === SyntaxKind.NullKeyword ? null : undefined;
    if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
      return node.kind === SyntaxKind.TrueKeyword;
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isNumericLiteral(node)) return ['0', '1'].includes(node.text) ? +node.text : UNKNOWN;
    if (ts.isIdentifier(node)) {
      const declaration = declarationOf(node);
      return variables.has(declaration) ? variables.get(declaration) : UNKNOWN;
    }
    if (ts.isTypeOfExpression(node)) return typeOf(of(node.expression));
    if (ts.isBinaryExpression(node)) return this.binary(node, of);
    if (ts.isCallExpression(node)) return this.call(node, node.arguments.map(of), depth);
    if (ts.isConditionalExpression(node)) {
      const truth = truthOf(of(node.condition));
      return truth === undefined ? UNKNOWN : of(truth ? node.whenTrue : node.whenFalse);
    }
    const operand = negated(node);
    if (operand) {
      const truth = truthOf(of(operand));
      return truth === undefined ? UNKNOWN : !truth;
    }
    const access = asAccess(node);
    const receiver = access ? of(access.receiver) : UNKNOWN;
    if (receiver === undefined || receiver === null) return undefined;
    return access && receiver instanceof Live ? receiver.property(access.name) : UNKNOWN;
  }

  private binary(node: ts.BinaryExpression, of: (part: ts.Expression) => Value): Value {
    const left = of(node.left);
    const operator = ts.tokenToString(node.operatorToken.kind) ?? '';
    if (left === UNKNOWN) return UNKNOWN;
    if (operator === '&&') return left && of(node.right);
    if (operator === '||') return left || of(node.right);
    if (operator === '??') return left ?? of(node.right);
    if (operator === 'instanceof') {
      if (!left) return false;
      const isSubscription = this.graph.packageExport(node.right, RXJS, ['Subscription']);
      return isSubscription && left instanceof Live ? left.kind === 'object' : UNKNOWN;
    }
    const right = of(node.right);
    if (right === UNKNOWN) return UNKNOWN;
    if (operator === '===' || operator === '!==') return (left === right) === (operator === '===');
    if (operator === '==' || operator === '!=') {
      const [a, b] = [left ?? null, right ?? null];
      const isComparable = a === null || b === null || typeof a === typeof b;
      return isComparable ? (a === b) === (operator === '==') : UNKNOWN;
    }
    if (left === undefined && operator === '>') return false;
    if (typeof left !== 'number' || typeof right !== 'number') return UNKNOWN;
    const results = { '>': left > right, '>=': left >= right, '<': left < right };
    return operator in results ? results[operator as keyof typeof results] : UNKNOWN;
  }

  private call(node: ts.CallExpression, values: Value[], depth: number): Value {
    const [first] = values;
    const name = inspection(this.graph, node);
    if (name) {
      if (first === undefined || first === null) return name === 'isAbsent';
      if (!(first instanceof Live))
        return name === 'Boolean' ? (truthOf(first) ?? UNKNOWN) : UNKNOWN;
      if (name === 'keys') return first.kind === 'set' ? UNKNOWN : new Live('array', first.size);
      return name === 'isArray' ? first.kind === 'array' : name === 'Boolean';
    }
    const code = depth < MAX_CALL_DEPTH ? this.graph.functionNamedBy(node.expression) : undefined;
    if (!code || code.parameters.some((each) => each.dotDotDotToken ?? each.initializer))
      return UNKNOWN;
    const variables: Variables = new Map(code.parameters.map((each, at) => [each, values[at]]));
    return ts.isBlock(code.body)
      ? this.run(code.body.statements, variables, depth + 1)?.result
      : this.valueOf(code.body, variables, depth + 1);
  }

  /** What the statements return, if they do. */
  private run(
    statements: readonly ts.Statement[],
    variables: Variables,
    depth: number,
  ): { result: Value } | undefined {
    const of = (part: ts.Expression | undefined): Value =>
      part && this.valueOf(part, variables, depth);
    for (const statement of statements) {
      if (ts.isReturnStatement(statement)) return { result: of(statement.expression) };
      if (ts.isVariableStatement(statement)) {
        for (const variable of statement.declarationList.declarations)
          variables.set(variable, of(variable.initializer));
        continue;
      }
      const truth = ts.isIfStatement(statement) ? truthOf(of(statement.expression)) : undefined;
      if (!ts.isIfStatement(statement) || truth === undefined) return { result: UNKNOWN };
      const branch = truth ? statement.thenStatement : statement.elseStatement;
      const exit =
        branch && this.run(ts.isBlock(branch) ? branch.statements : [branch], variables, depth);
      if (exit) return exit;
    }
    return undefined;
  }
}

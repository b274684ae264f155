import ts from 'typescript';
import { isSelf } from '../../classes/self-uses';
import {
  asAccess,
  enclosingFunction,
  findImmediate,
  isBinary,
  isNullish,
  isNumber,
  negated,
  statementsOf,
  unwrap,
} from '../../syntax/nodes';

// Under which conditions does a node run? This climbs from the node to its function, collecting the
// tests of `if`, `?:`, `&&` and `||`, and of earlier `if` statements that return or throw. Loops
// and `switch` add no test, so the list may be incomplete.
//
//   if (!this.ready) return;
//   if (isOpen) this.load();   // this.ready holds, and isOpen holds

const { SyntaxKind } = ts;
const EQUAL = [SyntaxKind.EqualsEqualsToken, SyntaxKind.EqualsEqualsEqualsToken];
const UNEQUAL = [SyntaxKind.ExclamationEqualsToken, SyntaxKind.ExclamationEqualsEqualsToken];

/** A test that must come out one way for some code to run. */
export interface Condition {
  readonly test: ts.Expression;
  readonly holds: boolean;
}

export function conditionsAt(node: ts.Node): Condition[] {
  const found: Condition[] = [];
  for (let child = node; child.parent && !ts.isFunctionLike(child.parent); child = child.parent) {
    const { parent } = child;
    if (ts.isIfStatement(parent) && child !== parent.expression)
      found.push(...partsOf(parent.expression, child === parent.thenStatement));
    else if (ts.isConditionalExpression(parent) && child !== parent.condition)
      found.push(...partsOf(parent.condition, child === parent.whenTrue));
    else if (
      isBinary(parent, SyntaxKind.AmpersandAmpersandToken, SyntaxKind.BarBarToken) &&
      child === parent.right
    )
      found.push(
        ...partsOf(parent.left, parent.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken),
      );
    else if (ts.isBlock(parent)) {
      const exits = parent.statements
        .filter(ts.isIfStatement)
        .filter((earlier) => earlier.end <= child.pos && leaves(earlier.thenStatement));
      found.push(...exits.flatMap(({ expression }) => partsOf(expression, false)));
    }
  }
  return found;
}

/** Whether every call of its function reaches a node, unless something throws. */
export function isUnconditional(node: ts.Node): boolean {
  const code = enclosingFunction(node);
  const isSkippable = (child: ts.Node): boolean =>
    ts.isCaseOrDefaultClause(child) ||
    ts.isCatchClause(child) ||
    ts.isIterationStatement(child, false) ||
    (isBinary(child.parent, ...LAZY_OPERATORS) && child.parent.right === child);
  return (
    !conditionsAt(node).length &&
    !ts.findAncestor(node, (child) =>
      child === code || !child.parent ? 'quit' : isSkippable(child),
    ) &&
    !(code && findImmediate(code.body, ts.isReturnStatement).some(({ end }) => end <= node.pos))
  );
}

const LAZY_OPERATORS = [
  SyntaxKind.QuestionQuestionToken,
  SyntaxKind.QuestionQuestionEqualsToken,
  SyntaxKind.BarBarEqualsToken,
  SyntaxKind.AmpersandAmpersandEqualsToken,
];

function leaves(branch: ts.Statement): boolean {
  const last = statementsOf(branch).at(-1);
  return !!last && (ts.isReturnStatement(last) || ts.isThrowStatement(last));
}

function partsOf(expression: ts.Expression, holds: boolean): Condition[] {
  const test = unwrap(expression);
  const operand = negated(test);
  if (operand) return partsOf(operand, !holds);
  return isBinary(test, holds ? SyntaxKind.AmpersandAmpersandToken : SyntaxKind.BarBarToken)
    ? [...partsOf(test.left, holds), ...partsOf(test.right, holds)]
    : [{ test, holds }];
}

/** What is taken to be true, by the form of each test. `x != null` and `x.length > 0` count as `x`. */
export class Assumptions {
  private readonly truths = new Map<string, boolean>();

  assume({ test, holds }: Condition): this {
    const { key, isNegated } = plainForm(test);
    this.truths.set(key, holds !== isNegated);
    return this;
  }

  truthOf(test: ts.Expression): boolean | undefined {
    const { key, isNegated } = plainForm(test);
    const truth = this.truths.get(key);
    return truth === undefined ? undefined : truth !== isNegated;
  }
}

function plainForm(expression: ts.Expression): { key: string; isNegated: boolean } {
  const test = unwrap(expression);
  const flipped = (inner: ts.Expression, flips: boolean): ReturnType<typeof plainForm> => {
    const { key, isNegated } = plainForm(inner);
    return { key, isNegated: isNegated !== flips };
  };
  if (isBinary(test, ...EQUAL, ...UNEQUAL, SyntaxKind.GreaterThanToken)) {
    const isEquality = EQUAL.includes(test.operatorToken.kind);
    if (
      isNullish(test.right) ||
      isNumber(test.right, 0) ||
      test.right.kind === SyntaxKind.FalseKeyword
    )
      return flipped(test.left, isEquality);
    if (test.operatorToken.kind !== SyntaxKind.GreaterThanToken)
      return { key: `${keyOf(test.left)} == ${keyOf(test.right)}`, isNegated: !isEquality };
  }
  const part = asAccess(test);
  if (part && ['length', 'size', 'closed'].includes(part.name))
    return flipped(part.receiver, part.name === 'closed');
  return { key: keyOf(test), isNegated: false };
}

/** Equal for code that differs only in layout, casts, `?.` and its name for `this`. */
function keyOf(wrapped: ts.Node): string {
  const node = unwrap(wrapped);
  if (ts.isExpression(node) && isSelf(node)) return 'this';
  const parts = [
    node.kind,
    (node as ts.Identifier).text,
    (node as ts.PrefixUnaryExpression).operator,
  ];
  ts.forEachChild(node, (part) => void (ts.isQuestionDotToken(part) || parts.push(keyOf(part))));
  return `(${parts.join()})`;
}

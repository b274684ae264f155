import ts from 'typescript';
import { asAccess, isBinary, nameText, negated, withWrappers } from './nodes';
import { isGlobal } from './scope';

const { SyntaxKind } = ts;

/** The operands that may be the value of an expression, such as both sides of `??`. */
export function alternativesIn(node: ts.Expression): ts.Expression[] | undefined {
  if (ts.isAwaitExpression(node) && isLazyImport(node.expression)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return undefined;
  switch (node.operatorToken.kind) {
    case SyntaxKind.QuestionQuestionToken:
    case SyntaxKind.QuestionQuestionEqualsToken:
    case SyntaxKind.BarBarToken:
    case SyntaxKind.BarBarEqualsToken:
      return [node.left, node.right];
    case SyntaxKind.AmpersandAmpersandToken:
    case SyntaxKind.EqualsToken:
    case SyntaxKind.CommaToken:
      return [node.right];
    default:
      return undefined;
  }
}

export function isOpaque(node: ts.Expression): boolean {
  return (
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node) ||
    ts.isTaggedTemplateExpression(node) ||
    ts.isSpreadElement(node)
  );
}

export function isLazyImport(node: ts.Expression): boolean {
  return ts.isCallExpression(node) && node.expression.kind === SyntaxKind.ImportKeyword;
}

/** The property that an element of `{ a, b: c }` takes. */
export function keyOfElement(element: ts.BindingElement): string | undefined {
  return ts.isObjectBindingPattern(element.parent) && !element.dotDotDotToken
    ? nameText(element.propertyName ?? element.name)
    : undefined;
}

export const CONVERSIONS = ['toString', 'toJSON', 'valueOf'];

/** A member that the language calls by itself, to turn its object into text, a number or a sequence. */
export function isConversion(member: ts.Node): boolean {
  const name =
    ts.isClassElement(member) || ts.isObjectLiteralElement(member) ? member.name : undefined;
  const symbol = name && ts.isComputedPropertyName(name) && asAccess(name.expression);
  return symbol ? isGlobal(symbol.receiver, 'Symbol') : CONVERSIONS.includes(nameText(name) ?? '');
}

/** The expressions that may run as the parameters of a function are bound. */
export function defaultsOf({ parameters }: ts.SignatureDeclaration): ts.Node[] {
  return parameters.flatMap(({ name, initializer }) => [
    ...(initializer ? [initializer] : []),
    ...(ts.isIdentifier(name) ? [] : [name]),
  ]);
}

const COMPARISONS = [
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
  ts.SyntaxKind.InstanceOfKeyword,
];

/** Whether nothing but a yes or no is made of a value. */
export function isOnlyTested(value: ts.Node): boolean {
  const node = withWrappers(value);
  const { parent } = node;
  if (isBinary(parent, ts.SyntaxKind.AmpersandAmpersandToken, ts.SyntaxKind.BarBarToken))
    return (
      (parent.left === node && !isBinary(parent, ts.SyntaxKind.BarBarToken)) || isOnlyTested(parent)
    );
  return (
    isBinary(parent, ...COMPARISONS) ||
    ts.isIfStatement(parent) ||
    ts.isTypeOfExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition === node) ||
    (ts.isPrefixUnaryExpression(parent) && !!negated(parent))
  );
}

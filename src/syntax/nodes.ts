import ts from 'typescript';

export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
export type InlineFunction = ts.ArrowFunction | ts.FunctionExpression;

const { SyntaxKind } = ts;
const WRAPPERS = new Set([
  SyntaxKind.ParenthesizedExpression,
  SyntaxKind.AsExpression,
  SyntaxKind.TypeAssertionExpression,
  SyntaxKind.NonNullExpression,
  SyntaxKind.SatisfiesExpression,
  SyntaxKind.ExpressionWithTypeArguments,
]);

export function isWrapper(
  node: ts.Node,
): node is ts.Expression & { readonly expression: ts.Expression } {
  return WRAPPERS.has(node.kind);
}

/** The expression inside any parentheses, casts and `!`. */
export function unwrap<T extends ts.Node>(node: T): T | ts.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The expression with the parentheses, casts and `!` around it. */
export function withWrappers(node: ts.Node): ts.Node {
  return isWrapper(node.parent) && node.parent.expression === node
    ? withWrappers(node.parent)
    : node;
}

/** Visits `root` and all below it, except below a node for which `visit` returns false. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const step = (node: ts.Node): void => {
    if (visit(node) !== false) ts.forEachChild(node, step);
  };
  step(root);
}

export function findAll<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => void (test(node) && found.push(node)));
  return found;
}

/** Like `findAll`, but it skips nested functions, whose code does not run at that point. */
export function findImmediate<T extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is T,
): T[] {
  const found: T[] = [];
  walk(root, (node) => {
    if (test(node)) found.push(node);
    return !ts.isFunctionLike(node);
  });
  return found;
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return (
    outer.pos <= inner.pos &&
    inner.end <= outer.end &&
    outer.getSourceFile() === inner.getSourceFile()
  );
}

/** The innermost node that holds a position. */
export function nodeAt(root: ts.Node, position: number): ts.Node {
  const child = ts.forEachChild(root, (node) =>
    node.pos <= position && position < node.end ? node : undefined,
  );
  return child ? nodeAt(child, position) : root;
}

export function nameText(name: ts.Node | undefined): string | undefined {
  if (!name) return undefined;
  if (ts.isComputedPropertyName(name)) return stringValue(name.expression);
  return ts.isMemberName(name) || ts.isStringLiteralLike(name) ? name.text : undefined;
}

export function stringValue(node: ts.Expression | undefined): string | undefined {
  const inner = node && unwrap(node);
  return inner && ts.isStringLiteralLike(inner) ? inner.text : undefined;
}

export function isNumber(node: ts.Node | undefined, value: number): boolean {
  return !!node && ts.isNumericLiteral(node) && Number(node.text) === value;
}

/** Code as it is written, for quoting in a message. No verdict may depend on it. */
export function textForMessage(node: ts.Node): string {
  return node.getText();
}

export interface Access {
  readonly node: ts.AccessExpression;
  readonly receiver: ts.Expression;
  readonly name: string;
}

/** Reads `a.b`, `a?.b` and `a['b']`. The receiver comes unwrapped. */
export function asAccess(expression: ts.Node): Access | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) {
    return { node, receiver: unwrap(node.expression), name: node.name.text };
  }
  if (!ts.isElementAccessExpression(node)) return undefined;
  const name = stringValue(node.argumentExpression);
  return name === undefined ? undefined : { node, receiver: unwrap(node.expression), name };
}

/** Reads an access, or the `a.b` of a type. */
export function asSelection(node: ts.Node): { receiver: ts.Node; name: string } | undefined {
  return ts.isQualifiedName(node) ? { receiver: node.left, name: node.right.text } : asAccess(node);
}

export interface MethodCall extends Access {
  readonly call: ts.CallExpression;
}

export function asMethodCall(expression: ts.Node): MethodCall | undefined {
  const call = unwrap(expression);
  if (!ts.isCallExpression(call)) return undefined;
  const access = asAccess(call.expression);
  return access && { ...access, call };
}

/** The call that invokes `callee`. */
export function callOf(callee: ts.Node): ts.CallExpression | undefined {
  const outer = withWrappers(callee);
  return ts.isCallExpression(outer.parent) && outer.parent.expression === outer
    ? outer.parent
    : undefined;
}

/** The call `receiver.name(…)` made on `receiver`. */
export function methodCallOn(receiver: ts.Node): MethodCall | undefined {
  const outer = withWrappers(receiver);
  const access = asAccess(outer.parent);
  const call = access?.node.expression === outer ? callOf(access.node) : undefined;
  return access && call && { ...access, call };
}

/** The call that takes `argument`. */
export function callTaking(argument: ts.Node): ts.CallExpression | undefined {
  const outer = withWrappers(argument);
  return ts.isCallExpression(outer.parent) && outer.parent.expression !== outer
    ? outer.parent
    : undefined;
}

/** The last name of what is called: `b` in `a.b()` and in `b()`. */
export function calleeName(call: ts.CallExpression | ts.NewExpression): string | undefined {
  return asAccess(call.expression)?.name ?? nameText(unwrap(call.expression));
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
    node.operatorToken.kind <= ts.SyntaxKind.LastAssignment
  );
}

/** The brand keeps a false result from narrowing other binary expressions away. */
export function isBinary(
  node: ts.Node,
  ...operators: ts.SyntaxKind[]
): node is ts.BinaryExpression & { readonly _operator?: never } {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

/** The plain `=` that writes to `target`. */
export function assignmentTo(target: ts.Node): ts.BinaryExpression | undefined {
  const outer = withWrappers(target);
  const { parent } = outer;
  return isBinary(parent, ts.SyntaxKind.EqualsToken) && parent.left === outer ? parent : undefined;
}

/** The operand of `!x`. */
export function negated(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  return ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken
    ? unwrap(node.operand)
    : undefined;
}

export function isNullish(expression: ts.Node): boolean {
  const node = unwrap(expression);
  return (
    node.kind === ts.SyntaxKind.NullKeyword ||
    (ts.isIdentifier(node) && node.text === 'undefined') ||
    (ts.isVoidExpression(node) && ts.isLiteralExpression(node.expression))
  );
}

export function isSuper(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.SuperKeyword;
}

export function isInlineFunction(node: ts.Node): node is InlineFunction {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

export function hasBody(node: ts.Node): node is FunctionWithBody {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

export function enclosingFunction(node: ts.Node): FunctionWithBody | undefined {
  return ts.findAncestor(node.parent, hasBody);
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return modifierOf(node, kind) !== undefined;
}

export function modifierOf(
  node: ts.Node,
  kind: ts.ModifierSyntaxKind,
): ts.ModifierLike | undefined {
  return ts.canHaveModifiers(node)
    ? node.modifiers?.find((modifier) => modifier.kind === kind)
    : undefined;
}

export function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) ? ts.getDecorators(node) : undefined) ?? [];
}

/** What a function gives back, if returning it is all that the function does. */
export function soleResult({ body }: FunctionWithBody): ts.Expression | undefined {
  if (!ts.isBlock(body)) return unwrap(body);
  const [only, ...more] = body.statements.filter((statement) => !isAliasOfSelf(statement));
  return only && !more.length && ts.isReturnStatement(only) && only.expression
    ? unwrap(only.expression)
    : undefined;
}

/** What a function returns, with `undefined` for a bare `return`. */
export function resultsOf({ body }: FunctionWithBody): (ts.Expression | undefined)[] {
  return ts.isBlock(body)
    ? findImmediate(body, ts.isReturnStatement).map(({ expression }) => expression)
    : [body];
}

/** The statements of a body or branch. An arrow's expression counts as one. */
export function statementsOf(
  body: ts.Statement | ts.ConciseBody,
): readonly (ts.Statement | ts.Expression)[] {
  return ts.isBlock(body) ? body.statements : [body];
}

/** The expression that a statement evaluates, inside any `return`, `await` and `void`. */
export function expressionOf(statement: ts.Node): ts.Expression | undefined {
  const inner =
    ts.isExpressionStatement(statement) || ts.isReturnStatement(statement)
      ? statement.expression
      : statement;
  if (!inner || !ts.isExpression(inner)) return undefined;
  const node = unwrap(inner);
  return ts.isAwaitExpression(node) || ts.isVoidExpression(node)
    ? expressionOf(node.expression)
    : node;
}

export function propertyOf(
  object: ts.ObjectLiteralExpression | undefined,
  name: string,
): ts.ObjectLiteralElementLike | undefined {
  return object?.properties.find((property) => nameText(property.name) === name);
}

export function propertyValue(
  object: ts.ObjectLiteralExpression | undefined,
  name: string,
): ts.Expression | undefined {
  const property = propertyOf(object, name);
  if (property && ts.isPropertyAssignment(property)) return unwrap(property.initializer);
  return property && ts.isShorthandPropertyAssignment(property) ? property.name : undefined;
}

export function isParameterProperty(node: ts.ParameterDeclaration): boolean {
  return ts.isParameterPropertyDeclaration(node, node.parent);
}

export function isStatic(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword);
}

export function isInstanceField(node: ts.Node): node is ts.PropertyDeclaration {
  return ts.isPropertyDeclaration(node) && !isStatic(node);
}

/** The conditions that `&&` joins, each with its own brackets. */
export function conjunctsOf(condition: ts.Expression): ts.Expression[] {
  return isBinary(condition, ts.SyntaxKind.AmpersandAmpersandToken)
    ? [...conjunctsOf(condition.left), condition.right]
    : [condition];
}

/** Such as `return;` and `const self = this;`. */
export function doesNothing(statement: ts.Node): boolean {
  return (
    isAliasOfSelf(statement) ||
    ts.isEmptyStatement(statement) ||
    (ts.isReturnStatement(statement) && !statement.expression)
  );
}

/** `const self = this`, which only gives the object another name. */
export function isAliasOfSelf(statement: ts.Node): boolean {
  return (
    ts.isVariableStatement(statement) &&
    statement.declarationList.declarations.every(
      ({ name, initializer }) =>
        ts.isIdentifier(name) && initializer && unwrap(initializer).kind === SyntaxKind.ThisKeyword,
    )
  );
}

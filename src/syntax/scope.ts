import ts from 'typescript';
import { cached } from '../workspace/collections';
import { asAccess, findAll, findImmediate, nameText, unwrap, withWrappers } from './nodes';
import { isWritten } from './writes';

// Lexical scoping without TypeScript's binder, which would need a program.

const tables = new WeakMap<ts.Node, Map<string, ts.Node>>();

/** What a name refers to at a place: a variable, parameter, function, class or import. */
export function lookUp(name: string, place: ts.Node): ts.Node | undefined {
  for (let scope: ts.Node | undefined = place; scope; scope = scope.parent) {
    const found = opensScope(scope) ? declaredIn(scope).get(name) : undefined;
    if (found) return found;
  }
  return undefined;
}

export function declarationOf(identifier: ts.Identifier): ts.Node | undefined {
  const found = lookUp(identifier.text, identifier);
  // In `constructor(@Inject(Cart) Cart: Cart)`, neither the type nor the decorator sees the parameter.
  const isHidden =
    found &&
    ts.isParameter(found) &&
    (ts.isTypeReferenceNode(identifier.parent) ||
      ts.findAncestor(identifier, ts.isDecorator)?.parent.parent === found.parent);
  return isHidden ? lookUp(identifier.text, found.parent.parent) : found;
}

export function declaredIn(scope: ts.Node): ReadonlyMap<string, ts.Node> {
  return cached(tables, scope, () => {
    const table = new Map<string, ts.Node>();
    for (const declaration of declarationsOf(scope)) addNames(table, declaration);
    return table;
  });
}

/** The expression behind a chain of variables that are never assigned again. */
export function throughConstants(expression: ts.Expression): ts.Expression {
  const seen = new Set<ts.Node>();
  let node = unwrap(expression);
  while (ts.isIdentifier(node) && !seen.has(node)) {
    seen.add(node);
    const declaration = declarationOf(node);
    if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) break;
    if (!isConstant(declaration)) break;
    node = unwrap(declaration.initializer);
  }
  return node;
}

export function isReferenceTo(expression: ts.Node, declaration: ts.Node | undefined): boolean {
  const node = unwrap(expression);
  return !!declaration && ts.isIdentifier(node) && declarationOf(node) === declaration;
}

/** Whether a variable or a parameter keeps its first value. */
export function isConstant(declaration: ts.NamedDeclaration): boolean {
  return (
    !!(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) ||
    !referencesTo(declaration).some(isWritten)
  );
}

/** The constant that only gives a value another name: `const name = value`, or `const { name } = this`. */
export function constantNaming(
  value: ts.Node,
): ts.VariableDeclaration | ts.BindingElement | undefined {
  const node = ts.isBindingElement(value) ? value : withWrappers(value).parent;
  const isName =
    (ts.isVariableDeclaration(node) || (ts.isBindingElement(node) && !node.initializer)) &&
    ts.isIdentifier(node.name);
  return isName && isConstant(node) ? node : undefined;
}

/** The identifiers in a declaration's own file that refer to it. */
export function referencesTo(declaration: ts.NamedDeclaration): readonly ts.Identifier[] {
  return cached(references, declaration, () => findReferences(declaration));
}

const references = new WeakMap<ts.Node, ts.Identifier[]>();

function findReferences(declaration: ts.NamedDeclaration): ts.Identifier[] {
  const { name } = declaration;
  if (!name || !ts.isIdentifier(name)) return [];
  const scope = ts.findAncestor(
    declaration.parent,
    (node) => opensScope(node) && declaredIn(node).get(name.text) === declaration,
  );
  return findAll(scope ?? declaration.getSourceFile(), ts.isIdentifier).filter(
    (node) =>
      node !== name &&
      node.text === name.text &&
      isReference(node) &&
      declarationOf(node) === declaration,
  );
}

/** Whether an identifier looks a name up in scope, as opposed to declaring or selecting one. */
export function isReference(identifier: ts.Identifier): boolean {
  const { parent } = identifier;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) {
    return (
      !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === identifier
    );
  }
  if (ts.isQualifiedName(parent)) return parent.left === identifier;
  if (ts.isImportSpecifier(parent)) return false;
  if (ts.isBindingElement(parent)) return parent.initializer === identifier;
  return (parent as ts.NamedDeclaration).name !== identifier;
}

function opensScope(node: ts.Node): boolean {
  return (
    ts.isSourceFile(node) ||
    ts.isBlock(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseBlock(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassExpression(node) ||
    ts.isCatchClause(node) ||
    ts.isIterationStatement(node, false)
  );
}

function declarationsOf(scope: ts.Node): readonly ts.Node[] {
  if (ts.isSourceFile(scope) || ts.isBlock(scope) || ts.isModuleBlock(scope))
    return scope.statements;
  if (ts.isCaseBlock(scope)) return scope.clauses.flatMap((clause) => clause.statements);
  if (ts.isClassExpression(scope)) return [scope];
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? [scope.variableDeclaration] : [];
  if (ts.isFunctionLike(scope)) return [...scope.parameters, ...hoistedVariables(scope)];
  return 'initializer' in scope && scope.initializer ? [scope.initializer as ts.Node] : [];
}

function hoistedVariables(scope: ts.SignatureDeclaration): ts.Node[] {
  const body = 'body' in scope ? scope.body : undefined;
  if (!body) return [];
  return findImmediate(body, ts.isVariableDeclarationList).filter(
    (list) => !(list.flags & ts.NodeFlags.BlockScoped),
  );
}

function addNames(table: Map<string, ts.Node>, node: ts.Node): void {
  const addAll = (nodes: readonly (ts.Node | undefined)[]): void =>
    nodes.forEach((child) => child && addNames(table, child));

  if (ts.isVariableStatement(node)) return addAll([node.declarationList]);
  if (ts.isVariableDeclarationList(node)) return addAll(node.declarations);
  if (ts.isImportDeclaration(node))
    return addAll([node.importClause, node.importClause?.namedBindings]);
  if (ts.isNamedImports(node)) return addAll(node.elements);

  const { name } = node as ts.NamedDeclaration;
  if (!name) return;
  if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name))
    return addAll(name.elements);
  if (!ts.isIdentifier(name)) return;
  // Where declarations merge, the class or function is the value.
  const yields =
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isModuleDeclaration(node);
  if (!yields || !table.has(name.text)) table.set(name.text, node);
}

/** Whether an expression is a global such as `Object`, and no declaration of the same name. */
export function isGlobal(expression: ts.Expression, name: string): boolean {
  const node = unwrap(expression);
  return ts.isIdentifier(node) && node.text === name && !declarationOf(node);
}

/** `Object.assign` for that member of that global. */
export function globalMemberName(expression: ts.Node): string | undefined {
  const access = asAccess(expression);
  const holder = access && nameText(access.receiver);
  return access && holder && isGlobal(access.receiver, holder)
    ? `${holder}.${access.name}`
    : undefined;
}

/**
 * Does a member only pass its uses on, so that they can go straight to where it leads? It must hand
 * its arguments over unchanged, to an exported function or to a member of a dependency. A base that
 * calls the targets of an earlier run is made of such members.
 *
 *     showLoader() { this.loader.show(); }   // a call of it becomes `this.loader.show()`
 */
import ts from 'typescript';
import { selfMemberName } from '../../../classes/self-uses';
import { importedBy } from '../../../syntax/imports';
import {
  callOf,
  soleResult,
  findAll,
  type FunctionWithBody,
  hasBody,
  hasModifier,
  statementsOf,
} from '../../../syntax/nodes';
import { declarationOf, isConstant, isReferenceTo } from '../../../syntax/scope';
import { fileOf } from '../../../workspace/text-file';
import { exportedNames, isHiddenInItsFile } from '../write/new-files';
import type { Anatomy } from './anatomy';
import type { Part } from './parts';
import { isSameCode } from './same-code';

export interface Forwarding {
  /** A function's name, or `this.dependency.member`. */
  readonly callee: ts.Identifier | ts.PropertyAccessExpression;
  /** That dependency, or the members that it passes to the function before its own arguments. */
  readonly given: readonly Part[];
}

export function forwardingOf(
  anatomy: Anatomy,
  part: Part,
  dependencies: ReadonlySet<Part>,
): Forwarding | undefined {
  const { member, value } = part;
  if (!member || anatomy.isWrittenOutside(part)) return undefined;
  const { code, kind } = member;
  if (!code) {
    const { type } = member.node;
    const isPlain = value && (!type || anatomy.migration.resolver.hasSameType(type, value));
    return isPlain && isFixedName(anatomy, value) ? { callee: value, given: [] } : undefined;
  }

  const result = resultOf(anatomy, code);
  const call = result && ts.isCallExpression(result) ? result : undefined;
  const callee = call?.expression ?? (kind === 'accessor' ? result : undefined);
  const values = call?.arguments ?? ([] as ts.Expression[]);
  const count = values.length - code.parameters.length;
  if (!callee || count < 0 || ts.isOptionalChain(call ?? callee)) return undefined;
  const [declaration] = anatomy.migration.resolver.declarationsOf(callee);
  const declared = declaration?.kind === 'own' ? declaration.node : undefined;
  const theirs = declared && hasBody(declared) ? declared : undefined;
  if (
    call?.typeArguments ||
    (call && declared && mayBeReplaced(declared, values)) ||
    !passesOn(anatomy, code, theirs, values.slice(count)) ||
    !givesTheSameType(anatomy, code, theirs, call ?? callee)
  )
    return undefined;

  const partAt = (node: ts.Node): Part[] => {
    const named = anatomy.named(selfMemberName(node) ?? '');
    return named ? [named] : [];
  };
  if (ts.isIdentifier(callee)) {
    const given = values.slice(0, count).flatMap(partAt);
    // `list.map(this.parse)` would give the function an index, which the member drops.
    const takesMore = theirs?.parameters.some(
      ({ dotDotDotToken }, index) => index >= values.length || dotDotDotToken,
    );
    const isAlike = count > 0 || takesMore === false || isOnlyCalled(anatomy, part);
    return call && isAlike && isExported(callee) && given.length === count
      ? { callee, given }
      : undefined;
  }
  if (!ts.isPropertyAccessExpression(callee) || count || (call && kind === 'accessor'))
    return undefined;
  const given = partAt(callee.expression).filter(
    (each) => dependencies.has(each) && !each.name.startsWith('#'),
  );
  return given.length ? { callee, given } : undefined;
}

/** A use that goes past the member reads the callee earlier: before its arguments, or into a field. */
function mayBeReplaced(declared: ts.Node, values: readonly ts.Expression[]): boolean {
  return ts.isVariableDeclaration(declared)
    ? !isConstant(declared)
    : ts.isPropertyDeclaration(declared) &&
        values.length > 0 &&
        !hasModifier(declared, ts.SyntaxKind.ReadonlyKeyword);
}

function isOnlyCalled(anatomy: Anatomy, part: Part): boolean {
  const uses = anatomy.usesOf(part);
  return (
    !uses?.accessors.size &&
    [...anatomy.placesOf(part), ...(uses?.followed ?? []).map(({ node }) => node)].every(callOf) &&
    [...(uses?.inBindings.values() ?? [])].flat().every(({ access }) => access === 'call')
  );
}

/** Its callers may rely on a type that only it declares, or that a generic callee infers from it. */
function givesTheSameType(
  { migration }: Anatomy,
  { type, typeParameters }: FunctionWithBody,
  theirs: FunctionWithBody | undefined,
  result: ts.Expression,
): boolean {
  const { resolver } = migration;
  if (typeParameters && typeParameters.length !== theirs?.typeParameters?.length) return false;
  if (!type || isSameCode(migration, type, theirs?.type)) return true;
  return (
    !ts.isTypePredicateNode(type) &&
    !(ts.isCallExpression(result) && resolver.isGeneric(result.expression)) &&
    (resolver.hasSameType(type, result) ||
      (resolver.isPrimitive(type) && (resolver.isUntyped(result) || resolver.isPrimitive(result))))
  );
}

/** Its one expression, if a caller gets the same from that as from the function. */
function resultOf({ migration }: Anatomy, code: FunctionWithBody): ts.Expression | undefined {
  const [statement, ...more] = statementsOf(code.body);
  if (!statement || more.length || code.asteriskToken) return undefined;
  if (hasModifier(code, ts.SyntaxKind.AsyncKeyword)) return undefined;
  if (!ts.isExpressionStatement(statement)) return soleResult(code);
  return migration.resolver.isVoid(statement.expression) ? statement.expression : undefined;
}

/** A signature that is laxer than the callee's, has a default of its own or types a callback does more than pass on. */
function passesOn(
  { migration }: Anatomy,
  { parameters }: FunctionWithBody,
  theirs: FunctionWithBody | undefined,
  values: readonly ts.Expression[],
): boolean {
  const { resolver } = migration;
  const isPassed = (parameter: ts.ParameterDeclaration, value?: ts.Expression): boolean =>
    !!value &&
    (ts.isSpreadElement(value)
      ? !!parameter.dotDotDotToken && isReferenceTo(value.expression, parameter)
      : !parameter.dotDotDotToken && isReferenceTo(value, parameter));
  const isLax = (node: ts.ParameterDeclaration): boolean =>
    !!(node.initializer ?? node.questionToken) ||
    resolver.isUntyped(node.name) ||
    resolver.isCallable(node.name);
  return parameters.every(
    (parameter, index) =>
      isPassed(parameter, values[index]) &&
      (!isLax(parameter) ||
        isSameCode(migration, parameter, theirs?.parameters.at(index - parameters.length))),
  );
}

function isExported(name: ts.Identifier): boolean {
  const declaration = declarationOf(name);
  return (
    !!declaration &&
    !isHiddenInItsFile(name) &&
    (!!importedBy(declaration) || exportedNames(fileOf(name)).has(declaration))
  );
}

/** A constant or a function of the workspace, which has no use for the `this` of a call. */
function isFixedName({ migration }: Anatomy, value: ts.Expression): value is ts.Identifier {
  const found = ts.isIdentifier(value) && isExported(value) && migration.graph.declarationOf(value);
  const declared = found && found.kind === 'own' && found.node;
  const isThis = (node: ts.Node): node is ts.Node => node.kind === ts.SyntaxKind.ThisKeyword;
  return (
    !!declared &&
    (ts.isFunctionDeclaration(declared) ||
      (ts.isVariableDeclaration(declared) && isConstant(declared))) &&
    !fileOf(declared).ast.isDeclarationFile &&
    !findAll(declared, isThis).length
  );
}

import ts from 'typescript';
import { TRANSPARENT_TYPES } from '../../known/library-types';
import { BUILT_IN } from '../../known/packages';
import { nameText, propertyOf } from '../../syntax/nodes';
import type { ClassGraph } from '../class-graph';
import { classInfo } from '../class-info';
import type { InheritanceChain } from '../inheritance-chain';
import { libraryName } from '../names';
import type { Declaration } from '../resolver';
import {
  builtIn,
  libraryType,
  NO_BINDINGS,
  type Type,
  type TypeBindings,
  type Types,
  unionOf,
} from './types';

const { SyntaxKind } = ts;
const MAX_DEPTH = 30;

const KEYWORD_TYPES = new Map<ts.SyntaxKind, Types>([
  [SyntaxKind.StringKeyword, builtIn('String')],
  [SyntaxKind.NumberKeyword, builtIn('Number')],
  [SyntaxKind.BooleanKeyword, builtIn('Boolean')],
  [SyntaxKind.UndefinedKeyword, []],
  [SyntaxKind.VoidKeyword, []],
  [SyntaxKind.NeverKeyword, []],
]);

/** A member's declaration, with what the type parameters around it stand for. */
export interface BoundMember {
  readonly declaration: Declaration;
  readonly bindings: TypeBindings;
  readonly holder: Type;
}

/** Reads written types, and finds the members of a type. */
export class Annotations {
  private depth = 0;

  constructor(private readonly graph: ClassGraph) {}

  typesOf(node: ts.TypeNode, bindings: TypeBindings): Types {
    if (this.depth >= MAX_DEPTH) return undefined;
    this.depth++;
    const types = this.read(node, bindings);
    this.depth--;
    return types;
  }

  /** The type that a name stands for, with the type arguments that follow the name. */
  instanceNamed(
    name: ts.Node,
    typeArguments: readonly ts.TypeNode[] | undefined,
    bindings: TypeBindings,
  ): Types {
    const given = (typeArguments ?? []).map((argument) => () => this.typesOf(argument, bindings));
    const parameter = ts.isIdentifier(name) ? typeParameterNamed(name) : undefined;
    if (parameter)
      return (
        bindings.get(parameter)?.() ??
        (parameter.constraint && this.typesOf(parameter.constraint, bindings))
      );
    const declaration = this.graph.declarationOf(name);
    if (!declaration) {
      const word = nameText(name) ?? '';
      if (TRANSPARENT_TYPES.has(word)) return given[0]?.();
      return word === 'Record' || word.startsWith('Readonly')
        ? builtIn(word.replace('Readonly', ''), given.at(-1))
        : undefined;
    }
    if (declaration.kind === 'library')
      return libraryType(declaration.library, declaration.name, given.at(-1));

    const { node } = declaration;
    const bound = bind(node, given);
    if (ts.isClassLike(node))
      return [{ kind: 'instance', link: this.graph.chainOf(classInfo(node)), bindings: bound }];
    if (ts.isInterfaceDeclaration(node)) return [{ kind: 'shape', node, bindings: bound }];
    if (ts.isTypeAliasDeclaration(node)) return this.typesOf(node.type, bound);
    return ts.isEnumDeclaration(node) ? builtIn('Number') : undefined;
  }

  memberOf(holder: Type, name: string, seen = new Set<ts.Node>()): BoundMember | undefined {
    const own = (node: ts.Node | undefined, bindings = NO_BINDINGS): BoundMember | undefined =>
      node && { declaration: { kind: 'own', node }, bindings, holder };
    const foreign = (declaration: Declaration): BoundMember => ({
      declaration,
      bindings: NO_BINDINGS,
      holder,
    });
    const isNamed = (member: ts.NamedDeclaration): boolean => nameText(member.name) === name;
    switch (holder.kind) {
      case 'library':
        return foreign(libraryName(holder.library, holder.name, name));
      case 'function':
        return foreign(libraryName(BUILT_IN, 'Function', name));
      case 'static':
        return ts.isEnumDeclaration(holder.node)
          ? own(holder.node.members.find(isNamed))
          : own(classInfo(holder.node).statics.get(name)?.nodes[0]);
      case 'instance':
        return this.classMember(holder, name);
      case 'shape': {
        const { node, bindings } = holder;
        if (ts.isObjectLiteralExpression(node)) return own(propertyOf(node, name));
        const declared = own(node.members.find(isNamed), bindings);
        if (declared || !ts.isInterfaceDeclaration(node) || seen.has(node)) return declared;
        seen.add(node);
        return (node.heritageClauses ?? [])
          .flatMap(({ types }) => types.flatMap((base) => this.typesOf(base, bindings) ?? []))
          .flatMap((base) => this.memberOf(base, name, seen) ?? [])[0];
      }
    }
  }

  /** The type of a class's base. A package's class is known by name only. */
  baseOf({ link, bindings }: Type & { kind: 'instance' }): Type | undefined {
    const base = link.info.extendsClause?.types[0];
    if (!base) return undefined;
    const [named] = this.typesOf(base, bindings) ?? [];
    return (
      named ??
      (link.parent?.info.isOwn ? { kind: 'instance', link: link.parent, bindings } : undefined)
    );
  }

  private classMember(holder: Type & { kind: 'instance' }, name: string): BoundMember | undefined {
    const seen = new Set<InheritanceChain>();
    let type: Type | undefined = holder;
    for (; type?.kind === 'instance' && !seen.has(type.link); type = this.baseOf(type)) {
      seen.add(type.link);
      const member = type.link.info.members.get(name);
      if (member)
        return { declaration: { kind: 'own', node: member.node }, bindings: type.bindings, holder };
    }
    return type?.kind === 'library' ? this.memberOf(type, name) : undefined;
  }

  private read(node: ts.TypeNode, bindings: TypeBindings): Types {
    const inner = (part: ts.TypeNode): Types => this.typesOf(part, bindings);
    if (ts.isTypeReferenceNode(node))
      return this.instanceNamed(node.typeName, node.typeArguments, bindings);
    if (ts.isExpressionWithTypeArguments(node))
      return this.instanceNamed(node.expression, node.typeArguments, bindings);
    if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node))
      return unionOf(node.types, inner);
    if (ts.isArrayTypeNode(node)) return builtIn('Array', () => inner(node.elementType));
    if (ts.isTupleTypeNode(node)) return builtIn('Array', () => unionOf(node.elements, inner));
    if (ts.isParenthesizedTypeNode(node)) return inner(node.type);
    if (ts.isTypeOperatorNode(node))
      return node.operator === SyntaxKind.ReadonlyKeyword ? inner(node.type) : undefined;
    if (ts.isTypeLiteralNode(node)) return [{ kind: 'shape', node, bindings }];
    if (ts.isFunctionTypeNode(node)) return [{ kind: 'function', node, bindings }];
    if (ts.isLiteralTypeNode(node)) return literalTypes(node.literal);
    return KEYWORD_TYPES.get(node.kind);
  }
}

export function literalTypes(node: ts.Node): Types {
  if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) return builtIn('String');
  if (ts.isNumericLiteral(node)) return builtIn('Number');
  if (ts.isRegularExpressionLiteral(node)) return builtIn('RegExp');
  if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    return builtIn('Boolean');
  return node.kind === SyntaxKind.NullKeyword ? [] : undefined;
}

/** Gives the type parameters of a declaration their arguments. */
function bind(declaration: ts.Node, given: readonly (() => Types)[]): TypeBindings {
  const bindings = new Map<ts.Node, () => Types>();
  typeParametersOf(declaration).forEach((parameter, index) => {
    const argument = given[index];
    if (argument) bindings.set(parameter, argument);
  });
  return bindings;
}

function typeParametersOf(node: ts.Node): readonly ts.TypeParameterDeclaration[] {
  return (node as ts.SignatureDeclaration | ts.ClassLikeDeclaration).typeParameters ?? [];
}

function typeParameterNamed(name: ts.Identifier): ts.TypeParameterDeclaration | undefined {
  for (let scope: ts.Node | undefined = name.parent; scope; scope = scope.parent) {
    const found = typeParametersOf(scope).find((parameter) => parameter.name.text === name.text);
    if (found) return found;
  }
  return undefined;
}

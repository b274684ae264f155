import ts from 'typescript';
import { ELEMENT_CALLBACK_METHODS, ELEMENT_MEMBERS } from '../../known/container-methods';
import { GLOBAL_TYPES } from '../../known/library-types';
import { BUILT_IN } from '../../known/packages';
import { alternativesIn, keyOfElement } from '../../syntax/expressions';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callTaking,
  isInlineFunction,
  isNullish,
  isStatic,
  isSuper,
  isWrapper,
  nameText,
  unwrap,
} from '../../syntax/nodes';
import { parameterToken } from '../angular';
import type { ClassGraph } from '../class-graph';
import { classInfo } from '../class-info';
import { thisContainerOf, usesOf } from '../self-uses';
import { type Annotations, type BoundMember, literalTypes } from './annotations';
import { CallTypes } from './calls';
import {
  builtIn,
  elementOf,
  libraryType,
  NO_BINDINGS,
  type TypeBindings,
  type Types,
  unionOf,
} from './types';

const { SyntaxKind } = ts;
const MAX_DEPTH = 60;

/** Works out the types of expressions from annotations, initialisers and returns. */
export class Inference {
  private readonly known = new Map<ts.Node, Types>();
  private readonly calls: CallTypes;
  private depth = 0;

  constructor(
    private readonly graph: ClassGraph,

    private readonly annotations: Annotations,
  ) {
    this.calls = new CallTypes(this, graph, annotations);
  }

  /** The types of an expression or a declaration. */
  typesOf(node: ts.Node): Types {
    if (this.known.has(node) || this.depth >= MAX_DEPTH) return this.known.get(node);
    // A circular definition finds this entry, and stops.
    this.known.set(node, undefined);
    this.depth++;
    const types = ts.isExpression(node)
      ? this.ofExpression(node)
      : this.ofDeclaration(node, NO_BINDINGS);
    this.depth--;
    this.known.set(node, types);
    return types;
  }

  /** A type that lacks the member is passed over, as the code must have narrowed it away. */
  membersOf(receiver: ts.Node, name: string): BoundMember[] {
    return (this.typesOf(receiver) ?? []).flatMap(
      (type) => this.annotations.memberOf(type, name) ?? [],
    );
  }

  private ofExpression(node: ts.Expression): Types {
    if (ts.isAssertionExpression(node))
      return this.annotations.typesOf(node.type, NO_BINDINGS) ?? this.typesOf(node.expression);
    if (isWrapper(node)) return this.typesOf(node.expression);
    if (isNullish(node)) return [];
    if (node.kind === SyntaxKind.ThisKeyword || isSuper(node)) return this.ofSelf(node);
    if (
      ts.isIdentifier(node) ||
      ts.isPropertyAccessExpression(node) ||
      ts.isElementAccessExpression(node)
    )
      return this.ofReference(node);
    if (ts.isCallExpression(node)) return this.calls.ofCall(node);
    if (ts.isNewExpression(node))
      return this.annotations.instanceNamed(
        unwrap(node.expression),
        node.typeArguments,
        NO_BINDINGS,
      );
    if (isInlineFunction(node)) return [{ kind: 'function', node, bindings: NO_BINDINGS }];
    if (ts.isObjectLiteralExpression(node)) return [{ kind: 'shape', node, bindings: NO_BINDINGS }];
    if (ts.isArrayLiteralExpression(node))
      return builtIn('Array', () => (node.elements.length ? this.ofAny(node.elements) : undefined));
    if (ts.isSpreadElement(node) || ts.isAwaitExpression(node))
      return elementOf(this.typesOf(node.expression));
    const parts = alternativesIn(node);
    return parts ? this.ofAny(parts) : literalTypes(node);
  }

  ofAny(nodes: readonly ts.Node[]): Types {
    return unionOf(nodes, (node) => this.typesOf(node));
  }

  private ofSelf(node: ts.Node): Types {
    const host = thisContainerOf(node);
    if (!host || !ts.isClassLike(host.parent)) return undefined;
    if (isStatic(host)) return [{ kind: 'static', node: host.parent }];
    const self = {
      kind: 'instance',
      link: this.graph.chainOf(classInfo(host.parent)),
      bindings: NO_BINDINGS,
    } as const;
    const type = isSuper(node) ? this.annotations.baseOf(self) : self;
    return type && [type];
  }

  private ofReference(node: ts.Identifier | ts.AccessExpression): Types {
    const named = this.graph.declarationOf(node);
    if (named?.kind === 'own') return this.typesOf(named.node);
    if (named) return libraryType(named.library, GLOBAL_TYPES.get(named.name) ?? named.name);
    if (ts.isIdentifier(node)) return undefined;
    const name = asAccess(node)?.name;
    return name === undefined
      ? elementOf(this.typesOf(node.expression))
      : this.ofMember(node.expression, name);
  }

  private ofMember(receiver: ts.Node, name: string): Types {
    const members = this.membersOf(receiver, name);
    return unionOf(members.length ? members : undefined, ({ declaration, bindings, holder }) => {
      if (declaration.kind === 'own')
        return bindings.size
          ? this.ofDeclaration(declaration.node, bindings)
          : this.typesOf(declaration.node);
      if (declaration.library === BUILT_IN && GLOBAL_TYPES.has(name))
        return builtIn(GLOBAL_TYPES.get(name) ?? name);
      const isElement = ELEMENT_MEMBERS.has(name) || declaration.holder === 'Record';
      return (isElement ? elementOf([holder]) : undefined) ?? libraryType(declaration.library);
    });
  }

  private ofDeclaration(node: ts.Node, bindings: TypeBindings): Types {
    if (ts.isClassLike(node) || ts.isEnumDeclaration(node)) return [{ kind: 'static', node }];
    if (ts.isGetAccessor(node)) return this.calls.resultOf(node, bindings);
    if (ts.isSetAccessor(node))
      return node.parameters[0] && this.ofDeclaration(node.parameters[0], bindings);
    if (ts.isFunctionLike(node)) return [{ kind: 'function', node, bindings }];
    if (ts.isShorthandPropertyAssignment(node)) return this.typesOf(node.name);
    if (ts.isPropertyAssignment(node)) return this.typesOf(node.initializer);
    if (ts.isBindingElement(node)) {
      const [whole, name] = [node.parent.parent, keyOfElement(node)];
      if (name !== undefined) return this.ofMember(whole, name);
      return node.dotDotDotToken ? undefined : elementOf(this.typesOf(whole));
    }
    if (
      !ts.isVariableDeclaration(node) &&
      !ts.isParameter(node) &&
      !ts.isPropertyDeclaration(node) &&
      !ts.isPropertySignature(node)
    )
      return undefined;
    const written = node.type && this.annotations.typesOf(node.type, bindings);
    return written ?? (ts.isPropertySignature(node) ? undefined : this.ofUnannotated(node));
  }

  private ofUnannotated(
    node: ts.VariableDeclaration | ts.ParameterDeclaration | ts.PropertyDeclaration,
  ): Types {
    if (node.initializer && !isNullish(node.initializer)) return this.typesOf(node.initializer);
    if (ts.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      return ts.isForOfStatement(loop) ? elementOf(this.typesOf(loop.expression)) : undefined;
    }
    if (ts.isPropertyDeclaration(node)) {
      const values = usesOf(classInfo(node.parent), nameText(node.name) ?? '').flatMap(
        (use) => assignmentTo(use.node)?.right ?? [],
      );
      return values.length ? this.ofAny(values) : undefined;
    }
    if (ts.isConstructorDeclaration(node.parent))
      return this.calls.ofToken(parameterToken(this.graph, node));
    const call = node.parent.parameters[0] === node ? callTaking(node.parent) : undefined;
    const method = call && asMethodCall(call);
    return method && ELEMENT_CALLBACK_METHODS.has(method.name)
      ? elementOf(this.typesOf(method.receiver))
      : undefined;
  }
}

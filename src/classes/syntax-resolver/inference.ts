import ts from 'typescript';
import {
  CLASS_TAKERS,
  ELEMENT_CALLBACK_METHODS,
  ELEMENT_MEMBERS,
  GLOBAL_TYPES,
  SAME_ELEMENT_METHODS,
  SIGNALS,
} from '../../known/containers';
import { ANGULAR_CORE, BUILT_IN } from '../../known/packages';
import type { LibraryName } from '../../known/rows';
import { parameterToken } from '../angular';
import type { ClassGraph } from '../class-graph';
import { classInfo } from '../class-info';
import { thisHostOf, usesOf } from '../self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callTaking,
  hasBody,
  hasModifier,
  isAssignment,
  isBinary,
  isInlineFunction,
  isNullish,
  isSuper,
  nameText,
  resultsOf,
  soleResult,
  unwrap,
} from '../syntax';
import { type Annotations, bind, type BoundMember, literalTypes } from './annotations';
import type { Names } from './names';
import {
  builtIn,
  elementOf,
  NO_BINDINGS,
  type Type,
  type TypeBindings,
  type Types,
  unionOf,
} from './types';

const { SyntaxKind } = ts;
const MAX_DEPTH = 60;

/** Works out the types of expressions from annotations, initialisers and returns. */
export class Inference {
  private readonly known = new Map<ts.Node, Types>();
  private depth = 0;

  constructor(
    private readonly graph: ClassGraph,
    private readonly names: Names,
    private readonly annotations: Annotations,
  ) {}

  /** Of an expression or a declaration. */
  typesOf(node: ts.Node): Types {
    if (this.known.has(node) || this.depth >= MAX_DEPTH) return this.known.get(node);
    // A definition that leads back to itself finds this.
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
    if (
      ts.isParenthesizedExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isSatisfiesExpression(node)
    )
      return this.typesOf(node.expression);
    if (isNullish(node)) return [];
    if (node.kind === SyntaxKind.ThisKeyword || isSuper(node)) return this.ofSelf(node);
    if (
      ts.isIdentifier(node) ||
      ts.isPropertyAccessExpression(node) ||
      ts.isElementAccessExpression(node)
    )
      return this.ofReference(node);
    if (ts.isCallExpression(node)) return this.ofCall(node);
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
    if (ts.isConditionalExpression(node)) return this.ofAny([node.whenTrue, node.whenFalse]);
    if (isBinary(node, SyntaxKind.QuestionQuestionToken, SyntaxKind.BarBarToken))
      return this.ofAny([node.left, node.right]);
    if (
      isAssignment(node) ||
      isBinary(node, SyntaxKind.AmpersandAmpersandToken, SyntaxKind.CommaToken)
    )
      return this.typesOf(node.right);
    return literalTypes(node);
  }

  private ofAny(nodes: readonly ts.Node[]): Types {
    return unionOf(nodes, (node) => this.typesOf(node));
  }

  private ofSelf(node: ts.Node): Types {
    const host = thisHostOf(node);
    if (!host || !ts.isClassLike(host.parent)) return undefined;
    if (hasModifier(host, SyntaxKind.StaticKeyword)) return [{ kind: 'static', node: host.parent }];
    const self = {
      kind: 'instance',
      link: this.graph.lineageOf(classInfo(host.parent)),
      bindings: NO_BINDINGS,
    } as const;
    const type = isSuper(node) ? this.annotations.baseOf(self) : self;
    return type && [type];
  }

  private ofReference(node: ts.Identifier | ts.AccessExpression): Types {
    const named = this.names.declarationOf(node);
    if (named?.kind === 'own') return this.typesOf(named.node);
    if (named)
      return [
        {
          kind: 'library',
          library: named.library,
          name: GLOBAL_TYPES.get(named.name) ?? named.name,
        },
      ];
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
      return (isElement ? elementOf([holder]) : undefined) ?? madeBy(declaration.library);
    });
  }

  private ofDeclaration(node: ts.Node, bindings: TypeBindings): Types {
    if (ts.isClassLike(node) || ts.isEnumDeclaration(node)) return [{ kind: 'static', node }];
    if (ts.isGetAccessor(node)) return this.resultOf(node, bindings);
    if (ts.isSetAccessor(node))
      return node.parameters[0] && this.ofDeclaration(node.parameters[0], bindings);
    if (ts.isFunctionLike(node)) return [{ kind: 'function', node, bindings }];
    if (ts.isShorthandPropertyAssignment(node)) return this.typesOf(node.name);
    if (ts.isPropertyAssignment(node)) return this.typesOf(node.initializer);
    if (ts.isBindingElement(node)) {
      const name = nameText(node.propertyName ?? node.name);
      if (node.dotDotDotToken || name === undefined) return undefined;
      const whole = node.parent.parent;
      return ts.isArrayBindingPattern(node.parent)
        ? elementOf(this.typesOf(whole))
        : this.ofMember(whole, name);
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
      return this.ofToken(parameterToken(this.graph, node));
    const call = node.parent.parameters[0] === node ? callTaking(node.parent) : undefined;
    const method = call && asMethodCall(call);
    return method && ELEMENT_CALLBACK_METHODS.has(method.name)
      ? elementOf(this.typesOf(method.receiver))
      : undefined;
  }

  private ofCall(call: ts.CallExpression): Types {
    const callee = unwrap(call.expression);
    const access = asAccess(callee);
    const [member] = access ? this.membersOf(access.receiver, access.name) : [];
    const declaration = this.names.declarationOf(callee) ?? member?.declaration;
    if (declaration?.kind === 'library')
      return this.ofLibraryCall(call, declaration, member?.holder);
    return unionOf(this.typesOf(callee), (type) => {
      if (type.kind === 'function')
        return this.resultOf(type.node, this.bindingsOfCall(call, type.node, type.bindings));
      return type.kind === 'library' && SIGNALS.has(type.name ?? '') ? type.element?.() : undefined;
    });
  }

  private ofLibraryCall(
    call: ts.CallExpression,
    callee: LibraryName,
    holder: Type | undefined,
  ): Types {
    const { library } = callee;
    const name = callee.name === 'required' ? (callee.holder ?? '') : callee.name;
    const [first] = call.arguments;
    const [typeArgument] = call.typeArguments ?? [];
    const written = (): Types =>
      typeArgument && this.annotations.typesOf(typeArgument, NO_BINDINGS);
    const isInjection = callee.holder
      ? name === 'get' && callee.holder.endsWith('Injector')
      : name === 'inject';
    if (library === ANGULAR_CORE && isInjection) return written() ?? this.ofToken(first);
    if (holder?.kind === 'function') return name === 'bind' ? [holder] : undefined;
    if (holder?.kind === 'library' && holder.element) {
      if (SAME_ELEMENT_METHODS.has(name)) return [holder];
      if (ELEMENT_MEMBERS.has(name)) return holder.element();
    }
    const isSignal = library === ANGULAR_CORE && SIGNALS.has(name);
    if (!isSignal && !CLASS_TAKERS.has(name)) return madeBy(library);
    const held = (): Types =>
      written() ??
      (CLASS_TAKERS.has(name)
        ? this.ofToken(first)
        : name === 'signal' && first
          ? this.typesOf(first)
          : undefined);
    const element = name.endsWith('Children') ? (): Types => builtIn('Array', held) : held;
    return [{ kind: 'library', library, name: isSignal ? 'Signal' : undefined, element }];
  }

  /** What an injector gives for a token. */
  private ofToken(token: ts.Node | undefined): Types {
    if (!token) return undefined;
    const node = ts.isExpression(token) ? unwrap(token) : token;
    if (ts.isCallExpression(node)) {
      const [reference] = calleeName(node) === 'forwardRef' ? node.arguments : [];
      return reference && hasBody(reference) ? this.ofToken(soleResult(reference)) : undefined;
    }
    const named = this.names.declarationOf(node);
    if (named?.kind === 'own' && ts.isVariableDeclaration(named.node))
      return elementOf(this.typesOf(named.node));
    const global = named?.kind === 'library' && GLOBAL_TYPES.get(named.name);
    if (global) return builtIn(global);
    return this.annotations.instanceNamed(
      node,
      ts.isExpressionWithTypeArguments(token) ? token.typeArguments : undefined,
      NO_BINDINGS,
    );
  }

  /** A type parameter is inferred only from an argument of just that type, or of `Type<T>`. */
  private bindingsOfCall(
    call: ts.CallExpression,
    callee: ts.SignatureDeclaration,
    outer: TypeBindings,
  ): TypeBindings {
    if (!callee.typeParameters) return outer;
    const given = callee.typeParameters.map(({ name }, position) => (): Types => {
      const written = call.typeArguments?.[position];
      if (written) return this.annotations.typesOf(written, NO_BINDINGS);
      const argumentOf = (...types: string[]): ts.Expression | undefined =>
        call.arguments[
          callee.parameters.findIndex(({ type }) => types.includes(type?.getText() ?? ''))
        ];
      const value = argumentOf(name.text);
      return value
        ? this.typesOf(value)
        : this.ofToken(argumentOf(`Type<${name.text}>`, `ProviderToken<${name.text}>`));
    });
    return bind(callee, given, outer);
  }

  private resultOf(code: ts.SignatureDeclaration, bindings: TypeBindings): Types {
    const written = code.type && this.annotations.typesOf(code.type, bindings);
    if (written || !hasBody(code)) return written;
    const returned = (): Types => this.ofAny(resultsOf(code).flatMap((result) => result ?? []));
    return hasModifier(code, SyntaxKind.AsyncKeyword) ? builtIn('Promise', returned) : returned();
  }
}

function madeBy(library: string): Types {
  return [{ kind: 'library', library, name: undefined }];
}

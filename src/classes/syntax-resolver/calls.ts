import ts from 'typescript';
import { ELEMENT_MEMBERS, SAME_ELEMENT_METHODS } from '../../known/container-methods';
import { CLASS_TAKERS, GLOBAL_TYPES, SIGNALS } from '../../known/library-types';
import { ANGULAR_CORE } from '../../known/packages';
import type { LibraryName } from '../../known/rows';
import {
  asAccess,
  calleeName,
  hasBody,
  hasModifier,
  resultsOf,
  soleResult,
  unwrap,
} from '../../syntax/nodes';
import type { ClassGraph } from '../class-graph';
import type { Annotations } from './annotations';
import type { Inference } from './inference';
import {
  builtIn,
  elementOf,
  libraryType,
  NO_BINDINGS,
  type Type,
  type TypeBindings,
  type Types,
  unionOf,
} from './types';

const { SyntaxKind } = ts;

/** The types of what calls and injectors give. */
export class CallTypes {
  constructor(
    private readonly inference: Inference,
    private readonly graph: ClassGraph,
    private readonly annotations: Annotations,
  ) {}

  ofCall(call: ts.CallExpression): Types {
    const callee = unwrap(call.expression);
    const access = asAccess(callee);
    const [member] = access ? this.inference.membersOf(access.receiver, access.name) : [];
    const declaration = this.graph.declarationOf(callee) ?? member?.declaration;
    if (declaration?.kind === 'library')
      return this.ofLibraryCall(call, declaration, member?.holder);
    return unionOf(this.inference.typesOf(callee), (type) => {
      if (type.kind === 'function') return this.resultOf(type.node, type.bindings);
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
    if (!isSignal && !CLASS_TAKERS.has(name)) return libraryType(library);
    const held = (): Types =>
      written() ??
      (CLASS_TAKERS.has(name)
        ? this.ofToken(first)
        : name === 'signal' && first
          ? this.inference.typesOf(first)
          : undefined);
    const element = name.endsWith('Children') ? (): Types => builtIn('Array', held) : held;
    return libraryType(library, isSignal ? 'Signal' : undefined, element);
  }

  /** What an injector gives for a token. */
  ofToken(token: ts.Node | undefined): Types {
    if (!token) return undefined;
    const node = unwrap(token);
    if (ts.isCallExpression(node)) {
      const [reference] = calleeName(node) === 'forwardRef' ? node.arguments : [];
      return reference && hasBody(reference) ? this.ofToken(soleResult(reference)) : undefined;
    }
    const named = this.graph.declarationOf(node);
    if (named?.kind === 'own' && ts.isVariableDeclaration(named.node))
      return elementOf(this.inference.typesOf(named.node));
    const global = named?.kind === 'library' && GLOBAL_TYPES.get(named.name);
    if (global) return builtIn(global);
    return this.annotations.instanceNamed(
      node,
      ts.isExpressionWithTypeArguments(token) ? token.typeArguments : undefined,
      NO_BINDINGS,
    );
  }

  resultOf(code: ts.SignatureDeclaration, bindings: TypeBindings): Types {
    const written = code.type && this.annotations.typesOf(code.type, bindings);
    if (written || !hasBody(code)) return written;
    const returned = (): Types =>
      this.inference.ofAny(resultsOf(code).flatMap((result) => result ?? []));
    return hasModifier(code, SyntaxKind.AsyncKeyword) ? builtIn('Promise', returned) : returned();
  }
}

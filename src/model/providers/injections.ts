import ts from 'typescript';
import { decoratorCallee, injectedToken, memberToken, parameterToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { selfMemberOf } from '../../classes/self-uses';
import { ANGULAR_CORE } from '../../known/packages';
import { asMethodCall, decoratorsOf, type MethodCall } from '../../syntax/nodes';
import { declarationOf } from '../../syntax/scope';
import { mayHaveKey } from './static-values';

// Reads how code asks an injector for a token.

/** The token of `inject(Token)` or of `injector.get(Token)`. */
export function tokenAskedFor(graph: ClassGraph, node: ts.Expression): ts.Expression | undefined {
  return injectedToken(graph, node) ?? injectorLookup(graph, node)?.call.arguments[0];
}

/** A call of `get` on the injector of the class around it. */
export function injectorLookup(graph: ClassGraph, node: ts.Node): MethodCall | undefined {
  const call = asMethodCall(node);
  if (call?.name !== 'get' || !enclosingClass(node)) return undefined;
  const declaration = ts.isIdentifier(call.receiver) ? declarationOf(call.receiver) : undefined;
  const member = selfMemberOf(graph, call.receiver);
  const token =
    declaration && ts.isParameter(declaration)
      ? parameterToken(graph, declaration)
      : member && memberToken(graph, member);
  return token && graph.packageExport(token, ANGULAR_CORE, ['Injector']) ? call : undefined;
}

/** Whether an injection may skip the injector of the object that asks, as `skipSelf` does. */
export function maySkipSelf(codebase: Codebase, injection: ts.Node): boolean {
  const options = ts.isCallExpression(injection) ? injection.arguments.slice(1) : [];
  return (
    options.some((node) => mayHaveKey(codebase, node, 'skipSelf')) ||
    decoratorsOf(injection).some((node) =>
      codebase.graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['SkipSelf']),
    )
  );
}

import ts from 'typescript';
import { angularDecorator, hasInjectionOptions, isView } from '../../classes/angular';
import { enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { ANGULAR_CORE } from '../../known/packages';
import { propertyValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { valuesOf } from '../flow/values';
import { isApplicationWide } from '../providers/provider-index';

/** Whether an injector is destroyed with the object whose code uses it. */
export function isOwnInjector(codebase: Codebase, injector: ts.Expression): boolean {
  const { graph } = codebase;
  const user = enclosingClass(injector);
  return valuesOf(codebase, injector).every((value) => {
    const { node, frame } = value;
    const owner = enclosingClass(node);
    if (value.kind !== 'injected' || !owner || frame.receiver) return false;
    const tokens = isApplicationWide(codebase, owner)
      ? ['Injector', 'EnvironmentInjector']
      : ['Injector'];
    return (
      !hasInjectionOptions(node) &&
      !!graph.packageExport(value.token as ts.Expression, ANGULAR_CORE, tokens) &&
      (user ? graph.hierarchyOf(user).includes(owner) : isView(angularDecorator(graph, owner)))
    );
  });
}

/**
 * What ends an effect, a render callback or `toSignal`: the injector of its own object, the injection
 * context that it is created in, or something else.
 */
export function endedBy(
  codebase: Codebase,
  { arguments: given }: ts.CallExpression | ts.NewExpression,
): 'own-injector' | 'context' | 'other' {
  const options = given?.[1] && throughConstants(given[1]);
  if (!options) return 'context';
  if (!ts.isObjectLiteralExpression(options) || options.properties.some(ts.isSpreadAssignment))
    return 'other';
  const isManual = propertyValue(options, 'manualCleanup');
  if (isManual && isManual.kind !== ts.SyntaxKind.FalseKeyword) return 'other';
  const injector = propertyValue(options, 'injector');
  if (!injector) return 'context';
  return isOwnInjector(codebase, injector) ? 'own-injector' : 'other';
}

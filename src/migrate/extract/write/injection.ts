import ts from 'typescript';
import { parameterToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { FileEditor } from '../../../edit/file-editor';
import { insertion } from '../../../edit/text-edit';
import { importBehind } from '../../../syntax/imports';
import { decoratorsOf, type MethodCall } from '../../../syntax/nodes';
import { isAtLeast, supportedAngular } from '../../../workspace/angular-version';
import { fileOf } from '../../../workspace/text-file';
import { attributeOf, flagsOf } from './constructor-arguments';
import type { Transplant } from './transplant';

const OPTIONS: Readonly<Record<string, string>> = {
  Optional: 'optional',
  Self: 'self',
  SkipSelf: 'skipSelf',
  Host: 'host',
};

/** Whether Angular can give a constructor this parameter. */
export function hasToken(graph: ClassGraph, parameter: ts.ParameterDeclaration): boolean {
  return !!parameterToken(graph, parameter) && !parameter.dotDotDotToken;
}

/** Whether `inject()` can ask for what a parameter does. */
export function isInjectable(graph: ClassGraph, parameter: ts.ParameterDeclaration): boolean {
  const { fs, root } = graph.workspace;
  if (attributeOf(graph, parameter)) return isAtLeast(supportedAngular(fs, root), [17, 3, 0]);
  const token = parameterToken(graph, parameter);
  if (!token || ts.isStringLiteralLike(token) || parameter.dotDotDotToken) return false;
  const isExplicit = decoratorsOf(parameter).length > flagsOf(parameter).length;
  const specifier = importBehind(token)?.specifier;
  const isUnseen =
    !!specifier &&
    (specifier.startsWith('@angular/') || !graph.workspace.resolve(specifier, fileOf(token)));
  const isClass = isUnseen || !!graph.classNamedBy(token);
  return (isExplicit || isClass) && flagsOf(parameter).every((flag) => flag in OPTIONS);
}

/** The call of `inject()` that gives what a parameter got, for the file of `into`. */
export function injectionOf(
  graph: ClassGraph,
  into: Transplant,
  parameter: ts.ParameterDeclaration,
): string {
  const token = parameterToken(graph, parameter);
  const attribute = attributeOf(graph, parameter);
  const name = attribute
    ? `new ${into.core('HostAttributeToken')}(${into.text(attribute)})`
    : token && into.text(token);
  const { type } = parameter;
  const isImplied = (node: ts.Node): boolean =>
    ts.isTypeReferenceNode(node) && node.typeName === token && !node.typeArguments;
  const flags = attribute ? ['Optional'] : flagsOf(parameter);
  const saysMore =
    type && !attribute && !isImplied(type) && !(flags.length && isImplied(token?.parent ?? type));
  const pad = into.editor.style.bracePadding;
  const options = flags.length
    ? `, {${pad}${flags.map((flag) => `${OPTIONS[flag]}: true`).join(', ')}${pad}}`
    : '';
  const wasTakenForPresent =
    flags.includes('Optional') && !/\bnull\b|^any$/.test(type?.getText() ?? 'any');
  return `${into.core('inject')}${saysMore ? `<${into.text(type)}>` : ''}(${name}${options})${wasTakenForPresent ? '!' : ''}`;
}

/** Turns `injector.get(Token)` into `inject(Token)`. */
export function rewriteLookups(
  draft: FileEditor,
  lookups: readonly MethodCall[],
  inject: () => string,
): void {
  for (const { node, call } of lookups) {
    const [, fallback] = call.arguments;
    draft.replace(node, inject());
    if (!fallback) continue;
    draft.replace(fallback, '{ optional: true }');
    draft.add(insertion(call.end, '!'));
  }
}

import ts from 'typescript';
import {
  decoratorArgument,
  decoratorCallee,
  injectedToken,
  parameterToken,
} from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf, superCallOf } from '../../../classes/class-info';
import { SyntaxResolver } from '../../../classes/syntax-resolver';
import type { ChangeSet } from '../../../edit/change-set';
import { ANGULAR_CORE } from '../../../known/packages';
import { hasEffect, parameterHasEffect } from '../../../model/injectors/construction-effects';
import { importBehind } from '../../../syntax/imports';
import {
  assignmentTo,
  decoratorsOf,
  isParameterProperty,
  stringValue,
  unwrap,
} from '../../../syntax/nodes';
import { declarationOf, referencesTo } from '../../../syntax/scope';
import { closure } from '../../../workspace/collections';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { directSubclassesOf } from '../hierarchy';

type Token = ts.Expression | ts.EntityName | undefined;

export function isSameToken(graph: ClassGraph, a: Token, b: Token): boolean {
  const identityOf = (token: NonNullable<Token>): unknown => {
    const imported = importBehind(token);
    const isOwn =
      !imported ||
      graph.workspace
        .ownImportsOf(fileOf(token))
        .includes(graph.workspace.resolve(imported.specifier, fileOf(token)) ?? '');
    const named = isOwn && (graph.classNamedBy(token)?.info ?? constantNamedBy(graph, token));
    return named || (imported?.name ?? token.getText());
  };
  return !!a && !!b && identityOf(a) === identityOf(b);
}

/** The declaration of a constant such as an InjectionToken, through imports and barrels. */
function constantNamedBy(graph: ClassGraph, token: ts.Node): ts.Node | undefined {
  const [declaration] = ts.isIdentifier(token)
    ? new SyntaxResolver(graph).declarationsOf(token)
    : [];
  return declaration?.kind === 'own' ? declaration.node : undefined;
}

export interface Caller {
  readonly caller: ClassInfo;
  readonly call: ts.CallExpression;
}

/** The nearest classes below `info` that have a constructor, each with its call of super. */
export function constructorCallersOf(graph: ClassGraph, info: ClassInfo): Caller[] {
  const passers = closure([info], (above) =>
    above === info || !above.constructorNode ? directSubclassesOf(graph, above) : [],
  );
  return [...passers].slice(1).flatMap((caller) => {
    const call = superCallOf(caller);
    return call ? [{ caller, call }] : [];
  });
}

/** The parameter that an argument hands on unchanged. */
export function parameterBehind(
  argument: ts.Expression | undefined,
): ts.ParameterDeclaration | undefined {
  const node = argument && unwrap(argument);
  const declaration = node && ts.isIdentifier(node) ? declarationOf(node) : undefined;
  return declaration && ts.isParameter(declaration) && !referencesTo(declaration).some(assignmentTo)
    ? declaration
    : undefined;
}

/** Decorators such as `@Optional()`, which change how a parameter is looked up. */
export function flagsOf(parameter: ts.ParameterDeclaration): string[] {
  return decoratorsOf(parameter)
    .map((decorator) => importBehind(decoratorCallee(decorator))?.name ?? decorator.getText())
    .filter((name) => name !== 'Inject')
    .sort();
}

/** The name in `@Attribute('name')`. */
export function attributeOf(
  graph: ClassGraph,
  parameter: ts.ParameterDeclaration,
): ts.Expression | undefined {
  const decorator = decoratorsOf(parameter).find((node) =>
    graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['Attribute']),
  );
  return decorator && decoratorArgument(decorator);
}

export function injectsTheSame(
  graph: ClassGraph,
  a: ts.ParameterDeclaration,
  b: ts.ParameterDeclaration,
): boolean {
  const [ours, theirs] = [a, b].map((parameter) => attributeOf(graph, parameter));
  if (ours ?? theirs) return !!stringValue(ours) && stringValue(ours) === stringValue(theirs);
  return (
    isSameToken(graph, parameterToken(graph, a), parameterToken(graph, b)) &&
    flagsOf(a).join() === flagsOf(b).join()
  );
}

/** The calls of super by which a parameter of `info` gets something other than what it would inject. */
export function otherArguments(
  graph: ClassGraph,
  info: ClassInfo,
  parameter: ts.ParameterDeclaration,
): Caller[] {
  const token = parameterToken(graph, parameter);
  const index = parameter.parent.parameters.indexOf(parameter);
  return constructorCallersOf(graph, info).flatMap(({ caller, call }) => {
    const argument = call.arguments[index];
    const passed = parameterBehind(argument);
    if (passed && injectsTheSame(graph, parameter, passed))
      return otherArguments(graph, caller, passed);
    const given = argument ?? parameter.initializer;
    const isInjected =
      given &&
      ts.isCallExpression(given) &&
      given.arguments.length === 1 &&
      !flagsOf(parameter).length &&
      isSameToken(graph, token, injectedToken(graph, given));
    return isInjected ? [] : [{ caller, call }];
  });
}

/** Angular creates a constructor's dependencies from left to right, so one with side effects stays a parameter if a later one has some too. */
export function keepsCreationOrder(
  migration: Migration,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { parameters } = parameter.parent;
  const later = parameters.slice(parameters.indexOf(parameter) + 1);
  return (
    parameterHasEffect(migration, parameter) &&
    later.some((other) => parameterHasEffect(migration, other))
  );
}

function isGivenWithEffect(migration: Migration, parameter: ts.ParameterDeclaration): boolean {
  const index = parameter.parent.parameters.indexOf(parameter);
  return constructorCallersOf(migration.graph, ownerOf(parameter)).some(({ call }) =>
    call.arguments
      .slice(index, index + 1)
      .some(
        (argument) => !injectedToken(migration.graph, argument) && hasEffect(migration, argument),
      ),
  );
}

export interface Dropping {
  /** The classes whose calls of super lose the argument. */
  readonly isAffected: (caller: ClassInfo) => boolean;
  /** The parameters that stay, even with nothing left to read them. */
  readonly isKept: (parameter: ts.ParameterDeclaration) => boolean;
  /** The parameter properties that were only there for the base. */
  readonly isUnread: (parameter: ts.ParameterDeclaration) => boolean;
}

/** Takes a parameter's argument out of each call of super, and then the parameters that were only passed up. */
export function dropArguments(
  migration: Migration,
  changes: ChangeSet,
  parameter: ts.ParameterDeclaration,
  dropping: Dropping,
): void {
  const index = parameter.parent.parameters.indexOf(parameter);
  for (const { caller, call } of constructorCallersOf(migration.graph, ownerOf(parameter))) {
    const given = call.arguments.slice(index, parameter.dotDotDotToken ? undefined : index + 1);
    for (const argument of dropping.isAffected(caller) ? given : []) {
      changes.editor(argument).removeItem(argument);
      const passed = parameterBehind(argument);
      if (!passed || dropping.isKept(passed)) continue;
      if (isParameterProperty(passed) && !dropping.isUnread(passed)) continue;
      if (
        !referencesTo(passed).every((use) => changes.isRemoved(use)) ||
        isGivenWithEffect(migration, passed)
      )
        continue;
      changes.editor(passed).removeItem(passed);
      dropArguments(migration, changes, passed, dropping);
    }
  }
}

import ts from 'typescript';
import { injectedToken, parameterToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import { declarationOf, referencesTo } from '../../classes/scope';
import { assignmentTo, decoratorsOf, isParameterProperty, unwrap } from '../../classes/syntax';
import type { ChangeSet } from '../../edit/change-set';
import { superCallOf } from '../../edit/class-edits';
import { fileOf } from '../../workspace/text-file';
import type { Obstacle } from '../outcome';

type Token = ts.Expression | ts.EntityName | undefined;

export function isSameToken(graph: ClassGraph, a: Token, b: Token): boolean {
  const identityOf = (token: NonNullable<Token>): unknown => {
    const imported = importBehind(token);
    const isOwn =
      !imported ||
      graph.workspace
        .ownImportsOf(fileOf(token))
        .includes(graph.workspace.resolve(imported.specifier, fileOf(token)) ?? '');
    // A constant, such as an InjectionToken, is known only by its name.
    return (isOwn && graph.classNamedBy(token)?.info) || (imported?.name ?? token.getText());
  };
  return !!a && !!b && identityOf(a) === identityOf(b);
}

/** The nearest classes below `info` that have a constructor, each with its call of super. */
function callersOf(
  graph: ClassGraph,
  info: ClassInfo,
): { caller: ClassInfo; call: ts.CallExpression }[] {
  return graph.descendantsOf(info).flatMap((caller) => {
    const call = superCallOf(caller);
    const above = graph
      .linksOf(caller)
      .map(({ classes }) =>
        classes.slice(1).find((other) => other.constructorNode ?? other === info),
      );
    return call && above.includes(info) ? [{ caller, call }] : [];
  });
}

function parameterBehind(argument: ts.Expression | undefined): ts.ParameterDeclaration | undefined {
  const node = argument && unwrap(argument);
  const declaration = node && ts.isIdentifier(node) ? declarationOf(node) : undefined;
  return declaration && ts.isParameter(declaration) && !referencesTo(declaration).some(assignmentTo)
    ? declaration
    : undefined;
}

/** The places where a parameter of `info` gets something other than what the service would inject. */
export function argumentObstacles(
  graph: ClassGraph,
  info: ClassInfo,
  parameter: ts.ParameterDeclaration,
  matters: (caller: ClassInfo) => boolean,
): Obstacle[] {
  const token = parameterToken(graph, parameter);
  const flagsOf = (node: ts.Node): string =>
    decoratorsOf(node)
      .map((decorator) => decorator.getText())
      .filter((text) => !/Inject\(/.test(text))
      .sort()
      .join();
  const index = parameter.parent.parameters.indexOf(parameter);
  const found = callersOf(graph, info)
    .filter(({ caller }) => matters(caller))
    .flatMap(({ caller, call }): Obstacle[] => {
      const argument = call.arguments[index];
      const passed = parameterBehind(argument);
      if (
        passed &&
        isSameToken(graph, token, parameterToken(graph, passed)) &&
        flagsOf(passed) === flagsOf(parameter)
      )
        return argumentObstacles(graph, caller, passed, matters);
      const given = argument ?? parameter.initializer;
      const isInjected =
        given &&
        ts.isCallExpression(given) &&
        given.arguments.length === 1 &&
        !flagsOf(parameter) &&
        isSameToken(graph, token, injectedToken(graph, given));
      return isInjected ? [] : [{ reason: 'constructor-argument', node: call }];
    });
  return found.length || (token && !parameter.dotDotDotToken)
    ? found
    : [
        {
          reason: 'unsupported-form',
          node: parameter,
          detail: `the service could not inject \`${parameter.getText()}\``,
        },
      ];
}

/** Takes a parameter's argument out of each call of super, and then the parameters that were only passed up. */
export function dropArguments(
  graph: ClassGraph,
  changes: ChangeSet,
  info: ClassInfo,
  parameter: ts.ParameterDeclaration,
): void {
  const index = parameter.parent.parameters.indexOf(parameter);
  for (const { caller, call } of callersOf(graph, info)) {
    const argument = call.arguments[index];
    const passed = parameterBehind(argument);
    if (argument) changes.editor(argument).removeItem(argument);
    if (
      passed &&
      !isParameterProperty(passed) &&
      referencesTo(passed).every((use) => changes.isRemoved(use))
    ) {
      changes.editor(passed).removeItem(passed);
      dropArguments(graph, changes, caller, passed);
    }
  }
}

// Finds the `takeUntil` calls in a helper that is given a notifier, or the object that has it. They
// migrate if the helper can be edited and all its callers are known. Otherwise they stay.
//   watch(until: Subject<void>) { a$.pipe(takeUntil(until)).subscribe(); }  // takes a DestroyRef
//   connect(host: Page) { a$.pipe(takeUntil(host.destroy$)).subscribe(); }  // reads host.destroyRef

import ts from 'typescript';
import { enclosingClass, ownerOf } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { identifiersNamed } from '../../../classes/references';
import { isSelf } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { RXJS } from '../../../known/packages';
import { destinationsOf } from '../../../model/flow/destinations';
import type { TypedOutsideUse } from '../../../model/references/outside-uses';
import { calleesOf } from '../../../model/references/targets';
import { packageCall, streamThrough } from '../../../model/streams/stream';
import {
  callTaking,
  enclosingFunction,
  hasBody,
  nameText,
  resultsOf,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { declarationOf, isConstant, referencesTo } from '../../../syntax/scope';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Contribution, OperatorSite } from '../resource';

/** The notifier is passed to code that only uses it in `takeUntil`. Guards that stay there block no others. */
export function guardsInCallee(
  migration: Migration,
  view: ts.Node,
  self: string,
): Contribution | undefined {
  const { parent } = withWrappers(view);
  if (!ts.isExpression(view) || !ts.isCallOrNewExpression(parent)) return undefined;
  const guards = destinationsOf(migration, view).map(({ kind, node }) =>
    kind === 'argument' ? guardTaking(migration, node) : undefined,
  );
  if (!guards.length || !guards.every((guard) => guard !== undefined)) return undefined;
  const position = parent.arguments?.findIndex((given) => given === withWrappers(view)) ?? -1;
  const parameter = calleesOf(migration, parent)?.[0]?.parameters[position];
  const isOnlyForGuards =
    parameter && referencesTo(parameter).every((use) => isOwnGuard(migration, use, parameter));
  const given = isOnlyForGuards && argumentsFor(migration, parameter);
  const traits = given
    ? { handOver: { argument: view, parameter, calls: given.length } }
    : { obstacle: { reason: 'notifier-escapes', node: parent } as const };
  const site = { owner: ownerOf(view), self, isBorrowed: true, ...traits };
  return { sites: guards.map((node) => ({ kind: 'operator', node, ...site })) };
}

/** `takeUntil(host.destroy$)`, where every caller passes its own `this` as `host`. */
export function guardOnHost(
  migration: Migration,
  { node, receiver, classes: [owner, ...others], isCertain }: TypedOutsideUse,
): OperatorSite | undefined {
  const host = parameterNamedBy(receiver);
  const guard = guardTaking(migration, node);
  const isGivenSelf = (parameter: ts.ParameterDeclaration, seen: ts.Node[]): boolean =>
    !seen.includes(parameter) &&
    !!argumentsFor(migration, parameter)?.every((given) => {
      const outer = parameterNamedBy(given);
      return outer
        ? enclosingFunction(given) === outer.parent && isGivenSelf(outer, [...seen, parameter])
        : isSelf(given);
    });
  if (!host || !guard || !owner || others.length || !isCertain) return undefined;
  return isOwnGuard(migration, node, host) && isGivenSelf(host, [])
    ? { kind: 'operator', node: guard, owner, self: receiver.getText(), isBorrowed: true }
    : undefined;
}

function parameterNamedBy(node: ts.Node): ts.ParameterDeclaration | undefined {
  const name = unwrap(node);
  const declaration = ts.isIdentifier(name) ? declarationOf(name) : undefined;
  return declaration && ts.isParameter(declaration) ? declaration : undefined;
}

function guardTaking({ graph }: Migration, notifier: ts.Node): ts.CallExpression | undefined {
  const call = callTaking(notifier);
  return packageCall(graph, call, RXJS, ['takeUntil']) ? call : undefined;
}

/** Whether a notifier guards a stream that the helper subscribes to or returns, and keeps for no one else. */
function isOwnGuard(
  migration: Migration,
  notifier: ts.Node,
  { parent: helper }: ts.ParameterDeclaration,
): boolean {
  const guard = guardTaking(migration, notifier);
  const stream = guard && streamThrough(guard);
  if (!stream || !hasBody(helper)) return false;
  const mayBeKept = (node: ts.Node): boolean => {
    const call = callTaking(node);
    return hasBody(node) && (!call || !!calleesOf(migration, call));
  };
  return (
    (!!stream.subscribe || resultsOf(helper).includes(stream.observable)) &&
    !ts.findAncestor(notifier, (node) => (node === helper ? 'quit' : mayBeKept(node)))
  );
}

/** What each call passes for a plain parameter, if all calls are known and the helper may be changed. */
function argumentsFor(
  migration: Migration,
  parameter: ts.ParameterDeclaration,
): ts.Expression[] | undefined {
  const { graph } = migration;
  const { parent: helper, initializer, questionToken, dotDotDotToken } = parameter;
  const name = nameText(ts.getNameOfDeclaration(helper));
  if (!name || initializer || questionToken || dotDotDotToken || !ts.isIdentifier(parameter.name))
    return undefined;
  // The flow of values leaves specs out, and they pass subjects and objects of their own.
  const isInSpec = sourcesWithWord(graph, enclosingClass(helper)?.name ?? name).some(
    (file) => isSpec(file.path) && identifiersNamed(file, name).length,
  );
  if (
    isInSpec ||
    !isConstant(parameter) ||
    !migration.mayEdit(fileOf(helper)) ||
    isPublicApi(graph, helper)
  )
    return undefined;
  const given = destinationsOf(migration, helper).map(({ kind, node }) =>
    kind === 'called' &&
    calleesOf(migration, node)?.every((callee) => callee === helper) &&
    !node.arguments.some(ts.isSpreadElement)
      ? node.arguments[helper.parameters.indexOf(parameter)]
      : undefined,
  );
  return given.length && given.every((node) => node !== undefined) ? given : undefined;
}

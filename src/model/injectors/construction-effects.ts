import ts from 'typescript';
import { memberToken, parameterToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, ownerOf, superCallOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { once } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf, usesOf } from '../../classes/self-uses';
import { CALLS } from '../../known/calls';
import { ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE, BUILT_IN } from '../../known/packages';
import { rowFor, words } from '../../known/rows';
import {
  BUILDING_CALLS,
  constructsWithoutEffects,
  DECLARING_FUNCTIONS,
  STARTS_WHEN_CONFIGURED,
} from '../../known/services';
import { importBehind } from '../../syntax/imports';
import {
  asAccess,
  calleeName,
  callOf,
  findImmediate,
  isSuper,
  nameText,
  unwrap,
} from '../../syntax/nodes';
import { declarationOf, isReference } from '../../syntax/scope';
import { cached } from '../../workspace/collections';
import { type Action, actionsOfRunning } from '../effects/actions';
import { actionsIn, constructionCode } from '../effects/code-actions';
import { bootstrapped } from '../lifetimes/app-shell';
import { tokenAskedFor, tokenNamedBy } from '../providers/entries';
import { isApplicationWide, providersFor } from '../providers/provider-index';
import { mayHaveKey } from '../providers/static-values';
import { libraryNameOf } from '../references/targets';

// Can anyone notice that an object is constructed, or a token injected? If not, a migration may
// drop or reorder that. This follows constructors and field initialisers, and each `inject()` into
// the construction of what it asks for. Filling the fields of new objects is no effect. Anything
// else is, including code that cannot be followed.
//
//   class Cart { items = []; }                                 // no effect
//   class Poller { constructor() { setInterval(poll, 1000); } }   // an effect

const answersOf = once(() => new Map<ts.Node, boolean>());

/** Caches an answer. A cycle counts as having an effect. */
function answerFor(codebase: Codebase, node: ts.Node, compute: () => boolean): boolean {
  const answers = answersOf(codebase);
  return cached(answers, node, () => {
    answers.set(node, true);
    return compute();
  });
}

/**
 * Whether code that builds an object may do more than make values and fill the fields of new
 * objects. Unlike `effectsOf`, this follows `inject()` into the construction of what it asks for.
 */
export function hasEffect(codebase: Codebase, code: ts.Node): boolean {
  return answerFor(codebase, code, () => {
    const actsOn = (action: Action, isAway: boolean): boolean =>
      action.kind === 'write'
        ? isAway
        : action.kind !== 'code' &&
          (action.kind !== 'unknown' || unknownHasEffect(codebase, action.node));
    const [onItself, away] = [new Set([code]), new Set<ts.Node>()];
    const pending = [{ node: code, isAway: false }];
    for (const { node, isAway } of pending) {
      const actions = actionsIn(codebase, node).flatMap((action) =>
        action.kind === 'run' && action.value.kind === 'function'
          ? actionsOfRunning(codebase, action.value)
          : [action],
      );
      for (const action of actions) {
        if (actsOn(action, isAway)) return true;
        if (action.kind !== 'code') continue;
        const isOfNewObject =
          ts.isPropertyDeclaration(action.node.parent) ||
          ts.isConstructorDeclaration(action.node.parent);
        const seen = !isOfNewObject && (isAway || action.isElsewhere) ? away : onItself;
        if (!seen.has(action.node)) pending.push({ node: action.node, isAway: seen === away });
        seen.add(action.node);
      }
    }
    return false;
  });
}

/**
 * Judges an `unknown` action. Only injecting, constructing and declaring a binding can be harmless.
 */
function unknownHasEffect(codebase: Codebase, node: ts.Node): boolean {
  const { graph } = codebase;
  if (!ts.isCallOrNewExpression(node)) return true;
  const token = tokenAskedFor(graph, node);
  if (token) return injectionHasEffect(codebase, unwrap(token));
  const name = isSuper(node.expression) ? undefined : libraryNameOf(codebase, node.expression);
  if (ts.isCallExpression(node) && !isSuper(node.expression)) return !declaresBinding(graph, node);
  const link = ts.isNewExpression(node)
    ? graph.classNamedBy(node.expression)
    : graph.chainOf(ownerOf(node)).parent;
  return (
    !constructsWithoutEffects(name?.library, name?.name) &&
    (!link || constructionHasEffect(codebase, link))
  );
}

function declaresBinding(graph: ClassGraph, { expression }: ts.CallExpression): boolean {
  return !!graph.packageExport(
    asAccess(expression)?.receiver ?? expression,
    ANGULAR_CORE,
    DECLARING_FUNCTIONS,
  );
}

/** Whether some code gives the same result whenever it runs. */
export function isTimeIndependent(codebase: Codebase, code: ts.Node): boolean {
  const mayVary = (node: ts.Node): node is ts.Node => {
    if (ts.isIdentifier(node)) return isReference(node) && isVariable(declarationOf(node));
    if (ts.isCallExpression(node)) {
      const name = libraryNameOf(codebase, node.expression);
      const effect = name && rowFor(CALLS, name)?.effect;
      const onlyBuilds = effect === 'builds' || effect === 'keeps';
      return (
        !onlyBuilds &&
        !tokenAskedFor(codebase.graph, node) &&
        !declaresBinding(codebase.graph, node)
      );
    }
    const access = asAccess(node);
    if (!access || isSelf(access.receiver) || callOf(node)) return false;
    const holder = codebase.graph.declarationOf(access.receiver);
    // What a package exports, such as `Validators.required`, is taken to be constant.
    return holder?.kind === 'own'
      ? !ts.isEnumDeclaration(holder.node)
      : !holder || holder.library === BUILT_IN;
  };
  return !hasEffect(codebase, code) && !findImmediate(code, mayVary).length;
}

function isVariable(declaration: ts.Node | undefined): boolean {
  return (
    !!declaration &&
    ts.isVariableDeclaration(declaration) &&
    !(declaration.parent.flags & ts.NodeFlags.Const)
  );
}

/** Whether it can be noticed that the injector was asked for a token, even if the result is not used. */
export function injectionHasEffect(
  codebase: Codebase,
  token: ts.Expression | ts.EntityName,
): boolean {
  const { graph } = codebase;
  const imported = importBehind(token);
  const isQuiet = constructsWithoutEffects(imported?.specifier, imported?.name);
  const link = isQuiet ? undefined : graph.classNamedBy(token);
  const key = tokenNamedBy(codebase, token);
  const endsWithItsUser = !!link?.find(ON_DESTROY) && !isApplicationWide(codebase, link.info);
  return (
    endsWithItsUser ||
    (isConfigurable(graph, token) && startsOnFirstUse(codebase)) ||
    (!!link && constructionHasEffect(codebase, link)) ||
    (key ? providersFor(codebase, key) : [])
      .filter(({ recipe }) => recipe !== 'value')
      .flatMap(({ values }) => values)
      .some(({ node }) => node !== key && recipeHasEffect(codebase, node))
  );
}

function isConfigurable(
  graph: ClassGraph,
  token: ts.Expression | ts.EntityName | undefined,
): boolean {
  const { library, service } = STARTS_WHEN_CONFIGURED;
  return !!token && !!graph.packageExport(token, library, [service]);
}

/** It does not, if there is one such service and the bootstrapped component, which comes first, uses it. */
const startsOnFirstUse = once((codebase): boolean => {
  const { graph } = codebase;
  const { library, providers, options, token } = STARTS_WHEN_CONFIGURED;
  const calls = providers
    .flatMap((name) => identifiersInApplication(graph, name))
    .flatMap((name) => callOf(asAccess(name.parent) ? name.parent : name) ?? [])
    .filter(({ expression }) => libraryNameOf(codebase, expression)?.library === library);
  const count =
    providersFor(codebase, token).length +
    calls.filter(
      ({ arguments: [given] }) => given && options.some((key) => mayHaveKey(codebase, given, key)),
    ).length;
  const roots = bootstrapped(codebase);
  const usesIt = (root: ClassInfo): boolean =>
    [...root.members.values()].some(
      (member) =>
        isConfigurable(graph, memberToken(graph, member)) && usesOf(root, member.name).length,
    );
  return count > (roots.length && roots.every(usesIt) ? 1 : 0);
});

function recipeHasEffect(codebase: Codebase, recipe: ts.Node): boolean {
  const link = codebase.graph.classNamedBy(recipe);
  if (link) return constructionHasEffect(codebase, link);
  const code = codebase.graph.functionNamedBy(recipe);
  return !code || hasEffect(codebase, code.body);
}

/** Whether the constructors and initialisers of a class, or of what it injects, have an effect. */
export function constructionHasEffect(codebase: Codebase, link: InheritanceChain): boolean {
  return link.links.some((each) =>
    answerFor(codebase, each.info.node, () => {
      const inPackage = each.info.file.path.split('/node_modules/').slice(1).at(-1);
      if (constructsWithoutEffects(inPackage, each.info.name)) return false;
      const { info, gap } = each.info.isAmbient ? (each.shipped?.() ?? each) : each;
      const statements =
        info.constructorNode?.body.statements.filter(
          (node) => node !== superCallOf(info)?.parent,
        ) ?? [];
      return (
        info.isAmbient ||
        gap?.kind === 'unresolved' ||
        !!info.constructorNode?.parameters.some((node) => parameterHasEffect(codebase, node)) ||
        [...constructionCode(info).filter((code) => !ts.isBlock(code)), ...statements].some(
          (code) => (info.isOwn ? hasEffect(codebase, code) : callsAnything(code)),
        )
      );
    }),
  );
}

/** For a package's JavaScript, which has no types to follow a call by. */
function callsAnything(code: ts.Node): boolean {
  return findImmediate(code, ts.isCallOrNewExpression).some((call) => {
    const imported = importBehind(call.expression);
    if (ts.isCallExpression(call)) return !BUILDING_CALLS.includes(calleeName(call) ?? '');
    return !(imported
      ? constructsWithoutEffects(imported.specifier, imported.name)
      : words('Map Set WeakMap WeakSet').includes(nameText(call.expression) ?? ''));
  });
}

export function parameterHasEffect(
  codebase: Codebase,
  parameter: ts.ParameterDeclaration,
): boolean {
  const token = parameterToken(codebase.graph, parameter);
  return !!token && injectionHasEffect(codebase, token);
}

/** A statement with an effect before `super()`. Without the base, it would run after the fields. */
export function effectBeforeSuper(codebase: Codebase, info: ClassInfo): ts.Node | undefined {
  const statements = info.constructorNode?.body.statements ?? ([] as ts.Statement[]);
  const index = statements.findIndex((statement) => statement === superCallOf(info)?.parent);
  return statements
    .slice(0, Math.max(index, 0))
    .find((statement) => hasEffect(codebase, statement));
}

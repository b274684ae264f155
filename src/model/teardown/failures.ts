// Where may teardown throw? Angular then skips the rest of it, DestroyRef's callbacks included. This
// follows the code that runs, and finds each `throw`, each call that is known to throw and each use
// of a value that may be missing, unless something catches the error or tests the value first.
//
//   ngOnDestroy() { this.chart.dispose(); }    // may throw, if only draw() sets `chart`
//   ngOnDestroy() { this.chart?.dispose(); }   // does not

import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import { THROWING_CALLS } from '../../known/calls';
import { ON_DESTROY } from '../../known/hooks';
import { rowFor } from '../../known/rows';
import {
  enclosingFunction,
  hasModifier,
  walk,
  unwrap,
  calleeName,
  callTaking,
  asMethodCall,
} from '../../syntax/nodes';
import { isReferenceTo, referencesTo } from '../../syntax/scope';
import { run, type Action } from '../effects/actions';
import { uncaughtCodeOf } from '../effects/effects';
import type { Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { libraryNameOf } from '../references/targets';
import { cleanUpsOf } from './clean-ups';
import { destroyedTogetherWith } from './destroyed-together';
import { isTested } from './field-state';
import { type HookStep, teardownOf } from './hook-run';
import { absenceAt, absenceOfRequired, isDereferenced } from './missing-values';
import { mayBeUnsubscribed } from './notifiers';

export interface Failure {
  readonly node: ts.Node;
  /** It throws only for an object that is destroyed before its view is first checked. */
  readonly isOnlyEarly: boolean;
}

/** The failures of the last steps of an object's hook, and of the teardown that follows it. */
export function failuresAfter(
  codebase: Codebase,
  instance: InheritanceChain,
  steps: readonly HookStep[],
): Failure[] {
  return [...failuresOfSteps(codebase, instance, steps), ...failuresAround(codebase, instance)];
}

const failuresAround = memoized((codebase, instance: InheritanceChain): Failure[] => {
  const { earlier, later } = destroyedTogetherWith(codebase, instance);
  return [
    ...later.flatMap((other) => failuresOfHook(codebase, other)),
    ...[instance, ...earlier, ...later].flatMap((other) => failuresOfCallbacks(codebase, other)),
  ];
});

const failuresOfHook = memoized((codebase, instance: InheritanceChain) =>
  failuresOfSteps(codebase, instance, teardownOf(codebase.graph, instance).steps),
);

const failuresOfCallbacks = memoized((codebase, instance: InheritanceChain) => {
  // The callbacks on an overlay or a view that it opens run when that is destroyed.
  const isOwnRef = ({ kind, node }: Value): boolean => {
    const [created] = ts.isCallExpression(node) ? node.arguments : [];
    return kind !== 'library' || (!!created && codebase.graph.classNamedBy(created) === instance);
  };
  const callbacks = cleanUpsOf(codebase, instance)
    .flatMap(({ node }) => asMethodCall(node) ?? [])
    .flatMap((method) =>
      method.name === 'onDestroy' && valuesOf(codebase, method.receiver).some(isOwnRef)
        ? method.call.arguments
        : [],
    );
  const functions = callbacks.flatMap((callback) => valuesOf(codebase, callback));
  return failuresOf(codebase, instance, functions.map(run));
});

function failuresOfSteps(
  codebase: Codebase,
  instance: InheritanceChain,
  steps: readonly HookStep[],
): Failure[] {
  const hook = instance.find(ON_DESTROY)?.member.code;
  const actions = steps
    .filter(
      ({ node, isOpaque }) => !isOpaque && !isAsync(hook) && !isAsync(enclosingFunction(node)),
    )
    .map(({ node }): Action => ({ kind: 'code', node }));
  return failuresOf(codebase, instance, actions);
}

/** An async function that throws only rejects its promise. */
function isAsync(code: ts.Node | undefined): boolean {
  return !!code && hasModifier(code, ts.SyntaxKind.AsyncKeyword);
}

/** The failures of what some actions run, as an object of the class `instance` is destroyed. */
export function failuresOf(
  codebase: Codebase,
  instance: InheritanceChain,
  actions: readonly Action[],
): Failure[] {
  const actor = { ownClass: instance.info, self: instance, isDestroyed: true };
  return uncaughtCodeOf(codebase, actions, actor).flatMap((code) =>
    failuresIn(codebase, instance, code),
  );
}

/** The failures of one piece of code, leaving aside what it calls. */
export function failuresIn(
  codebase: Codebase,
  instance: InheritanceChain,
  code: ts.Node,
): Failure[] {
  const failures: Failure[] = [];
  walk(code, (node) => {
    if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
    if (ts.isBlock(node) && ts.isTryStatement(node.parent) && node.parent.tryBlock === node)
      return !node.parent.catchClause;
    const absence = mayThrow(codebase, instance, node)
      ? 'possible'
      : (ts.isCallExpression(node) && absenceOfRequired(codebase, node)) ||
        (ts.isExpression(node) &&
          unwrap(node) === node &&
          isNeeded(codebase, node) &&
          absenceAt(codebase, instance, node));
    if (absence) failures.push({ node, isOnlyEarly: absence === 'until-checked' });
    return true;
  });
  return failures;
}

function mayThrow(codebase: Codebase, instance: InheritanceChain, node: ts.Node): boolean {
  if (!ts.isCallOrNewExpression(node)) return ts.isThrowStatement(node);
  const name = libraryNameOf(codebase, node.expression);
  const subject = asMethodCall(node)?.receiver;
  return (
    (!!name && !!rowFor(THROWING_CALLS, name)) ||
    (!!subject && mayBeUnsubscribed(codebase.graph, instance, subject))
  );
}

/** Whether a value is dereferenced here, or untested in the function that it is given to. */
function isNeeded(codebase: Codebase, value: ts.Expression): boolean {
  if (isDereferenced(value)) return true;
  const call = selfMemberName(value) ? callTaking(value) : undefined;
  if (call && libraryNameOf(codebase, call.expression)?.holder === 'ObjectConstructor')
    return ['keys', 'values', 'entries'].includes(calleeName(call) ?? '');
  const position = call?.arguments.findIndex((given) => unwrap(given) === value) ?? -1;
  return (call ? valuesOf(codebase, call.expression) : []).some((callee) => {
    const parameter = callee.kind === 'function' ? callee.node.parameters[position] : undefined;
    const isIt = (node: ts.Node): boolean => isReferenceTo(node, parameter);
    return (
      !!parameter &&
      !parameter.initializer &&
      !parameter.dotDotDotToken &&
      referencesTo(parameter).some(
        (use) => isDereferenced(use) && !isTested(codebase.graph, use, undefined, isIt),
      )
    );
  });
}

import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName, usesOf } from '../../classes/self-uses';
import { NAMED_TARGETS } from '../../known/browser';
import { ANGULAR_CORE } from '../../known/packages';
import { EMITTER_ENDERS, EMITTER_METHODS } from '../../known/resources';
import { conditionsAt } from '../../model/flow/conditions';
import { valuesOf } from '../../model/flow/values';
import { ReleaseTimer } from '../../model/leaks/release-timing';
import { Retainers } from '../../model/leaks/retainers';
import { missingReleaseOf } from '../../model/leaks/subscriptions';
import type { Outliving } from '../../model/lifetimes/outlives';
import { assignedValues } from '../../model/references/member-uses';
import { calleesOf, libraryNameOf, runtimeTargetsOf } from '../../model/references/targets';
import {
  asAccess,
  calleeName,
  callOf,
  callTaking,
  findAll,
  isAssignment,
  isInlineFunction,
  isNullish,
  methodCallOn,
  nameText,
  propertyValue,
  stringValue,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, referencesTo, throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { excerpt } from '../../workspace/text';
import { callsOn } from './describe';
import type { Acquisition } from './unreleased';

// Does a listener leak? It does if its target outlives the object, and no matching removal runs
// in time. A removal matches unless it is shown to have another type, function, capture flag or
// target. A handler that other code may remove is not reported.
//
//   window.addEventListener('resize', this.fit.bind(this));
//   window.removeEventListener('resize', this.fit.bind(this));   // another function: a leak

/** A call that adds or removes a listener, taken apart. */
export interface ListenerCall {
  readonly call: ts.CallExpression;
  /** Absent for a bare `addEventListener`, which is the window's. */
  readonly target: ts.Expression | undefined;
  readonly type?: ts.Expression;
  /** Absent for a removal of every listener. */
  readonly handler?: ts.Expression;
  readonly options?: ts.Expression;
  /** It is on a socket or a bus, and not in the DOM. */
  readonly isEmitter?: boolean;
}

export function listenerCallOf(
  call: ts.CallExpression,
  verb: 'add' | 'remove',
): ListenerCall | undefined {
  const name = calleeName(call) ?? '';
  const target = asAccess(call.expression)?.receiver;
  const [type, handler, options] = call.arguments;
  // A media query's older method takes no type.
  if (name === `${verb}Listener` && type && !handler && !stringValue(throughConstants(type)))
    return { call, target, handler: type };
  if (name === `${verb}EventListener`) return handler && { call, target, type, handler, options };
  const methods = [...EMITTER_METHODS[verb], ...(verb === 'remove' ? EMITTER_ENDERS : [])];
  return target && methods.includes(name) && (handler ?? verb === 'remove')
    ? { call, target, type, handler, isEmitter: true }
    : undefined;
}

export function listenerAt(codebase: Codebase, call: ts.CallExpression): Acquisition | undefined {
  const listening = listenerCallOf(call, 'add');
  const isRenderer = calleeName(call) === 'listen' && call.arguments.length > 2;
  if ((!listening && !isRenderer) || endsByItself(listening?.options ?? call.arguments[3], call))
    return undefined;
  if (isRenderer && libraryNameOf(codebase, call.expression)?.library !== ANGULAR_CORE)
    return undefined;
  const target = listening ? listening.target : call.arguments[0];
  if (!target && declarationOf(call.expression as ts.Identifier)) return undefined;

  const leakIn: Acquisition['leakIn'] = (self) => {
    const named = target ? stringValue(throughConstants(target)) : 'window';
    const retainers = new Retainers(codebase, self);
    const place = { node: target ?? call, frame: { self } };
    const retainer: Outliving =
      named && NAMED_TARGETS.includes(named)
        ? { is: 'yes', why: `${named} lasts as long as the page` }
        : retainers[listening?.isEmitter ? 'ofEmitter' : 'ofObject'](place);
    if (retainer.is !== 'yes') return undefined;
    const byResult = (): ReturnType<typeof missingReleaseOf> =>
      missingReleaseOf(codebase, call, self, 'called');
    // Some emitters give back a function that takes the listener off.
    if (listening?.isEmitter && !byResult()) return undefined;
    const lapse = listening ? removalLapse(codebase, listening, self) : byResult();
    // A listener that is removed on some event, as at the end of a drag, is meant to be
    // short-lived.
    if (!lapse || lapse.timing === 'on-demand') return undefined;
    return {
      name: named ?? excerpt(target?.getText().replace(/^this\./, '') ?? ''),
      why: retainer.why,
      path: [target ?? call.expression],
      attempts: lapse.attempts,
      lapse: lapse.lapse.replace(
        /^It is (never )?called/,
        'The function that takes it off is $1called',
      ),
    };
  };
  const advice = listening
    ? `Remove it in ngOnDestroy or a DestroyRef callback, with the same function${listening.isEmitter ? '' : ' and capture flag'}.`
    : 'Call the function that listen returns in ngOnDestroy or a DestroyRef callback.';
  return { subject: 'This listener', advice, leakIn };
}

/** `once`, a signal that some code aborts, or options that cannot be read. */
function endsByItself(given: ts.Expression | undefined, call: ts.CallExpression): boolean {
  const options = given && throughConstants(given);
  if (!options || captureOf(options) === undefined)
    return (
      !!options &&
      (!ts.isObjectLiteralExpression(options) || options.properties.some(ts.isSpreadAssignment))
    );
  if (!ts.isObjectLiteralExpression(options)) return false;
  const once = propertyValue(options, 'once');
  const signal = propertyValue(options, 'signal');
  const field =
    signal &&
    enclosingClass(call)?.members.get(selfMemberName(asAccess(signal)?.receiver ?? signal) ?? '');
  const isNeverAborted =
    field?.visibility === 'private' &&
    !!field.initializer &&
    ts.isNewExpression(field.initializer) &&
    usesOf(field.owner, field.name).every(({ node }) => asAccess(node.parent)?.name === 'signal');
  return (!!once && once.kind !== ts.SyntaxKind.FalseKeyword) || (!!signal && !isNeverAborted);
}

function captureOf(given: ts.Expression | undefined): boolean | undefined {
  const options = given && throughConstants(given);
  if (!options || options.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (options.kind === ts.SyntaxKind.TrueKeyword) return true;
  const isPlain =
    ts.isObjectLiteralExpression(options) && !options.properties.some(ts.isSpreadAssignment);
  return isPlain ? captureOf(propertyValue(options, 'capture')) : undefined;
}

function removalLapse(
  codebase: Codebase,
  added: ListenerCall,
  instance: InheritanceChain,
): ReturnType<typeof missingReleaseOf> {
  const { handler = added.call } = added;
  const identities = identitiesOf(codebase, handler, instance);
  if (!identities || isOutOfSight(handler, instance)) return undefined;
  const differs = <T>(a: T | undefined, b: T | undefined): boolean =>
    a !== undefined && b !== undefined && a !== b;
  const typeOf = ({ type }: ListenerCall): string | undefined =>
    type && stringValue(throughConstants(type));
  const globalOf = ({ target }: ListenerCall): string | undefined =>
    /^(?:this\.)?_?(window|document|document\.body)$/.exec(target?.getText() ?? 'window')?.[1];
  const flawOf = (removal: ListenerCall): string | undefined => {
    const others = removal.handler && identitiesOf(codebase, removal.handler, instance);
    if (others && !others.some((other) => identities.includes(other)))
      return 'is given another function';
    if (differs(captureOf(added.options), captureOf(removal.options)))
      return 'has another capture flag';
    return differs(globalOf(added), globalOf(removal)) ? 'is on another target' : undefined;
  };
  const nameOf = ({ target }: ListenerCall): string | undefined =>
    target && (asAccess(throughConstants(target))?.name ?? nameText(target));
  // Many objects have a `close` or a `clear`, so those count only on the emitter itself.
  const removalAt = (call: ts.CallExpression): ListenerCall | undefined => {
    const removal = listenerCallOf(call, 'remove');
    const isEnder = EMITTER_ENDERS.includes(calleeName(call) ?? '');
    return removal && (!isEnder || nameOf(removal) === nameOf(added)) ? removal : undefined;
  };
  // The service that holds a socket may take listeners off for its users.
  const removesForIt = (call: ts.CallExpression): boolean =>
    !!calleesOf(codebase, call)?.some(
      (code) =>
        !instance.includes(enclosingClass(code) as ClassInfo) &&
        findAll(code, ts.isCallExpression).some(removalAt),
    );
  const removals = callsOn(instance)
    .flatMap(
      (call) =>
        removalAt(call) ?? (added.isEmitter && removesForIt(call) ? { ...added, call } : []),
    )
    .filter((removal) => added.isEmitter ?? !removal.isEmitter)
    .filter((removal) => !differs(typeOf(added), typeOf(removal)));
  const sound = removals.filter((removal) => !flawOf(removal)).map(({ call }) => call);
  const timing = new ReleaseTimer(codebase, instance, added.call).of(sound);
  if (timing === 'in-time') return undefined;
  const [flawed] = sound.length ? [] : removals;
  if (flawed)
    return {
      timing,
      lapse: `The removal ${flawOf(flawed)}, and so removes nothing`,
      attempts: [flawed.call],
    };
  return {
    timing,
    lapse: timing === 'never' ? 'It is never removed' : 'It is removed only when it is added again',
    attempts: sound,
  };
}

/**
 * The declarations and expressions by which a handler is known. Two handlers are the same function
 * only if they share one. `undefined` where it may be any function.
 */
function identitiesOf(
  codebase: Codebase,
  handler: ts.Expression,
  instance: InheritanceChain,
): ts.Node[] | undefined {
  let isKnown = true;
  const found = closure<ts.Node>([unwrap(handler)], (node) => {
    if (!ts.isExpression(node)) {
      const { initializer } = node as ts.HasExpressionInitializer;
      const given =
        ts.isParameter(node) && ts.isIdentifier(node.name)
          ? valuesOf(codebase, node.name, { self: instance })
          : [];
      isKnown &&= !ts.isBindingElement(node) && given.every(({ node }) => isInlineFunction(node));
      const values = [
        ...given.map(({ node }) => node as ts.Expression),
        ...(initializer ? [initializer] : []),
        ...(ts.isFunctionDeclaration(node)
          ? []
          : assignedValues(codebase, node as ts.NamedDeclaration, instance)),
      ];
      return values.map(unwrap).filter((value) => !isNullish(value));
    }
    if (isAssignment(node)) return [node.left, node.right].map(unwrap);
    // Each evaluation of these makes a new function.
    if (isInlineFunction(node) || ts.isCallExpression(node)) return [];
    const targets = runtimeTargetsOf(codebase, node, instance).flatMap((target) =>
      target.kind === 'own' ? [target.node] : [],
    );
    isKnown &&= targets.length > 0;
    return targets;
  });
  return isKnown ? [...found] : undefined;
}

/** A handler that is not the object's own, or that other code is given too, and so may remove. */
function isOutOfSight(handler: ts.Expression, instance: InheritanceChain): boolean {
  const node = unwrap(handler);
  const name = selfMemberName(node);
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  if (name === undefined && !declaration)
    return !isInlineFunction(node) && !ts.isCallExpression(node) && !isAssignment(node);
  if (declaration && !enclosingClass(declaration)) return true;
  const uses = declaration
    ? referencesTo(declaration as ts.NamedDeclaration)
    : instance.classes.flatMap((info) => usesOf(info, name ?? '')).map((use) => use.node);
  return uses.some((use) => {
    const taker = callTaking(use);
    if (taker) return !listenerCallOf(taker, 'add') && !listenerCallOf(taker, 'remove');
    return (
      !callOf(use) &&
      !isAssignment(withWrappers(use).parent) &&
      !methodCallOn(use) &&
      !conditionsAt(use).length &&
      !ts.isIfStatement(use.parent) &&
      !ts.isPrefixUnaryExpression(use.parent)
    );
  });
}

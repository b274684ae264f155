import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { memberBehind, selfMemberName } from '../../classes/self-uses';
import { DERIVED_SIGNALS, OUTPUT_MAKERS } from '../../known/calls';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import type { LibraryName } from '../../known/rows';
import { calleeName, isNullish, type MethodCall, propertyValue } from '../../syntax/nodes';
import type { Frame, Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';
import { isNewSubscriber, producedWith } from '../streams/finalizers';
import { mayAnswerAtOnce } from '../streams/interceptors';
import { packageCall } from '../streams/stream';
import { TriggeredCallbacks, type Notifications } from '../streams/triggered-callbacks';
import { upstreamsOf, upstreamsOfValue } from '../streams/upstream';
import { type Action, actionsOf, actionsOfCallbacks, run } from './actions';

// The actions of calls on observables, subjects, subscriptions and signals.

/** A call of a library's method, with the frame in which its receiver is evaluated. */
interface Invocation {
  readonly call: ts.CallExpression | ts.NewExpression;
  readonly receiver: ts.Expression;
  readonly frame: Frame;
}

const NOTIFYING_METHODS: Readonly<Record<string, Notifications | undefined>> = {
  next: { next: true },
  emit: { next: true },
  error: { error: true },
  complete: { complete: true },
};

export function actionsOfSubscribing(
  codebase: Codebase,
  { call, receiver }: MethodCall,
  frame: Frame,
): Action[] {
  const triggered = new TriggeredCallbacks(codebase);
  triggered.starts.push(...upstreamsOf(codebase, receiver, frame));
  if (mayAnswerAtOnce(codebase, triggered.starts) && !isNewSubscriber(codebase, call.arguments[0]))
    triggered.observe(call.arguments, frame, { next: true, error: true, complete: true });
  return actionsOf(triggered);
}

/** `pipe` calls each operator. Those of libraries only build a stream. */
export function actionsOfPiping(codebase: Codebase, { call }: MethodCall, frame: Frame): Action[] {
  return call.arguments
    .flatMap((operator) => valuesOf(codebase, operator, frame))
    .filter(({ kind }) => kind === 'function')
    .map(run);
}

/** A derived signal may compute its value as it is read. */
export function actionsOfReadingSignal(
  codebase: Codebase,
  signal: Value & { kind: 'library' },
): Action[] {
  return DERIVED_SIGNALS.includes(signal.name.name) ? functionsGivenTo(codebase, signal) : [];
}

/** Runs the functions that a signal is made with, also those among its options. */
function functionsGivenTo(codebase: Codebase, { node, frame }: Value, from = 0): Action[] {
  const given = ts.isCallExpression(node) ? node.arguments.slice(from) : [];
  return actionsOfCallbacks(codebase, '', given, frame);
}

/**
 * The actions of a method of a subject, a subscription or a signal. `undefined` for other calls.
 */
export function actionsOnStream(
  codebase: Codebase,
  { library, holder, name }: LibraryName,
  invocation: Invocation,
  caller: Frame,
): Action[] | undefined {
  if (![RXJS, ANGULAR_CORE, 'subsink'].includes(library)) return undefined;
  const { call, receiver, frame } = invocation;
  if (name === 'unsubscribe') return valuesOf(codebase, receiver, frame).map(run);
  if (holder === 'EffectRef' && valuesOf(codebase, receiver, frame).every(hasNoCleanUp))
    return [{ kind: 'outward', node: call }];
  // Adding to a closed subscription runs the teardown at once.
  if (name === 'add') {
    const added = (call.arguments ?? []).flatMap((node) => valuesOf(codebase, node, caller));
    return [{ kind: 'outward', node: call }, ...added.map(run)];
  }
  const notifications = NOTIFYING_METHODS[name];
  if (notifications) return notifying(codebase, invocation, name, notifications);
  if (!/Signal/.test(holder ?? 'Signal') || !['set', 'update'].includes(name)) return undefined;
  return [
    settingOfSignal(codebase, invocation, caller),
    ...valuesOf(codebase, receiver, frame).flatMap((signal) =>
      functionsGivenTo(codebase, signal, 1),
    ),
    ...(name === 'update' ? actionsOfCallbacks(codebase, 'map', call.arguments ?? [], caller) : []),
  ];
}

function notifying(
  codebase: Codebase,
  { call, receiver, frame }: Invocation,
  method: string,
  signals: Notifications,
): Action[] {
  if (isNewSubscriber(codebase, receiver)) return [];
  return valuesOf(codebase, receiver, frame).flatMap((subject): Action[] => {
    const standIn = ts.isObjectLiteralExpression(subject.node)
      ? propertyValue(subject.node, method)
      : undefined;
    if (standIn) return valuesOf(codebase, standIn, subject.frame).map(run);
    const produced = producedWith(codebase, subject);
    if (produced)
      return [{ kind: 'notify', node: call, subject: produced, notifications: signals }];
    const [upstream] = upstreamsOfValue(codebase, subject);
    if (upstream?.kind === 'subject') {
      const isHeldBack = packageCall(codebase.graph, subject.node as ts.Expression, RXJS, [
        'AsyncSubject',
      ]);
      const sent = isHeldBack && signals.complete ? { ...signals, next: true } : signals;
      return [{ kind: 'notify', node: call, subject, notifications: sent }];
    }
    // What is sent to a socket does not come back at once.
    return upstream
      ? [{ kind: isSocket(subject) && signals.next ? 'outward' : 'unknown', node: call }]
      : [];
  });
}

function settingOfSignal(
  codebase: Codebase,
  { call, receiver, frame }: Invocation,
  caller: Frame,
): Action {
  const makers = valuesOf(codebase, receiver, frame).map((value) =>
    value.kind === 'library' ? value.name.name : undefined,
  );
  // A signal of unknown origin may be a model.
  if (makers.some((name) => !name || OUTPUT_MAKERS.includes(name)))
    return { kind: 'output', node: call };
  const [target] = selfMemberName(receiver)
    ? runtimeTargetsOf(codebase, receiver, caller.self)
    : [];
  const member = memberBehind(target);
  return member?.initializer && libraryNameOf(codebase, calleeOf(member.initializer))
    ? { kind: 'write', node: call, member }
    : { kind: 'outward', node: call };
}

/** Whether it is an effect whose function does not take `onCleanup`. */
function hasNoCleanUp(effect: Value): boolean {
  const { node } = effect;
  const isEffect = effect.kind === 'library' && effect.name.name === 'effect';
  const [code] = isEffect && ts.isCallExpression(node) ? node.arguments : [];
  return code ? ts.isArrowFunction(code) && !code.parameters.length : isNullish(node);
}

function isSocket(value: Value): boolean {
  return value.kind === 'library' && value.name.library === RXJS && value.name.name === 'webSocket';
}

function calleeOf(node: ts.Expression): ts.Expression {
  return ts.isCallExpression(node) && calleeName(node) !== 'inject' ? node.expression : node;
}

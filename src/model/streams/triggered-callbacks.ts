import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { DESTROY_OPERATORS, HANDLERS, TAKES_NO_FUNCTION } from '../../known/operators';
import { RXJS } from '../../known/packages';
import {
  asAccess,
  calleeName,
  hasBody,
  isNullish,
  propertyOf,
  propertyValue,
} from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { itemAt } from '../flow/container-items';
import { ANY_CALL, type Frame, type Value } from '../flow/frame';
import { laterValuesOf } from '../flow/overwrites';
import { isFormCallback } from '../flow/parameters';
import { contentsOf, valuesOf } from '../flow/values';
import { nodeOfUpstream } from './completion';
import type { Consumer, OperatorStep, Downstream } from './downstream';
import { finalizersOf, resourcesOfUsing } from './finalizers';
import { interceptorsOf, isNextInterceptor } from './interceptors';
import {
  argumentsOf,
  unsubscribesFromJoined,
  hasTrait,
  isCustomOperator,
  isQueue,
  type Operator,
} from './operators';
import { packageCall } from './stream';
import { type Upstream, upstreamsOf, joinedUpstreams } from './upstream';

// Which callbacks run synchronously when a stream emits, errors, completes or is unsubscribed from?
// This pushes the notifications through each operator by its traits, down to the subscriber, and
// collects the functions that they may call. It does not look inside those functions: `effects/`
// does. An unknown operator or subscriber is recorded as unknown code.
//
//   source.pipe(finalize(stop)).subscribe(show);
//   // a value runs `show`; completing or unsubscribing runs `stop`

const SYNCHRONOUS_SUBJECTS = ['Subject', 'BehaviorSubject', 'ReplaySubject'];

/** The notifications that may arrive at some point of a stream. */
export interface Notifications {
  readonly next?: boolean;
  readonly error?: boolean;
  readonly complete?: boolean;
}

/** Collects what runs synchronously because of a notification or an unsubscription. */
export class TriggeredCallbacks {
  /** Functions that are called, and subscriptions that are ended. */
  readonly runs: Value[] = [];
  /** Those of them that an observer or an operator is given. RxJS catches what they throw. */
  readonly handlers = new Set<Value>();
  /** Subjects that are subscribed as observers, and so forward the notifications. */
  readonly relays: { node: ts.Node; subject: Value; notifications: Notifications }[] = [];
  /** Streams that are subscribed to. */
  readonly starts: Upstream[] = [];
  /** An output through which a parent's listener is notified. */
  output?: ts.Node;
  /** Where it settles a promise, reaches a signal or a template, or raises an error that nothing handles. */
  surfaces?: ts.Node;

  /**
   * The streams already unsubscribed from. A subject's downstreams lead to the same ones many
   * times.
   */
  private readonly left = new Set<Upstream>();

  constructor(readonly codebase: Codebase) {}

  /** The first place that is triggered, if any. */
  get place(): ts.Node | undefined {
    const [start] = this.starts;
    return (
      (this.runs[0] ?? this.relays[0])?.node ??
      (start && nodeOfUpstream(start)) ??
      this.output ??
      this.surfaces
    );
  }

  /**
   * Sends notifications downstream from the step at `from`. `inTheEnd` also follows delayed values.
   */
  along(
    { operatorSteps, consumer }: Downstream,
    notifications: Notifications,
    from = 0,
    inTheEnd = false,
  ): this {
    let current = notifications;
    for (const [index, operatorStep] of operatorSteps.entries()) {
      if (index < from) continue;
      const { operator, isJoined, observable } = operatorStep;
      if (endsEarly(operatorStep, current)) {
        this.unsubscribing(upstreamsOf(this.codebase, observable));
        this.leaving({ operatorSteps: operatorSteps.slice(index), consumer });
      }
      const isHeldBack = inTheEnd && current.next && hasTrait(operator, 'defers');
      current = { ...this.through(operator, current, isJoined), ...(isHeldBack && { next: true }) };
    }
    this.at(consumer, current);
    return this;
  }

  /** What an operator does with notifications, and which it hands on. */
  through(operator: Operator, notifications: Notifications, isJoined: boolean): Notifications {
    const { next, error, complete } = notifications;
    if (!next && !error && !complete) return notifications;
    if (!operator.traits) {
      this.lose(operator.node);
      return { next: true, error: true, complete: true };
    }
    if (isJoined && operator.name === 'takeUntil') return { complete: next, error };
    const given = argumentsOf(operator);
    if (operator.name === 'tap') {
      this.addHandlers(given, operator.frame, notifications);
      return notifications;
    }
    const recovers = !isJoined && error && hasTrait(operator, 'catches');
    const continues = complete && hasTrait(operator, 'continues');
    const flushes = complete && hasTrait(operator, 'flushes');
    const isFed =
      next && !isJoined && !hasTrait(operator, 'catches') && operator.name !== 'finalize';
    const advances = complete && isJoined && isQueue(operator);
    const makesError = complete && operator.name === 'throwIfEmpty';
    if (isFed || recovers || advances || makesError) {
      const values = given.flatMap((node) => valuesOf(this.codebase, node, operator.frame));
      this.handle(values.filter(mayBeCalled(operator)));
    }
    if (isFed && operator.name?.startsWith('switch'))
      this.unsubscribing(joinedUpstreams(this.codebase, operator));
    if (((isFed || advances) && hasTrait(operator, 'joinsLate')) || recovers || continues)
      this.starts.push(...joinedUpstreams(this.codebase, operator));
    const emits =
      next ||
      flushes ||
      recovers ||
      continues ||
      (complete && isJoined && hasTrait(operator, 'isSteered'));
    return {
      next: (emits && !hasTrait(operator, 'defers')) || flushes,
      error: error || (complete && hasTrait(operator, 'fails')),
      complete: complete || (next && hasTrait(operator, 'limits', 'stops')),
    };
  }

  /** The functions among an operator's options that it calls as it is subscribed to. */
  subscribing(operator: Operator): void {
    const { name, frame } = operator;
    const given = argumentsOf(operator);
    if (name === 'tap') this.runs.push(...handlersOf(this.codebase, given, frame, 'subscribe'));
    if (name === 'share') this.runs.push(...handlersOf(this.codebase, given, frame, 'connector'));
  }

  /** Adds the finalizers of a stream, and of all that is upstream of it. */
  unsubscribing(upstreams: readonly Upstream[]): this {
    const isNew = (upstream: Upstream): boolean => !this.left.has(upstream);
    const reached = closure(upstreams.filter(isNew), (upstream) =>
      (upstream.kind === 'stage' && !hasTrait(upstream.operator, 'keepsSource')
        ? [...upstream.inputs, ...upstream.others]
        : interceptorsOf(this.codebase, upstream)
      ).filter(isNew),
    );
    for (const upstream of reached) {
      this.left.add(upstream);
      if (upstream.kind === 'stage') this.finalize(upstream.operator);
      else if (!isNextInterceptor(this.codebase, upstream))
        this.runs.push(...finalizersOf(this.codebase, upstream));
    }
    return this;
  }

  /** Adds the finalizers downstream of a stream, which run when it completes. */
  leaving({ operatorSteps, consumer }: Downstream): this {
    for (const { operator, isJoined, observable } of operatorSteps) {
      if (isJoined && hasTrait(operator, 'isSteered') && operator.name !== 'takeUntil') return this;
      if (isJoined) this.unsubscribing(upstreamsOf(this.codebase, observable));
      else {
        this.finalize(operator);
        if (unsubscribesFromJoined(operator))
          this.unsubscribing(joinedUpstreams(this.codebase, operator));
      }
    }
    if (consumer.kind === 'subscribe') this.addedTo(consumer.node);
    return this;
  }

  /** Adds the teardowns that `add` has attached to the result of a `subscribe` call. */
  addedTo(node: ts.CallExpression): this {
    this.runs.push(...contentsOf(this.codebase, { kind: 'made', node, frame: ANY_CALL }));
    return this;
  }

  /**
   * Adds the handlers of the observer that `subscribe` is given, and says whether there are any.
   */
  observe(given: readonly ts.Expression[], frame: Frame, notifications: Notifications): boolean {
    return (
      this.relay(given, frame, notifications) ||
      this.addHandlers(given, frame, notifications).length > 0
    );
  }

  private relay([node]: readonly ts.Expression[], frame: Frame, signals: Notifications): boolean {
    const { codebase } = this;
    const isNamed = node && (ts.isIdentifier(node) || asAccess(node));
    const subjects = isNamed ? valuesOf(codebase, node, frame) : [];
    const isSubject = (value: Value): boolean =>
      value.kind === 'made' &&
      !!packageCall(codebase.graph, value.node as ts.Expression, RXJS, SYNCHRONOUS_SUBJECTS);
    if (!node || !subjects.length || !subjects.every(isSubject)) return false;
    if (signals.next || signals.error || signals.complete)
      for (const subject of subjects) this.relays.push({ node, subject, notifications: signals });
    return true;
  }

  private addHandlers(
    given: readonly ts.Expression[],
    frame: Frame,
    notifications: Notifications,
  ): Value[] {
    const handlers = (['next', 'error', 'complete'] as const)
      .filter((name) => notifications[name])
      .flatMap((name) => handlersOf(this.codebase, given, frame, name));
    this.handle(handlers);
    return handlers;
  }

  private handle(functions: readonly Value[]): void {
    this.runs.push(...functions);
    for (const value of functions) this.handlers.add(value);
  }

  private finalize(operator: Operator): void {
    const { codebase } = this;
    const { name, frame, traits, node } = operator;
    const given = argumentsOf(operator);
    if (!traits && !isCustomOperator(operator)) this.lose(node);
    else if (name === 'finalize')
      this.runs.push(...given.flatMap((part) => valuesOf(codebase, part, frame)));
    else if (name === 'using') this.runs.push(...resourcesOfUsing(codebase, node, frame));
    else if (name === 'tap') {
      for (const handler of ['finalize', 'unsubscribe'])
        this.runs.push(...handlersOf(codebase, given, frame, handler));
    } else if (name === 'share') {
      const resets = ['resetOnRefCountZero', 'resetOnComplete', 'resetOnError'];
      const options = resets.flatMap((option) => handlersOf(codebase, given, frame, option));
      this.runs.push(...options.filter(({ kind }) => kind !== 'made'));
    }
  }

  private at(consumer: Consumer, notifications: Notifications): void {
    const { kind, node } = consumer;
    if (!notifications.next && !notifications.error && !notifications.complete) return;
    if (kind === 'subscribe') {
      this.observe(node.arguments, ANY_CALL, { ...notifications, error: false });
      if (notifications.error && !this.observe(node.arguments, ANY_CALL, { error: true }))
        this.surfaces ??= node;
    } else if (kind === 'promise') {
      this.surfaces ??= node;
      if (ts.isCallExpression(node) && calleeName(node) === 'forEach')
        this.observe(node.arguments, ANY_CALL, { next: notifications.next });
    } else if (kind === 'output' && (notifications.next || notifications.error))
      this.output ??= node;
    else if (kind === 'unknown') {
      if (notifications.next || notifications.error || !consumer.ignoresCompletion) this.lose(node);
    } else if (notifications.next || notifications.error) this.surfaces ??= node;
  }

  private lose(node: ts.Node): void {
    this.runs.push({ kind: 'unknown', node, frame: ANY_CALL });
  }
}

/** Whether a notification may make an operator unsubscribe from streams that have not ended. */
function endsEarly({ operator, isJoined }: OperatorStep, { next, error }: Notifications): boolean {
  if (error) return true;
  if (!next) return false;
  return operator.name === 'takeUntil'
    ? isJoined
    : !!operator.name?.startsWith('race') ||
        (hasTrait(operator, 'limits', 'stops') && !DESTROY_OPERATORS.includes(operator.name ?? ''));
}

/** Tells an operator's functions from its streams, counts and options. */
function mayBeCalled(operator: Operator): (value: Value) => boolean {
  const takesOnlyData =
    TAKES_NO_FUNCTION.includes(operator.name ?? '') || hasTrait(operator, 'joins');
  return ({ kind }) => kind === 'function' || (kind !== 'made' && !takesOnlyData);
}

function handlersOf(
  codebase: Codebase,
  given: readonly ts.Expression[],
  frame: Frame,
  name: string,
): Value[] {
  const [first] = given;
  const spread = given.find(ts.isSpreadElement);
  if (spread) return [{ kind: 'unknown', node: spread, frame }];
  const positional = name === 'next' ? undefined : given[HANDLERS.indexOf(name)];
  const fromObserver = (first ? valuesOf(codebase, first, frame) : []).flatMap((value): Value[] => {
    const { node } = value;
    if (!ts.isObjectLiteralExpression(node)) {
      const isFunction =
        value.kind === 'function' ||
        isFormCallback(node) ||
        (first && codebase.resolver.isCallable(first));
      if (isFunction) return name === 'next' ? [value] : [];
      return isNullish(node) ? [] : [{ ...value, kind: 'unknown' }];
    }
    if (node.properties.some(ts.isSpreadAssignment)) return [{ ...value, kind: 'unknown' }];
    const property = propertyOf(node, name);
    const handler = propertyValue(node, name);
    const later = node === first ? [] : laterValuesOf(codebase, node, name);
    return [
      ...(property && hasBody(property)
        ? [{ ...value, kind: 'function' as const, node: property }]
        : []),
      ...[...(handler ? [itemAt(handler)] : []), ...later].flatMap((item) =>
        item.kind === 'unknown'
          ? { ...value, ...item }
          : valuesOf(codebase, item.node, value.frame),
      ),
    ];
  });
  return [...fromObserver, ...(positional ? valuesOf(codebase, positional, frame) : [])].filter(
    ({ node }) => !isNullish(node),
  );
}

import ts from 'typescript';
import { enclosingClass, type Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { declarationOf, throughConstants } from '../../classes/scope';
import { hostOf, isSelf } from '../../classes/self-uses';
import {
  asAccess,
  calleeName,
  callOf,
  callTaking,
  contains,
  decoratorsOf,
  enclosingFunction,
  type FunctionWithBody,
  isAssignment,
  isNullish,
  isSuper,
  nameText,
  withWrappers,
} from '../../classes/syntax';
import { CALLBACKS, CALLS } from '../../known/calls';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { FRAMEWORK_METHODS, isHook, ON_DESTROY } from '../../known/hooks';
import { RXJS_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { rowFor } from '../../known/rows';
import { closure, unique } from '../../workspace/collections';
import { type Destination, destinationsOf } from '../flow/destinations';
import type { Value } from '../flow/frame';
import { type BindingUse, usesOfMember } from '../flow/member-uses';
import { memoized } from '../flow/memo';
import { libraryNameOf, memberDeclaredBy } from '../flow/targets';
import { valuesOf } from '../flow/values';
import { awaitsBefore } from '../streams/callbacks';
import type { Feed } from '../streams/feeds';
import { has } from '../streams/operators';
import { feedsInto, type Route, routesOf, routesThrough } from '../streams/routes';
import { packageCall } from '../streams/stream';

/** Something that can lead to a piece of code being run. */
export type Moment = { readonly node: ts.Node } & (
  | {
      /**
       * `construction`: a constructor or a field. `view`: a hook other than ngOnDestroy, an input,
       * or the class's own template, none of which Angular runs once the object is destroyed.
       * `event`: a listener on the host, or another class's template. `teardown`: ngOnDestroy.
       * `clean-up`: a DestroyRef callback, or that of an effect. `later`: a timer or a promise.
       */
      readonly kind:
        'construction' | 'view' | 'event' | 'teardown' | 'clean-up' | 'later' | 'unknown';
    }
  | {
      readonly kind: 'stream';
      /** What the callback is told of. */
      readonly feeds: readonly Feed[];
      /** The ways on from it. Each starts with its own operator, unless it is the observer. */
      readonly routes: readonly Route[];
      /** It runs when the stream ends, and not only on a value. */
      readonly hearsEnd: boolean;
    }
);

/** One step outwards: what runs a place directly, and the places that call it. */
interface Step {
  readonly moments: Moment[];
  readonly places: ts.Node[];
}

/** Follows callbacks and callers outwards from some places, to all that can set them off. */
export function momentsOf(codebase: Codebase, places: readonly ts.Node[]): Moment[] {
  const moments = new Set<Moment>();
  closure(places, (place) => {
    const step = stepFrom(codebase, place);
    step.moments.forEach((moment) => moments.add(moment));
    return step.places;
  });
  return [...moments];
}

/** All that can make a stream be subscribed to, given its routes from the passage at `from` on. */
export function momentsOfStart(codebase: Codebase, routes: readonly Route[], from = 0): Moment[] {
  const step: Step = { moments: [], places: [] };
  for (const route of routes) addStarts(codebase, route, from, step);
  return [...step.moments, ...momentsOf(codebase, step.places)];
}

function addStarts(codebase: Codebase, route: Route, from: number, step: Step): void {
  const { passages, consumer } = route;
  for (const [index, passage] of passages.entries()) {
    const { operator, isJoined } = passage;
    if (index < from) continue;
    if (!operator.traits) step.moments.push({ kind: 'unknown', node: operator.node });
    else if (has(operator, 'resubscribes'))
      step.moments.push({ kind: 'later', node: operator.node });
    else if (isJoined && has(operator, 'joinsLate')) {
      const routes = [{ passages: passages.slice(index), consumer }];
      step.moments.push(streamMoment(codebase, operator.node, routes, has(operator, 'continues')));
    }
  }
  const { kind, node } = consumer;
  if (kind === 'unknown') step.moments.push({ kind, node });
  else if (kind === 'template' || kind === 'output') step.moments.push({ kind: 'view', node });
  else step.places.push(node);
}

function streamMoment(
  codebase: Codebase,
  node: ts.Node,
  routes: readonly Route[],
  hearsEnd: boolean,
): Moment {
  const feeds = unique(routes.flatMap((route) => feedsInto(codebase, route)));
  return { kind: 'stream', node, feeds, routes, hearsEnd };
}

const stepFrom = memoized((codebase, place: ts.Node): Step => {
  const code = enclosingFunction(place);
  const host = hostOf(place);
  const field = host && ts.isPropertyDeclaration(host) ? host : undefined;
  if (!code || (field && !contains(field, code)))
    return { moments: [{ kind: 'construction', node: place }], places: [] };
  const [wait] = awaitsBefore(code, place);
  const { moments, places } = ts.isConstructorDeclaration(code)
    ? { moments: [{ kind: 'construction' as const, node: place }], places: [] }
    : callersOf(codebase, code);
  const isResumed = wait ?? (code.asteriskToken && code);
  return isResumed
    ? { moments: [...moments, { kind: 'later', node: isResumed }], places }
    : { moments, places };
});

const callersOf = memoized((codebase, code: FunctionWithBody): Step => {
  const step: Step = { moments: [], places: [] };
  const member = memberDeclaredBy(code);
  const name = member?.name ?? '';
  if (name === ON_DESTROY) return { moments: [{ kind: 'teardown', node: code }], places: [] };
  if (member && (isHook(name) || FRAMEWORK_METHODS.includes(name)))
    step.moments.push({ kind: 'view', node: code });
  else if (member && isCalledByBase(codebase, member))
    step.moments.push({ kind: 'unknown', node: code });

  if (member?.kind === 'accessor') {
    const { inCode, inBindings } = usesOfMember(codebase, member);
    for (const use of inCode)
      if (ts.isSetAccessor(code) === isWritten(use)) addCall(codebase, use, use, step);
    inBindings.forEach((use) => step.moments.push(momentOfBinding(use)));
  } else addUses(codebase, code, step);
  return step;
});

function isWritten(use: ts.Node): boolean {
  const outer = withWrappers(use);
  return isAssignment(outer.parent) && outer.parent.left === outer;
}

/** A base from a package may call what it declares at any time. */
function isCalledByBase({ graph }: Codebase, { owner, name }: Member): boolean {
  return graph.lineageOf(owner).classes.some((info) => !info.isOwn && info.members.has(name));
}

function momentOfBinding({ via, node }: BindingUse): Moment {
  if (via === 'decorator') return { kind: 'unknown', node };
  return { kind: via === 'host' || via === 'outside' ? 'event' : 'view', node };
}

function addUses(codebase: Codebase, code: ts.Node, step: Step): void {
  for (const destination of destinationsOf(codebase, code)) {
    const { node } = destination;
    const call = destination.kind === 'member' ? callOf(node) : undefined;
    if (destination.kind === 'called') addCall(codebase, destination.node.expression, node, step);
    else if (destination.kind === 'binding') step.moments.push(momentOfBinding(destination));
    else if (destination.kind === 'argument') addCallback(codebase, code, destination, step);
    else if (destination.kind !== 'member') step.moments.push({ kind: 'unknown', node });
    else if (call && destination.name === 'bind') addUses(codebase, call, step);
    else if (call) step.places.push(call);
  }
}

/** A call on an object that its caller keeps by some unknown means may come after that object's end. */
function addCall(codebase: Codebase, callee: ts.Node, call: ts.Node, step: Step): void {
  const receiver = asAccess(callee)?.receiver;
  const isAlive = (value: Value): boolean =>
    value.kind === 'injected' ||
    (value.kind === 'bound' && isQuery(value.node)) ||
    (value.kind === 'made' &&
      (value.node.kind === ts.SyntaxKind.ThisKeyword ||
        isNullish(value.node as ts.Expression) ||
        !enclosingClass(call) ||
        ts.isObjectLiteralExpression(value.node) ||
        ts.isClassLike(value.node))) ||
    isJustCreated(value.node, call) ||
    isSignalQuery(codebase, value.node);
  if (
    receiver &&
    !isSelf(receiver) &&
    !isSuper(receiver) &&
    !valuesOf(codebase, receiver).every(isAlive)
  )
    step.moments.push({ kind: 'unknown', node: call });
  step.places.push(call);
}

function isQuery(node: ts.Node): boolean {
  return decoratorsOf(node).some((decorator) => /^@(View|Content)Child/.test(decorator.getText()));
}

function isSignalQuery(codebase: Codebase, node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    valuesOf(codebase, node.expression).every(({ node: maker }) =>
      /^(view|content)Child\b/.test(maker.getText()),
    )
  );
}

/** `ref.instance`, where the same function has made `ref` just before. */
function isJustCreated(value: ts.Node, call: ts.Node): boolean {
  const access = asAccess(value);
  const made = access && throughConstants(access.receiver);
  return (
    !!made &&
    ['instance', 'componentInstance'].includes(access.name) &&
    ts.isCallExpression(made) &&
    enclosingFunction(made) === enclosingFunction(call)
  );
}

function addCallback(
  codebase: Codebase,
  code: ts.Node,
  { call, node }: Destination & { readonly call: ts.CallExpression | ts.NewExpression },
  step: Step,
): void {
  const name = libraryNameOf(codebase, call.expression);
  const given: readonly ts.Node[] = call.arguments ?? [];
  const key = nameText(
    ((ts.isExpression(code) ? withWrappers(code).parent : code) as ts.NamedDeclaration).name,
  );
  const isHandler = ts.isObjectLiteralExpression(node) ? key !== 'next' : given.indexOf(node) > 0;

  if (ts.isCallExpression(call) && calleeName(call) === 'subscribe') {
    const route: Route = { passages: [], consumer: { kind: 'subscribe', node: call } };
    step.moments.push(streamMoment(codebase, call, [route], isHandler));
    return addStarts(codebase, route, 0, step);
  }
  if (
    name?.library === RXJS &&
    ts.isCallExpression(call) &&
    (RXJS_OPERATORS[name.name] ?? name.name === 'defer')
  ) {
    const isDeferred = name.name === 'defer';
    const routes = isDeferred ? routesOf(codebase, call) : routesThrough(codebase, call);
    const hearsEnd = name.name === 'finalize' || (name.name === 'tap' && isHandler);
    if (!isDeferred) step.moments.push(streamMoment(codebase, call, routes, hearsEnd));
    return routes.forEach((route) => addStarts(codebase, route, isDeferred ? 0 : 1, step));
  }
  const when = isEffectCleanUp(codebase, call) ? 'clean-up' : name && rowFor(CALLBACKS, name)?.when;
  const effect = name && rowFor(CALLS, name)?.effect;
  const runsAtOnce =
    (effect === 'reads' || effect === 'changes') && !(name && name.name in CONTAINER_ADDERS);
  if (when) step.moments.push({ kind: when, node: call });
  else if (!runsAtOnce) step.moments.push({ kind: 'unknown', node: call });
  if (when !== 'view') step.places.push(call);
}

/** A call of the parameter that `effect` gives its function. */
export function isEffectCleanUp(
  codebase: Codebase,
  { expression }: ts.CallExpression | ts.NewExpression,
): boolean {
  const parameter = ts.isIdentifier(expression) ? declarationOf(expression) : undefined;
  const effect = parameter && ts.isParameter(parameter) ? callTaking(parameter.parent) : undefined;
  return !!packageCall(codebase.graph, effect, ANGULAR_CORE, ['effect', 'afterRenderEffect']);
}

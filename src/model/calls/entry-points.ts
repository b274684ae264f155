import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember } from '../../classes/self-uses';
import { CALLBACKS, CALLS, DERIVED_SIGNALS, INDIRECT_EVENTS } from '../../known/calls';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { CALLED_BY_FORMS, REGISTERED_BY_FORMS } from '../../known/emit-methods';
import { FRAMEWORK_METHODS, isHook, ON_DESTROY } from '../../known/hooks';
import { HANDLERS, RXJS_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { rowFor } from '../../known/rows';
import { isConversion } from '../../syntax/expressions';
import {
  asAccess,
  assignmentTo,
  calleeName,
  callOf,
  callTaking,
  contains,
  enclosingFunction,
  type FunctionWithBody,
  isInlineFunction,
  nameText,
  stringValue,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { isWritten } from '../../syntax/writes';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Destination, destinationsOf } from '../flow/destinations';
import { type BindingUse, isAssignedInTemplates } from '../references/binding-uses';
import { usesOfMember } from '../references/member-uses';
import { libraryNameOf, memberDeclaredBy } from '../references/targets';
import { possibleWaitsBefore } from '../streams/callbacks';
import { type Downstream, downstreamsOf, downstreamsThrough } from '../streams/downstream';
import { isQueue } from '../streams/operators';
import { packageCall } from '../streams/stream';
import { EntryPoint, CallerStep, emptyStep } from './caller-step';
import { closingBefore } from './self-closing';
import {
  isUsedByRetainer,
  mayBeStale,
  mayOutlive,
  isCalledWhereRegistered,
} from './stale-receivers';
import {
  addStarts,
  entryPointOfHandler,
  addSubscribers,
  entryPointOfJoining,
} from './stream-steps';

// What can cause a piece of code to run? This follows callers and callbacks outwards until it meets
// entry points: construction, a hook, a template, a listener, a timer or a stream's notification.
// It follows every possible caller, as a rewrite needs. A function that goes where it cannot be
// followed gets an `unknown` entry point.
//
//   ngOnInit() { setTimeout(() => this.load()); }
//   // load() has the entry points 'later' (the timer) and 'view' (the hook that set it)

/** Every entry point of some places, including those that only register a callback for them. */
export function entryPointsOf(codebase: Codebase, places: readonly ts.Node[]): EntryPoint[] {
  return follow(codebase, places, (step) => [...step.places, ...step.registrations]);
}

/** Only the entry points that are on the stack as the places run. */
export function directEntryPointsOf(codebase: Codebase, places: readonly ts.Node[]): EntryPoint[] {
  return follow(codebase, places, (step) => step.places);
}

function follow(
  codebase: Codebase,
  places: readonly ts.Node[],
  next: (step: CallerStep) => ts.Node[],
): EntryPoint[] {
  const entryPoints = new Set<EntryPoint>();
  closure(places, (place) => {
    const step = stepFrom(codebase, place);
    step.entryPoints.forEach((entryPoint) => entryPoints.add(entryPoint));
    return next(step);
  });
  return [...entryPoints];
}

/**
 * The entry points that can subscribe to a stream, given its downstreams from the step at `from`.
 */
export function entryPointsOfSubscribing(
  codebase: Codebase,
  downstreams: readonly Downstream[],
  from = 0,
): EntryPoint[] {
  const step = emptyStep();
  for (const downstream of downstreams) addStarts(codebase, downstream, from, step);
  return [...step.entryPoints, ...entryPointsOf(codebase, step.places)];
}

const stepFrom = memoized((codebase, place: ts.Node): CallerStep => {
  const code = enclosingFunction(place);
  const host = enclosingMember(place);
  const field = host && ts.isPropertyDeclaration(host) ? host : undefined;
  if (!code || (field && !contains(field, code))) return construction(codebase, place);
  const [wait] = possibleWaitsBefore(code, place);
  const step = ts.isConstructorDeclaration(code)
    ? construction(codebase, place)
    : callersOf(codebase, code);
  // Code after a component closes its own dialog may run after destruction, as after an `await`.
  const closing = codebase.staysNear ? undefined : closingBefore(codebase, code, place);
  const resumed = wait ?? closing ?? (code.asteriskToken && code);
  return resumed
    ? { ...step, entryPoints: [...step.entryPoints, { kind: 'later', node: resumed }] }
    : step;
});

/** A service is created when it is first asked for, which `Injector.get` may do at any time. */
function construction(codebase: Codebase, node: ts.Node): CallerStep {
  const owner = enclosingClass(node);
  return {
    ...emptyStep({ kind: 'construction', node }),
    places: owner ? lookUpsOf(codebase, owner) : [],
  };
}

const lookUpsOf = memoized(({ graph }, info: ClassInfo): ts.Node[] =>
  [info, ...graph.descendantsOf(info)]
    .filter((other) => isService(angularDecorator(graph, other)))
    .flatMap((other) => referencesToClass(graph, other))
    .flatMap((reference) => callTaking(reference) ?? [])
    .filter((call) => calleeName(call) === 'get' && !isSpec(fileOf(call).path)),
);

const callersOf = memoized((codebase, code: FunctionWithBody): CallerStep => {
  const step = emptyStep();
  const member = memberDeclaredBy(code);
  const name = member?.name ?? '';
  if (name === ON_DESTROY) return emptyStep({ kind: 'teardown', node: code });
  if (member && (isHook(name) || FRAMEWORK_METHODS.includes(name)))
    step.entryPoints.push({ kind: CALLED_BY_FORMS.includes(name) ? 'event' : 'view', node: code });
  else if (
    (member && isCalledByBase(codebase, member)) ||
    isConversion(code) ||
    isConversion(code.parent)
  )
    step.entryPoints.push({ kind: 'unknown', node: code });

  if (REGISTERED_BY_FORMS.includes(name))
    step.entryPoints.push({ kind: 'form-clean-up', node: code });

  if (member?.kind === 'accessor') {
    const { inCode, inBindings } = usesOfMember(codebase, member);
    for (const use of inCode)
      if (ts.isSetAccessor(code) ? isWritten(use) : !assignmentTo(use))
        addCall(codebase, use, use, step);
    // Another template can only read it, or assign to it in a listener.
    for (const use of inBindings)
      if (use.via !== 'outside' || !ts.isSetAccessor(code) || isAssignedInTemplates(codebase, name))
        step.entryPoints.push(entryPointOfBinding(use));
  } else addUses(codebase, code, step);
  if (member) step.places.push(...callsUnderOtherTypes(codebase, member));
  if (member && isCalledWhereRegistered(codebase, member))
    step.entryPoints.push({ kind: 'unknown', node: code });
  if (member && !step.entryPoints.length && !step.places.length)
    step.entryPoints.push({ kind: 'unseen', node: code });
  return step;
});

/** An object that is created with `new` may be called through any type of the same shape. */
function callsUnderOtherTypes(codebase: Codebase, { owner, name }: Member): ts.Node[] {
  if (codebase.staysNear || angularDecorator(codebase.graph, owner)) return [];
  return referencesToClass(codebase.graph, owner)
    .map(({ parent }) => parent)
    .filter((node) => ts.isNewExpression(node) && !isSpec(fileOf(node).path))
    .flatMap((node) => destinationsOf(codebase, node))
    .flatMap((use) => (use.kind === 'member' && use.name === name && callOf(use.node)) || []);
}

/** A base class from a package may call the members that it declares at any time. */
export function isCalledByBase({ graph }: Codebase, { owner, name }: Member): boolean {
  return graph.chainOf(owner).classes.some((info) => !info.isOwn && info.members.has(name));
}

function entryPointOfBinding({
  via,
  node,
  isFromTheUser,
  isInEscapingTemplate: isInLentTemplate,
}: BindingUse): EntryPoint {
  if (isInLentTemplate) return { kind: 'listener', node };
  if (isFromTheUser) return { kind: 'host-input', node };
  if (via === 'decorator') return { kind: 'unknown', node };
  if (via === 'user') return { kind: via, node };
  return { kind: via === 'host' || via === 'outside' ? 'event' : 'view', node };
}

function addBinding(
  codebase: Codebase,
  use: BindingUse,
  step: CallerStep,
  seen: Set<ts.Node>,
): void {
  const isLost = use.isHandedOn && !use.givenTo;
  step.entryPoints.push(isLost ? { kind: 'unknown', node: use.node } : entryPointOfBinding(use));
  for (const { node } of use.givenTo ?? []) addUses(codebase, node, step, seen);
}

function addUses(
  codebase: Codebase,
  code: ts.Node,
  step: CallerStep,
  seen = new Set<ts.Node>(),
): void {
  if (seen.has(code)) return;
  seen.add(code);
  for (const destination of destinationsOf(codebase, code)) {
    const { node } = destination;
    const call = destination.kind === 'member' ? callOf(node) : undefined;
    if (destination.kind === 'called') {
      const callee = destination.node.expression;
      if (isInlineFunction(code) && isUsedByRetainer(codebase, callee, enclosingClass(code)))
        step.entryPoints.push({ kind: 'unknown', node });
      addCall(codebase, callee, node, step);
    } else if (destination.kind === 'binding') {
      if (isInlineFunction(code) && mayOutlive(codebase, destination.owner, enclosingClass(code)))
        step.entryPoints.push({ kind: 'unknown', node });
      addBinding(codebase, destination, step, seen);
    } else if (destination.kind === 'argument') addCallback(codebase, code, destination, step);
    else if (destination.kind === 'handler') {
      const isIndirect = INDIRECT_EVENTS.test(asAccess(node)?.name.slice('on'.length) ?? '');
      step.entryPoints.push({ kind: isIndirect ? 'unknown' : 'listener', node });
      step.registrations.push(node);
    } else if (destination.kind !== 'member') step.entryPoints.push({ kind: 'unknown', node });
    else if (call && destination.name === 'bind') addUses(codebase, call, step, seen);
    else if (call) step.places.push(call);
  }
}

function addCall(codebase: Codebase, callee: ts.Node, call: ts.Node, step: CallerStep): void {
  if (mayBeStale(codebase, callee, call)) step.entryPoints.push({ kind: 'unknown', node: call });
  step.places.push(call);
}

function addCallback(
  codebase: Codebase,
  code: ts.Node,
  { call, node }: Destination & { readonly call: ts.CallExpression | ts.NewExpression },
  step: CallerStep,
): void {
  const name = libraryNameOf(codebase, call.expression);
  const given: readonly ts.Node[] = call.arguments ?? [];
  const key = nameText(
    ((ts.isExpression(code) ? withWrappers(code).parent : code) as ts.NamedDeclaration).name,
  );
  const handler =
    (ts.isObjectLiteralExpression(node) ? key : HANDLERS[given.indexOf(node)]) ?? 'any';

  if (ts.isCallExpression(call) && calleeName(call) === 'subscribe') {
    const downstream: Downstream = {
      operatorSteps: [],
      consumer: { kind: 'subscribe', node: call },
    };
    step.entryPoints.push(entryPointOfHandler(codebase, call, [downstream], handler));
    return addSubscribers(codebase, [downstream], 0, step);
  }
  if (name?.library === RXJS && ['defer', 'using', 'Observable'].includes(name.name)) {
    // These run as their stream is subscribed to.
    return downstreamsOf(codebase, call).forEach((downstream) =>
      addStarts(codebase, downstream, 0, step),
    );
  }
  if (name?.library === RXJS && ts.isCallExpression(call) && RXJS_OPERATORS[name.name]) {
    const downstreams = downstreamsThrough(codebase, call);
    const heard =
      name.name === 'tap'
        ? handler
        : name.name === 'finalize'
          ? 'finalize'
          : RXJS_OPERATORS[name.name]?.includes('catches')
            ? 'error'
            : 'next';
    step.entryPoints.push(entryPointOfHandler(codebase, call, downstreams, heard));
    // A queue also calls its function when the stream before has completed.
    for (const downstream of downstreams) {
      const operator = downstream.operatorSteps[0]?.operator;
      if (operator?.node === call && isQueue(operator))
        step.entryPoints.push(entryPointOfJoining(codebase, downstream, operator));
    }
    return addSubscribers(codebase, downstreams, 1, step);
  }
  if (name?.library === ANGULAR_CORE && DERIVED_SIGNALS.includes(name.name))
    return addUses(codebase, call, step);
  const when = isEffectCleanUp(codebase, call) ? 'clean-up' : name && rowFor(CALLBACKS, name)?.when;
  const effect = name && rowFor(CALLS, name)?.effect;
  const runsAtOnce =
    (effect === 'reads' || effect === 'changes') && !(name && name.name in CONTAINER_ADDERS);
  if (when)
    step.entryPoints.push({
      kind: when === 'listener' && hearsIndirectEvent(call) ? 'unknown' : when,
      node: call,
    });
  else if (!runsAtOnce) step.entryPoints.push({ kind: 'unknown', node: call });
  if (when !== 'view') (when ? step.registrations : step.places).push(call);
}

/** Whether it calls the `onCleanup` parameter that `effect` gives its function. */
export function isEffectCleanUp(
  codebase: Codebase,
  { expression }: ts.CallExpression | ts.NewExpression,
): boolean {
  const parameter = ts.isIdentifier(expression) ? declarationOf(expression) : undefined;
  const effect = parameter && ts.isParameter(parameter) ? callTaking(parameter.parent) : undefined;
  return !!packageCall(codebase.graph, effect, ANGULAR_CORE, ['effect', 'afterRenderEffect']);
}

function hearsIndirectEvent(call: ts.CallExpression | ts.NewExpression): boolean {
  return !!call.arguments?.some((node) =>
    INDIRECT_EVENTS.test(stringValue(throughConstants(node)) ?? ''),
  );
}

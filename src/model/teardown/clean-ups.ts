import ts from 'typescript';
import { decoratorArgument } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, selfMemberName } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { ON_DESTROY } from '../../known/hooks';
import { DESTROY_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, UNTIL_DESTROY } from '../../known/packages';
import { words } from '../../known/rows';
import {
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  enclosingFunction,
  findAll,
  contains,
  stringValue,
} from '../../syntax/nodes';
import { append, closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { isEffectCleanUp } from '../calls/callback-edges';
import { directEntryPointsOf } from '../calls/entry-points';
import { type Effects, effectsOf, effectsOfTriggered, NO_EFFECTS } from '../effects/effects';
import type { Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { instantiationsOf } from '../injectors/manual-instantiation';
import { listedProviders } from '../providers/provider-index';
import { mayHaveKey } from '../providers/static-values';
import { calleesOf } from '../references/targets';
import { downstreamsOf, downstreamsThrough } from '../streams/downstream';
import { triggeredByCompletion, triggeredByEmission } from '../streams/emissions';
import { escapedFinalizersOf, optionOf } from '../streams/finalizers';
import { packageCall } from '../streams/stream';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { upstreamsOf } from '../streams/upstream';
import { teardownOf } from './hook-run';
import { subjectKindsOf } from './notifiers';
import { contentsOfWrapper, effectsOfSteps } from './step-effects';

// What runs when an object is destroyed, besides its ngOnDestroy? This finds the calls that
// register a clean-up (`DestroyRef.onDestroy`, `takeUntilDestroyed`, `untilDestroyed`, `toSignal`,
// an effect's `onCleanup`), and those that hand a stream with a finalizer to a package. Each goes to
// the classes whose DestroyRef or injection context it may use. Where that is not shown to be a
// class's own, as in a provider's factory, it also goes to every environment injector.
//
//   source.pipe(takeUntilDestroyed(), finalize(save)).subscribe();   // save() runs on destruction

export const ENVIRONMENT = 'environment' as const;
type Owner = ClassInfo | typeof ENVIRONMENT;

export interface CleanUp {
  /** The call that registers it. */
  readonly node: ts.CallExpression;
  readonly effects: Effects;
}

const REGISTERING_WORDS = words(`onDestroy takeUntilDestroyed untilDestroyed UntilDestroy toSignal
  effect afterRenderEffect abortSignal`);

/** The clean-ups that run for an instance of a class, inherited ones included. */
export const cleanUpsOf = memoized((codebase, link: InheritanceChain): CleanUp[] =>
  link.classes.flatMap((info) => cleanUpsFor(codebase, info)),
);

export function cleanUpsFor(codebase: Codebase, owner: Owner): CleanUp[] {
  return (registrationsByOwner(codebase).get(owner) ?? []).map((node) => cleanUpAt(codebase, node));
}

/** The `onDestroy` callbacks on views from `createEmbeddedView`. They may belong to any template. */
export const cleanUpsOfEmbeddedViews = once((codebase): CleanUp[] =>
  identifiersInApplication(codebase.graph, 'onDestroy')
    .flatMap(({ parent }) => asMethodCall(parent.parent) ?? [])
    .filter(({ receiver }) =>
      valuesOf(codebase, receiver).some(
        (value) => value.kind === 'library' && value.name.name === 'createEmbeddedView',
      ),
    )
    .map(({ call }) => cleanUpAt(codebase, call)),
);

export function hasTeardown(codebase: Codebase, link: InheritanceChain): boolean {
  return (
    !!link.find(ON_DESTROY)?.link.info.isOwn ||
    link.classes.some((info) => registrationsByOwner(codebase).has(info))
  );
}

/** The effects of ngOnDestroy. */
export const hookEffectsOf = memoized((codebase, link: InheritanceChain): Effects => {
  const hook = link.find(ON_DESTROY)?.member;
  if (hook && !hook.owner.isOwn) return effectsOfInheritedStreams(codebase, link);
  if (!hook?.code) return NO_EFFECTS;
  const { steps } = teardownOf(codebase.graph, link);
  return steps.some((step) => contentsOfWrapper(codebase, link, step))
    ? effectsOfSteps(codebase, link, steps)
    : effectsOf(codebase, [hook.code.body], { ownClass: link.info, self: link, isDestroyed: true });
});

/** A package's hook may end each stream that its class gives to the subclass, as a store's `select` does. */
function effectsOfInheritedStreams(codebase: Codebase, link: InheritanceChain): Effects {
  const downstreams = link.classes
    .flatMap(({ isOwn, node }) => (isOwn ? findAll(node, ts.isPropertyAccessExpression) : []))
    .filter((node) => link.find(selfMemberName(node) ?? '')?.member.owner.isOwn === false)
    .flatMap((node) => downstreamsOf(codebase, callOf(node) ?? node))
    .filter(({ consumer }) => consumer.kind === 'subscribe');
  const triggered = triggeredByEmission(codebase, downstreams);
  return effectsOfTriggered(codebase, triggered, { ownClass: link.info });
}

const cleanUpAt = memoized((codebase, node: ts.CallExpression): CleanUp => {
  const name = calleeName(node) ?? '';
  const [first] = node.arguments;
  const handedOver = handedToPackages(codebase).get(node);
  const triggered = DESTROY_OPERATORS.includes(name)
    ? triggeredByCompletion(codebase, downstreamsThrough(codebase, node))
    : new TriggeredCallbacks(codebase);
  if (name === 'subscribe') triggered.runs.push(...valuesOf(codebase, node));
  else if (first && name === 'toSignal') triggered.unsubscribing(upstreamsOf(codebase, first));
  else if (handedOver) triggered.runs.push(...handedOver);
  else if (first && !DESTROY_OPERATORS.includes(name))
    triggered.runs.push(...valuesOf(codebase, first));
  return {
    node,
    effects: effectsOfTriggered(codebase, triggered, { ownClass: enclosingClass(node) }),
  };
});

const registeringCalls = once(({ graph }) =>
  unique(REGISTERING_WORDS.flatMap((word) => sourcesWithWord(graph, word)))
    .filter(({ path }) => !isSpec(path))
    .flatMap(({ ast }) => findAll(ast, ts.isCallExpression)),
);

/**
 * The code that a package may run on destruction, by the call that gives it: the finalizers of a
 * stream, an `onDestroy` option as in NgRx's `withHooks`, and a listener to a resource's abort signal.
 */
const handedToPackages = once((codebase) => {
  const given = new Map<ts.CallExpression, Value[]>();
  const add = (call: ts.CallExpression | undefined, runs: readonly Value[]): void => {
    if (call && runs.length && !calleesOf(codebase, call))
      for (const value of runs) append(given, call, value);
  };
  for (const { node, runs } of escapedFinalizersOf(codebase)) add(callTaking(node), runs);
  for (const call of registeringCalls(codebase)) {
    const [event, listener] = call.arguments;
    const isAbort = calleeName(call) === 'addEventListener' && stringValue(event) === 'abort';
    add(
      call,
      isAbort && listener ? valuesOf(codebase, listener) : optionOf(codebase, call, 'onDestroy'),
    );
  }
  return given;
});

const registrationsByOwner = once((codebase) => {
  const byOwner = new Map<Owner, ts.CallExpression[]>();
  for (const call of unique([...registeringCalls(codebase), ...handedToPackages(codebase).keys()]))
    for (const owner of unique(ownersOf(codebase, call))) append(byOwner, owner, call);
  return byOwner;
});

/** Those whose destruction runs the clean-up that a call registers. Empty for other calls. */
function ownersOf(codebase: Codebase, call: ts.CallExpression): Owner[] {
  const { graph, resolver } = codebase;
  const method = asMethodCall(call);
  if (handedToPackages(codebase).has(call)) {
    // A store ends the streams that it is given, as in `store.save(changes$)`.
    const stores = (method && resolver.classesOf(method.receiver)) ?? [];
    return [...stores, ...contextsOf(codebase, call)];
  }
  if (method?.name === 'onDestroy' && !calleesOf(codebase, call))
    return ownersOfRef(codebase, method.receiver);
  if (method?.name === 'subscribe') {
    const owner = enclosingClass(call);
    // `checkProperties` does not look into a list.
    const isInList = calleeName(callTaking(call) ?? call) === 'push';
    const options = isInList ? ['arrayName'] : ['arrayName', 'checkProperties'];
    const scansFields = (info: ClassInfo): boolean => {
      const decorator = untilDestroyDecorator(graph, info);
      const given = decorator && decoratorArgument(decorator);
      return !!given && options.some((key) => mayHaveKey(codebase, given, key));
    };
    const isKept = !ts.isExpressionStatement(call.parent);
    return owner && isKept && graph.chainOf(owner).classes.some(scansFields) ? [owner] : [];
  }
  const name = packageCall(graph, call, ANGULAR_CORE, ['takeUntilDestroyed', 'toSignal']);
  const [ref] = name === 'takeUntilDestroyed' ? call.arguments : [];
  if (ref) return ownersOfRef(codebase, ref);
  return name ||
    isEffectCleanUp(codebase, call) ||
    packageCall(graph, call, UNTIL_DESTROY, ['untilDestroyed'])
    ? contextsOf(codebase, call)
    : [];
}

function ownersOfRef(codebase: Codebase, ref: ts.Expression): Owner[] {
  const { graph, resolver } = codebase;
  return valuesOf(codebase, ref).flatMap((value): Owner[] => {
    const { node } = value;
    if (value.kind === 'injected')
      return [
        ...contextsOf(codebase, node),
        ...(isOfOwnInjector(codebase, value) ? [] : [ENVIRONMENT]),
      ];
    // A parameter may take either a DestroyRef or a notifier.
    if (subjectKindsOf(graph, node as ts.Expression).length) return [];
    // A ComponentRef, whose callbacks are among those of the component that it was made for.
    const created = ts.isCallExpression(node) ? node.arguments[0] : undefined;
    const component = created && graph.classNamedBy(created)?.info;
    const others = [enclosingClass(ref) ?? [], resolver.classesOf(ref) ?? []].flat();
    return component ? [component] : [...others, ...contextsOf(codebase, node), ENVIRONMENT];
  });
}

/** Whether it is the DestroyRef or the injector of the injection context in which it is asked for. */
function isOfOwnInjector(codebase: Codebase, value: Value): boolean {
  const injector = asMethodCall(value.node)?.receiver;
  return (
    value.kind === 'injected' &&
    !!codebase.graph.packageExport(value.token as ts.Expression, ANGULAR_CORE, [
      'DestroyRef',
      'Injector',
    ]) &&
    (!injector || valuesOf(codebase, injector).every((one) => isOfOwnInjector(codebase, one)))
  );
}

/** Those in whose injection context some code may run. `new` passes on its caller's context. */
function contextsOf(codebase: Codebase, node: ts.Node): Owner[] {
  const outside = new Set<ts.Node>();
  const places = closure([node], (place) => {
    const host = enclosingMember(place);
    const owner = enclosingClass(place);
    if (owner && host && (ts.isConstructorDeclaration(host) || ts.isPropertyDeclaration(host)))
      return [owner, ...codebase.graph.descendantsOf(owner)].flatMap((info) =>
        instantiationsOf(codebase, info),
      );
    const entries = directEntryPointsOf(codebase, [outermostCallback(codebase, place)]);
    for (const entry of entries) if (!enclosingClass(entry.node)) outside.add(entry.node);
    return entries.map((entry) => entry.node);
  });
  return [...places].flatMap((place): Owner[] => {
    const providers = listedProviders(codebase).filter((provider) =>
      [provider, ...provider.values].some(
        ({ node }) => !ts.isClassLike(node) && contains(node, place),
      ),
    );
    const hosts = providers.map(({ injector }) => injector.host ?? ENVIRONMENT);
    const isForeign = (outside.has(place) && !hosts.length) || usesOtherInjector(codebase, place);
    return [enclosingClass(place) ?? [], hosts, isForeign ? [ENVIRONMENT] : []].flat();
  });
}

/** Whether some code is in a call that is given an injector, as `runInInjectionContext` and `effect` can be. */
function usesOtherInjector(codebase: Codebase, place: ts.Node): boolean {
  return !!ts.findAncestor(place, (call) => {
    if (!ts.isCallExpression(call)) return false;
    const name = calleeName(call);
    const first = name === 'runInInjectionContext' ? call.arguments[0] : undefined;
    const injectors = first ? valuesOf(codebase, first) : optionOf(codebase, call, 'injector');
    return name === 'runInContext' || injectors.some((one) => !isOfOwnInjector(codebase, one));
  });
}

/** An effect's function runs with no context, so it is the call of `effect` that counts. */
function outermostCallback({ graph }: Codebase, node: ts.Node): ts.Node {
  const code = enclosingFunction(node);
  const call = code && callTaking(code);
  return call && packageCall(graph, call, ANGULAR_CORE, ['effect', 'afterRenderEffect'])
    ? call
    : node;
}

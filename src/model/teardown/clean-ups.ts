import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { identifiersNamed } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { ON_DESTROY } from '../../known/hooks';
import { DESTROY_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE, UNTIL_DESTROY } from '../../known/packages';
import { words } from '../../known/rows';
import {
  asMethodCall,
  calleeName,
  callTaking,
  enclosingFunction,
  findAll,
} from '../../syntax/nodes';
import { append, closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { isEffectCleanUp } from '../calls/callback-edges';
import { directEntryPointsOf } from '../calls/entry-points';
import { type Effects, effectsOf, effectsOfTriggered, NO_EFFECTS } from '../effects/effects';
import { valuesOf } from '../flow/values';
import { instantiationsOf } from '../injectors/manual-instantiation';
import { calleesOf } from '../references/targets';
import { downstreamsThrough } from '../streams/downstream';
import { triggeredByCompletion } from '../streams/emissions';
import { packageCall } from '../streams/stream';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { upstreamsOf } from '../streams/upstream';
import { teardownOf } from './hook-run';
import { subjectKindsOf } from './notifiers';
import { contentsOfWrapper, effectsOfSteps } from './step-effects';

// What runs when an object is destroyed, besides its ngOnDestroy? This finds the calls that
// register a clean-up (`DestroyRef.onDestroy`, `takeUntilDestroyed`, `untilDestroyed`, `toSignal`,
// an effect's `onCleanup`), and assigns each to the classes whose DestroyRef or injection context
// it may use. Where that is unclear, it goes to every candidate.
//
//   source.pipe(takeUntilDestroyed(), finalize(save)).subscribe();   // save() runs on destruction

export interface CleanUp {
  /** The call that registers it. */
  readonly node: ts.CallExpression;
  readonly effects: Effects;
}

const REGISTERING_WORDS = words(
  'onDestroy takeUntilDestroyed untilDestroyed toSignal effect afterRenderEffect',
);

/** The clean-ups that run for an instance of a class, inherited ones included. */
export const cleanUpsOf = memoized((codebase, link: InheritanceChain): CleanUp[] => {
  const registered = registrationsByClass(codebase);
  return registered.size
    ? link.classes
        .flatMap((info) => registered.get(info) ?? [])
        .map((node) => cleanUpAt(codebase, node))
    : [];
});

/**
 * The `onDestroy` callbacks on views from `createEmbeddedView`. They may belong to any template.
 */
export const cleanUpsOfEmbeddedViews = once((codebase): CleanUp[] =>
  sourcesWithWord(codebase.graph, 'onDestroy')
    .filter(({ path, text }) => !isSpec(path) && /EmbeddedView/.test(text))
    .flatMap((file) => identifiersNamed(file, 'onDestroy'))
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
    link.classes.some((info) => registrationsByClass(codebase).has(info))
  );
}

/** The effects of ngOnDestroy. A hook that is inherited from a package is taken to have none. */
export const hookEffectsOf = memoized((codebase, link: InheritanceChain): Effects => {
  const hook = link.find(ON_DESTROY)?.member;
  if (!hook?.owner.isOwn || !hook.code) return NO_EFFECTS;
  const { steps } = teardownOf(codebase.graph, link);
  return steps.some((step) => contentsOfWrapper(codebase, link, step))
    ? effectsOfSteps(codebase, link, steps)
    : effectsOf(codebase, [hook.code.body], { ownClass: link.info, self: link, isDestroyed: true });
});

const cleanUpAt = memoized((codebase, node: ts.CallExpression): CleanUp => {
  const name = calleeName(node) ?? '';
  const [first] = node.arguments;
  const triggered = DESTROY_OPERATORS.includes(name)
    ? triggeredByCompletion(codebase, downstreamsThrough(codebase, node))
    : new TriggeredCallbacks(codebase);
  if (name === 'subscribe') triggered.runs.push(...valuesOf(codebase, node));
  else if (first && name === 'toSignal') triggered.unsubscribing(upstreamsOf(codebase, first));
  else if (first && !DESTROY_OPERATORS.includes(name))
    triggered.runs.push(...valuesOf(codebase, first));
  return {
    node,
    effects: effectsOfTriggered(codebase, triggered, { ownClass: enclosingClass(node) }),
  };
});

const registrationsByClass = once((codebase) => {
  const { graph } = codebase;
  const byClass = new Map<ClassInfo, ts.CallExpression[]>();
  const files = unique(
    [...REGISTERING_WORDS, 'UntilDestroy'].flatMap((word) => sourcesWithWord(graph, word)),
  );
  for (const { ast } of files.filter(({ path }) => !isSpec(path))) {
    for (const call of findAll(ast, ts.isCallExpression))
      for (const owner of unique(ownersOf(codebase, call))) append(byClass, owner, call);
  }
  return byClass;
});

/** The classes whose destruction runs the clean-up that a call registers. Empty for other calls. */
function ownersOf(codebase: Codebase, call: ts.CallExpression): ClassInfo[] {
  const { graph } = codebase;
  const method = asMethodCall(call);
  if (method?.name === 'onDestroy' && !calleesOf(codebase, call))
    return ownersOfRef(codebase, method.receiver);
  if (method?.name === 'subscribe') {
    const owner = enclosingClass(call);
    // `checkProperties` does not look into a list.
    const isInList = calleeName(callTaking(call) ?? call) === 'push';
    const option = isInList ? /arrayName/ : /checkProperties|arrayName/;
    const scansFields = (info: ClassInfo): boolean =>
      option.test(untilDestroyDecorator(graph, info)?.getText() ?? '');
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

function ownersOfRef(codebase: Codebase, ref: ts.Expression): ClassInfo[] {
  const { graph, resolver } = codebase;
  return valuesOf(codebase, ref).flatMap(({ kind, node }) => {
    if (kind === 'injected') return contextsOf(codebase, node);
    // A parameter may take either a DestroyRef or a notifier.
    if (subjectKindsOf(graph, node as ts.Expression).length) return [];
    // A ComponentRef, whose callbacks are among those of the component that it was made for.
    const created = ts.isCallExpression(node) ? node.arguments[0] : undefined;
    const component = created && graph.classNamedBy(created)?.info;
    return component
      ? [component]
      : [
          enclosingClass(ref) ?? [],
          resolver.classesOf(ref) ?? [],
          contextsOf(codebase, node),
        ].flat();
  });
}

/**
 * The classes in whose injection context some code may run. `new` passes on its caller's context.
 */
function contextsOf(codebase: Codebase, node: ts.Node): ClassInfo[] {
  const places = closure([node], (place) => {
    const host = enclosingMember(place);
    const owner = enclosingClass(place);
    return owner && host && (ts.isConstructorDeclaration(host) || ts.isPropertyDeclaration(host))
      ? [owner, ...codebase.graph.descendantsOf(owner)].flatMap((info) =>
          instantiationsOf(codebase, info),
        )
      : directEntryPointsOf(codebase, [outermostCallback(place)]).map(
          (entryPoint) => entryPoint.node,
        );
  });
  return [...places].flatMap((place) => enclosingClass(place) ?? []);
}

/** An effect's function runs with no context, so it is the call of `effect` that counts. */
function outermostCallback(node: ts.Node): ts.Node {
  const code = enclosingFunction(node);
  const call = code && callTaking(code);
  return call && /effect$/i.test(calleeName(call) ?? '') ? call : node;
}

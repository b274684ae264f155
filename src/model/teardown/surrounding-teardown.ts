import ts from 'typescript';
import { angularDecorator, bindersOf, injectedToken, isService } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { ANGULAR_CORE } from '../../known/packages';
import { calleeName, callTaking, nameText, resultsOf } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Effects, effectsOfTriggered, mergedEffects, NO_EFFECTS } from '../effects/effects';
import { instancesOf } from '../injectors/instances';
import { maySkipSelf } from '../providers/entries';
import { elementProvidersOf, mayBeInEnvironment } from '../providers/provider-index';
import { assignedValues } from '../references/member-uses';
import { downstreamsOf } from '../streams/downstream';
import { triggeredByEmission } from '../streams/emissions';
import { packageCall } from '../streams/stream';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { upstreamsOf } from '../streams/upstream';
import { declaredBindings } from '../templates/host-bindings';
import { templateSourcesOf } from '../templates/template-facts';
import {
  cleanUpsFor,
  ENVIRONMENT,
  cleanUpsOf,
  cleanUpsOfEmbeddedViews,
  hasTeardown,
  hookEffectsOf,
} from './clean-ups';
import { destroyedTogetherWith } from './destroyed-together';
import { destroyServiceOf } from './notifiers';

// What else runs as an object's view or injector is destroyed? Teardown that moves from ngOnDestroy
// to DestroyRef runs later, so it matters what happens in between. This sums up the hooks and
// clean-ups of all that is destroyed together with the object. Whatever is not sure to run before
// its hook counts as running in between.
//
//   <app-list /> <app-detail />   // the detail's hook runs between the list's hook and DestroyRef

export interface SurroundingTeardown {
  /** The hooks that run before its own. */
  readonly before: Effects;
  /** The same, less the hook of its one destroy service. */
  readonly besideDestroyService: Effects;
  /** All that may run between its own hook and a DestroyRef callback that it registers, but for its own clean-ups. */
  readonly between: Effects;
  /** Another of those objects has teardown, even if it only unsubscribes. */
  readonly hasOtherTeardown: boolean;
  /** A parent's or a host's listeners can receive its events until all the hooks have run. */
  readonly isListenedTo: boolean;
}

export const surroundingTeardownOf = memoized(
  (codebase, link: InheritanceChain): SurroundingTeardown => {
    const { graph } = codebase;
    const { earlier, later, awaited, isInTemplate } = destroyedTogetherWith(codebase, link);
    const others = unique([...earlier, ...later]);
    const cleanUps = [
      ...others.flatMap((other) => cleanUpsOf(codebase, other)),
      ...(isInTemplate ? cleanUpsOfEmbeddedViews(codebase) : []),
      ...(mayBeInEnvironment(codebase, link.info) ? cleanUpsFor(codebase, ENVIRONMENT) : []),
    ];
    const outputs = [link, ...others].flatMap((other) => streamOutputsOf(codebase, other));
    const hooksOf = (links: readonly InheritanceChain[], hosts = links): Effects[] =>
      links.map(
        (other) =>
          destroyServiceEffectsOf(codebase, other, hosts) ?? hookEffectsOf(codebase, other),
      );
    const [service, ...more] = elementProvidersOf(codebase, link).filter(({ info }) =>
      destroyServiceOf(graph, info.node),
    );
    const hasBindings = (info: ClassInfo): boolean =>
      info.isOwn &&
      (templateSourcesOf(codebase, info).some((source) => source.in === 'host') ||
        declaredBindings(graph, info, 'outputs').length > 0 ||
        [...info.members.values()].some(
          (member) =>
            packageCall(graph, member.initializer, ANGULAR_CORE, ['EventEmitter']) ??
            bindersOf(graph, member).some(({ role }) =>
              ['output', 'model', 'host-listener'].includes(role),
            ),
        ));
    return {
      before: mergedEffects(hooksOf(earlier, [link, ...earlier])),
      besideDestroyService: mergedEffects(
        hooksOf(
          earlier.filter((other) => more.length || other !== service),
          [link, ...earlier],
        ),
      ),
      between: mergedEffects([
        ...hooksOf(later),
        ...[...awaited, ...outputs].map((member) => releaseByView(codebase, member)),
        ...cleanUps.map(({ effects }) => effects),
      ]),
      hasOtherTeardown:
        cleanUps.length + awaited.length > 0 || later.some((other) => hasTeardown(codebase, other)),
      isListenedTo:
        isInTemplate ||
        (!isService(angularDecorator(graph, link.info)) && link.classes.some(hasBindings)),
    };
  },
);

/** The outputs that are streams and not plain emitters, so unsubscribing from them may run code. */
const streamOutputsOf = memoized(({ graph }, link: InheritanceChain): Member[] =>
  link.classes
    .filter(({ isOwn }) => isOwn)
    .flatMap(({ members }) => [...members.values()])
    .filter((member) =>
      bindersOf(graph, member).some(({ name }) => name === 'Output' || name === FROM_STREAM),
    )
    .filter(({ initializer }) => !packageCall(graph, initializer, ANGULAR_CORE, ['EventEmitter'])),
);

const FROM_STREAM = 'outputFromObservable';

function streamBehind(node: ts.Expression): ts.Expression {
  const isWrapped = ts.isCallExpression(node) && calleeName(node) === FROM_STREAM;
  return (isWrapped && node.arguments[0]) || node;
}

const releaseByView = memoized((codebase, member: Member): Effects => {
  const { code, initializer, node, owner } = member;
  const streams = [...(code ? resultsOf(code) : [initializer]), ...assignedValues(codebase, node)];
  const upstreams = streams.flatMap((stream) =>
    stream ? upstreamsOf(codebase, streamBehind(stream)) : [],
  );
  return effectsOfTriggered(codebase, new TriggeredCallbacks(codebase).unsubscribing(upstreams), {
    ownClass: owner,
  });
});

/** One injection of a destroy service, and the effects on its streams when the service fires. */
interface Injection {
  readonly injection: ts.Node;
  readonly effects: Effects;
  /** The injecting class, if it provides its own instance. */
  readonly host: ClassInfo | undefined;
}

/**
 * What runs when a destroy service that is itself a subject fires. Each component that provides it
 * has its own instance, and any other user may get any instance. `undefined` if the class is no such
 * service, or if some of its users are unknown.
 */
function destroyServiceEffectsOf(
  codebase: Codebase,
  service: InheritanceChain,
  hosts: readonly InheritanceChain[],
): Effects | undefined {
  const all = injectionsOf(codebase, service);
  if (!all) return undefined;
  const heard = all.filter(({ host }) => !host || hosts.some((link) => link.includes(host)));
  return mergedEffects([emissionOf(codebase, service), ...heard.map(({ effects }) => effects)]);
}

/** As a source, the service is identified by the place where it is injected. */
const emissionOf = memoized((codebase, service: InheritanceChain): Effects => {
  const all = injectionsOf(codebase, service) ?? [];
  const emits = new Map(all.map(({ injection }) => [injection, service.info.nameNode]));
  return { ...NO_EFFECTS, emits, completes: emits };
});

const injectionsOf = memoized((codebase, link: InheritanceChain): Injection[] | undefined => {
  const { graph } = codebase;
  const isSubject = destroyServiceOf(graph, link.info.node)?.members.length === 0;
  if (!isSubject || !isService(angularDecorator(graph, link.info))) return undefined;
  const references = referencesToClass(graph, link.info).filter(
    (node) => !isSpec(fileOf(node).path) && !onlyNamesIt(node),
  );
  const injections = references.map((reference) => injectionAt(graph, reference));
  if (!injections.every((injection) => injection !== undefined)) return undefined;
  return unique(injections).map((injection): Injection => {
    const owner = enclosingClass(injection);
    const hasItsOwn =
      owner &&
      !maySkipSelf(codebase, injection) &&
      instancesOf(graph, owner).every((host) => elementProvidersOf(codebase, host).includes(link));
    const effects = effectsOfFiring(codebase, injection);
    return { injection, effects, host: hasItsOwn ? owner : undefined };
  });
});

/** An entry of `providers`, an export, or a type annotation that injects nothing. */
function onlyNamesIt(reference: ts.Node): boolean {
  const { parent } = reference;
  if (ts.isTypeReferenceNode(parent)) return !ts.isConstructorDeclaration(parent.parent.parent);
  const key = ts.isPropertyAssignment(parent.parent) ? nameText(parent.parent.name) : undefined;
  return ts.isExportSpecifier(reference) || /^(view)?providers$/i.test(key ?? '');
}

function injectionAt(graph: ClassGraph, reference: ts.Node): ts.Node | undefined {
  const parameter = ts.findAncestor(reference, ts.isParameter);
  if (parameter && ts.isConstructorDeclaration(parameter.parent)) return parameter;
  const call = callTaking(reference);
  return call && injectedToken(graph, call) ? call : undefined;
}

function effectsOfFiring(codebase: Codebase, injection: ts.Node): Effects {
  const triggered = triggeredByEmission(codebase, downstreamsOf(codebase, injection));
  return effectsOfTriggered(codebase, triggered, { ownClass: enclosingClass(injection) });
}

import ts from 'typescript';
import { isService, angularDecorator, injectedToken } from '../../classes/angular';
import { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { callTaking, nameText } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Effects, effectsOfTriggered, NO_EFFECTS, mergedEffects } from '../effects/effects';
import { instancesOf } from '../injectors/instances';
import { maySkipSelf } from '../providers/injections';
import { elementProvidersOf } from '../providers/provider-index';
import { downstreamsOf } from '../streams/downstream';
import { triggeredByEmission } from '../streams/emissions';
import { destroyServiceOf } from './notifiers';

// What runs when a destroy service fires, if the service is itself a subject? Each component that
// provides it has its own instance, so only the streams of those components are notified. A class
// that injects it without providing it may get any instance, and so always counts.
//
//   @Component({ providers: [Destroy] })
//   source.pipe(takeUntil(inject(Destroy)), finalize(save))   // save() runs with this component

/** One injection of a destroy service, and the effects on its streams when the service fires. */
interface Injection {
  readonly injection: ts.Node;
  readonly effects: Effects;
  /** The injecting class, if it provides its own instance. */
  readonly host: ClassInfo | undefined;
}

/** `undefined` if the class is no such service, or if some of its users are unknown. */
export function destroyServiceEffectsOf(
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

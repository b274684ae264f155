import ts from 'typescript';
import { angularDecorator, bindersOf, isService } from '../../classes/angular';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { ANGULAR_CORE } from '../../known/packages';
import { calleeName, resultsOf } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { type Effects, effectsOfTriggered, mergedEffects } from '../effects/effects';
import { elementProvidersOf, mayBeInEnvironment } from '../providers/provider-index';
import { assignedValues } from '../references/member-uses';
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
import { destroyServiceEffectsOf } from './destroy-service-effects';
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

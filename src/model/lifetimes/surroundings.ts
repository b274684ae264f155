import ts from 'typescript';
import { angularDecorator, isOutput, isService } from '../../classes/angular';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { calleeName, resultsOf } from '../../classes/syntax';
import { unique } from '../../workspace/collections';
import { type Effects, effectsOfReactions, together } from '../effects/effects';
import { assignedValues } from '../flow/member-uses';
import { memoized } from '../flow/memo';
import { feedsOf } from '../streams/feeds';
import { Reactions } from '../streams/reactions';
import { cleanUpsOf, cleanUpsOfEmbeddedViews, hasTeardown, hookEffectsOf } from './clean-ups';
import { neighboursOf } from './neighbours';
import { destroyServiceOf } from './notifiers';
import { companionsOf } from './providers';
import { firingOf } from './service-firing';

// What else runs as an object's view or injector is destroyed? Teardown that moves from ngOnDestroy
// to DestroyRef runs later, so it matters what happens in between. This sums up the hooks and
// clean-ups of all that is destroyed together with the object. Whatever is not sure to run before
// its hook counts as running in between.
//
//   <app-list /> <app-detail />   // the detail's hook runs between the list's hook and DestroyRef

export interface Surroundings {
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

export const surroundingsOf = memoized((codebase, link: Lineage): Surroundings => {
  const { graph } = codebase;
  const { earlier, later, awaited, isInTemplate } = neighboursOf(codebase, link);
  const others = unique([...earlier, ...later]);
  const cleanUps = [
    ...others.flatMap((other) => cleanUpsOf(codebase, other)),
    ...(isInTemplate ? cleanUpsOfEmbeddedViews(codebase) : []),
  ];
  const outputs = [link, ...others].flatMap((other) => streamOutputsOf(codebase, other));
  const hooksOf = (links: readonly Lineage[], hosts = links): Effects[] =>
    links.map((other) => firingOf(codebase, other, hosts) ?? hookEffectsOf(codebase, other));
  const [service, ...more] = companionsOf(codebase, link).filter(({ info }) =>
    destroyServiceOf(graph, info.node),
  );
  const hasBindings = (info: ClassInfo): boolean =>
    info.isOwn &&
    (/\bHostListener\b|\b(host|outputs)\s*:/.test(info.file.text) ||
      [...info.members.values()].some((member) => isOutput(graph, member)));
  return {
    before: together(hooksOf(earlier, [link, ...earlier])),
    besideDestroyService: together(
      hooksOf(
        earlier.filter((other) => more.length || other !== service),
        [link, ...earlier],
      ),
    ),
    between: together([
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
});

/** The outputs that are streams and not plain emitters, so unsubscribing from them may run code. */
const streamOutputsOf = memoized(({ graph }, link: Lineage): Member[] =>
  link.classes
    .filter(({ isOwn }) => isOwn)
    .flatMap(({ members }) => [...members.values()])
    .filter((member) => {
      const { initializer } = member;
      const maker = initializer && ts.isCallOrNewExpression(initializer) && calleeName(initializer);
      const isEmitter = !!maker && ['EventEmitter', 'output', 'model', 'required'].includes(maker);
      return !isEmitter && (isOutput(graph, member) || maker === FROM_STREAM);
    }),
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
    stream ? feedsOf(codebase, streamBehind(stream)) : [],
  );
  return effectsOfReactions(codebase, new Reactions(codebase).unsubscribing(upstreams), {
    home: owner,
  });
});

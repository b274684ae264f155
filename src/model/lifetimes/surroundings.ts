import { isOutput } from '../../classes/angular';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { resultsOf } from '../../classes/syntax';
import { unique } from '../../workspace/collections';
import { type Effects, effectsOfReactions, together } from '../effects/effects';
import { assignedValues } from '../flow/member-uses';
import { memoized } from '../flow/memo';
import { feedsOf } from '../streams/feeds';
import { Reactions } from '../streams/reactions';
import { cleanUpsOf, hasTeardown, hookEffectsOf } from './clean-ups';
import { neighboursOf } from './neighbours';
import { destroyServiceOf } from './notifiers';
import { companionsOf } from './providers';

/** What else happens as the view or the injector of an object is destroyed. */
export interface Surroundings {
  /** The hooks that run before its own. */
  readonly before: Effects;
  /** The same, less the hook of its one destroy service. */
  readonly besideDestroyService: Effects;
  /** All that may run between its own hook and a DestroyRef callback that it registers. */
  readonly between: Effects;
  /** Something there has teardown, if only to stop listening. */
  readonly hasOtherTeardown: boolean;
  /** Bindings of a parent or of its host hear from it until the hooks are over. */
  readonly isListenedTo: boolean;
}

export const surroundingsOf = memoized((codebase, link: Lineage): Surroundings => {
  const { graph } = codebase;
  const { earlier, later, awaited, isInTemplate } = neighboursOf(codebase, link);
  const cleanUps = unique([link, ...earlier, ...later]).flatMap((other) =>
    cleanUpsOf(codebase, other),
  );
  const hooksOf = (links: readonly Lineage[]): Effects[] =>
    links.map((other) => hookEffectsOf(codebase, other));
  const [service, ...more] = companionsOf(codebase, link).filter(({ info }) =>
    destroyServiceOf(graph, info.node),
  );
  const hasBindings = (info: ClassInfo): boolean =>
    info.isOwn &&
    (/\bHostListener\b|\b(host|outputs)\s*:/.test(info.file.text) ||
      [...info.members.values()].some((member) => isOutput(graph, member)));
  return {
    before: together(hooksOf(earlier)),
    besideDestroyService: together(
      hooksOf(earlier.filter((other) => more.length || other !== service)),
    ),
    between: together([
      ...hooksOf(later),
      ...awaited.map((member) => releaseByPipe(codebase, member)),
      ...cleanUps.map(({ effects }) => effects),
    ]),
    hasOtherTeardown:
      cleanUps.length + awaited.length > 0 || later.some((other) => hasTeardown(codebase, other)),
    isListenedTo: isInTemplate || link.classes.some(hasBindings),
  };
});

const releaseByPipe = memoized((codebase, member: Member): Effects => {
  const { code, initializer, node, owner } = member;
  const streams = [...(code ? resultsOf(code) : [initializer]), ...assignedValues(codebase, node)];
  const feeds = streams.flatMap((stream) => (stream ? feedsOf(codebase, stream) : []));
  return effectsOfReactions(codebase, new Reactions(codebase).unsubscribing(feeds), {
    home: owner,
  });
});

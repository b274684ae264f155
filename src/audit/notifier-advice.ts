import { ownerOf } from '../classes/class-info';
import type { Codebase } from '../classes/resolver';
import type { SilentNotifier } from '../model/lifetimes/silent-notifiers';
import { sourcesOf } from '../model/streams/feeds';
import { has } from '../model/streams/operators';
import { feedsInto, type Route, routesThrough } from '../model/streams/routes';
import { firstResult } from '../workspace/collections';
import { whyEndingMayHarm } from './ending';
import { Patch } from './leak-patch';

/**
 * What follows the advice to fire a notifier: a warning where that could lose work, and the
 * migration only where the tests of a leak's fix show that `takeUntilDestroyed` fits every guard.
 */
export function restOfAdvice(codebase: Codebase, { guards }: SilentNotifier): string {
  const { graph } = codebase;
  const harm = firstResult(guards, (guard) =>
    firstResult(routesThrough(codebase, guard), (route) =>
      whyEndingMayHarm(codebase, graph.lineageOf(ownerOf(guard)), route),
    ),
  );
  if (harm) return `. Check first, as that could ${harm}`;
  const fits = guards.every((guard) => {
    const patch = Patch.at(codebase, guard);
    return (
      typeof patch !== 'string' &&
      !patch.whyUnusable() &&
      routesThrough(codebase, guard).every((route) => isPlainStream(codebase, route))
    );
  });
  return fits ? `, or run ${graph.workspace.generateCommand('migrate-destroyref')}` : '';
}

/** The migration cuts off no single answer, and leaves a stream that would go on past its guard. */
function isPlainStream(codebase: Codebase, route: Route): boolean {
  return (
    sourcesOf(feedsInto(codebase, route)).every(({ kind }) =>
      ['subject', 'events', 'clock', 'immediate'].includes(kind),
    ) && !route.passages.some(({ operator }) => has(operator, 'outlives'))
  );
}

import { ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import type { SilentNotifier } from '../../model/leaks/silent-notifiers';
import { upstreamsInto, type Downstream, downstreamsThrough } from '../../model/streams/downstream';
import { hasTrait } from '../../model/streams/operators';
import { sourcesOf } from '../../model/streams/upstream';
import { firstResult } from '../../workspace/collections';
import { whyEndingMayHarm } from './ending-safety';
import { LeakPatch } from './patch';

/**
 * What follows the advice to fire a notifier: a warning where that could lose work, and the
 * migration only where the tests of a leak's fix show that `takeUntilDestroyed` fits every guard.
 */
export function restOfAdvice(codebase: Codebase, { guards }: SilentNotifier): string {
  const { graph } = codebase;
  const harm = firstResult(guards, (guard) =>
    firstResult(downstreamsThrough(codebase, guard), (route) =>
      whyEndingMayHarm(codebase, graph.chainOf(ownerOf(guard)), route),
    ),
  );
  if (harm) return `. Check first, as that could ${harm}`;
  const fits = guards.every((guard) => {
    const patch = LeakPatch.at(codebase, guard);
    return (
      typeof patch !== 'string' &&
      !patch.whyUnusable() &&
      downstreamsThrough(codebase, guard).every((route) => isPlainStream(codebase, route))
    );
  });
  return fits ? `, or run ${graph.workspace.generateCommand('migrate-destroyref')}` : '';
}

/** The migration cuts off no single answer, and leaves a stream that would go on past its guard. */
function isPlainStream(codebase: Codebase, route: Downstream): boolean {
  return (
    sourcesOf(upstreamsInto(codebase, route)).every(({ kind }) =>
      ['subject', 'events', 'clock', 'immediate'].includes(kind),
    ) && !route.operatorSteps.some(({ operator }) => hasTrait(operator, 'outlives'))
  );
}

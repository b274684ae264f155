import { ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { harmOfEnding, outlivingOperator } from '../../model/leaks/ending-safety';
import type { SilentNotifier } from '../../model/leaks/silent-notifiers';
import { downstreamsThrough } from '../../model/streams/downstream';
import { firstResult } from '../../workspace/collections';
import { LeakPatch } from './patch';

/**
 * What follows the advice to fire a notifier: a warning where that could lose work, and the
 * migration only where the tests of a leak's fix show that `takeUntilDestroyed` fits every guard.
 */
export function restOfAdvice(codebase: Codebase, { guards }: SilentNotifier): string {
  const { graph } = codebase;
  const harm = firstResult(guards, (guard) =>
    firstResult(
      downstreamsThrough(codebase, guard),
      (route) => harmOfEnding(codebase, graph.chainOf(ownerOf(guard)), route)?.text,
    ),
  );
  if (harm) return `. Check first, as that could ${harm}`;
  const fits = guards.every((guard) => {
    const patch = LeakPatch.at(codebase, guard);
    return (
      typeof patch !== 'string' &&
      !patch.whyUnusable() &&
      !downstreamsThrough(codebase, guard).some(outlivingOperator)
    );
  });
  return fits ? `, or run ${graph.workspace.generateCommand('migrate-destroyref')}` : '';
}

import { classesIn, type ClassInfo } from '../../classes/class-info';
import { chained, ChangeSet, type FileChange } from '../../edit/change-set';
import type { Migration } from '../migration';
import type { Failures } from '../run';
import { topmost } from './hierarchy';
import { planFor } from './plan/base-plan';
import { checkRemovals } from './plan/follow-choices';
import { keyOf, pathIn, type Planner, plannerOf } from './plan/planner';
import { type BaseRecord, followedBy, recordOf } from './records';
import { Namer } from './write/names';
import { TargetNames } from './write/target-names';
import { deleteBase, writePlan } from './write/write-base';

/** The workspace at one moment of a run, and all the changes that led to it. */
export interface Snapshot {
  readonly migration: Migration;
  readonly changes: readonly FileChange[];
}

export function advance(stage: Snapshot, changes: readonly FileChange[]): Snapshot {
  if (!changes.length) return stage;
  stage.migration.programs.release();
  return { migration: stage.migration.after(changes), changes: chained(stage.changes, changes) };
}

/** The classes that some keys name, as far as they still exist. */
export function classesAt({ workspace }: Migration, keys: Iterable<string>): ClassInfo[] {
  return [...keys].flatMap((key) => {
    const file = workspace.file(pathIn(key));
    return (file && classesIn(file).find((info) => keyOf(info) === key)) ?? [];
  });
}

/** Takes some bases apart, the topmost first. A round takes those that have no base above them left to do. */
export function runRounds(
  start: Snapshot,
  chosen: readonly string[],
  failures: Failures<string>,
  wishes: Pick<Planner, 'choices' | 'named'>,
): { stage: Snapshot; records: Map<string, BaseRecord> } {
  const records = new Map<string, BaseRecord>();
  let stage = start;
  for (let keys = chosen; keys.length;) {
    const pending = new Set(keys);
    const again = new Set<string>();
    for (
      let bases = classesAt(stage.migration, pending);
      bases.length;
      bases = classesAt(stage.migration, pending)
    ) {
      const { migration } = stage;
      const { graph } = migration;
      const planner = { ...plannerOf(migration, failures), ...wishes };
      const [changes, namer] = [new ChangeSet(), new Namer(migration)];
      const writings = topmost(graph, bases).map((base) => {
        migration.progress(`Taking ${base.name} apart`);
        const plan = planFor(planner, base);
        return writePlan(plan, new TargetNames(plan, namer), changes);
      });
      for (const writing of writings) if (writing.plan.isRemoved) deleteBase(writing);

      for (const writing of writings) {
        const record = recordOf(writing);
        checkRemovals(writing.plan, record.concerns);
        pending.delete(record.key);
        records.set(record.key, followedBy(records.get(record.key), record));
        // Its subclasses now extend the base above it directly, so each may be able to leave that one too.
        if (record.gaveSubclassesTo && records.get(record.gaveSubclassesTo)?.mayLoseSubclasses)
          again.add(record.gaveSubclassesTo);
      }
      stage = advance(stage, changes.changes());
    }
    keys = [...again];
  }
  return { stage, records };
}

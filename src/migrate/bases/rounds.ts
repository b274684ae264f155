import { classesIn, type ClassInfo } from '../../classes/class-info';
import { chained, ChangeSet, type FileChange } from '../../edit/change-set';
import { type NewError, typeErrorsGained } from '../../typed/self-check';
import type { AngularCompiler } from '../../typed/template-reads';
import { groupBy } from '../../workspace/collections';
import { moduleNameOf } from '../../workspace/paths';
import { UsageError } from '../../workspace/usage-error';
import { BindingReader } from '../homes/bindings';
import { topmost } from '../homes/family';
import { Namer } from '../homes/names';
import type { Migration } from '../migration';
import { planFor } from './plan/plan';
import { keyOf, nameIn, pathIn } from './plan/planner';
import { type BaseRecord, followedBy, recordOf } from './records';
import { HomeNames } from './write/home-names';
import { deleteBase, writePlan } from './write/write-base';

/** The workspace at one moment of a run, and all the changes that led to it. */
export interface Stage {
  readonly migration: Migration;
  readonly changes: readonly FileChange[];
}

export function advance(stage: Stage, changes: readonly FileChange[]): Stage {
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

/** Takes some bases apart, the topmost first. Each round does those that have no other above them left to do. */
export class Rounds {
  /** The error that a class gained in some attempt. It is left as it is in the next. */
  private readonly failures = new Map<string, string>();

  constructor(
    private readonly compiler: AngularCompiler,
    private readonly keys: readonly string[],
    private readonly checksTypes: boolean,
  ) {}

  run(start: Stage): { stage: Stage; records: BaseRecord[] } {
    const records = new Map<string, BaseRecord>();
    let stage = start;
    for (let keys = this.keys; keys.length;) {
      const pending = new Set(keys);
      const again = new Set<string>();
      for (
        let bases = classesAt(stage.migration, pending);
        bases.length;
        bases = classesAt(stage.migration, pending)
      ) {
        const round = this.attempt(stage.migration, topmost(stage.migration.graph, bases));
        for (const record of round.records) {
          pending.delete(record.key);
          records.set(record.key, followedBy(records.get(record.key), record));
          // Heirs that have moved up to a base may now be able to leave that too, one by one.
          if (record.gaveHeirsTo && records.get(record.gaveHeirsTo)?.mayLoseHeirs)
            again.add(record.gaveHeirsTo);
        }
        stage = advance(stage, round.changes);
      }
      keys = [...again];
    }
    return { stage, records: [...records.values()] };
  }

  /** Holds back the classes nearest to each error: those in its file, else those that it names, else the bases. */
  blame(
    { workspace }: Migration,
    records: readonly BaseRecord[],
    errors: readonly NewError[],
  ): void {
    const before = this.failures.size;
    const active = records.filter(({ edited }) => edited.length);
    const known = new Set(this.failures.keys());
    const classes = active.flatMap(({ edited }) => edited).filter((key) => !known.has(key));
    const byPath = groupBy(classes, (key) => pathIn(key));
    for (const { path, message } of errors) {
      const words = new Set([workspace.file(path)?.text, message].join().match(/[\w$]+/g));
      const suspects = [
        active.filter(({ created }) => created.includes(path)).map(({ key }) => key),
        byPath.get(path) ?? [],
        classes.filter((key) => words.has(nameIn(key))),
        active
          .filter(({ edited }) =>
            edited.some((key) => workspace.file(path)?.text.includes(moduleNameOf(pathIn(key)))),
          )
          .map(({ key }) => key),
        active.map(({ key }) => key),
      ].find(({ length }) => length);
      for (const key of suspects ?? [])
        if (!this.failures.has(key))
          this.failures.set(key, `${workspace.relative(path)}: ${message}`);
    }
    if (this.failures.size === before)
      throw new UsageError(
        `Nothing was changed, as ${errors[0]?.path} would gain an error: ${errors[0]?.message}`,
      );
  }

  private attempt(
    migration: Migration,
    bases: readonly ClassInfo[],
  ): { changes: FileChange[]; records: BaseRecord[] } {
    const { graph } = migration;
    const planner = {
      graph,
      migration,
      bindings: new BindingReader(graph, this.compiler),
      failures: this.failures,
    };
    for (;;) {
      const [set, namer] = [new ChangeSet(), new Namer(migration)];
      const writings = bases.map((base) => {
        migration.progress(`Taking ${base.name} apart`);
        const plan = planFor(planner, base);
        return writePlan(plan, new HomeNames(plan, namer), set);
      });
      for (const writing of writings) if (writing.plan.isRemoved) deleteBase(writing);

      const [changes, records] = [set.changes(), writings.map(recordOf)];
      const touched = writings
        .filter(({ plan }) => plan.changesAnything)
        .map(({ plan }) => plan.base);
      const errors = this.checksTypes
        ? typeErrorsGained(
            migration,
            changes,
            touched,
            touched.map(({ file }) => file.path),
          )
        : [];
      if (!errors.length) return { changes, records };
      this.blame(migration, records, errors);
    }
  }
}

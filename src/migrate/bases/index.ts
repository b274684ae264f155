import type { ClassInfo } from '../../classes/class-info';
import { loadFromWorkspace } from '../../typed/angular-packages';
import { typeErrorsGained } from '../../typed/self-check';
import { templateErrorsGained } from '../../typed/template-check';
import type { AngularCompiler } from '../../typed/template-reads';
import { unique } from '../../workspace/collections';
import { UsageError } from '../../workspace/usage-error';
import { migrateDestroyRef } from '../destroyref';
import { basesOf, findBase } from '../homes/find-base';
import { foldMergedInterfaces } from '../homes/merged-interface';
import type { Migration } from '../migration';
import type { MigrationResult } from '../outcome';
import { describePlan, describeRun } from './describe';
import { keyOf } from './plan/planner';
import { advance, classesAt, Rounds, type Stage } from './rounds';
import { writeOutHelpers } from './subscribe-helpers';

export interface BaseOptions {
  /** Class names or `file#Name`, separated by commas. */
  readonly base?: string;
  readonly all?: boolean;
}

const HEIRS = 'component, directive, pipe or service';

/** Analyses, plans and checks the plan. It writes nothing. */
export async function migrateBase(
  start: Migration,
  options: BaseOptions,
): Promise<MigrationResult> {
  if (options.all && options.base !== undefined)
    throw new UsageError('Give either the option base or the option all.');
  const { graph, workspace } = start;
  const all = basesOf(graph, (decorator) => !!decorator && decorator.kind !== 'NgModule');
  const bases = unique(
    options.base?.split(',').map((name) => findBase(graph, name.trim(), all, HEIRS)) ??
      all.filter(({ file }) => start.isInScope(file.path)),
  );
  const isPlan = !options.all && options.base === undefined;
  const { module: compiler } = await loadFromWorkspace<AngularCompiler>(
    workspace.root,
    '@angular/compiler',
  );

  const keys = bases.map(keyOf);
  const { stage, teardown } = moveTeardown(prepared(start, keys), keys);
  const rounds = new Rounds(compiler, keys, !isPlan);
  for (;;) {
    const { stage: end, records } = rounds.run(stage);
    const run = { start, bases, teardown, afterTeardown: stage.migration, end, records };
    if (isPlan) return describePlan(run, all);
    const touched = classesAt(
      start,
      records.flatMap(({ key, edited }) => (edited.length ? [key] : [])),
    );
    const errors = touched.length ? await templateErrorsGained(start, end.changes, touched) : [];
    if (!errors.length) return describeRun(run);
    rounds.blame(start, records, errors);
  }
}

/** Rewrites that change nothing by themselves, and let more of a base move. One that does not compile is left out. */
function prepared(start: Migration, keys: readonly string[]): Stage {
  return [foldMergedInterfaces, writeOutHelpers].reduce<Stage>(
    (stage, prepare) => {
      const { migration } = stage;
      let bases = classesAt(migration, keys);
      for (;;) {
        const changes = prepare(migration, bases);
        const errors = changes.length ? typeErrorsGained(migration, changes, bases) : [];
        if (!errors.length) return advance(stage, changes);
        const isSpared = (base: ClassInfo): boolean =>
          !migration.graph
            .relativesOf(base)
            .some(({ file }) => errors.some(({ path }) => path === file.path));
        bases = bases.every(isSpared) ? [] : bases.filter(isSpared);
      }
    },
    { migration: start, changes: [] },
  );
}

/** Teardown goes to DestroyRef first, while each class still is what Angular destroys. */
function moveTeardown(
  stage: Stage,
  keys: readonly string[],
): { stage: Stage; teardown?: MigrationResult } {
  const { migration } = stage;
  const foci = classesAt(migration, keys).map((root) => ({
    root,
    names: new Set(root.members.keys()),
    owners: [root, ...migration.graph.descendantsOf(root)],
  }));
  const teardown = foci.length ? migrateDestroyRef(migration, {}, ...foci) : undefined;
  return { stage: advance(stage, teardown?.changes ?? []), teardown };
}

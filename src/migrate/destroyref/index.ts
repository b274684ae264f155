import type { ClassInfo } from '../../classes/class-info';
import { type NewError, typeErrorsGained } from '../../typed/self-check';
import { unique } from '../../workspace/collections';
import { UsageError } from '../../workspace/usage-error';
import type { Migration } from '../migration';
import type { MigrationResult, Obstacle } from '../outcome';
import { Judge } from './decide';
import { describe } from './describe';
import { findResources, suspectClasses } from './find-resources';
import { type Plan, planEdits } from './plan';
import type { Resource } from './resource';
import { decide } from './settle';
import { insertTodos } from './todos';
import { unfollowedTeardown } from './unfollowed';

export interface DestroyRefOptions {
  readonly bestEffort?: boolean;
  readonly insertTodos?: boolean;
}

/** The teardown that one class declares, and of it only the sites in some classes. */
export interface Focus {
  readonly root: ClassInfo;
  readonly names: ReadonlySet<string>;
  readonly owners: readonly ClassInfo[];
}

/** Analyses, plans and checks the plan. It writes nothing. */
export function migrateDestroyRef(
  migration: Migration,
  options: DestroyRefOptions,
  ...foci: readonly Focus[]
): MigrationResult {
  const isChosen = (owner: ClassInfo, { root, name }: Resource): boolean =>
    migration.mayEdit(owner.file) &&
    (!foci.length ||
      foci.some(
        (focus) => root === focus.root && focus.names.has(name) && focus.owners.includes(owner),
      ));
  const relatives = unique(foci.flatMap(({ root }) => migration.graph.relativesOf(root)));
  const classes = foci.length ? relatives : suspectClasses(migration);
  const resources = findResources(migration, classes);
  const judgeOf = (chosen: readonly Resource[], only?: ReadonlySet<ClassInfo>): Judge =>
    new Judge(
      migration,
      chosen,
      options.bestEffort ?? false,
      (owner, resource) => (only?.has(owner) ?? true) && isChosen(owner, resource),
    );

  const failed = new Map<ClassInfo, Obstacle>();
  for (;;) {
    const decision = decide(migration, resources, judgeOf, failed);
    const plan = planEdits(migration, decision, failed, foci.length > 0);
    const { verdicts } = decision;
    const migrating = verdicts.filter(({ obstacle }) => !obstacle);
    insertTodos(
      migration,
      plan.changes,
      migrating.flatMap(({ waived }) => waived),
      'It was migrated all the same: check that this does no harm.',
    );
    if (options.insertTodos) {
      insertTodos(
        migration,
        plan.changes,
        verdicts.flatMap(({ obstacle }) =>
          obstacle && obstacle.reason !== 'outside-scope' ? [obstacle] : [],
        ),
      );
    }
    const changes = plan.changes.changes();
    const errors = typeErrorsGained(migration, changes, plan.edited);
    if (!errors.length) {
      const inScope = foci.length ? [] : classes.filter(({ file }) => migration.mayEdit(file));
      const unfollowed = unfollowedTeardown(migration, inScope, decision, plan.changes);
      return { ...describe(migration, decision, plan, unfollowed, failed), changes };
    }
    if (!blame(migration, plan, errors, failed))
      throw new UsageError(
        `Nothing was changed, as ${errors[0]?.path} would gain an error: ${errors[0]?.message}`,
      );
  }
}

/** Holds back the classes nearest to each error: those in its file, else those that it names, else all. */
function blame(
  { graph, workspace }: Migration,
  plan: Plan,
  errors: readonly NewError[],
  failed: Map<ClassInfo, Obstacle>,
): boolean {
  const family = unique(plan.edited.flatMap((info) => [info, ...graph.descendantsOf(info)])).filter(
    (info) => !failed.has(info),
  );
  for (const { path, message } of errors) {
    const words = new Set(workspace.file(path)?.text.match(/[\w$]+/g));
    const suspects =
      [
        family.filter(({ file }) => file.path === path),
        family.filter(({ name }) => words.has(name)),
        family,
      ].find(({ length }) => length) ?? [];
    for (const info of suspects) {
      if (!failed.has(info))
        failed.set(info, {
          reason: 'type-error',
          node: info.nameNode,
          detail: `${workspace.relative(path)}: ${message}`,
        });
    }
  }
  return family.length > 0;
}

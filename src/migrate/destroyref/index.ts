import type { ClassInfo } from '../../classes/class-info';
import type { FileChange } from '../../edit/change-set';
import { ON_DESTROY } from '../../known/hooks';
import { type NewError, typeErrorsGained } from '../../typed/self-check';
import { unique } from '../../workspace/collections';
import { plural } from '../../workspace/text';
import { lineOf } from '../../workspace/text-file';
import { UsageError } from '../../workspace/usage-error';
import type { Migration } from '../migration';
import { type MigrationResult, type Obstacle, Outcomes } from '../outcome';
import { reasonText } from '../reasons';
import { Judge } from './decide';
import { findResources } from './find-resources';
import { type Plan, planEdits } from './plan';
import { placesOf, type Resource } from './resource';
import { insertTodos } from './todos';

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
  const resources = findResources(migration, foci.length ? relatives : undefined);
  const judge = new Judge(migration, resources, options.bestEffort ?? false, isChosen);
  const failed = new Map<ClassInfo, Obstacle>();
  for (;;) {
    const plan = planEdits(migration, judge, failed, !foci.length);
    const migrating = plan.verdicts.filter(({ obstacle }) => !obstacle);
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
        plan.verdicts.flatMap(({ obstacle }) =>
          obstacle && obstacle.reason !== 'outside-scope' ? [obstacle] : [],
        ),
      );
    }
    const changes = plan.changes.changes();
    const errors = typeErrorsGained(migration, changes, plan.edited);
    if (!errors.length) return describe(migration, plan, changes, failed);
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

function describe(
  migration: Migration,
  plan: Plan,
  changes: readonly FileChange[],
  failed: ReadonlyMap<ClassInfo, Obstacle>,
): MigrationResult {
  const outcomes = new Outcomes(migration.workspace);
  for (const info of plan.edited)
    outcomes.changed(info, plan.changes.isRemoved(info.node) ? 'removed' : 'migrated');
  const verdicts = plan.verdicts.filter(({ obstacle }) => obstacle?.reason !== 'outside-scope');
  const counts = { migratedSites: 0, skippedSites: 0, leaksEnded: 0 };

  for (const { resource, owner, sites, obstacle, leakers, notes, waived } of verdicts) {
    counts[obstacle ? 'skippedSites' : 'migratedSites'] += placesOf(sites);
    if (obstacle) {
      outcomes.skipped(owner, resource.name, obstacle, placesOf(sites));
      continue;
    }
    counts.leaksEnded += leakers.length;
    for (const info of leakers)
      outcomes.note(
        info,
        `Ends a leak: \`${resource.name}\` never ended its streams for this class, and they now stop on destruction.`,
      );
    notes.forEach((note) => outcomes.note(owner, note));
    for (const { reason, node } of waived)
      outcomes.note(
        owner,
        `Migrated as a best effort. ${reasonText(reason).summary} (${migration.workspace.placeOf(node).file}:${lineOf(node)}).`,
      );
  }
  const reported = new Set(verdicts.filter(({ obstacle }) => obstacle).map(({ owner }) => owner));
  for (const [info, obstacle] of failed)
    if (!reported.has(info)) outcomes.skipped(info, ON_DESTROY, obstacle, 0);

  const total = counts.migratedSites + counts.skippedSites;
  const summary = [
    total
      ? `Migrated ${counts.migratedSites} of ${plural(total, 'place')} that tie a subscription to teardown.`
      : 'Found no subscription that is tied to hand-written teardown.',
    ...(counts.leaksEnded
      ? [`This ends ${plural(counts.leaksEnded, 'leak')}: see the notes above.`]
      : []),
  ];
  return {
    changes,
    classes: outcomes.list(),
    counts,
    summary,
    warnings: migration.unreadableFiles(),
  };
}

import { classesIn, type ClassInfo } from '../../classes/class-info';
import { usesOf } from '../../classes/self-uses';
import { chained } from '../../edit/change-set';
import { loadFromWorkspace } from '../../typed/angular-packages';
import { loadTemplateCheck } from '../../typed/template-check';
import type { AngularCompiler } from '../../typed/template-reads';
import { unique } from '../../workspace/collections';
import { plural } from '../../workspace/text';
import { UsageError } from '../../workspace/usage-error';
import { migrateDestroyRef } from '../destroyref';
import type { Migration } from '../migration';
import { type MemberObstacle, type MigrationResult, Outcomes, WHOLE_CLASS } from '../outcome';
import { type Attempt, type Failures, runChecked } from '../run';
import type { Scope } from './checks/provider-scope';
import { assess, type Assessor } from './checks/service-obstacles';
import { commandFor, groupsOf, overview } from './describe-services';
import { basesOfViews, findBase, optionFor } from './find-base';
import { BindingReader } from './plan/binding-reads';
import { membersNamed, type Selection, selectMembers, selectWhole } from './plan/selection';
import type { ServicePlan } from './plan/service-plan';
import { foldMergedInterfaces } from './write/merged-interface';
import { chooseNames } from './write/names';
import { writeServicePlan } from './write/write-service-plan';

export interface ViewProviderOptions {
  readonly base?: string;
  readonly members?: string;
  readonly name?: string;
  readonly scope?: Scope;
}

/** Analyses, plans and checks the plan. It writes nothing. */
export async function migrateViewProviders(
  migration: Migration,
  options: ViewProviderOptions,
): Promise<MigrationResult> {
  const { module: compiler } = await loadFromWorkspace<AngularCompiler>(
    migration.workspace.root,
    '@angular/compiler',
  );
  const assessorOf = (state: Migration): Assessor => ({
    migration: state,
    bindings: new BindingReader(state.graph, compiler),
    scope: options.scope ?? 'providers',
  });
  const assessor = assessorOf(migration);
  if (!options.base) {
    if (options.members ?? options.name)
      throw new UsageError('The options members and name need the option base.');
    return overview(assessor);
  }
  const base = findBase(migration.graph, options.base);
  const folded = foldMergedInterfaces(migration, [base]);
  if (folded.length) {
    const result = await migrateViewProviders(migration.after(folded), options);
    return result.isRefused ? result : { ...result, changes: chained(folded, result.changes) };
  }
  const names = options.members?.split(',').map((name) => name.trim());
  const selection = select(migration, base, names);
  if (!selection.moved.size && names)
    throw new UsageError(
      `There is nothing to move: ${names.join(', ')} only injects a dependency.`,
    );

  // Teardown goes to DestroyRef first, since its proofs need the hook to be on the class that Angular destroys.
  const owners = selection.isWhole ? [base, ...migration.graph.descendantsOf(base)] : [base];
  const teardown = migrateDestroyRef(
    migration,
    {},
    { root: base, owners, names: new Set([...selection.moved].map(({ name }) => name)) },
  );
  const next = teardown.changes.length ? migration.after(teardown.changes) : undefined;
  const nextFile = next?.workspace.file(base.file.path);
  const nextBase = nextFile && classesIn(nextFile).find(({ name }) => name === base.name);
  const left = names?.filter((name) => nextBase?.members.has(name));
  if (next && (!nextBase || left?.length === 0))
    return {
      ...teardown,
      summary: [
        ...teardown.summary,
        `That was all there was to move, so ${base.name} needs no service.`,
      ],
    };
  const nextVerdict = next && nextBase && assess(assessorOf(next), select(next, nextBase, left));

  const [state, plan, earlier] =
    next && nextVerdict && !Array.isArray(nextVerdict)
      ? [next, nextVerdict, teardown]
      : [migration, assess(assessor, selection), undefined];
  if (Array.isArray(plan)) return refusal(assessor, base, plan);
  const serviceNames = chooseNames(state, plan.selection, options.name);
  const written = writeServicePlan(state, plan, serviceNames);
  const changes = chained(earlier?.changes ?? [], written.changes.changes());

  const summary = [
    `Moved ${selection.isWhole ? 'all' : [...plan.selection.moved].map(({ name }) => name).join(', ')} of ${base.name} to ${serviceNames.service} in ${migration.workspace.relative(written.servicePath)}.`,
    `${plural(plan.providers.length, 'class provides', 'classes provide')} it.`,
  ];
  const counts = {
    movedMembers: plan.selection.moved.size,
    providers: plan.providers.length,
    leaksEnded: earlier?.counts['leaksEnded'] ?? 0,
  };
  const result = (): MigrationResult => ({
    changes,
    classes: outcomesOf(state, plan, earlier).list(),
    counts,
    summary,
    warnings: migration.unreadableFiles(),
  });

  // The move is made as a whole or not at all, so every error is blamed on the base.
  const attempt = (failures: Failures<ClassInfo>): Attempt<ClassInfo, MigrationResult> => {
    const { path } = base.file;
    const obstacles = unique(failures.get(base) ?? []).map((detail): MemberObstacle => ({
      reason: 'type-error',
      node: base.nameNode,
      member: WHOLE_CLASS,
      detail,
    }));
    return obstacles.length
      ? {
          changes: [],
          suspects: [],
          result: () => refusal(assessor, base, obstacles, selection.isWhole),
        }
      : { changes, suspects: [{ id: base, path }], origins: [path], result };
  };
  return runChecked(migration, attempt, await loadTemplateCheck(migration.workspace.root));
}

function select(
  { graph }: Migration,
  base: ClassInfo,
  names: readonly string[] | undefined,
): Selection {
  return names ? selectMembers(graph, base, membersNamed(base, names)) : selectWhole(base);
}

function outcomesOf(
  { graph, workspace }: Migration,
  { selection, holders, providers, uses, hooks }: ServicePlan,
  teardown: MigrationResult | undefined,
): Outcomes {
  const { base, isWhole } = selection;
  const outcomes = new Outcomes(workspace);
  outcomes.changed(base, isWhole ? 'removed' : 'migrated');
  for (const info of [...holders, ...providers, ...uses.classes]) outcomes.changed(info);
  for (const [info, members] of uses.accessors) {
    outcomes.note(
      info,
      `Keeps an accessor for ${members.map(({ name }) => name).join(', ')}, which other code may reach by name.`,
    );
  }
  const earlierOutcomes = new Map(
    teardown?.classes.map((outcome) => [`${outcome.file}#${outcome.class}`, outcome]),
  );
  for (const info of [base, ...graph.descendantsOf(base)]) {
    const earlier = earlierOutcomes.get(`${workspace.relative(info.file.path)}#${info.name}`);
    earlier?.notes.forEach((note) => outcomes.note(info, note));
    for (const { hook, kind, name } of hooks) {
      const skipsIt =
        kind === 'forwarded' &&
        info !== base &&
        info.members.has(hook.name) &&
        !usesOf(info, hook.name).some(({ viaSuper }) => viaSuper);
      if (skipsIt)
        outcomes.note(
          info,
          `Its ${hook.name} never called super, so it does not call the service's ${name}() either.`,
        );
    }
  }
  return outcomes;
}

function refusal(
  assessor: Assessor,
  base: ClassInfo,
  obstacles: readonly MemberObstacle[],
  suggests = true,
): MigrationResult {
  const { graph, workspace } = assessor.migration;
  const outcomes = new Outcomes(workspace);
  for (const obstacle of obstacles) outcomes.skipped(base, obstacle.member, obstacle, 0);
  const option = optionFor(graph, base, basesOfViews(graph));
  const commands = (suggests ? groupsOf(assessor, base).movable : []).map(
    (members) => `  ${commandFor(assessor, option, members)}`,
  );
  const summary = [
    'Nothing was changed.',
    ...(commands.length ? ['These parts can move:', ...commands] : []),
  ];
  return {
    changes: [],
    classes: outcomes.list(),
    counts: { movedMembers: 0, providers: 0, leaksEnded: 0 },
    summary,
    warnings: [],
    isRefused: true,
  };
}

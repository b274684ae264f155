import type { ClassInfo } from '../../classes/class-info';
import { usesOf } from '../../classes/self-uses';
import { chained, ChangeSet } from '../../edit/change-set';
import { loadTemplateCheck } from '../../typed/template-check';
import { plural } from '../../workspace/text';
import { UsageError } from '../../workspace/usage-error';
import { migrateDestroyRef } from '../destroyref';
import type { Migration } from '../migration';
import { type MemberObstacle, type MigrationResult, Outcomes, WHOLE_CLASS } from '../outcome';
import { type Attempt, type Failures, runChecked } from '../run';
import { obstaclesOfService } from './checks/service-obstacles';
import { commandFor, movableGroups, overview } from './describe-services';
import { basesOfViews, findBase, optionFor } from './find-base';
import { concreteClasses } from './hierarchy';
import { Anatomy } from './plan/anatomy';
import { keyOf, plannerOf, type Scope } from './plan/planner';
import type { Provisions } from './plan/provisions';
import { ServicePlan } from './plan/service-plan';
import { capitalised } from './plan/topics';
import { classesAt } from './rounds';
import { foldMergedInterfaces } from './write/merged-interface';
import { Namer, stemOf } from './write/names';
import { TargetNames } from './write/target-names';
import { deleteBase, writePlan } from './write/write-base';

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
  const scope = options.scope ?? 'providers';
  const planner = plannerOf(migration, undefined, scope);
  if (!options.base) {
    if (options.members ?? options.name)
      throw new UsageError('The options members and name need the option base.');
    return overview(planner);
  }
  const base = findBase(migration.graph, options.base);
  const folded = foldMergedInterfaces(migration, [base]);
  if (folded.length) {
    const result = await migrateViewProviders(migration.after(folded), options);
    return result.isRefused ? result : { ...result, changes: chained(folded, result.changes) };
  }
  const names = options.members?.split(',').map((name) => name.trim());
  const anatomy = new Anatomy(planner, base);
  const first = planOf(anatomy, names);
  const { isWhole, memberNames } = first.chosen;
  if (!memberNames.length && names)
    throw new UsageError(
      `There is nothing to move: ${names.join(', ')} only injects a dependency.`,
    );

  // Teardown goes to DestroyRef first, since its proofs need the hook to be on the class that Angular destroys.
  const owners = isWhole ? [base, ...migration.graph.descendantsOf(base)] : [base];
  const teardown = migrateDestroyRef(
    migration,
    {},
    { root: base, owners, names: new Set(memberNames) },
  );
  const next = teardown.changes.length ? migration.after(teardown.changes) : undefined;
  const [nextBase] = next ? classesAt(next, [keyOf(base)]) : [];
  const left = names?.filter((name) => nextBase?.members.has(name));
  if (next && (!nextBase || left?.length === 0))
    return {
      ...teardown,
      // This migration has no option to answer their questions with.
      causes: teardown.causes?.map((cause) => ({ ...cause, name: undefined })),
      summary: [
        ...teardown.summary,
        `That was all there was to move, so ${base.name} needs no service.`,
      ],
    };
  const second =
    next && nextBase && planOf(new Anatomy(plannerOf(next, undefined, scope), nextBase), left);
  const [plan, earlier] =
    second && !obstaclesOfService(second).length ? [second, teardown] : [first, undefined];
  const obstacles = earlier ? [] : obstaclesOfService(first);
  if (obstacles.length) return refusal(anatomy, obstacles);
  const result = carryOut(plan, options.name, earlier);

  // The move is made as a whole or not at all, so every error is blamed on the base.
  const attempt = (failures: Failures<ClassInfo>): Attempt<ClassInfo, MigrationResult> => {
    const { path } = base.file;
    const byDetail = new Map(failures.get(base)?.map(({ detail, node }) => [detail, node]));
    const errors = [...byDetail].map(([detail, node]): MemberObstacle => ({
      reason: 'type-error',
      node: node ?? base.nameNode,
      member: WHOLE_CLASS,
      detail,
    }));
    return errors.length
      ? { changes: [], suspects: [], result: () => refusal(anatomy, errors, isWhole) }
      : {
          changes: result.changes,
          suspects: [{ id: base, path }],
          origins: [path],
          result: () => result,
        };
  };
  return runChecked(migration, attempt, await loadTemplateCheck(migration.workspace.root));
}

function planOf(anatomy: Anatomy, names: readonly string[] | undefined): ServicePlan {
  const { base } = anatomy;
  const chosen = names?.map((name) => {
    const part = anatomy.named(name);
    if (part) return part;
    throw new UsageError(
      `${base.name} declares no member "${name}". Its members are: ${[...base.members.keys()].join(', ')}.`,
    );
  });
  return new ServicePlan(anatomy, chosen);
}

function carryOut(
  plan: ServicePlan,
  given: string | undefined,
  teardown: MigrationResult | undefined,
): MigrationResult {
  const { base, chosen, subject, anatomy } = plan;
  const { migration, graph } = anatomy;
  const [namer, changes] = [new Namer(migration), new ChangeSet()];
  const stem = capitalised(subject?.name ?? '') || stemOf(base) || 'ViewState';
  const names =
    given === undefined
      ? namer.forClass(base, [stem, `${stem}State`], 'Service')
      : namer.forGiven(base, given);
  const writing = writePlan(plan, new TargetNames(plan, namer, names), changes);
  if (plan.isRemoved) deleteBase(writing);

  const providers = concreteClasses(
    graph,
    plan.branches.map(({ root }) => root),
  );
  const path = migration.workspace.relative(writing.files.pathOf(names.path));
  return {
    changes: chained(teardown?.changes ?? [], changes.changes()),
    classes: outcomesOf(plan, writing.provisions, providers, teardown).list(),
    counts: {
      movedMembers: chosen.memberNames.length,
      providers: providers.length,
      leaksEnded: teardown?.counts['leaksEnded'] ?? 0,
    },
    summary: [
      `Moved ${chosen.isWhole ? 'all' : chosen.memberNames.join(', ')} of ${base.name} to ${names.service} in ${path}.`,
      `${plural(providers.length, 'class provides', 'classes provide')} it.`,
    ],
    warnings: migration.keptFileWarnings(),
  };
}

function outcomesOf(
  plan: ServicePlan,
  provisions: Provisions,
  providers: readonly ClassInfo[],
  teardown: MigrationResult | undefined,
): Outcomes {
  const { base, service, anatomy, branches } = plan;
  const { graph, workspace } = anatomy.migration;
  const outcomes = new Outcomes(workspace);
  outcomes.changed(base, plan.isRemoved ? 'removed' : 'migrated');
  const users = branches.flatMap((branch) => plan.demand.usersOf(service, branch));
  for (const info of [...users, ...providers]) outcomes.changed(info);

  for (const info of [base, ...graph.descendantsOf(base)]) {
    const byName = service.parts.filter((part) => anatomy.usesOf(part)?.accessors.has(info));
    if (byName.length)
      outcomes.note(
        info,
        `Keeps an accessor for ${byName.map(({ name }) => name).join(', ')}, which other code may reach by name.`,
      );
    teardown?.classes
      .find((each) => each.class === info.name && each.file === workspace.relative(info.file.path))
      ?.notes.forEach((note) => outcomes.note(info, note));
    for (const hook of service.hooks.filter(
      ({ name }) => info !== base && info.members.has(name),
    )) {
      const { kind, name } = provisions.hookOf(service, hook);
      if (kind === 'forwarded' && !usesOf(info, hook.name).some(({ viaSuper }) => viaSuper))
        outcomes.note(
          info,
          `Its ${hook.name} never called super, so it does not call the service's ${name}() either.`,
        );
    }
  }
  return outcomes;
}

function refusal(
  anatomy: Anatomy,
  obstacles: readonly MemberObstacle[],
  suggests = true,
): MigrationResult {
  const { graph, base, planner } = anatomy;
  const outcomes = new Outcomes(graph.workspace);
  for (const obstacle of obstacles) outcomes.skipped(base, obstacle.member, obstacle, 0);
  const option = optionFor(graph, base, basesOfViews(graph));
  const commands = (suggests ? movableGroups(anatomy).movable : []).map(
    (members) => `  ${commandFor(planner, option, members)}`,
  );
  return {
    changes: [],
    classes: outcomes.list(),
    counts: { movedMembers: 0, providers: 0, leaksEnded: 0 },
    summary: [
      'Nothing was changed.',
      ...(commands.length ? ['These parts can move:', ...commands] : []),
    ],
    warnings: [],
    isRefused: true,
  };
}

import type { ClassInfo } from '../../classes/class-info';
import { loadTemplateCheck } from '../../typed/template-check';
import { unique } from '../../workspace/collections';
import { UsageError } from '../../workspace/usage-error';
import { migrateDestroyRef, type Waivers } from '../destroyref';
import type { Migration } from '../migration';
import type { MigrationResult } from '../outcome';
import { type Attempt, type Failures, runChecked, withSubclasses } from '../run';
import { describePlan, describeRun, type Run } from './describe-bases';
import { basesOf, findBase } from './find-base';
import { filesOfBase, topmost } from './hierarchy';
import { keyOf, nameIn, pathIn, type Planner } from './plan/planner';
import { PlanFile } from './plan-file';
import { advance, classesAt, runRounds, type Snapshot } from './rounds';
import { writeOutCallbacks } from './write/hook-callbacks';
import { writeOutConstructors } from './write/inherited-constructors';
import { inLintOrder } from './write/member-order';
import { foldMergedInterfaces } from './write/merged-interface';
import { writeOutHelpers } from './write/subscribe-helpers';

export interface BaseOptions extends Waivers {
  /** Class names or `file#Name`, separated by commas. */
  readonly base?: string;
  readonly all?: boolean;
  /** The plan file to write, or with `base` or `all` to follow. */
  readonly plan?: string;
}

const SUBCLASS_KINDS = 'component, directive, pipe or service';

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
    options.base?.split(',').map((name) => findBase(graph, name.trim(), all, SUBCLASS_KINDS)) ??
      all.filter((base) =>
        [base, ...graph.descendantsOf(base)].some(({ file }) => start.isInScope(file.path)),
      ),
  );
  const isPlan = !options.all && options.base === undefined;
  const planFile =
    options.plan === undefined ? undefined : new PlanFile(start, options.plan, all, !isPlan);
  const { choices } = planFile ?? {};
  start.widenScope(bases.flatMap((base) => filesOfBase(graph, base)));

  const keys = bases.map(keyOf);
  const named = new Set(options.base === undefined ? [] : keys);
  const runnerFor = (hopeful: readonly string[]): ((failures: Failures<string>) => Run) => {
    const first = prepared(start, keys, hopeful, choices);
    const { stage, teardown } = moveTeardown(first.stage, keys, options, choices);
    const runWith = (failures: Failures<string>): Run => {
      const { stage: end, records } = runRounds(stage, keys, failures, { choices, named });
      const ordered = advance(end, inLintOrder(end.migration, end.changes));
      return { start, bases, teardown, afterTeardown: stage.migration, end: ordered, records };
    };
    const run = runWith(new Map());
    const inVain = first.reshaped.filter((key) => classesAt(run.end.migration, [key]).length);
    if (inVain.length) return runnerFor(hopeful.filter((key) => !inVain.includes(key)));
    return (failures) => (failures.size ? runWith(failures) : run);
  };
  const runWith = runnerFor(keys);
  if (isPlan) {
    const result = describePlan(runWith(new Map()), all, options.plan);
    return { ...result, planFile: planFile?.withConcerns(result.bases ?? []) };
  }
  const checkTemplates = await loadTemplateCheck(workspace.root);
  return runChecked(
    start,
    (failures: Failures<string>) => attemptOf(runWith(failures)),
    checkTemplates,
  );
}

/** An error in a new file is blamed on the base that its code came from. */
function attemptOf(run: Run): Attempt<string, MigrationResult> {
  const records = [...run.records.values()].filter(({ edited }) => edited.length);
  return {
    // The teardown has been checked, so with nothing else there is nothing to check.
    changes: records.length ? run.end.changes : [],
    origins: records.map(({ key }) => pathIn(key)),
    suspects: records.flatMap(({ key, edited, created }) => [
      ...created.map((path) => ({ id: key, path })),
      ...edited.map((id) => ({ id, path: pathIn(id), name: nameIn(id) })),
    ]),
    result: () => describeRun(run),
  };
}

/**
 * Rewrites that keep behaviour, and let more of a base move. One that does not compile is left out.
 * The last two are no gain in themselves, and so are only for the bases that are `hopeful` of going.
 */
function prepared(
  start: Migration,
  keys: readonly string[],
  hopeful: readonly string[],
  choices: Planner['choices'],
): { stage: Snapshot; reshaped: string[] } {
  let stage: Snapshot = { migration: start, changes: [] };
  const prepare = (rewrite: typeof writeOutHelpers, chosen: readonly string[]): void => {
    const { migration } = stage;
    stage = runChecked<ClassInfo, Snapshot>(migration, (failures) => {
      const bases = classesAt(migration, chosen).filter(
        (base) => !failures.has(base) && !keptIn(choices, base).length,
      );
      const changes = rewrite(migration, bases);
      const suspects = bases.flatMap((id) =>
        withSubclasses(migration, [id]).map((suspect) => ({ ...suspect, id })),
      );
      return { changes, suspects, result: () => advance(stage, changes) };
    });
  };
  for (const rewrite of [foldMergedInterfaces, writeOutHelpers]) prepare(rewrite, keys);
  const reshaped: string[] = [];
  for (const rewrite of [writeOutConstructors, writeOutCallbacks]) {
    const { migration } = stage;
    const bases = classesAt(migration, hopeful).filter((base) => rewrite(migration, [base]).length);
    // In a chain, both could edit one class. The upper base goes first.
    const chosen = topmost(migration.graph, bases).map(keyOf);
    prepare(rewrite, chosen);
    reshaped.push(...chosen);
  }
  return { stage, reshaped };
}

/** Teardown goes to DestroyRef first, since its proofs need the hook to be on the class that Angular destroys. */
function moveTeardown(
  stage: Snapshot,
  keys: readonly string[],
  waivers: Waivers,
  choices: Planner['choices'],
): { stage: Snapshot; teardown?: MigrationResult } {
  const { migration } = stage;
  const foci = classesAt(migration, keys).map((root) => ({
    root,
    names: new Set(
      [...root.members.keys()].filter((name) => !keptIn(choices, root).includes(name)),
    ),
    owners: [root, ...migration.graph.descendantsOf(root)],
  }));
  const teardown = foci.length ? migrateDestroyRef(migration, waivers, ...foci) : undefined;
  return { stage: advance(stage, teardown?.changes ?? []), teardown };
}

function keptIn(choices: Planner['choices'], base: ClassInfo): string[] {
  return (choices?.get(keyOf(base)) ?? []).flatMap(({ home, members }) =>
    home === 'keep' ? members : [],
  );
}

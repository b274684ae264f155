import type ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { unique } from '../../workspace/collections';
import { assumedNames, causeName, unacceptedBy } from '../assumptions';
import type { Migration } from '../migration';
import type { MigrationResult, Obstacle } from '../outcome';
import { type Reason, reasonText } from '../reasons';
import { runChecked, withSubclasses } from '../run';
import { assumingSites, causesOf, heldSites } from './causes';
import { decide, type Decision } from './checks/decision';
import { Judge } from './checks/judge';
import { unrecognisedTeardown } from './checks/unrecognised-teardown';
import { describe } from './describe';
import { explainVerdicts } from './explain';
import { findResources, suspectClasses } from './patterns/find-resources';
import type { Resource } from './resource';
import { planEdits } from './write/plan-edits';
import { hasAssumption, insertAssumption, insertTodos } from './write/todos';

/** The doubts that the user accepts. */
export interface Waivers {
  readonly bestEffort?: boolean;
  /** The names of causes, separated by commas. */
  readonly assume?: string;
}

export interface DestroyRefOptions extends Waivers {
  readonly insertTodos?: boolean;
}

/** The teardown that one class declares, and of it only the sites in some classes. */
interface Focus {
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
  const relatives = unique(foci.flatMap(({ root }) => migration.graph.hierarchyOf(root)));
  const classes = foci.length ? relatives : suspectClasses(migration);
  const resources = findResources(migration, classes);
  const { bestEffort = false } = options;
  const accepted = new Set(assumedNames(options.assume));
  const met = new Set<string>();
  const isAssumed = (reason: Reason, node: ts.Node): boolean => {
    const name = accepted.size ? causeName(migration.workspace, reason, node) : '';
    met.add(name);
    return accepted.has(name);
  };
  const isAssumable = (reason: Reason, node: ts.Node): boolean =>
    isAssumed(reason, node) || !(bestEffort && reasonText(reason).isTimingOnly);
  const decideIf = (isAccepted: typeof isAssumed, failed: Map<ClassInfo, Obstacle>): Decision =>
    decide(
      migration,
      resources,
      (chosen) => new Judge(migration, chosen, bestEffort, unacceptedBy(isAccepted), isChosen),
      failed,
      foci.length > 0,
    );

  return runChecked<ClassInfo, MigrationResult>(migration, (failures) => {
    const failed = new Map<ClassInfo, Obstacle>();
    for (const [info, [failure]] of failures)
      failed.set(info, { reason: 'type-error', node: info.nameNode, detail: failure?.detail });
    const decision = decideIf(isAssumed, failed);
    const plan = planEdits(migration, decision, failed, foci.length > 0);
    const { verdicts } = decision;
    const waived = verdicts.flatMap(({ obstacle, waived }) => (obstacle ? [] : waived));
    const advice = 'It was migrated all the same: check that this does no harm.';
    insertTodos(migration, plan.changes, waived, advice);
    const assumed = causesOf(migration, assumingSites(verdicts));
    for (const traced of assumed) insertAssumption(migration, plan.changes, traced);
    if (options.insertTodos) {
      const obstacles = verdicts.flatMap(({ obstacle }) => obstacle ?? []);
      const inScope = obstacles.filter(({ reason }) => reason !== 'outside-scope');
      insertTodos(migration, plan.changes, inScope);
    }
    const changes = plan.changes.changes();
    const result = (): MigrationResult => {
      explainVerdicts(migration, verdicts);
      const inScope = foci.length ? [] : classes.filter(({ file }) => migration.mayEdit(file));
      const unrecognised = unrecognisedTeardown(migration, inScope, decision, plan.changes);
      const held = heldSites(migration, verdicts, unrecognised, () =>
        decideIf(isAssumable, failed),
      );
      // A cause may arise only while a site stays that another of the names has now freed.
      if ([...accepted].some((name) => !met.has(name)))
        decideIf((reason, node) => !met.add(causeName(migration.workspace, reason, node)), failed);
      return {
        ...describe(migration, decision, plan, unrecognised, failed),
        changes,
        causes: causesOf(migration, held, accepted).map(({ cause }) => cause),
        assumed: assumed.map(({ cause }) => cause),
        matchedNames: [...accepted].filter(
          (name) => met.has(name) || hasAssumption(migration, name),
        ),
      };
    };
    return { changes, suspects: withSubclasses(migration, plan.edited), result };
  });
}

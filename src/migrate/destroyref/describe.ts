import type { ClassInfo } from '../../classes/class-info';
import { isPublicApi } from '../../classes/public-api';
import { ON_DESTROY } from '../../known/hooks';
import { isLive } from '../../model/calls/reachability';
import { retentionOf } from '../../model/leaks/retention';
import { plural } from '../../workspace/text';
import { lineOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import { type MigrationResult, type Obstacle, Outcomes } from '../outcome';
import { reasonText } from '../reasons';
import { Decision } from './checks/decision';
import type { UnrecognisedTeardown } from './checks/unrecognised-teardown';
import { placesOf, type Site } from './resource';
import { factsOf } from './site-facts';
import type { EditPlan } from './write/plan-edits';

/** What the user is told. */
export function describe(
  migration: Migration,
  { judge, verdicts: all }: Decision,
  plan: EditPlan,
  unrecognised: readonly UnrecognisedTeardown[],
  failed: ReadonlyMap<ClassInfo, Obstacle>,
): Omit<MigrationResult, 'changes'> {
  const outcomes = new Outcomes(migration.workspace);
  for (const info of plan.edited)
    outcomes.changed(info, plan.changes.isRemoved(info.node) ? 'removed' : 'migrated');
  const verdicts = all.filter(({ obstacle }) => obstacle?.reason !== 'outside-scope');
  const skipped = verdicts.filter(({ obstacle }) => obstacle);
  const partlyStaying = new Set(skipped.map(({ resource }) => resource));
  const counts = { migratedSites: 0, skippedSites: 0, leaksEnded: 0 };

  for (const { resource, owner, sites, obstacle, teardowns, notes, waived } of verdicts) {
    counts[obstacle ? 'skippedSites' : 'migratedSites'] += placesOf(sites);
    if (obstacle) {
      outcomes.skipped(owner, resource.name, obstacle, placesOf(sites));
      continue;
    }
    if (resource.moved)
      outcomes.note(owner, `\`${resource.name}\` stays, and DestroyRef now releases it.`);
    else if (
      resource.parts.length &&
      judge.remainingUses.uneditableUse(resource, resource.root)?.reason === 'public-api'
    )
      outcomes.note(
        resource.root,
        `\`${resource.name}\` stays, as the class is a library's public API. It no longer ends the migrated streams.`,
      );
    const which = partlyStaying.has(resource) ? 'those that were migrated' : 'they';
    for (const { trigger, instance } of teardowns) {
      if (trigger.kind !== 'never') continue;
      const { info } = instance;
      const isLeak = sites.some((site) => leaksToday(migration, site, info));
      if (isLeak) counts.leaksEnded++;
      outcomes.note(
        info,
        `${isLeak ? 'Ends a leak: ' : ''}\`${resource.name}\` never ended its streams for this class, and ${which} now stop on destruction.`,
      );
    }
    notes.forEach((note) => outcomes.note(owner, note));
    for (const { reason, node } of waived)
      outcomes.note(
        owner,
        `Migrated as a best effort. ${reasonText(reason).summary} (${migration.workspace.placeOf(node).file}:${lineOf(node)}).`,
      );
  }
  for (const info of plan.edited) {
    const hook = info.members.get(ON_DESTROY);
    if (hook && plan.changes.isRemoved(hook.node) && isPublicApi(migration.graph, info.node))
      outcomes.note(
        info,
        'The library exports this class, which loses `ngOnDestroy`. A subclass elsewhere that calls it has to drop the call.',
      );
  }
  for (const { owner, name, obstacle } of unrecognised) outcomes.skipped(owner, name, obstacle, 1);
  counts.skippedSites += unrecognised.length;
  for (const [base, obstacle] of plan.stayingBases) outcomes.skipped(base, base.name, obstacle, 0);
  const reported = new Set(skipped.map(({ owner }) => owner));
  for (const [info, obstacle] of failed)
    if (!reported.has(info)) outcomes.skipped(info, ON_DESTROY, obstacle, 0);

  const total = counts.migratedSites + counts.skippedSites;
  const summary = [
    total
      ? `Migrated ${counts.migratedSites} of ${plural(total, 'place')} that tie a subscription to teardown.`
      : 'Found no subscription that is tied to hand-written teardown.',
  ];
  if (counts.leaksEnded) summary.push(`This ends ${plural(counts.leaksEnded, 'leak')}.`);
  return { classes: outcomes.list(), counts, summary, warnings: migration.keptFileWarnings() };
}

/** Whether a site that nothing ends is shown to run on an object of one class, and to outlive it. */
function leaksToday(migration: Migration, site: Site, info: ClassInfo): boolean {
  const instance = migration.graph.chainOf(info);
  if (!isLive(migration, instance, site.node)) return false;
  const { feeds, released } = factsOf(migration, site);
  return retentionOf(migration, feeds, instance).is === 'yes' || released.handles.length > 0;
}

import ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../classes/class-info';
import { ChangeSet } from '../../edit/change-set';
import { closeEmptyConstructor, removeIdleConstructor } from '../../edit/class-edits';
import { instancesOf } from '../../model/lifetimes/instances';
import { groupBy, unique } from '../../workspace/collections';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import { deadParts } from './dead-parts';
import type { Judge, Verdict } from './decide';
import { provideDestroyRefs } from './destroy-ref-field';
import { destroyFixture } from './hand-calls';
import { OperatorEdits } from './operator-edits';
import { removeEmptyBase } from './remove-bases';
import { idleDecorators } from './remove-decorators';
import { HookRemover } from './remove-hooks';
import { removeOrphans } from './remove-orphans';
import { removeParts } from './remove-parts';
import { SiteWriter } from './rewrite-sites';

export interface Plan {
  readonly verdicts: readonly Verdict[];
  readonly changes: ChangeSet;
  /** The classes that lose a site, a part or a decorator. */
  readonly edited: readonly ClassInfo[];
}

/** Turns the verdicts into edits. Removals come first, since additions are placed around them. */
export function planEdits(
  migration: Migration,
  judge: Judge,
  failed: ReadonlyMap<ClassInfo, Obstacle>,
  removesDecorators: boolean,
): Plan {
  const { graph } = migration;
  const changes = new ChangeSet();
  const verdicts = judge.verdicts(failed);
  const migrating = verdicts.filter(({ obstacle }) => !obstacle);
  const parts = [
    ...deadParts(migration, judge, verdicts, failed),
    ...(removesDecorators
      ? idleDecorators(migration, judge.resources, verdicts, (info) => failed.has(info))
      : []),
  ];

  migration.progress('Planning the edits');
  const sites = migrating.flatMap((verdict) => verdict.sites);
  const operators = new OperatorEdits(sites, new Set(parts));
  removeParts(
    graph,
    changes,
    parts.filter((part) => !operators.replaced.has(part)),
  );
  new HookRemover(migration, changes).run(parts);
  const slimmed = removeOrphans(migration, changes, operators.replaced);

  const emptied = graph.basesFirst(unique([...parts.map(ownerOf), ...slimmed]));
  for (const info of emptied) {
    const isTakingArguments = graph
      .lineageOf(info)
      .classes.slice(1)
      .some((base) => !base.isOwn || base.constructorNode?.parameters.length);
    if (!removeEmptyBase(migration, changes, info))
      removeIdleConstructor(changes.editor(info.file), info, isTakingArguments);
    // A class in between may have held nothing but the base and a call of super.
    else
      for (const below of graph.descendantsOf(info))
        if (below.isAbstract && !emptied.includes(below))
          removeEmptyBase(migration, changes, below);
  }

  const fields = provideDestroyRefs(migration, changes, migrating);
  for (const [owner, own] of groupBy(sites, (site) => site.owner))
    new SiteWriter(graph, changes.editor(owner.file), fields.get(owner) ?? '', operators).rewrite(
      own,
    );

  const edited = unique([...emptied, ...fields.keys()]);
  const gainsStatements = new Set(
    sites.filter(({ node }) => ts.isPropertyDeclaration(node)).map(({ owner }) => owner),
  );
  for (const info of unique(emptied.flatMap((base) => [base, ...graph.descendantsOf(base)]))) {
    if (!gainsStatements.has(info)) closeEmptyConstructor(changes.editor(info.file), info);
  }
  const instances = unique(edited.flatMap((info) => instancesOf(graph, info)));
  const lower = new Set(instances.map(({ info }) => info));
  for (const specCall of unique(instances.map((instance) => judge.handCallsFor(instance))).flatMap(
    ({ specCalls }) => specCalls,
  )) {
    if (specCall.classes.some((info) => lower.has(info))) destroyFixture(changes, specCall);
  }
  return { verdicts, changes, edited };
}

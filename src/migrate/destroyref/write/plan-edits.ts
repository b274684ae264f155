import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { ChangeSet } from '../../../edit/change-set';
import { closeEmptyConstructor, removeIdleConstructor } from '../../../edit/class-edits';
import { isWithinAny } from '../../../model/teardown/release-on-destroy';
import { importHasEffect } from '../../../syntax/imports';
import { groupBy, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Decision } from '../checks/decision';
import type { SiteVerdict } from '../checks/judge';
import { destroyFixture } from '../checks/manual-hook-calls';
import { removeTest } from '../patterns/teardown-tests';
import { isInHelper, isInPlace, type Site } from '../resource';
import { moveToConstructor } from './constructor-moves';
import { deadParts } from './dead-parts';
import { provideDestroyRefs } from './destroy-ref-field';
import { OperatorEdits } from './operator-edits';
import { RemovableBases } from './removable-bases';
import { removeEmptyBase } from './remove-bases';
import { idleDecorators } from './remove-decorators';
import { HookRemover } from './remove-hooks';
import { removeOrphans } from './remove-orphans';
import { removeParts } from './remove-parts';
import { rewriteHelpers } from './rewrite-helpers';
import { SiteWriter } from './rewrite-sites';

export interface EditPlan {
  readonly changes: ChangeSet;
  /** The classes that lose a site, a part, a decorator or a base. */
  readonly edited: readonly ClassInfo[];
  /** The bases that hold nothing but teardown and are not removed. */
  readonly stayingBases: ReadonlyMap<ClassInfo, Obstacle>;
}

/** Turns the verdicts into edits. Removals come first, since additions are placed around them. */
export function planEdits(
  migration: Migration,
  decision: Decision,
  failed: ReadonlyMap<ClassInfo, Obstacle>,
  isFocused: boolean,
): EditPlan {
  const { graph } = migration;
  const { judge, verdicts } = decision;
  migration.progress('Planning the edits');
  const changes = new ChangeSet((specifier, importer) =>
    importHasEffect(migration.workspace, specifier, importer),
  );
  const migrating = verdicts.filter(({ obstacle }) => !obstacle).flatMap(toRewrite);
  const sites = migrating.flatMap((verdict) => verdict.sites);
  const moved = new Set(migrating.flatMap(({ resource }) => resource.moved ?? []));
  const parts = [
    ...deadParts(migration, decision, failed, isFocused),
    ...moved,
    ...(isFocused
      ? []
      : idleDecorators(migration, judge.resources, verdicts, (info) => failed.has(info))),
  ];

  const operators = new OperatorEdits(sites, new Set(parts));
  const removed = parts.filter((part) => !operators.replaced.has(part));
  removeParts(graph, changes, removed);
  for (const { root, parts: own, tests = [] } of judge.resources) {
    const goes = (part: ts.Node): boolean => changes.isRemoved(part) || isWithinAny(moved, part);
    if (own.some((part) => ownerOf(part) === root && goes(part)))
      for (const test of tests) removeTest(changes, test);
  }
  const bases = new RemovableBases(migration, decision);
  const isGone = goneBy(changes, sites, operators);
  const removedBases = isFocused
    ? new Map<ClassInfo, Set<ClassInfo>>()
    : bases.removeFromSubclasses(changes, isGone, failed);
  new HookRemover(migration, changes, removedBases).run(parts);
  const withOrphans = removeOrphans(migration, changes, operators.replaced, moved);
  const emptied = graph.basesFirst(unique([...parts.map(ownerOf), ...withOrphans]));
  removeEmptyDeclarations(migration, changes, emptied);

  const fields = provideDestroyRefs(migration, changes, migrating, removedBases);
  const sitesByOwner = groupBy(
    sites.filter((site) => !isInHelper(site)),
    ({ owner }) => owner,
  );
  rewriteHelpers(changes, sites.filter(isInHelper), fields);
  const movedByOwner = groupBy(moved, ownerOf);
  const late = new Set(migrating.flatMap((verdict) => verdict.late));
  const gainsStatements = new Set<ClassInfo>();
  for (const [owner, field] of fields) {
    const writer = new SiteWriter(changes.editor(owner.file), field, operators, late);
    const own = sitesByOwner.get(owner) ?? [];
    writer.rewrite(own);
    if (moveToConstructor(migration, writer, owner, own, movedByOwner.get(owner) ?? []))
      gainsStatements.add(owner);
  }
  for (const info of withDescendants(graph, [...emptied, ...removedBases.keys()])) {
    if (!gainsStatements.has(info)) closeEmptyConstructor(changes.editor(info.file), info);
  }

  const edited = unique([...emptied, ...fields.keys(), ...removedBases.keys()]);
  const lower = withDescendants(graph, edited);
  const manualCalls = unique(
    [...lower].map((info) => judge.remainingUses.manualCallsFor(graph.chainOf(info))),
  );
  for (const specCall of manualCalls.flatMap(({ specCalls }) => specCalls)) {
    if (!changes.isRemoved(specCall.call) && specCall.classes.some((info) => lower.has(info)))
      destroyFixture(changes, specCall);
  }
  return { changes, edited, stayingBases: isFocused ? new Map() : bases.whyStillNeeded(changes) };
}

/** Sites that stay in place need no edit, but the class whose release moves needs a DestroyRef. */
function toRewrite(verdict: SiteVerdict): SiteVerdict[] {
  const [statement] = verdict.resource.moved ?? [];
  if (!statement) return [verdict];
  const sites = verdict.sites.filter((site) => !isInPlace(site));
  return [
    { ...verdict, owner: ownerOf(statement), sites: [] },
    ...(sites.length ? [{ ...verdict, sites }] : []),
  ];
}

/** A test for the uses of members that disappear: in removed code, or as a site is rewritten. */
function goneBy(
  changes: ChangeSet,
  sites: readonly Site[],
  { replaced, followed }: OperatorEdits,
): (use: ts.Node) => boolean {
  const rewritten = new Set<ts.Node>([...replaced, ...[...followed.values()].flat()]);
  for (const { kind, node } of sites) {
    if (kind === 'kept' && ts.isCallExpression(node)) rewritten.add(node.expression);
    if (kind === 'kept' && ts.isBinaryExpression(node)) rewritten.add(node.left);
  }
  return (use) => changes.isRemoved(use) || isWithinAny(rewritten, use);
}

function withDescendants(graph: ClassGraph, classes: readonly ClassInfo[]): Set<ClassInfo> {
  return new Set(graph.basesFirst(classes).flatMap((info) => [info, ...graph.descendantsOf(info)]));
}

/** Removes the bases and the constructors that are left with nothing in them. */
function removeEmptyDeclarations(
  migration: Migration,
  changes: ChangeSet,
  emptied: readonly ClassInfo[],
): void {
  const { graph } = migration;
  const own = new Set(emptied);
  for (const info of graph.basesFirst(withDescendants(graph, emptied))) {
    // A class in between may have held nothing but the base and a call of super.
    if (!own.has(info) && !info.isAbstract) continue;
    if (removeEmptyBase(migration, changes, info) || !own.has(info) || !info.constructorNode)
      continue;
    const isTakingArguments = graph
      .chainOf(info)
      .classes.slice(1)
      .some(
        (base) =>
          !base.isOwn || base.constructorNode?.parameters.some((each) => !changes.isRemoved(each)),
      );
    removeIdleConstructor(changes.editor(info.file), info, isTakingArguments);
  }
}

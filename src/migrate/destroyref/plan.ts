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
import { removeEmptyBase, removeIfUnused } from './remove-bases';
import { idleDecorators } from './remove-decorators';
import { HookRemover, isAboutTeardown } from './remove-hooks';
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
  for (const part of parts) removePart(changes, part);
  new HookRemover(migration, changes).run(parts);

  const emptied = graph.basesFirst(unique(parts.map(ownerOf)));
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
  for (const [owner, group] of groupBy(migrating, (verdict) => verdict.owner)) {
    const sites = new Map(
      group.flatMap((verdict) => verdict.sites).map((site) => [site.node, site]),
    );
    new SiteWriter(changes.editor(owner.file), fields.get(owner) ?? '').rewrite([
      ...sites.values(),
    ]);
  }
  removeUnusedHelpers(migration, changes, migrating, parts);

  const edited = unique([...emptied, ...fields.keys()]);
  const gainsStatements = new Set(
    migrating
      .filter(({ sites }) => sites.some(({ node }) => ts.isPropertyDeclaration(node)))
      .map(({ owner }) => owner),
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

function removePart(changes: ChangeSet, part: ts.Node): void {
  const editor = changes.editor(part);
  if (!ts.isParameter(part) && !ts.isExpression(part)) return editor.remove(part, isAboutTeardown);
  editor.removeItem(part);
  const list = part.parent;
  if (
    ts.isArrayLiteralExpression(list) &&
    list.elements.every((element) => editor.isRemoved(element))
  )
    editor.removeItem(list.parent);
}

/** Home-made operators and destroy services. */
function removeUnusedHelpers(
  migration: Migration,
  changes: ChangeSet,
  verdicts: readonly Verdict[],
  parts: readonly ts.Node[],
): void {
  const replaced = new Set<ts.Node>(
    verdicts.flatMap(({ sites }) =>
      sites.filter(({ kind }) => kind === 'operator').map(({ node }) => node),
    ),
  );
  const homeMade = [...replaced]
    .filter(ts.isCallExpression)
    .map((call) => call.expression)
    .filter((callee) => ts.isIdentifier(callee) && !/^(takeUntil|takeWhile)$/.test(callee.text));
  const isGone = (reference: ts.Node): boolean =>
    changes.isRemoved(reference) || !!ts.findAncestor(reference, (node) => replaced.has(node));
  for (const declaration of unique(
    [...homeMade, ...parts.filter(ts.isExpression)].flatMap(
      (node) => migration.graph.declarationNamedBy(node) ?? [],
    ),
  )) {
    removeIfUnused(migration, changes, declaration, isGone);
  }
}

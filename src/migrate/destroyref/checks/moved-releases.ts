// A field that is restarted or read has to keep its subscriptions, but the hook's release of it can
// still become a DestroyRef callback. For each such container whose release can move, this builds a
// second resource with the sites left in place, which is then judged like any other.
//   search() { this.sub?.unsubscribe(); this.sub = a$.subscribe(); }  // stays
//   ngOnDestroy() { this.sub?.unsubscribe(); }                        // moves to onDestroy(() => …)

import ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import { memberAround } from '../../../classes/self-uses';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { callersOfRelease } from '../../../model/teardown/release-on-destroy';
import { append, closure, groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { constructionObstacles } from '../../construction';
import type { Migration } from '../../migration';
import { heldEntry } from '../patterns/container-entries';
import { asObstacles, type Resource, setsField, type Site } from '../resource';
import type { SiteVerdict } from './judge';
import { canMoveReleases } from './movable-releases';

/** Maps each original resource to the one whose release has moved. */
export function releasesToMove(
  migration: Migration,
  verdicts: readonly SiteVerdict[],
  staysAnyway: (base: ClassInfo) => boolean,
): Map<Resource, Resource> {
  const byResource = groupBy(verdicts, ({ resource }) => resource);
  const candidates = [...byResource.keys()].flatMap((resource) => {
    const statements = resource.container && statementsToMove(migration, resource);
    return statements ? [{ resource, statements }] : [];
  });
  const byStatement = new Map<ts.Node, typeof candidates>();
  for (const candidate of candidates)
    for (const statement of candidate.statements) append(byStatement, statement, candidate);

  const moves = new Map<Resource, Resource>();
  for (const candidate of candidates) {
    const [first] = candidate.statements;
    // For a subclass's sake a base's release moves only if the others could not leave that base.
    const isNeeded = byResource
      .get(candidate.resource)
      ?.some(
        ({ owner, obstacle }) =>
          obstacle &&
          obstacle.reason !== 'outside-scope' &&
          first &&
          (owner === ownerOf(first) || staysAnyway(ownerOf(first))),
      );
    if (!isNeeded || moves.has(candidate.resource)) continue;
    // Fields that one statement releases move together.
    const group = [
      ...closure([candidate], ({ statements }) =>
        statements.flatMap((each) => byStatement.get(each) ?? []),
      ),
    ];
    const statements = unique(group.flatMap((each) => each.statements));
    if (
      !canMoveReleases(
        migration,
        group.map(({ resource }) => resource),
        statements,
      )
    )
      continue;
    for (const { resource } of group)
      moves.set(
        resource,
        movedResource(migration, resource, statements, byResource.get(resource) ?? []),
      );
  }
  return moves;
}

/** The statements that only teardown runs, and that release a container, directly or through a helper. */
function statementsToMove(migration: Migration, resource: Resource): ts.Statement[] | undefined {
  const outermost = (node: ts.Node, seen: Set<Member>): (ts.Statement | undefined)[] => {
    const member = memberAround(node);
    const { isTeardown, otherCallers: strays } = callersOfRelease(migration, node);
    if (!member || !isTeardown || seen.has(member)) return [];
    const statement = ts.findAncestor(node, ({ parent }) => parent === member.code?.body);
    if (!strays.length) return [statement && ts.isStatement(statement) ? statement : undefined];
    return hierarchyMemberOf(migration, member).uses.flatMap((use) =>
      outermost(use.node, seen.add(member)),
    );
  };
  const statements = unique(
    resource.container?.releases.flatMap((node) => outermost(node, new Set())) ?? [],
  );
  return statements.length && statements.every((each) => each !== undefined)
    ? statements
    : undefined;
}

function movedResource(
  migration: Migration,
  resource: Resource,
  moved: readonly ts.Statement[],
  verdicts: readonly SiteVerdict[],
): Resource {
  const { container: holder, obstacles, root } = resource;
  const owner = moved[0] ? ownerOf(moved[0]) : root;
  const staying = new Set(verdicts.flatMap(({ sites, obstacle }) => (obstacle ? sites : [])));
  const inPlace = {
    mayBeDropped: holder?.mayDrop ?? true,
    isUnread: obstacles.every(
      ({ reason }) => reason === 'subscription-replaced' || reason === 'ended-early',
    ),
  };
  const sites = resource.sites.map((site): Site => {
    if (site.kind !== 'kept' || (!staying.has(site) && !setsField(site))) return site;
    const entries = site.entries.map((entry) =>
      entry.form === 'operator' ? heldEntry(migration, entry.value) : entry,
    );
    return { ...site, entries, obstacle: undefined, extensions: undefined, inPlace };
  });
  // Code that receives the field may add subscriptions to it, which the release ends too.
  const unseen = (holder?.handedOut ?? []).map((node): Site => ({
    kind: 'kept',
    node,
    owner: ownerOf(node),
    self: 'this',
    callers: 0,
    entries: [heldEntry(migration, node)],
    inPlace,
  }));
  // A template or a spec finds the field as before, but other code may fill it or read it during
  // destruction.
  const exposures = (holder?.field.otherUses() ?? []).filter(
    ({ kind, node }) => kind !== 'template' && !isSpec(fileOf(node).path),
  );
  const construction = [...constructionObstacles(migration, owner)];
  return {
    ...resource,
    sites: [...sites, ...unseen],
    parts: holder?.releases ?? [],
    obstacles: [
      ...asObstacles(exposures, 'subscription-read'),
      ...obstacles.filter(({ reason }) => reason === 'order-dependent'),
      ...construction.map((obstacle) => ({ ...obstacle, scope: owner })),
    ],
    moved,
  };
}

import ts from 'typescript';
import { ClassInfo, type Member, ownerOf } from '../../classes/class-info';
import { familyOf } from '../../classes/family-member';
import { declarationOf, isReference } from '../../classes/scope';
import { isSelf, memberAround } from '../../classes/self-uses';
import {
  asMethodCall,
  assignmentTo,
  contains,
  decoratorsOf,
  expressionOf,
  findAll,
  methodCallOn,
} from '../../classes/syntax';
import { ON_DESTROY } from '../../known/hooks';
import { directMomentsOf } from '../../model/callers/moments';
import { Moment } from '../../model/callers/step';
import { hookRun } from '../../model/lifetimes/hook-run';
import { instancesOf } from '../../model/lifetimes/instances';
import { isGuardClause } from '../../model/lifetimes/release-reader';
import {
  type Release,
  releaseAround,
  type Releasing,
  releasingParts,
} from '../../model/lifetimes/releases';
import {
  callersOfRelease,
  codeReachedFrom,
  isWithinAny,
  teardownOf,
} from '../../model/lifetimes/triggers';
import { append, closure, groupBy, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { constructionObstacle } from '../construction';
import type { Migration } from '../migration';
import type { Verdict } from './decide';
import { canHaveConstructor, isShadowed } from './field-order';
import { heldEntry } from './patterns/entries';
import { asObstacles, type Resource, setsField, type Site } from './resource';

/**
 * Where a field has to go on holding its subscriptions, as when one is restarted, the hook's release
 * can still become a DestroyRef callback. Gives, for each such holder, the resource that does so.
 */
export function finalReleases(
  migration: Migration,
  verdicts: readonly Verdict[],
): Map<Resource, Resource> {
  const byResource = groupBy(verdicts, ({ resource }) => resource);
  const candidates = [...byResource.keys()].flatMap((resource) => {
    const statements = resource.holder && statementsToMove(migration, resource);
    return statements ? [{ resource, statements }] : [];
  });
  const byStatement = new Map<ts.Node, typeof candidates>();
  for (const candidate of candidates)
    for (const statement of candidate.statements) append(byStatement, statement, candidate);

  const moves = new Map<Resource, Resource>();
  for (const candidate of candidates) {
    const [first] = candidate.statements;
    const isNeeded = byResource
      .get(candidate.resource)
      ?.some(
        ({ owner, obstacle }) =>
          obstacle && obstacle.reason !== 'outside-scope' && first && owner === ownerOf(first),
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
      !canMove(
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

/** The statements that only teardown runs, and that release a holder: itself, or by a helper. */
function statementsToMove(migration: Migration, resource: Resource): ts.Statement[] | undefined {
  const outermost = (node: ts.Node, seen: Set<Member>): (ts.Statement | undefined)[] => {
    const member = memberAround(node);
    const { isTeardown, strays } = callersOfRelease(migration, node);
    if (!member || !isTeardown || seen.has(member)) return [];
    const statement = ts.findAncestor(node, ({ parent }) => parent === member.code?.body);
    if (!strays.length) return [statement && ts.isStatement(statement) ? statement : undefined];
    return familyOf(migration, member).uses.flatMap((use) => outermost(use.node, seen.add(member)));
  };
  const statements = unique(
    resource.holder?.releases.flatMap((node) => outermost(node, new Set())) ?? [],
  );
  return statements.length && statements.every((each) => each !== undefined)
    ? statements
    : undefined;
}

/** What a statement releases, if that is all that it does in every class. */
function releasesOf(migration: Migration, statement: ts.Node): readonly Releasing[] | undefined {
  const { graph } = migration;
  const own = releasingParts(graph, statement);
  if (own) return own;
  const call = asMethodCall(expressionOf(statement) ?? statement);
  const link = graph.lineageOf(ownerOf(statement));
  const helper =
    call && isSelf(call.receiver) && !call.call.arguments.length && link.find(call.name);
  if (!helper) return undefined;
  const { steps, methods } = hookRun(graph, link, helper);
  const isPlain = [...methods].every((method) => familyOf(migration, method).nodes.length === 1);
  const parts = steps.map(({ node, releases }) => releases && { node, statement, releases });
  return isPlain && parts.every((part) => part !== undefined) ? parts : undefined;
}

function canMove(
  migration: Migration,
  resources: readonly Resource[],
  statements: readonly ts.Statement[],
): boolean {
  const { graph } = migration;
  const [owner, ...otherOwners] = unique(statements.map(ownerOf));
  if (!owner || otherOwners.length || !canHaveConstructor(graph, owner)) return false;
  const names = new Set(resources.map(({ name }) => name));
  const parts = statements.map((statement) => releasesOf(migration, statement));
  const moving = new Set(parts.flatMap((own) => own?.map(({ node }) => node) ?? []));
  const mayComeAlong = ({ field, action, isTimer, source }: Release): boolean =>
    names.has(field) ||
    !!isTimer ||
    ((action === 'lower' || action === 'reset') &&
      !!assignmentTo(source) &&
      isUnusedOnTheWayOut(migration, owner, field, moving));
  const releasesOnlyThese = parts.every((own) =>
    own?.every(({ releases }) => releases.every(mayComeAlong)),
  );
  const isSelfContained = (statement: ts.Statement): boolean =>
    !ts.isReturnStatement(statement) &&
    (!isGuardClause(statement) || memberAround(statement)?.name === ON_DESTROY) &&
    !isShadowed(owner, statement) &&
    findAll(statement, ts.isIdentifier).every((word) => {
      const declaration = isReference(word) ? declarationOf(word) : undefined;
      return !declaration || !contains(owner.node, declaration) || contains(statement, declaration);
    });
  if (!releasesOnlyThese || !statements.every(isSelfContained)) return false;
  if (
    resources.some(({ sites }) =>
      sites.some((site) => !graph.lineageOf(site.owner).includes(owner)),
    )
  )
    return false;

  const uses = resources.flatMap(({ holder }) => holder?.field.uses ?? []);
  // The callback is registered first, and so would run before code that today still finds the field filled.
  const reads = uses
    .map(({ node }) => node)
    .filter((node) => !assignmentTo(node) && !releaseAround(graph, node) && !methodCallOn(node));
  const isAtTheEnd = (moment: Moment): boolean =>
    moment.kind === 'stream' ? !!moment.hears.complete : moment.kind === 'clean-up';
  if (directMomentsOf(migration, reads).some(isAtTheEnd)) return false;

  const timers = parts
    .flatMap((own) => own?.flatMap(({ releases }) => releases) ?? [])
    .flatMap(({ field, isTimer }) => (isTimer && graph.lineageOf(owner).find(field)?.member) || [])
    .flatMap((member) => familyOf(migration, member).uses);
  const usesByOwner = groupBy([...uses, ...timers], (use) => use.owner);
  return instancesOf(graph, owner).every((instance) => {
    const { steps } = teardownOf(graph, instance);
    const first = steps.findIndex(({ node }) => moving.has(node));
    const later = steps.slice(first + 1).flatMap(({ node }) => (moving.has(node) ? [] : [node]));
    const reached = codeReachedFrom(instance, first < 0 ? [] : later);
    return (
      !steps.some(({ node, isConditional }) => isConditional && moving.has(node)) &&
      !instance.classes.some((info) =>
        usesByOwner.get(info)?.some(({ node }) => isWithinAny(reached, node)),
      )
    );
  });
}

const CALM_MOMENTS = ['construction', 'view', 'user', 'later', 'unseen'];

/** Whether it cannot matter that a helper such as `stop()` resets a plain field a moment later. */
function isUnusedOnTheWayOut(
  migration: Migration,
  owner: ClassInfo,
  name: string,
  moving: ReadonlySet<ts.Node>,
): boolean {
  const field = migration.graph.lineageOf(owner).find(name)?.member;
  if (field?.kind !== 'field' || decoratorsOf(field.node).length) return false;
  const family = familyOf(migration, field);
  const uses = family.uses.map(({ node }) => node).filter((node) => !isWithinAny(moving, node));
  return (
    family
      .exposures()
      .every(({ kind, node }) => kind === 'template' || isSpec(fileOf(node).path)) &&
    directMomentsOf(migration, uses).every(({ kind }) => CALM_MOMENTS.includes(kind))
  );
}

function movedResource(
  migration: Migration,
  resource: Resource,
  moved: readonly ts.Statement[],
  verdicts: readonly Verdict[],
): Resource {
  const { holder, obstacles, root } = resource;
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
  // What code that is not followed puts into the field is ended too.
  const unseen = (holder?.handedOut ?? []).map((node): Site => ({
    kind: 'kept',
    node,
    owner: ownerOf(node),
    self: 'this',
    callers: 0,
    entries: [heldEntry(migration, node)],
    inPlace,
  }));
  // A template or a spec finds the field as before, but other code may fill it or read it on the way out.
  const exposures = (holder?.field.exposures() ?? []).filter(
    ({ kind, node }) => kind !== 'template' && !isSpec(fileOf(node).path),
  );
  const construction = constructionObstacle(migration, owner);
  return {
    ...resource,
    sites: [...sites, ...unseen],
    parts: holder?.releases ?? [],
    obstacles: [
      ...asObstacles(exposures, 'subscription-read'),
      ...obstacles.filter(({ reason }) => reason === 'order-dependent'),
      ...(construction ? [{ ...construction, scope: owner }] : []),
    ],
    moved,
  };
}

// Would some statements of teardown do the same in a DestroyRef callback? They must all be in one
// class, run unconditionally, use no local of their method, and do nothing but release the
// containers, clear timers and reset fields that teardown does not use. No later teardown may use
// the containers.
//   this.sub?.unsubscribe(); clearTimeout(this.timer);  // can move
//   if (this.sub) { this.sub.unsubscribe(); log(); }    // cannot

import ts from 'typescript';
import { ClassInfo, ownerOf } from '../../../classes/class-info';
import { hasInstanceAsThis, isSelf, memberAround } from '../../../classes/self-uses';
import { ON_DESTROY } from '../../../known/hooks';
import { EntryPoint } from '../../../model/calls/call-edge';
import { directEntryPointsOf } from '../../../model/calls/entry-points';
import { instancesOf } from '../../../model/injectors/instances';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { hookRun, teardownOf } from '../../../model/teardown/hook-run';
import { codeReachedFrom, isWithinAny } from '../../../model/teardown/release-on-destroy';
import { isGuardClause } from '../../../model/teardown/release-reader';
import {
  type Release,
  releaseAround,
  type Releasing,
  releasingParts,
} from '../../../model/teardown/releases';
import {
  asMethodCall,
  assignmentTo,
  contains,
  decoratorsOf,
  expressionOf,
  findAll,
  methodCallOn,
} from '../../../syntax/nodes';
import { declarationOf, isReference } from '../../../syntax/scope';
import { groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { canHaveConstructor, isShadowed } from '../patterns/field-order';
import type { Resource } from '../resource';

/** What a statement releases, if that is all that it does in every class. */
function releasesOf(migration: Migration, statement: ts.Node): readonly Releasing[] | undefined {
  const { graph } = migration;
  const own = releasingParts(graph, statement);
  if (own) return own;
  const call = asMethodCall(expressionOf(statement) ?? statement);
  const link = graph.chainOf(ownerOf(statement));
  const helper =
    call && isSelf(call.receiver) && !call.call.arguments.length && link.find(call.name);
  if (!helper) return undefined;
  const { steps, methods } = hookRun(graph, link, helper);
  const isPlain = [...methods].every(
    (method) => hierarchyMemberOf(migration, method).nodes.length === 1,
  );
  const parts = steps.map(({ node, releases }) => releases && { node, statement, releases });
  return isPlain && parts.every((part) => part !== undefined) ? parts : undefined;
}

export function canMoveReleases(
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
      isUnusedDuringTeardown(migration, owner, field, moving));
  const releasesOnlyThese = parts.every((own) =>
    own?.every(({ releases }) => releases.every(mayComeAlong)),
  );
  const isSelfContained = (statement: ts.Statement): boolean =>
    !ts.isReturnStatement(statement) &&
    (!isGuardClause(statement) || memberAround(statement)?.name === ON_DESTROY) &&
    !isShadowed(owner, statement) &&
    findAll(statement, ts.isIdentifier).every((word) => {
      const declaration = isReference(word) ? declarationOf(word) : undefined;
      if (declaration && isSelf(word)) return hasInstanceAsThis(word);
      return !declaration || !contains(owner.node, declaration) || contains(statement, declaration);
    });
  if (!releasesOnlyThese || !statements.every(isSelfContained)) return false;
  if (
    resources.some(({ sites }) => sites.some((site) => !graph.chainOf(site.owner).includes(owner)))
  )
    return false;

  const uses = resources.flatMap(({ container: holder }) => holder?.field.uses ?? []);
  // The callback is registered first, so it would empty the field before other clean-up code reads it.
  const reads = uses
    .map(({ node }) => node)
    .filter((node) => !assignmentTo(node) && !releaseAround(graph, node) && !methodCallOn(node));
  const isAtTheEnd = (moment: EntryPoint): boolean =>
    moment.kind === 'stream' ? !!moment.hears.complete : moment.kind === 'clean-up';
  if (directEntryPointsOf(migration, reads).some(isAtTheEnd)) return false;

  const timers = parts
    .flatMap((own) => own?.flatMap(({ releases }) => releases) ?? [])
    .flatMap(({ field, isTimer }) => (isTimer && graph.chainOf(owner).find(field)?.member) || [])
    .flatMap((member) => hierarchyMemberOf(migration, member).uses);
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

const OUTSIDE_TEARDOWN = ['construction', 'view', 'user', 'later', 'unseen'];

/** Whether it cannot matter that a helper such as `stop()` resets a plain field a moment later. */
function isUnusedDuringTeardown(
  migration: Migration,
  owner: ClassInfo,
  name: string,
  moving: ReadonlySet<ts.Node>,
): boolean {
  const field = migration.graph.chainOf(owner).find(name)?.member;
  if (field?.kind !== 'field' || decoratorsOf(field.node).length) return false;
  const hierarchy = hierarchyMemberOf(migration, field);
  const uses = hierarchy.uses.map(({ node }) => node).filter((node) => !isWithinAny(moving, node));
  return (
    hierarchy
      .otherUses()
      .every(({ kind, node }) => kind === 'template' || isSpec(fileOf(node).path)) &&
    directEntryPointsOf(migration, uses).every(({ kind }) => OUTSIDE_TEARDOWN.includes(kind))
  );
}

// Which parts can be removed once the verdicts are carried out? A part stays if it is in the
// hierarchy of a skipped site, or in a class whose instances still need the resource. If several
// resources share a part, all must be able to lose it.

import ts from 'typescript';
import { angularDecorator } from '../../../classes/angular';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { expressionOf, isAssignment, unwrap } from '../../../syntax/nodes';
import { groupBy, unique } from '../../../workspace/collections';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Decision } from '../checks/decision';
import type { Resource } from '../resource';

export function deadParts(
  migration: Migration,
  { judge, verdicts }: Decision,
  failed: ReadonlyMap<ClassInfo, Obstacle>,
  isFocused: boolean,
): Set<ts.Node> {
  const { graph } = migration;
  const byResource = groupBy(verdicts, ({ resource }) => resource);
  const migrates = (resource: Resource): boolean =>
    !!byResource.get(resource)?.some(({ obstacle }) => !obstacle);
  const touchedRoots = new Set(judge.resources.filter(migrates).map(({ root }) => root));
  const dead = new Set<ts.Node>();
  const needed = new Set<ts.Node>();

  for (const resource of judge.resources) {
    if (resource.moved) continue;
    // A resource with no sites is removed beside one that migrates or, without a focus, in any Angular
    // class.
    const mayGo = resource.sites.length
      ? migrates(resource)
      : touchedRoots.has(resource.root) ||
        (!isFocused && isKnownToAngular(migration, resource.root));
    if (!mayGo) {
      resource.parts.forEach((part) => needed.add(part));
      continue;
    }
    const staying = (byResource.get(resource) ?? [])
      .filter(({ obstacle }) => obstacle)
      .map(({ owner }) => owner);
    const stillNeeding = graph
      .chainsWith(resource.root)
      .filter(
        (instance) =>
          failed.has(instance.info) || judge.remainingUses.whyPartsStay(resource, instance),
      );
    const kept = new Set([
      ...unique(staying).flatMap((owner) => graph.hierarchyOf(owner)),
      ...stillNeeding.flatMap(({ classes }) => classes),
    ]);
    // A base that stays may release what only its subclasses create.
    const needsCreating =
      kept.has(resource.root) && !resource.root.members.get(resource.name)?.initializer;
    for (const part of resource.parts)
      (kept.has(ownerOf(part)) || (needsCreating && isCreation(part)) ? needed : dead).add(part);
  }
  return new Set([...dead].filter((part) => !needed.has(part)));
}

function isCreation(part: ts.Node): boolean {
  const expression = expressionOf(part);
  const assigned = expression && isAssignment(expression) ? expression.right : undefined;
  const given = ts.isPropertyDeclaration(part) ? part.initializer : assigned;
  const value = given && unwrap(given);
  return !!value && (ts.isCallOrNewExpression(value) || ts.isArrayLiteralExpression(value));
}

/** Who builds the class does not matter here, since a removal needs no `inject()`. */
function isKnownToAngular(migration: Migration, info: ClassInfo): boolean {
  const { graph } = migration;
  const obstacle = constructionObstacle(migration, info);
  const isOnlyBuilt =
    obstacle?.reason === 'built-with-new' || obstacle?.reason === 'may-be-built-with-new';
  return (
    (!obstacle || isOnlyBuilt) &&
    graph.hierarchyOf(info).some((other) => angularDecorator(graph, other))
  );
}

import ts from 'typescript';
import type { Member } from '../../../classes/class-info';
import { familyOf } from '../../../classes/family-member';
import { isReferenceTo } from '../../../classes/scope';
import { memberAround } from '../../../classes/self-uses';
import { assignmentTo, calleeName, callOf, findImmediate } from '../../../classes/syntax';
import { isOnlyItem, passingOn, valuesFor } from '../../../model/lifetimes/keeping';
import { subscribedStream } from '../../../model/streams/stream';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { selfAt } from '../operator-sites';
import { blockedAt, type Contribution, exposureObstacles, merged } from '../resource';
import { type Keeping, keptSite } from './entries';

/** The site of an addition or, in a helper such as `track(subscription)`, those of the helper's calls. */
export function sitesOfAddition(
  migration: Migration,
  addition: Keeping,
  seen: ReadonlySet<Member> = new Set(),
): Contribution {
  const member = memberAround(addition.node);
  const passing = member?.code && !seen.has(member) && passingOn(migration.graph, member.code);
  const helper =
    passing && passing.action === addition.node && isOnlyItem(passing, addition.values)
      ? familyOf(migration, member)
      : undefined;
  if (!member || !passing || helper?.nodes.length !== 1) {
    const site = { ...keptSite(migration, addition), callers: callersOf(migration, addition) };
    return merged([{ sites: [site] }]);
  }
  return merged([
    { parts: helper.nodes, obstacles: exposureObstacles(helper, 'subscription-read') },
    ...helper.uses.map(({ node: use }): Partial<Contribution> => {
      const node = member.kind === 'accessor' ? assignmentTo(use) : callOf(use);
      if (!node) return blockedAt(use.parent, 'subscription-read');
      const values = ts.isCallExpression(node) ? valuesFor(passing.intake, node) : [node.right];
      const call = { ...addition, node, values, self: selfAt(use) };
      return sitesOfAddition(migration, call, new Set(seen).add(member));
    }),
  ]);
}

/** How many calls hand a method the subscription that it keeps. */
function callersOf(migration: Migration, { node, values }: Keeping): number | undefined {
  const member = memberAround(node);
  const isParameter = (word: ts.Identifier): boolean =>
    !!member?.code?.parameters.some((parameter) => isReferenceTo(word, parameter));
  const isHandedIn = values.some(
    (value) => !subscribedStream(value) && findImmediate(value, ts.isIdentifier).some(isParameter),
  );
  if (!member || !isHandedIn) return undefined;
  // A helper that chooses between two holders has each call for one of them only.
  if (isAlternative(node)) return 0;
  const family = familyOf(migration, member);
  const outside = family
    .exposures()
    .filter(({ node: use }) => callOf(use) && !isSpec(fileOf(use).path));
  return family.uses.length + unique(outside.map((use) => use.node)).length || undefined;
}

/** It stands in an `else`, whose `if` hands the same value to something. */
function isAlternative(addition: ts.Node): boolean {
  if (!ts.isCallExpression(addition)) return false;
  const shapeOf = (call: ts.CallExpression): string =>
    `${calleeName(call)} ${call.arguments[0]?.getText()}`;
  return !!ts.findAncestor(addition, ({ parent, pos }) =>
    ts.isFunctionLike(parent)
      ? 'quit'
      : ts.isIfStatement(parent) &&
        parent.elseStatement?.pos === pos &&
        findImmediate(parent.thenStatement, ts.isCallExpression).some(
          (call) => shapeOf(call) === shapeOf(addition),
        ),
  );
}

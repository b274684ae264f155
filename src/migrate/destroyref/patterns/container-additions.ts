// Finds the sites that add to a subscription container. For a helper such as `track(subscription)`,
// which only passes its argument on, the sites are its calls, and the helper is a part.

import ts from 'typescript';
import type { Member } from '../../../classes/class-info';
import { memberAround } from '../../../classes/self-uses';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { subscribedStream } from '../../../model/streams/stream';
import { isOnlyItem, forwardingOf, valuesFor } from '../../../model/teardown/container-additions';
import { assignmentTo, calleeName, callOf, findImmediate } from '../../../syntax/nodes';
import { isReferenceTo } from '../../../syntax/scope';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { blockedAt, type Contribution, exposureObstacles, merged } from '../resource';
import { type KeptValues, keptSite } from './container-entries';
import { selfAt } from './operator-sites';

export function sitesOfAddition(
  migration: Migration,
  addition: KeptValues,
  seen: ReadonlySet<Member> = new Set(),
): Contribution {
  const member = memberAround(addition.node);
  const passing = member?.code && !seen.has(member) && forwardingOf(migration.graph, member.code);
  const helper =
    passing && passing.action === addition.node && isOnlyItem(passing, addition.values)
      ? hierarchyMemberOf(migration, member)
      : undefined;
  if (!member || !passing || helper?.nodes.length !== 1)
    return {
      sites: [{ ...keptSite(migration, addition), callers: callersOf(migration, addition) }],
    };
  return merged([
    { parts: helper.nodes, obstacles: exposureObstacles(helper, 'subscription-read') },
    ...helper.uses.map(({ node: use }): Contribution => {
      const node = member.kind === 'accessor' ? assignmentTo(use) : callOf(use);
      if (!node) return blockedAt(use.parent, 'subscription-read');
      const values = ts.isCallExpression(node) ? valuesFor(passing.intake, node) : [node.right];
      const call = { ...addition, node, values, self: selfAt(use) };
      return sitesOfAddition(migration, call, new Set(seen).add(member));
    }),
  ]);
}

/** The number of calls of a method that stores its parameter. The report counts each as a place. */
function callersOf(migration: Migration, { node, values }: KeptValues): number | undefined {
  const member = memberAround(node);
  const isParameter = (word: ts.Identifier): boolean =>
    !!member?.code?.parameters.some((parameter) => isReferenceTo(word, parameter));
  const isHandedIn = values.some(
    (value) => !subscribedStream(value) && findImmediate(value, ts.isIdentifier).some(isParameter),
  );
  if (!member || !isHandedIn) return undefined;
  // A helper that chooses between two containers must not have its calls counted twice.
  if (isAlternative(node)) return 0;
  const hierarchy = hierarchyMemberOf(migration, member);
  const outside = hierarchy
    .otherUses()
    .filter(({ node: use }) => callOf(use) && !isSpec(fileOf(use).path));
  return hierarchy.uses.length + unique(outside.map((use) => use.node)).length || undefined;
}

/** Whether an addition is in an `else` whose `if` branch makes the same call with the same argument. */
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

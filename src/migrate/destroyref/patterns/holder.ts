import ts from 'typescript';
import { type Member, ownerOf } from '../../../classes/class-info';
import type { FamilyMember } from '../../../classes/family-member';
import { memberAround } from '../../../classes/self-uses';
import { assignmentTo, unwrap } from '../../../classes/syntax';
import { ON_DESTROY } from '../../../known/hooks';
import { creationStatement } from '../../../model/callers/runs-once';
import { NO_EFFECTS } from '../../../model/effects/effects';
import { isEmptyHolder, releaseAround } from '../../../model/lifetimes/releases';
import { unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { type Found, merged, selfAt } from '../operator-sites';
import { exposureObstacles, type Resource } from '../resource';
import { factsOf } from '../site-facts';
import { callersOfRelease, triggerBy } from '../triggers';
import { additionAt, sitesOfAddition } from './additions';
import { type Keeping, keptSite } from './entries';
import { replacement } from './replacement';
import { decoratorTrigger } from './until-destroy';

/** A field that keeps subscriptions only to end them: one, an array, a Subscription or a SubSink. */
export function holderResource(migration: Migration, field: FamilyMember): Resource | undefined {
  const { graph } = migration;
  const all = field.uses.map((use) => ({
    use,
    release: releaseAround(use.node),
    assignment: assignmentTo(use.node),
  }));
  const ends = unique(
    all.flatMap(({ release }) =>
      release?.releases.some(({ action }) => action === 'unsubscribe') ? [release.statement] : [],
    ),
  );
  const byDecorator = decoratorTrigger(migration, field);
  // Teardown of a form that is not understood is reported as a use of the field.
  const isEndedOddly =
    field.declarations.some(({ node }) => /\bSubscription\b|\.subscribe\(/.test(node.getText())) &&
    !ends.length &&
    all.some(({ release, use }) => !release && memberAround(use.node)?.name === ON_DESTROY);
  if (
    !byDecorator &&
    !isEndedOddly &&
    !ends.some((statement) => callersOfRelease(migration, statement, 'ended-early').isTeardown)
  )
    return undefined;

  const setups = all.flatMap(({ use, release, assignment }) =>
    assignment &&
    !(release && callersOfRelease(migration, use.node, 'ended-early').isTeardown) &&
    !ends.includes(release?.statement as ts.Statement)
      ? [assignment]
      : [],
  );
  const filled = field.declarations.filter(
    ({ initializer }) => initializer && !isEmptyHolder(graph, initializer),
  );
  const additions = all.flatMap(({ use }) => additionAt(migration, field, use) ?? []);
  const replaced = replacement(migration, setups, filled, additions);

  const found = merged([
    ...all.map(({ use, release, assignment }): Partial<Found> => {
      const scope = use.owner;
      if (assignment && setups.includes(assignment)) {
        if (replaced(assignment))
          return {
            obstacles: [{ reason: 'subscription-replaced', node: assignment, scope }],
            sites: sitesOfValue(migration, assignment, assignment.right, selfAt(use.node)),
          };
        const statement =
          isEmptyHolder(graph, assignment.right) && creationStatement(migration, assignment);
        return statement
          ? { parts: [statement] }
          : { sites: sitesOfValue(migration, assignment, assignment.right, selfAt(use.node)) };
      }
      if (release) {
        const isPlain = release.releases.every(
          ({ action, element }) =>
            ['unsubscribe', 'reset'].includes(action) && typeof element !== 'number',
        );
        return {
          parts: [release.statement],
          obstacles: isPlain
            ? callersOfRelease(migration, release.statement, 'ended-early').strays
            : [{ reason: 'subscription-read', node: release.statement, scope }],
        };
      }
      const addition = additionAt(migration, field, use);
      return addition
        ? sitesOfAddition(migration, addition)
        : { obstacles: [{ reason: 'subscription-read', node: use.node.parent, scope }] };
    }),
    ...field.declarations.map((member) =>
      fromDeclaration(migration, member, filled.includes(member)),
    ),
    { obstacles: exposureObstacles(field, 'subscription-read') },
  ]);
  // Subjects and home-made objects have an `unsubscribe` too.
  const holdsOtherThings =
    found.sites.length > 0 &&
    found.sites.every(
      (site) =>
        site.kind === 'kept' &&
        !site.entries.length &&
        !ts.isSpreadElement(site.obstacle?.node ?? site.node),
    );
  if (holdsOtherThings && !byDecorator) return undefined;
  // DestroyRef ends streams in the order in which they started.
  const reversed = ends.find(
    (statement) =>
      statement.getText().includes('.pop()') &&
      found.sites.some((site) => factsOf(migration, site).ending !== NO_EFFECTS),
  );
  const obstacles = [
    ...found.obstacles,
    ...(reversed
      ? [{ reason: 'order-dependent' as const, node: reversed, scope: ownerOf(reversed) }]
      : []),
  ];
  const byHook = triggerBy(ends);
  const trigger: Resource['trigger'] = (instance) => {
    const own = byHook(instance);
    return own.kind === 'never' && byDecorator ? byDecorator(instance) : own;
  };
  return {
    name: field.name,
    root: field.root,
    ...found,
    obstacles,
    trigger,
    needsDecorator: !!byDecorator,
  };
}

function fromDeclaration(
  migration: Migration,
  { node, initializer, owner }: Member,
  isFilled: boolean,
): Partial<Found> {
  if (!ts.isPropertyDeclaration(node))
    return { obstacles: [{ reason: 'subscription-read', node, scope: owner }] };
  return isFilled && initializer
    ? { sites: sitesOfValue(migration, node, initializer, 'this') }
    : { parts: [node] };
}

function sitesOfValue(
  migration: Migration,
  node: Keeping['node'],
  value: ts.Expression,
  self: string,
): Found['sites'] {
  const inner = unwrap(value);
  if (isEmptyHolder(migration.graph, inner)) return [];
  return [
    keptSite(migration, {
      node,
      values: ts.isArrayLiteralExpression(inner) ? inner.elements : [value],
      self,
      takesFunctions: false,
    }),
  ];
}

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { FamilyMember } from '../../../classes/family-member';
import { hostOf } from '../../../classes/self-uses';
import {
  assignmentTo,
  callTaking,
  enclosingFunction,
  isBinary,
  negated,
  soleResult,
  unwrap,
} from '../../../classes/syntax';
import { RXJS } from '../../../known/packages';
import { packageCall } from '../../../model/streams/stream';
import type { Migration } from '../../migration';
import { type Found, merged, operatorSites, selfAt } from '../operator-sites';
import { exposureObstacles, type Resource } from '../resource';
import { callersOfRelease, triggerBy } from '../triggers';

function booleanOf(expression: ts.Expression | undefined): boolean | undefined {
  const kind = expression && unwrap(expression).kind;
  return kind === ts.SyntaxKind.TrueKeyword
    ? true
    : kind === ts.SyntaxKind.FalseKeyword
      ? false
      : undefined;
}

/** The `takeWhile(() => this.flag)` around a use, and the value for which the stream goes on. */
function takeWhileAround(
  graph: ClassGraph,
  use: ts.Node,
): { call: ts.CallExpression; whileIt: boolean } | undefined {
  const predicate = enclosingFunction(use);
  const call = predicate && callTaking(predicate);
  const test = predicate && soleResult(predicate);
  if (!call || !test || call.arguments.length > 1 || !packageCall(graph, call, RXJS, ['takeWhile']))
    return undefined;
  if (test === use || negated(test) === use) return { call, whileIt: test === use };
  const compared =
    isBinary(test, ts.SyntaxKind.EqualsEqualsEqualsToken) && test.left === use
      ? booleanOf(test.right)
      : undefined;
  return compared === undefined ? undefined : { call, whileIt: compared };
}

/** A boolean that `takeWhile` reads and teardown flips. */
export function flagResource(migration: Migration, field: FamilyMember): Resource | undefined {
  const uses = field.uses.map((use) => ({
    ...use,
    test: takeWhileAround(migration.graph, use.node),
  }));
  const alive = uses.find(({ test }) => test)?.test?.whileIt;
  if (alive === undefined) return undefined;

  const startsAlive = field.declarations.every(
    ({ initializer, node }) =>
      ts.isPropertyDeclaration(node) && (initializer ? booleanOf(initializer) === alive : !alive),
  );
  const flips: ts.Node[] = [];
  let isTiedToTeardown = false;
  let isRaised = startsAlive;
  const fromUses = uses.map(({ node, owner, test }): Partial<Found> => {
    if (test?.whileIt === alive) return operatorSites(migration, test.call, selfAt(node), true);
    const assignment = assignmentTo(node);
    const statement =
      assignment && ts.isExpressionStatement(assignment.parent) ? assignment.parent : undefined;
    const value = booleanOf(assignment?.right);
    if (statement && value === !alive) {
      const { isTeardown, strays } = callersOfRelease(migration, statement, 'fires-elsewhere');
      isTiedToTeardown ||= isTeardown;
      flips.push(statement);
      return { parts: [statement], obstacles: strays };
    }
    const isSetUp =
      statement &&
      value === alive &&
      (startsAlive ||
        opensSetUp(
          statement,
          uses.flatMap((use) => use.test?.call ?? []),
        ));
    isRaised ||= !!isSetUp;
    return isSetUp
      ? { parts: [statement] }
      : { obstacles: [{ reason: 'notifier-escapes', node: node.parent, scope: owner }] };
  });
  if (!isTiedToTeardown || !isRaised) return undefined;
  const found = merged([
    ...fromUses,
    { parts: field.nodes, obstacles: exposureObstacles(field, 'notifier-escapes') },
  ]);
  return { name: field.name, root: field.root, ...found, trigger: triggerBy(flips) };
}

/** Whether a statement of the constructor or of ngOnInit surely runs before every site. */
function opensSetUp(statement: ts.Statement, sites: readonly ts.Node[]): boolean {
  const host = hostOf(statement);
  if (!host || statement.parent.parent !== host) return false;
  const isConstructor = ts.isConstructorDeclaration(host);
  return (
    (isConstructor || host.name?.getText() === 'ngOnInit') &&
    sites.every((site) => {
      const other = hostOf(site);
      return other === host
        ? site.pos > statement.pos
        : !!other &&
            ts.isMethodDeclaration(other) &&
            (isConstructor || other.name.getText().startsWith('ngAfter'));
    })
  );
}

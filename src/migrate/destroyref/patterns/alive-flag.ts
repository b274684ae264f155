// Recognises a boolean that `takeWhile` reads and teardown flips. The flag must let values through
// before any site starts, and may be set to that value only while the object lives. Any other use
// of it is an obstacle.
//   alive = true;
//   ngOnInit() { a$.pipe(takeWhile(() => this.alive)).subscribe(); }
//   ngOnDestroy() { this.alive = false; }

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { ownerOf } from '../../../classes/class-info';
import { enclosingMember } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { RXJS } from '../../../known/packages';
import { entryPointsOf } from '../../../model/calls/entry-points';
import { constructionCode } from '../../../model/effects/code-actions';
import type { HierarchyMember } from '../../../model/references/hierarchy-member';
import { packageCall } from '../../../model/streams/stream';
import {
  callersOfRelease,
  isWithinAny,
  codeReachedFrom,
} from '../../../model/teardown/release-on-destroy';
import {
  assignmentTo,
  callTaking,
  conjunctsOf,
  contains,
  enclosingFunction,
  findImmediate,
  isBinary,
  negated,
  soleResult,
  statementsOf,
  unwrap,
  nameText,
} from '../../../syntax/nodes';
import type { Migration } from '../../migration';
import {
  asObstacles,
  blockedAt,
  type Contribution,
  exposureObstacles,
  merged,
  type Resource,
  triggerBy,
} from '../resource';
import { operatorSites, selfAt } from './operator-sites';

function booleanOf(expression: ts.Expression | undefined): boolean | undefined {
  const kind = expression && unwrap(expression).kind;
  if (kind === ts.SyntaxKind.TrueKeyword) return true;
  return kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}

interface Test {
  readonly call: ts.CallExpression;
  /** The value of the flag for which the stream goes on. */
  readonly whileIt: boolean;
  /** The condition that tests the flag, where `&&` joins it with others. */
  readonly operand?: ts.Expression;
}

/** The `takeWhile(() => this.flag)` around a use. */
function takeWhileAround(graph: ClassGraph, use: ts.Node): Test | undefined {
  const predicate = enclosingFunction(use);
  const call = predicate && callTaking(predicate);
  const result = predicate && soleResult(predicate);
  if (!result || call?.arguments.length !== 1) return undefined;
  if (!packageCall(graph, call, RXJS, ['takeWhile'])) return undefined;
  const test = conjunctsOf(result).find((conjunct) => contains(conjunct, use));
  const whileIt = test && valueAskedFor(unwrap(test), use);
  return whileIt === undefined
    ? undefined
    : { call, whileIt, operand: test === result ? undefined : test };
}

function valueAskedFor(test: ts.Expression, flag: ts.Node): boolean | undefined {
  if (test === flag || negated(test) === flag) return test === flag;
  return isBinary(test, ts.SyntaxKind.EqualsEqualsEqualsToken) && test.left === flag
    ? booleanOf(test.right)
    : undefined;
}

export function flagResource(migration: Migration, field: HierarchyMember): Resource | undefined {
  const { graph } = migration;
  const uses = field.uses.map(({ node }) => ({ node, test: takeWhileAround(graph, node) }));
  const alive = uses.find(({ test }) => test)?.test?.whileIt;
  if (alive === undefined) return undefined;

  // A flag with no initialiser is `undefined`, which fails `=== false`.
  const isCompared = uses.some(
    ({ node, test }) => test && isBinary(node.parent, ts.SyntaxKind.EqualsEqualsEqualsToken),
  );
  const startsAlive = field.declarations.every(
    ({ initializer, node }) =>
      ts.isPropertyDeclaration(node) &&
      (initializer ? booleanOf(initializer) === alive : !alive && !isCompared),
  );
  const guards = uses.flatMap(({ test }) => test?.call ?? []);
  const flips: ts.Node[] = [];
  let isTiedToTeardown = false;
  let isRaised = startsAlive;
  const fromUses = uses.map(({ node, test }): Contribution => {
    if (test?.whileIt === alive)
      return operatorSites(migration, test.call, selfAt(node), {
        waitsForValue: true,
        operand: test.operand,
      });
    const assignment = assignmentTo(node);
    const statement =
      assignment && ts.isExpressionStatement(assignment.parent) ? assignment.parent : undefined;
    const value = booleanOf(assignment?.right);
    if (statement && value === !alive) {
      const { isTeardown, otherCallers } = callersOfRelease(migration, statement);
      isTiedToTeardown ||= isTeardown;
      flips.push(statement);
      return { parts: [statement], obstacles: asObstacles(otherCallers, 'fires-elsewhere') };
    }
    const isSetUp =
      statement &&
      value === alive &&
      ((startsAlive && runsOnlyInLife(migration, statement)) ||
        opensSetUp(graph, statement, guards));
    isRaised ||= !!isSetUp;
    return isSetUp ? { parts: [statement] } : blockedAt(node.parent, 'flag-read');
  });
  if (!isTiedToTeardown || !isRaised) return undefined;
  const found = merged([
    ...fromUses,
    { parts: field.nodes, obstacles: exposureObstacles(field, 'flag-read') },
  ]);
  return { name: field.name, root: field.root, ...found, trigger: triggerBy(graph, flips) };
}

/** Setting `alive` again during or after teardown would let its streams go on. */
function runsOnlyInLife(migration: Migration, statement: ts.Statement): boolean {
  return entryPointsOf(migration, [statement]).every(({ kind }) =>
    ['construction', 'view', 'user', 'unseen'].includes(kind),
  );
}

/** Whether a statement of the constructor or of ngOnInit surely runs before every site. */
function opensSetUp(
  graph: ClassGraph,
  statement: ts.Statement,
  sites: readonly ts.Node[],
): boolean {
  const host = enclosingMember(statement);
  if (!host || statement.parent.parent !== host) return false;
  const isConstructor = ts.isConstructorDeclaration(host);
  if (!isConstructor && nameText(host.name) !== 'ngOnInit') return false;
  const own = graph.chainOf(ownerOf(statement));
  const reached = codeReachedFrom(own, [
    ...own.classes
      .filter(({ isOwn }) => isOwn)
      .flatMap(constructionCode)
      .filter((code) => code !== statement.parent),
    ...statementsOf(statement.parent as ts.Block).filter(({ pos }) => pos < statement.pos),
  ]);
  const isSurelyReached =
    !findImmediate(statement.parent, ts.isReturnStatement).some(({ pos }) => pos < statement.pos) &&
    (isConstructor ||
      !graph.descendantsOf(own.info).some(({ members }) => members.has('ngOnInit')));
  return sites.every((site) => {
    if (isWithinAny(reached, site)) return false;
    const other = enclosingMember(site);
    if (other === host) return site.pos > statement.pos;
    if (!isSurelyReached || !other || !ts.isMethodDeclaration(other)) return false;
    const name = nameText(other.name) ?? '';
    return isConstructor || (isAngularHook(name) && name.startsWith('ngAfter'));
  });
}

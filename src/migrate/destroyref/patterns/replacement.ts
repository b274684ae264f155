import ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import { hostOf } from '../../../classes/self-uses';
import { contains, unwrap } from '../../../classes/syntax';
import { runsOnce } from '../../../model/callers/runs-once';
import { isEmptyHolder } from '../../../model/lifetimes/releases';
import { groupBy } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Keeping } from './entries';

/** Tells the assignments that may drop a live subscription, or that hang others on one that can end. */
export function replacement(
  migration: Migration,
  setups: readonly ts.BinaryExpression[],
  filled: readonly Member[],
  additions: readonly Keeping[],
): (assignment: ts.BinaryExpression) => boolean {
  const { graph } = migration;
  const byClass = groupBy<ClassInfo, ts.Node>(
    [...setups, ...filled.map(({ node }) => node)],
    ownerOf,
  );
  return (assignment) => {
    const lineage = graph.lineageOf(ownerOf(assignment)).classes;
    const isEmpty = isEmptyHolder(graph, assignment.right);
    const rivals = lineage
      .flatMap((info) => byClass.get(info) ?? [])
      .filter(
        (other) =>
          other !== assignment &&
          !areExclusive(other, assignment) &&
          !(
            ts.isBinaryExpression(other) &&
            isEmptyHolder(graph, other.right) &&
            ts.isConstructorDeclaration(hostOf(other) ?? other)
          ),
      );
    const related = graph.relativesOf(ownerOf(assignment));
    const isList = isEmpty || ts.isArrayLiteralExpression(unwrap(assignment.right));
    const comesFirst = ({ node }: Keeping): boolean => {
      const host = hostOf(node);
      if (host === hostOf(assignment)) return node.pos > assignment.pos;
      return (
        !!host &&
        ts.isMethodDeclaration(host) &&
        (isEmpty || ts.isConstructorDeclaration(hostOf(assignment) ?? host))
      );
    };
    const shared = additions.filter(({ node }) => related.includes(ownerOf(node)));
    return (
      rivals.length > 0 ||
      !runsOnce(migration, assignment) ||
      !shared.every((addition) => isList && comesFirst(addition))
    );
  };
}

/** Whether two nodes are in the two branches of one `if`. */
function areExclusive(a: ts.Node, b: ts.Node): boolean {
  const fork = ts.findAncestor(a, (node) => contains(node, b));
  return (
    !!fork &&
    ts.isIfStatement(fork) &&
    !contains(fork.expression, a) &&
    !contains(fork.expression, b)
  );
}

// May an assignment overwrite a subscription that is still open? It is safe only if it runs once,
// the class and its bases assign the field nowhere else, and every addition to the field comes
// after it. Whatever cannot be shown to be safe counts as a replacement.
//   ngOnInit() { this.sub = a$.subscribe(); }  // safe
//   search() { this.sub = a$.subscribe(); }    // may run twice

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import { enclosingMember, memberAround } from '../../../classes/self-uses';
import { runsOnce } from '../../../model/calls/runs-once';
import type { Addition } from '../../../model/teardown/container-additions';
import { holdsNoSubscription } from '../../../model/teardown/containers';
import { codeReachedFrom, isWithinAny } from '../../../model/teardown/release-on-destroy';
import {
  contains,
  enclosingFunction,
  isInstanceField,
  statementsOf,
  unwrap,
} from '../../../syntax/nodes';
import { groupBy, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';

export function replacementTest(
  migration: Migration,
  setups: readonly ts.BinaryExpression[],
  filled: readonly Member[],
  additions: readonly Addition[],
): (assignment: ts.BinaryExpression) => boolean {
  const { graph } = migration;
  const isFirstValue = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    holdsNoSubscription(graph, node.right) &&
    ts.isConstructorDeclaration(enclosingMember(node) ?? node);
  const writes = groupBy<ClassInfo, ts.Node>(
    [...setups, ...filled.map(({ node }) => node)].filter((node) => !isFirstValue(node)),
    ownerOf,
  );
  const added = groupBy(unique(additions.map(({ node }) => node)), ownerOf);

  return (assignment) => {
    const owner = ownerOf(assignment);
    const host = enclosingMember(assignment);
    const isEmpty = holdsNoSubscription(graph, assignment.right);
    const isList = isEmpty || ts.isArrayLiteralExpression(unwrap(assignment.right));
    const isRival = (other: ts.Node): boolean =>
      other !== assignment && !areExclusive(other, assignment);
    const comesLater = (addition: ts.Node): boolean => {
      if (enclosingMember(addition) === host) return addition.pos > assignment.pos;
      if (mayRunBefore(graph, addition, assignment)) return false;
      return host && ts.isConstructorDeclaration(host)
        ? !isOfBaseConstruction(graph, addition, owner)
        : !mayPrecedeHook(migration, addition, assignment);
    };
    const mayBeLost = (addition: ts.Node): boolean => !isList || !comesLater(addition);
    return (
      graph.chainOf(owner).classes.some((info) => writes.get(info)?.some(isRival)) ||
      !runsOnce(migration, assignment) ||
      graph.hierarchyOf(owner).some((info) => added.get(info)?.some(mayBeLost))
    );
  };
}

/** Whether the class's field initialisers, or the statements before an assignment, lead to a node. */
function mayRunBefore(graph: ClassGraph, node: ts.Node, assignment: ts.Node): boolean {
  const owner = ownerOf(assignment);
  const code = enclosingFunction(assignment);
  const earlier = [
    ...owner.node.members.filter(
      (member) => isInstanceField(member) && !memberAround(member)?.code,
    ),
    ...(code ? statementsOf(code.body) : []).filter(({ end }) => end <= assignment.pos),
  ];
  return isWithinAny(codeReachedFrom(graph.chainOf(owner), earlier), node);
}

function isOfBaseConstruction(graph: ClassGraph, node: ts.Node, owner: ClassInfo): boolean {
  const instance = graph.chainOf(owner);
  const constructors = instance.classes.slice(1).flatMap((info) => info.constructorNode ?? []);
  return isWithinAny(codeReachedFrom(instance, constructors), node);
}

/** Construction, setters and earlier hooks run before a hook that assigns the field. */
function mayPrecedeHook(migration: Migration, node: ts.Node, assignment: ts.Node): boolean {
  const instance = migration.graph.chainOf(ownerOf(node));
  const hook = memberAround(assignment)?.name;
  const earlier = instance.classes.flatMap(({ constructorNode, members }) => [
    ...(constructorNode ? [constructorNode] : []),
    ...[...members.values()]
      .filter(
        ({ name, nodes }) =>
          nodes.some(ts.isSetAccessor) ||
          name === 'ngOnChanges' ||
          (name === 'ngOnInit' && hook !== name),
      )
      .flatMap(({ nodes }) => nodes),
  ]);
  return isWithinAny(codeReachedFrom(instance, earlier), node);
}

/** Whether two nodes are in the two branches of one `if`. */
function areExclusive(a: ts.Node, b: ts.Node): boolean {
  const fork = ts.findAncestor(a, (node) => contains(node, b));
  if (!fork || !ts.isIfStatement(fork)) return false;
  return !contains(fork.expression, a) && !contains(fork.expression, b);
}

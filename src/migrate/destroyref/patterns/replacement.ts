// May an assignment overwrite a subscription that is still open? It is safe only if it runs once,
// the class and its bases assign the field nowhere else, and every addition to the field comes
// after it. Whatever cannot be shown to be safe counts as a replacement.
//   ngOnInit() { this.sub = a$.subscribe(); }  // safe
//   search() { this.sub = a$.subscribe(); }    // may run twice

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import { hostOf, memberAround } from '../../../classes/self-uses';
import {
  contains,
  enclosingFunction,
  isInstanceField,
  statementsOf,
  unwrap,
} from '../../../classes/syntax';
import { runsOnce } from '../../../model/callers/runs-once';
import { isEmptyHolder } from '../../../model/lifetimes/containers';
import type { Addition } from '../../../model/lifetimes/keeping';
import { codeReachedFrom, isWithinAny } from '../../../model/lifetimes/triggers';
import { groupBy, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';

export function replacement(
  migration: Migration,
  setups: readonly ts.BinaryExpression[],
  filled: readonly Member[],
  additions: readonly Addition[],
): (assignment: ts.BinaryExpression) => boolean {
  const { graph } = migration;
  const isFirstValue = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    isEmptyHolder(graph, node.right) &&
    ts.isConstructorDeclaration(hostOf(node) ?? node);
  const writes = groupBy<ClassInfo, ts.Node>(
    [...setups, ...filled.map(({ node }) => node)].filter((node) => !isFirstValue(node)),
    ownerOf,
  );
  const added = groupBy(unique(additions.map(({ node }) => node)), ownerOf);

  return (assignment) => {
    const owner = ownerOf(assignment);
    const host = hostOf(assignment);
    const isEmpty = isEmptyHolder(graph, assignment.right);
    const isList = isEmpty || ts.isArrayLiteralExpression(unwrap(assignment.right));
    const isRival = (other: ts.Node): boolean =>
      other !== assignment && !areExclusive(other, assignment);
    const comesLater = (addition: ts.Node): boolean => {
      if (hostOf(addition) === host) return addition.pos > assignment.pos;
      return host && ts.isConstructorDeclaration(host)
        ? !mayRunBefore(graph, addition, assignment) &&
            !isOfBaseConstruction(graph, addition, owner)
        : !mayRunBefore(graph, addition, assignment) &&
            !mayPrecedeHook(migration, addition, assignment);
    };
    return (
      graph.lineageOf(owner).classes.some((info) => writes.get(info)?.some(isRival)) ||
      !runsOnce(migration, assignment) ||
      !graph
        .relativesOf(owner)
        .every(
          (info) => added.get(info)?.every((addition) => isList && comesLater(addition)) ?? true,
        )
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
  return isWithinAny(codeReachedFrom(graph.lineageOf(owner), earlier), node);
}

function isOfBaseConstruction(graph: ClassGraph, node: ts.Node, owner: ClassInfo): boolean {
  const instance = graph.lineageOf(owner);
  const constructors = instance.classes.slice(1).flatMap((info) => info.constructorNode ?? []);
  return isWithinAny(codeReachedFrom(instance, constructors), node);
}

/** Construction, setters and earlier hooks run before a hook that assigns the field. */
function mayPrecedeHook(migration: Migration, node: ts.Node, assignment: ts.Node): boolean {
  const instance = migration.graph.lineageOf(ownerOf(node));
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
  return (
    !!fork &&
    ts.isIfStatement(fork) &&
    !contains(fork.expression, a) &&
    !contains(fork.expression, b)
  );
}

import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { usesOf } from '../../../classes/self-uses';
import { assignmentTo } from '../../../syntax/nodes';

/** The part of a base that becomes the service. */
export interface Selection {
  readonly base: ClassInfo;
  readonly isWhole: boolean;
  /** They leave the base. */
  readonly moved: ReadonlySet<Member>;
  /** Dependencies that the service injects as well. */
  readonly copied: ReadonlySet<Member>;
  /** Those of the constructor's that the service needs. */
  readonly parameters: readonly ts.ParameterDeclaration[];
  /** Those of the constructor's that leave the base. */
  readonly statements: readonly ts.Statement[];
}

export function selectWhole(base: ClassInfo): Selection {
  const { parameters = [], body } = base.constructorNode ?? {};
  return {
    base,
    isWhole: true,
    moved: new Set(base.members.values()),
    copied: new Set(),
    parameters,
    statements: body?.statements ?? [],
  };
}

/** An injected member that is never given another value. */
export function isDependency(graph: ClassGraph, member: Member): boolean {
  const { owner, name, node } = member;
  return (
    (ts.isParameter(node) || !!memberToken(graph, member)) &&
    ![owner, ...graph.descendantsOf(owner)].some((info) =>
      usesOf(info, name).some((use) => assignmentTo(use.node)),
    )
  );
}

/** All code that goes to the service. */
export function movedCode({
  base,
  isWhole,
  moved,
  copied,
  statements,
  parameters,
}: Selection): ts.Node[] {
  return isWhole
    ? [...base.node.members]
    : [...[...moved, ...copied].flatMap(({ nodes }) => nodes), ...statements, ...parameters];
}

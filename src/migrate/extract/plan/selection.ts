/**
 * What has to move along with some chosen members? It follows `this.x` from them through the base.
 * A dependency is injected again, and all else moves. It errs towards moving more.
 *
 *     --members start  // `start() { this.busy = true; }` takes `busy` along
 */
import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { selfMemberName, usesIn, usesOf } from '../../../classes/self-uses';
import {
  assignmentTo,
  calleeName,
  contains,
  expressionOf,
  findImmediate,
  isBinary,
  isSuper,
} from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { closure } from '../../../workspace/collections';
import { UsageError } from '../../../workspace/usage-error';
import { typeQueriesIn } from '../hierarchy';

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

export function membersNamed(base: ClassInfo, names: readonly string[]): Member[] {
  return names.map((name) => {
    const member = base.members.get(name);
    if (!member)
      throw new UsageError(
        `${base.name} declares no member "${name}". Its members are: ${[...base.members.keys()].join(', ')}.`,
      );
    return member;
  });
}

/** Some members, and all of the base that they need. */
export function selectMembers(
  graph: ClassGraph,
  base: ClassInfo,
  chosen: readonly Member[],
): Selection {
  const all = [...closure(chosen, (member) => needsOf(member))];
  const isCopied = (member: Member): boolean =>
    ts.isParameter(member.node) || (!chosen.includes(member) && isDependency(graph, member));
  const moved = all.filter((member) => !isCopied(member));
  const statements = moved.flatMap(initialisingStatements);
  const parameters = (base.constructorNode?.parameters ?? ([] as ts.ParameterDeclaration[])).filter(
    (node) =>
      all.some((member) => member.node === node) ||
      referencesTo(node).some((use) => statements.some((statement) => contains(statement, use))),
  );
  return {
    base,
    isWhole: false,
    moved: new Set(moved),
    copied: new Set(all.filter(isCopied)),
    parameters,
    statements,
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

/** The constructor's `this.field = …`, where that can run ahead of the rest of the constructor. */
function initialisingStatements({ owner, name, kind, initializer, node }: Member): ts.Statement[] {
  if (kind !== 'field' || initializer || ts.isParameter(node)) return [];
  const assigned = new Set<string>();
  for (const statement of owner.constructorNode?.body.statements ?? []) {
    const expression = expressionOf(statement);
    if (expression && ts.isCallExpression(expression) && isSuper(expression.expression)) continue;
    if (!expression || !isBinary(expression, ts.SyntaxKind.EqualsToken)) break;
    const target = owner.members.get(selfMemberName(expression.left) ?? '');
    if (target?.name === name) return [statement];
    const isInert = findImmediate(expression, ts.isCallExpression).every(
      (call) => calleeName(call) === 'inject',
    );
    if (
      !target ||
      target.kind !== 'field' ||
      target.initializer ||
      assigned.has(target.name) ||
      !isInert
    )
      break;
    assigned.add(target.name);
  }
  return [];
}

export function codeOf(member: Member): ts.Node[] {
  return [...member.nodes, ...initialisingStatements(member)];
}

/** The members of its own class that a member uses. */
export function needsOf(member: Member): Member[] {
  const { owner } = member;
  const code = codeOf(member);
  return [
    ...usesIn(owner, code).flatMap(({ name, viaSuper }) => (viaSuper ? [] : [name])),
    ...typeQueriesIn(owner).flatMap((node) =>
      code.some((part) => contains(part, node)) ? [node.right.text] : [],
    ),
  ].flatMap((name) => owner.members.get(name) ?? []);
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

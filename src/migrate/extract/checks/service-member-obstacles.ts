/**
 * Would each chosen member mean the same in a service? It must not be a binding, be overridden,
 * hand out `this`, or be built in another order. In doubt, the move is refused.
 *
 *     load() { this.fetch(); }  // refused if a subclass overrides `fetch`
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { selfUses, usesIn } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { hasEffect, isTimeIndependent } from '../../../model/injectors/construction-effects';
import { contains, decoratorsOf, withWrappers } from '../../../syntax/nodes';
import { cached } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { MemberObstacle, Obstacle } from '../../outcome';
import { codeOf, isDependency, movedCode, type Selection } from '../plan/selection';
import { listNaming } from '../write/metadata';
import { isInjectedAlike, replacementOf } from './replacements';

const obstaclesByMember = new WeakMap<Member, MemberObstacle[]>();

/** Why a service could not hold a member, whatever moves with it. */
function obstaclesOfMember(graph: ClassGraph, member: Member): MemberObstacle[] {
  return cached(obstaclesByMember, member, () => {
    const { owner, name, node, nodes } = member;
    const descendants = name.startsWith('#') ? [] : graph.descendantsOf(owner);
    const listed = (name.startsWith('#') ? [] : graph.hierarchyOf(owner)).flatMap(
      (info) => listNaming(graph, info, name) ?? [],
    )[0];
    const decorator = ts.isParameter(node) ? undefined : nodes.flatMap(decoratorsOf)[0];
    const isHook = isAngularHook(name) && member.kind === 'method';
    const override = isHook
      ? undefined
      : descendants
          .map(({ members }) => members.get(name))
          .find((other) => other && !isInjectedAgain(graph, member, other));
    const overrides =
      !isHook &&
      !isDependency(graph, member) &&
      !name.startsWith('#') &&
      graph.chainOf(owner).parent?.find(name);
    const found: (Obstacle | false | undefined)[] = [
      isBinding(graph, member) || listed
        ? { reason: 'angular-binding', node: listed ?? node }
        : decorator && { reason: 'unknown-decorator', node: decorator },
      isAngularHook(name) && !isHook && { reason: 'hook-not-a-method', node },
      member.isAbstract && !isHook && { reason: 'overridden', node },
      override && {
        reason: 'overridden',
        node: override.node,
        detail: `${override.owner.name} declares its own \`${name}\``,
      },
      overrides && {
        reason: 'inherited-member',
        node,
        detail: `it overrides ${overrides.link.info.name}.${name}`,
      },
      ...obstaclesOfCode(graph, owner, codeOf(member)),
    ];
    return found
      .flatMap((obstacle) => (obstacle ? [{ ...obstacle, member: name }] : []))
      .slice(0, 1);
  });
}

/** A subclass that injects a dependency again has its own copy, and overrides nothing. */
function isInjectedAgain(graph: ClassGraph, member: Member, other: Member): boolean {
  return isDependency(graph, member) && isInjectedAlike(graph, member, other);
}

function obstaclesOfCode(
  graph: ClassGraph,
  owner: ClassInfo,
  code: readonly ts.Node[],
): Obstacle[] {
  const isOverriddenHook = (name: string): boolean =>
    isAngularHook(name) && graph.descendantsOf(owner).some(({ members }) => members.has(name));
  return [
    ...selfUses(owner)
      .handedOut.filter((node) => code.some((part) => contains(part, node)))
      .map((node): Obstacle => ({ reason: 'this-escapes', node: withWrappers(node).parent })),
    ...usesIn(owner, code).flatMap(({ name, node, viaSuper }): Obstacle[] => {
      if (viaSuper || !owner.members.has(name))
        return [
          {
            reason:
              graph.chainOf(owner).parent && name !== 'constructor'
                ? 'inherited-member'
                : 'this-escapes',
            node,
          },
        ];
      return isOverriddenHook(name) ? [{ reason: 'overridden', node }] : [];
    }),
  ];
}

export function obstaclesOfSelection(migration: Migration, selection: Selection): MemberObstacle[] {
  const { graph } = migration;
  const { base, moved, copied, isWhole, statements } = selection;
  const reassigned = [...copied].filter(
    (member) => !isDependency(graph, member) || replacementOf(migration, member, []),
  );
  const moving = movedCode(selection);
  const replaced = [...moved].flatMap((member): MemberObstacle[] => {
    const node = member.kind === 'method' && replacementOf(migration, member, moving);
    return node ? [{ reason: 'overridden', node: node.parent, member: member.name }] : [];
  });
  return [
    ...replaced,
    ...[...moved].flatMap((member) => obstaclesOfMember(graph, member)),
    ...[...copied]
      .flatMap((member) => obstaclesOfMember(graph, member))
      .filter(({ reason }) => reason === 'overridden'),
    ...(isWhole ? [] : overtaken(migration, base, moved, statements)),
    ...reassigned.map(({ name, node }): MemberObstacle => ({
      reason: 'reassigned-dependency',
      node,
      member: name,
    })),
    ...(isWhole ? obstaclesOfCode(graph, base, statements) : []).map((obstacle) => ({
      ...obstacle,
      member: 'constructor',
    })),
  ];
}

/** The service is created before the fields that stay, so their side effects would swap with its own. */
function overtaken(
  migration: Migration,
  base: ClassInfo,
  moved: ReadonlySet<Member>,
  statements: readonly ts.Statement[],
): MemberObstacle[] {
  const fields = [...base.members.values()].flatMap((member) =>
    member.initializer && !isBinding(migration.graph, member)
      ? [{ name: member.name, code: member.initializer, moves: moved.has(member) }]
      : [],
  );
  const steps = [
    ...fields,
    ...statements.map((code) => ({ name: 'constructor', code, moves: true })),
  ].filter(({ code }) => !isTimeIndependent(migration, code));
  return steps.flatMap(({ name, code, moves }, index): MemberObstacle[] => {
    const earlier = steps
      .slice(0, index)
      .find(
        (other) => !other.moves && (hasEffect(migration, code) || hasEffect(migration, other.code)),
      );
    return moves && earlier
      ? [
          {
            reason: 'construction-order',
            node: code,
            member: name,
            detail: `it would run before the initialiser of \`${earlier.name}\``,
          },
        ]
      : [];
  });
}

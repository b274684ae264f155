/**
 * Can the chosen members become one service? It checks the members, then the base, then their uses
 * and the classes that need the service. One obstacle refuses the whole move.
 *
 *     --members title  // refused if `title` is an `@Input()`
 */
import type { Migration } from '../../migration';
import { type MemberObstacle, type Obstacle, WHOLE_CLASS } from '../../outcome';
import type { BindingReader } from '../plan/binding-reads';
import type { Selection } from '../plan/selection';
import { planService, type ServicePlan } from '../plan/service-plan';
import type { Scope } from './provider-scope';
import { obstaclesToService, hierarchyObstacles } from './service-class-obstacles';
import { obstaclesOfSelection } from './service-member-obstacles';

export interface Assessor {
  readonly migration: Migration;
  readonly bindings: BindingReader;
  readonly scope: Scope;
}

/** The move of a selection, or what stands in its way. The cheap checks come first. */
export function assess(
  { migration, bindings, scope }: Assessor,
  selection: Selection,
): ServicePlan | MemberObstacle[] {
  const named = (obstacle: Obstacle): MemberObstacle => ({
    ...obstacle,
    member: selection.isWhole
      ? WHOLE_CLASS
      : [...selection.moved].map(({ name }) => name).join(','),
  });
  const own = [
    ...obstaclesOfSelection(migration, selection),
    ...obstaclesToService(migration, selection).map(named),
  ];
  if (own.length) return own;
  const plan = planService(migration, bindings, selection, scope);
  const hidden = plan.uses.inCode
    .filter(({ name }) => name.startsWith('#'))
    .map(({ node, name }): MemberObstacle => ({
      reason: 'private-name',
      node,
      member: name,
      detail: `code that stays behind uses \`${name}\``,
    }));
  const others = [
    ...hidden,
    ...plan.uses.obstacles,
    ...hierarchyObstacles(migration, plan).map(named),
  ];
  return others.length ? others : plan;
}

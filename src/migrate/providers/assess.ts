import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import type { BindingReader } from '../homes/bindings';
import { baseObstacles, familyObstacles } from './class-obstacles';
import { type MemberObstacle, obstaclesOfSelection } from './member-obstacles';
import { describeMove, type Move, type Scope } from './move';
import type { Selection } from '../homes/selection';

export interface Assessor {
  readonly migration: Migration;
  readonly bindings: BindingReader;
  readonly scope: Scope;
}

/** The move of a selection, or what stands in its way. The cheap checks come first. */
export function assess(
  { migration, bindings, scope }: Assessor,
  selection: Selection,
): Move | MemberObstacle[] {
  const named = (obstacle: Obstacle): MemberObstacle => ({
    ...obstacle,
    member: selection.isWhole ? 'class' : [...selection.moved].map(({ name }) => name).join(','),
  });
  const own = [
    ...obstaclesOfSelection(migration.graph, selection),
    ...baseObstacles(migration, selection).map(named),
  ];
  if (own.length) return own;
  const move = describeMove(migration, bindings, selection, scope);
  const hidden = move.uses.inCode
    .filter(({ name }) => name.startsWith('#'))
    .map(({ node, name }): MemberObstacle => ({
      reason: 'unsupported-form',
      node,
      member: name,
      detail: `code that stays behind uses \`${name}\``,
    }));
  const others = [
    ...hidden,
    ...move.uses.obstacles,
    ...familyObstacles(migration, move).map(named),
  ];
  return others.length ? others : move;
}

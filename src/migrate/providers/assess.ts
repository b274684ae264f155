import type { BindingReader } from '../homes/bindings';
import type { Scope } from '../homes/provider-scope';
import type { Selection } from '../homes/selection';
import type { Migration } from '../migration';
import { type MemberObstacle, type Obstacle, WHOLE_CLASS } from '../outcome';
import { baseObstacles, familyObstacles } from './class-obstacles';
import { obstaclesOfSelection } from './member-obstacles';
import { describeMove, type Move } from './move';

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
    member: selection.isWhole
      ? WHOLE_CLASS
      : [...selection.moved].map(({ name }) => name).join(','),
  });
  const own = [
    ...obstaclesOfSelection(migration, selection),
    ...baseObstacles(migration, selection).map(named),
  ];
  if (own.length) return own;
  const move = describeMove(migration, bindings, selection, scope);
  const hidden = move.uses.inCode
    .filter(({ name }) => name.startsWith('#'))
    .map(({ node, name }): MemberObstacle => ({
      reason: 'private-name',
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

import ts from 'typescript';
import { ownerOf } from '../../../classes/class-info';
import { operandsAround } from '../../../edit/statements';
import { calleeName, contains } from '../../../syntax/nodes';
import { groupBy, unique } from '../../../workspace/collections';
import type { Site } from '../resource';

/** Sorts the operators of migrating sites into those that are replaced and those that stay. `dead` is removed. */
export class OperatorEdits {
  /** The operators that `takeUntilDestroyed` takes the place of. */
  readonly replaced = new Set<ts.Node>();
  /** Those that stay and get it after them, each with the operands that it loses in place. */
  readonly followed = new Map<ts.Node, ts.Expression[]>();

  constructor(sites: readonly Site[], dead: ReadonlySet<ts.Node>) {
    const operators = sites.filter((site) => site.kind === 'operator');
    for (const { handOver } of operators) if (handOver) this.replaced.add(handOver.argument);
    const owners = groupBy(operators, ({ operand }) => operand);
    for (const [node, own] of groupBy(operators, (site) => site.node)) {
      const operands = unique(own.flatMap(({ operand }) => operand ?? []));
      const [operand] = operands;
      const inside = operands.filter((each) => contains(node, each));
      if (!operand || (inside.length && inside.length === operandsAround(operand).length)) {
        this.replaced.add(node);
        continue;
      }
      // The operator in a helper's pipe can be replaced right there, if its class is the only user.
      const isHelpersOwn =
        !inside.length &&
        ts.isCallExpression(operand) &&
        calleeName(operand.parent as ts.CallExpression) === 'pipe' &&
        dead.has(operand) &&
        owners.get(operand)?.every(({ owner }) => owner === ownerOf(operand));
      if (isHelpersOwn) this.replaced.add(operand);
      else this.followed.set(node, inside);
    }
  }
}

import ts from 'typescript';
import type { Member } from '../../classes/class-info';
import { isAliasOfSelf, selfMemberName } from '../../classes/self-uses';
import {
  expressionOf,
  type FunctionWithBody,
  isBinary,
  negated,
  statementsOf,
  unwrap,
} from '../../syntax/nodes';

// A container class may keep a `closed` flag, to unsubscribe at once from what is added after it
// was emptied.

export function isClosedFlag({ initializer }: Member): boolean {
  return initializer?.kind === ts.SyntaxKind.FalseKeyword;
}

/**
 * The statements that a container's method runs while `flag` is false. With `mayRaise`, the one
 * that sets it to true is left out.
 */
export function statementsWhileOpen(
  code: FunctionWithBody,
  flag: Member | undefined,
  mayRaise = false,
): readonly (ts.Statement | ts.Expression)[] {
  const isFlag = (node: ts.Expression | undefined): boolean =>
    !!node && !!flag && selfMemberName(unwrap(node)) === flag.name;
  let isDown = true;
  const taken = (body: ts.Statement | ts.ConciseBody): (ts.Statement | ts.Expression)[] =>
    statementsOf(body).flatMap((statement) => {
      if (isAliasOfSelf(statement)) return [];
      const write = expressionOf(statement);
      if (mayRaise && write && isBinary(write, ts.SyntaxKind.EqualsToken) && isFlag(write.left)) {
        isDown = false;
        return write.right.kind === ts.SyntaxKind.TrueKeyword ? [] : [statement];
      }
      if (!isDown || !ts.isIfStatement(statement)) return [statement];
      const { expression, thenStatement, elseStatement } = statement;
      if (isFlag(negated(expression))) return taken(thenStatement);
      if (!isFlag(expression)) return [statement];
      return elseStatement ? taken(elseStatement) : [];
    });
  return taken(code.body);
}

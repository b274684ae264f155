import ts from 'typescript';

/** Shorter chains stay as the parser gives them. */
const MAX_LEANING = 32;

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

function operatorOf({ operatorToken: { kind } }: ts.BinaryExpression): ts.SyntaxKind {
  return kind === ts.SyntaxKind.MinusToken ? ts.SyntaxKind.PlusToken : kind;
}

/**
 * The parser gives `a + b + c + …` a level for each operator, so that flat code could overflow any
 * recursion over the tree. This regroups a long chain as a balanced tree. The operands still run in
 * the same order and under the same conditions; only the values of its inner parts mean nothing.
 */
export function balanceChain(top: ts.BinaryExpression): void {
  const links: Writable<ts.BinaryExpression>[] = [];
  let first = top.left;
  for (; ts.isBinaryExpression(first) && operatorOf(first) === operatorOf(top); first = first.left)
    links.push(first);
  if (links.length <= MAX_LEANING) return;

  links.reverse();
  const operands = [first, ...links.map(({ right }) => right)];
  const join = (from: number, to: number): ts.Expression => {
    if (from === to) return operands[from] as ts.Expression;
    const middle = (from + to) >> 1;
    const link = links[middle] as Writable<ts.BinaryExpression>;
    link.left = join(from, middle);
    link.right = join(middle + 1, to);
    link.pos = link.left.pos;
    link.end = link.right.end;
    return link;
  };
  (top as Writable<ts.BinaryExpression>).left = join(0, links.length);
}

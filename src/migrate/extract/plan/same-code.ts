import ts from 'typescript';
import type { Codebase } from '../../../classes/resolver';
import { topDeclarationOf } from '../write/new-files';

const { SyntaxKind } = ts;

const WITHOUT_MEANING_AT_RUN_TIME = [
  SyntaxKind.PublicKeyword,
  SyntaxKind.ProtectedKeyword,
  SyntaxKind.PrivateKeyword,
  SyntaxKind.OverrideKeyword,
  SyntaxKind.ReadonlyKeyword,
];

/**
 * Whether two pieces of code are the same apart from layout, comments and visibility, and their
 * names mean the same. `standIn` gives what is to be compared in the place of a node of the first.
 */
export function isSameCode(
  codebase: Codebase,
  first: ts.Node | undefined,
  second: ts.Node | undefined,
  standIn: (node: ts.Node) => ts.Node = (node) => node,
): boolean {
  if (!first || !second) return first === second;
  const [a, b] = [standIn(withoutParentheses(first)), withoutParentheses(second)];
  if (a.kind !== b.kind || operatorOf(a) !== operatorOf(b)) return false;
  if (ts.isIdentifier(a) && ts.isIdentifier(b))
    return meaningOf(codebase, a) === meaningOf(codebase, b);
  const [ours, theirs] = [childrenOf(a), childrenOf(b)];
  return (
    (a as ts.LiteralLikeNode).text === (b as ts.LiteralLikeNode).text &&
    ours.length === theirs.length &&
    ours.every((child, index) => isSameCode(codebase, child, theirs[index], standIn))
  );
}

function withoutParentheses(node: ts.Node): ts.Node {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

/** What a node says beyond its kind and its children. */
function operatorOf(node: ts.Node): number | undefined {
  return ts.isVariableDeclarationList(node)
    ? node.flags & ts.NodeFlags.BlockScoped
    : (node as ts.PrefixUnaryExpression).operator;
}

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  return children.filter(({ kind }) => !WITHOUT_MEANING_AT_RUN_TIME.includes(kind));
}

function meaningOf(codebase: Codebase, name: ts.Identifier): unknown {
  const local = topDeclarationOf(name);
  const declaration = local && codebase.graph.declarationOf(name);
  if (!declaration) return name.text;
  return declaration.kind === 'own'
    ? declaration.node
    : `${declaration.library}#${declaration.name}`;
}

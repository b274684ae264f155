import ts from 'typescript';
import { exportsOf } from '../syntax/exports';
import { importBehind } from '../syntax/imports';
import { findImmediate, unwrap } from '../syntax/nodes';
import { closure } from '../workspace/collections';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isOwnSource, type Workspace } from '../workspace/workspace';
import { once } from './memo';

// Which code differs from build to build? With `fileReplacements`, an import leads the analysis to
// `gate.ts`, while production runs `gate.prod.ts`. Nothing that the first shows is then a proof.

/** The sources that some build swaps in or out, and those from which their exports are made. */
export const replacedSources = once((workspace: Workspace): ReadonlySet<TextFile> => {
  const sourceAt = (path: string | undefined): TextFile | [] =>
    (path && isOwnSource(path) && workspace.file(path)) || [];
  const passedOn = (file: TextFile): TextFile[] => {
    const { named, stars } = exportsOf(file.ast);
    const specifiers = [...named.values()].flatMap((entry) => {
      if (!('node' in entry)) return entry.specifier;
      const value = ts.isVariableDeclaration(entry.node) ? entry.node.initializer : entry.node;
      if (!value || !ts.isExpression(value)) return [];
      const makers = findImmediate(value, isMadeFromAnother).map(({ expression }) => expression);
      return [value, ...makers].flatMap((part) => importBehind(unwrap(part))?.specifier ?? []);
    });
    return [...stars, ...specifiers].flatMap((name) => sourceAt(workspace.resolve(name, file)));
  };
  const paths = workspace.replacements.flatMap(({ replaced, replacement }) => [
    replaced,
    replacement,
  ]);
  return closure(paths.flatMap(sourceAt), passedOn);
});

function isMadeFromAnother(
  node: ts.Node,
): node is ts.NewExpression | ts.CallExpression | ts.SpreadAssignment {
  return ts.isCallOrNewExpression(node) || ts.isSpreadAssignment(node);
}

/** Whether another build may run other code in a declaration's place. A plain setting runs none. */
export function isReplacedCode(workspace: Workspace, declaration: ts.Node): boolean {
  if (!replacedSources(workspace).has(fileOf(declaration))) return false;
  const holdsValue = ts.isVariableDeclaration(declaration) || ts.isPropertyAssignment(declaration);
  return holdsValue
    ? !declaration.initializer || !isData(unwrap(declaration.initializer))
    : !ts.isTypeElement(declaration) &&
        !ts.isEnumMember(declaration) &&
        !ts.isEnumDeclaration(declaration);
}

/** The members of an object are judged one by one, where they are used. */
function isData(value: ts.Expression): boolean {
  if (ts.isArrayLiteralExpression(value))
    return value.elements.every((item) => isData(unwrap(item)));
  if (ts.isTemplateExpression(value) || ts.isPrefixUnaryExpression(value)) return true;
  return (
    ts.isObjectLiteralExpression(value) ||
    ts.isLiteralExpression(value) ||
    [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword].includes(
      value.kind,
    )
  );
}

import ts from 'typescript';
import type { TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';

/** What a module does as it is loaded, besides declaring things. */
export function sideEffectsOf({ ast }: TextFile): ts.Node[] {
  return ast.statements.flatMap((statement) => {
    if (ts.isExpressionStatement(statement)) return [statement.expression];
    const isBare = ts.isImportDeclaration(statement) && !statement.importClause;
    return isBare ? [statement.moduleSpecifier] : [];
  });
}

/** Whether an import names a module of the workspace that has side effects. */
export function importHasEffect(
  workspace: Workspace,
  specifier: string,
  importer: TextFile,
): boolean {
  const file = workspace.importedSource(specifier, importer);
  return !!file && sideEffectsOf(file).length > 0;
}

import ts from 'typescript';
import type { TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import { asSelection, stringValue, unwrap } from './nodes';
import { declarationOf } from './scope';

export interface Imported {
  readonly specifier: string;
  /** The exported name, `default`, or `*` for the whole module. */
  readonly name: string;
}

/** What an import binding, or a variable that holds a `require`, brings in. */
export function importedBy(declaration: ts.Node): Imported | undefined {
  const from = (name: string, module: ts.Expression | undefined): Imported | undefined => {
    const specifier = stringValue(module);
    return specifier === undefined ? undefined : { specifier, name };
  };
  if (ts.isImportSpecifier(declaration) || ts.isExportSpecifier(declaration)) {
    const { name, propertyName = name, parent: list } = declaration;
    const statement = ts.isNamedImports(list) ? list.parent.parent : list.parent;
    return from(propertyName.text, statement.moduleSpecifier);
  }
  if (ts.isImportClause(declaration)) return from('default', declaration.parent.moduleSpecifier);
  if (ts.isNamespaceImport(declaration))
    return from('*', declaration.parent.parent.moduleSpecifier);
  if (
    ts.isImportEqualsDeclaration(declaration) &&
    ts.isExternalModuleReference(declaration.moduleReference)
  ) {
    return from('*', declaration.moduleReference.expression);
  }
  const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const isRequire =
    value &&
    ts.isCallExpression(value) &&
    ts.isIdentifier(value.expression) &&
    value.expression.text === 'require';
  return isRequire ? from('*', value.arguments[0]) : undefined;
}

/** The import that `Name` or `namespace.Name` stands for, as a value or as a type. */
export function importBehind(reference: ts.Expression | ts.EntityName): Imported | undefined {
  const node = unwrap(reference);
  if (ts.isIdentifier(node)) {
    const declaration = declarationOf(node);
    return declaration && importedBy(declaration);
  }
  const access = asSelection(node);
  const module =
    access && ts.isIdentifier(access.receiver) ? importBehind(access.receiver) : undefined;
  return access && module?.name === '*'
    ? { specifier: module.specifier, name: access.name }
    : undefined;
}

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

import ts from 'typescript';
import { cached } from '../workspace/collections';
import { indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { Imported } from './imports';
import {
  asAccess,
  calleeName,
  hasBody,
  hasModifier,
  isBinary,
  nameText,
  propertyValue,
  soleResult,
  stringValue,
} from './nodes';
import { declaredIn } from './scope';

// Lists what one module exports, in ES or CommonJS syntax. It follows no import.

/** A declaration or expression of the module itself, or a re-export from another. */
export type Exported = { readonly node: ts.Node } | Imported;

export interface ExportTable {
  readonly named: ReadonlyMap<string, Exported>;
  /** The modules of `export * from`. */
  readonly stars: readonly string[];
}

/** The name under which `export =` and `module.exports =` are listed. */
export const WHOLE_MODULE = 'export=';

const tables = new WeakMap<ts.Node, ExportTable>();

export function exportsOf(module: ts.SourceFile | ts.ModuleBlock): ExportTable {
  return cached(tables, module, () => {
    const named = new Map<string, Exported>();
    const stars: string[] = [];
    const isAmbientBlock = ts.isModuleBlock(module) && module.getSourceFile().isDeclarationFile;
    for (const [name, node] of declaredIn(module)) {
      const statement = ts.findAncestor(node, ({ parent }) => parent === module) ?? node;
      const isExported = isAmbientBlock || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
      if (isExported && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
        named.set(name, { node });
    }
    for (const statement of module.statements) {
      if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
        named.set('default', { node: statement });
      else if (ts.isExportAssignment(statement)) {
        named.set(statement.isExportEquals ? WHOLE_MODULE : 'default', {
          node: statement.expression,
        });
      } else if (ts.isExportDeclaration(statement)) addExportList(statement, named, stars);
      else if (ts.isExpressionStatement(statement)) addCommonJs(statement.expression, named, stars);
    }
    return { named, stars };
  });
}

function addExportList(
  { exportClause, moduleSpecifier }: ts.ExportDeclaration,
  named: Map<string, Exported>,
  stars: string[],
): void {
  const specifier = stringValue(moduleSpecifier);
  if (exportClause && ts.isNamedExports(exportClause)) {
    for (const { name, propertyName = name } of exportClause.elements) {
      named.set(
        name.text,
        specifier ? { specifier, name: propertyName.text } : { node: propertyName },
      );
    }
  } else if (specifier && exportClause) named.set(exportClause.name.text, { specifier, name: '*' });
  else if (specifier) stars.push(specifier);
}

function addCommonJs(
  expression: ts.Expression,
  named: Map<string, Exported>,
  stars: string[],
): void {
  if (ts.isCallExpression(expression) && calleeName(expression) === '__exportStar') {
    const [required] = expression.arguments;
    const specifier =
      required && ts.isCallExpression(required) && stringValue(required.arguments[0]);
    if (specifier) stars.push(specifier);
  }
  if (ts.isCallExpression(expression) && calleeName(expression) === 'defineProperty') {
    const [target, key, descriptor] = expression.arguments;
    const getter =
      descriptor && ts.isObjectLiteralExpression(descriptor)
        ? propertyValue(descriptor, 'get')
        : undefined;
    const node = getter && hasBody(getter) ? soleResult(getter) : undefined;
    const name = stringValue(key);
    if (target && asAccessOrName(target) === 'exports' && name && node) named.set(name, { node });
  }
  if (!isBinary(expression, ts.SyntaxKind.EqualsToken)) return;
  const target = asAccess(expression.left);
  if (target && asAccessOrName(target.receiver) === 'exports')
    named.set(target.name, { node: expression.right });
  else if (target?.name === 'exports') named.set(WHOLE_MODULE, { node: expression.right });
}

function asAccessOrName(node: ts.Expression): string | undefined {
  return asAccess(node)?.name ?? nameText(node);
}

/** A file exports a name by spelling it out, or by passing on a whole module. */
export function mayExport({ text }: TextFile, name: string): boolean {
  return indexOfWord(text, name) >= 0 || /export\s*\*|__exportStar/.test(text);
}

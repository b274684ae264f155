/**
 * Is a value a setting that never changes, so that it may be read at any time? It must be a path of
 * plain properties from a constant or a class. Every use of that root must read past each object on
 * the path, so that none can be written or handed on.
 *
 *     environment.apiHost   // yes, until some code says `Object.assign(environment, loaded)`
 */
import ts from 'typescript';
import { classInfo } from '../../../classes/class-info';
import { memoized } from '../../../classes/memo';
import { identifiersInApplication } from '../../../classes/references';
import {
  asAccess,
  findAll,
  hasModifier,
  nameText,
  propertyValue,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { isConstant } from '../../../syntax/scope';
import { isWritten } from '../../../syntax/writes';
import { isHiddenInItsFile } from '../write/new-files';

export const isSetting = memoized((codebase, value: ts.Expression): boolean => {
  const path: string[] = [];
  let root = unwrap(value);
  for (; ts.isPropertyAccessExpression(root); root = unwrap(root.expression))
    path.unshift(root.name.text);
  const declaration = ts.isIdentifier(root) && path.length && codebase.graph.declarationOf(root);
  const declared = declaration && declaration.kind === 'own' ? declaration.node : undefined;
  const name = nameText((declared as ts.NamedDeclaration | undefined)?.name);
  if (!declared || !name || !path.reduce(valueUnder, holderIn(declared))) return false;
  // Its own code could write it through `this`, and a default export goes by any name.
  if (findAll(declared, ts.isExpression).some(({ kind }) => kind === ts.SyntaxKind.ThisKeyword))
    return false;
  if (hasModifier(declared, ts.SyntaxKind.DefaultKeyword)) return false;
  if (ts.isIdentifier(root) && isHiddenInItsFile(root)) return false;
  return identifiersInApplication(codebase.graph, name).every((word) => {
    const { parent } = word;
    if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) return !parent.propertyName;
    if (parent === declared || ts.isTypeQueryNode(parent)) return true;
    if (ts.isBindingElement(parent)) return false;
    const use = ts.isPropertyAccessExpression(parent) && parent.name === word ? parent : word;
    // Only the types tell what is taken from the result of `import()`.
    const meant =
      codebase.graph.declarationOf(use) ??
      (use === word ? undefined : codebase.resolver.declarationsOf(use)[0]);
    return meant?.kind !== 'own' || meant.node !== declared || leavesAlone(use, path);
  });
});

function holderIn(declared: ts.Node): ts.Node | undefined {
  if (ts.isClassLike(declared)) return declared;
  return ts.isVariableDeclaration(declared) && isConstant(declared)
    ? declared.initializer
    : undefined;
}

function valueUnder(given: ts.Node | undefined, key: string): ts.Node | undefined {
  const holder = given && unwrap(given);
  if (holder && ts.isObjectLiteralExpression(holder)) return propertyValue(holder, key);
  return holder && ts.isClassLike(holder)
    ? classInfo(holder).statics.get(key)?.initializer
    : undefined;
}

function leavesAlone(use: ts.Node, [key, ...rest]: readonly string[]): boolean {
  const selection = withWrappers(use).parent;
  const name = asAccess(selection)?.name;
  if (name !== key) return name !== undefined;
  return !isWritten(selection) && (!rest.length || leavesAlone(selection, rest));
}

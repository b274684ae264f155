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
  hasBody,
  nameText,
  propertyValue,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { isConstant } from '../../../syntax/scope';
import { isWritten } from '../../../syntax/writes';

export const isSetting = memoized((codebase, value: ts.Expression): boolean => {
  const path: string[] = [];
  let root = unwrap(value);
  for (; ts.isPropertyAccessExpression(root); root = unwrap(root.expression))
    path.unshift(root.name.text);
  const declaration = ts.isIdentifier(root) && path.length && codebase.graph.declarationOf(root);
  const declared = declaration && declaration.kind === 'own' ? declaration.node : undefined;
  const name = nameText((declared as ts.NamedDeclaration | undefined)?.name);
  if (!declared || !name || !path.reduce(valueUnder, holderIn(declared))) return false;
  return identifiersInApplication(codebase.graph, name).every((word) => {
    const { parent } = word;
    if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) return !parent.propertyName;
    if (parent === declared || ts.isTypeQueryNode(parent)) return true;
    const use = ts.isPropertyAccessExpression(parent) && parent.name === word ? parent : word;
    const meant = codebase.graph.declarationOf(use);
    return meant?.kind !== 'own' || meant.node !== declared || leavesAlone(use, path);
  });
});

function holderIn(declared: ts.Node): ts.Node | undefined {
  if (ts.isClassLike(declared)) return declared;
  return ts.isVariableDeclaration(declared) && isConstant(declared)
    ? declared.initializer
    : undefined;
}

/** Code in a holder could write it through `this`. */
function valueUnder(given: ts.Node | undefined, key: string): ts.Node | undefined {
  const holder = given && unwrap(given);
  if (holder && ts.isObjectLiteralExpression(holder))
    return holder.properties.some(hasBody) ? undefined : propertyValue(holder, key);
  const statics = holder && ts.isClassLike(holder) ? classInfo(holder).statics : undefined;
  return statics && ![...statics.values()].some(({ code }) => code)
    ? statics.get(key)?.initializer
    : undefined;
}

function leavesAlone(use: ts.Node, [key, ...rest]: readonly string[]): boolean {
  const selection = withWrappers(use).parent;
  const name = asAccess(selection)?.name;
  if (name !== key) return name !== undefined;
  return !isWritten(selection) && (!rest.length || leavesAlone(selection, rest));
}

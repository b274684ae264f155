import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { once } from '../../classes/memo';
import { identifiersNamed, nodesInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { asAccess, assignmentTo, calleeName, findAll, nameText, unwrap } from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { append } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { valuesOf } from '../flow/values';

// Finds each `new` and `Reflect.construct` that does not name its class, such as `new type()`, and
// traces which classes it may create. One that cannot be traced is listed in `open`.

export const dynamicInstantiations = once((codebase) => {
  const { graph } = codebase;
  const byClass = new Map<ts.Node, ts.Node[]>();
  /** `type` is the place past which the class cannot be followed. */
  const open: { node: ts.Node; type: ts.Node }[] = [];
  /** `new this()` and `new other.constructor()`. */
  const ofSameClass: { node: ts.Node; classes: readonly ClassInfo[] }[] = [];
  const calls = sourcesWithWord(graph, 'construct').flatMap(({ path, ast }) =>
    isSpec(path) ? [] : findAll(ast, ts.isCallExpression),
  );
  [...nodesInApplication(graph, ['new']).filter(ts.isNewExpression), ...calls].forEach((node) => {
    const type = builtType(node);
    if (!type) return;
    const copied = classesCopiedBy(codebase, type);
    if (copied) return void ofSameClass.push({ node, classes: copied });
    for (const { kind, node: made } of valuesOf(codebase, type)) {
      const classes = isSelf(made as ts.Expression) ? undefined : classesCopiedBy(codebase, made);
      if (classes) ofSameClass.push({ node, classes });
      else if (ts.isClassLike(made)) append(byClass, made, node);
      else if (
        kind === 'injected' ||
        kind === 'bound' ||
        (kind === 'unknown' && !isOfGlobalObject(made) && !isForeignProperty(graph, made))
      )
        open.push({ node, type: made });
    }
  });
  return { byClass, open, ofSameClass };
});

/** For `this`, `new.target` and `object.constructor`, the classes that it may be. */
function classesCopiedBy({ resolver }: Codebase, type: ts.Node): readonly ClassInfo[] | undefined {
  const own = [enclosingClass(type) ?? []].flat();
  if (isSelf(type as ts.Expression) || ts.isMetaProperty(type)) return own;
  const access = asAccess(type);
  const original = access?.name === 'constructor' && behindPrototype(access.receiver);
  if (!original) return undefined;
  return isSelf(original) ? own : (resolver.classesOf(original) ?? []);
}

function behindPrototype(object: ts.Expression): ts.Expression {
  const call = unwrap(object);
  const isLookUp = ts.isCallExpression(call) && calleeName(call) === 'getPrototypeOf';
  return (isLookUp && call.arguments[0]) || object;
}

export function isReflectConstruct({ expression }: ts.CallExpression | ts.NewExpression): boolean {
  const access = asAccess(throughConstants(expression));
  const holder = access?.name === 'construct' ? throughConstants(access.receiver) : undefined;
  return !!holder && (asAccess(holder)?.name ?? nameText(holder)) === 'Reflect';
}

function builtType(node: ts.Node): ts.Expression | undefined {
  if (ts.isCallExpression(node)) return isReflectConstruct(node) ? node.arguments[0] : undefined;
  const type = ts.isNewExpression(node) ? unwrap(node.expression) : undefined;
  const declaration = type && ts.isIdentifier(type) ? declarationOf(type) : type;
  const isPlain =
    !declaration || ts.isClassDeclaration(declaration) || ts.isImportSpecifier(declaration);
  return isPlain ? undefined : type;
}

/**
 * Whether it is `other.Name`, where the workspace never assigns that name, and so no class to it.
 */
function isForeignProperty(graph: ClassGraph, node: ts.Node): boolean {
  const name = asAccess(node)?.name ?? 'default';
  return (
    name !== 'default' &&
    sourcesWithWord(graph, name)
      .flatMap((file) => identifiersNamed(file, name))
      .every(({ parent }) => ts.isPropertyAccessExpression(parent) && !assignmentTo(parent))
  );
}

/** `window.Plugin`, `google.maps.Map` and the like, which a script or a package has put there. */
function isOfGlobalObject(node: ts.Node): boolean {
  const inner = ts.isElementAccessExpression(node)
    ? unwrap(node.expression)
    : asAccess(node)?.receiver;
  if (inner) return isOfGlobalObject(inner);
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : node;
  return (
    !declaration ||
    ts.isNamespaceImport(declaration) ||
    (ts.isVariableDeclaration(declaration) &&
      !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient))
  );
}

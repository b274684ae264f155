import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../classes/class-info';
import { identifiersNamed } from '../classes/references';
import type { Codebase } from '../classes/resolver';
import { isSelf } from '../classes/self-uses';
import { holdsWord, sourcesWithWord } from '../classes/word-index';
import { isAngularHook } from '../known/hooks';
import { listedProviders } from '../model/providers/provider-index';
import { asAccess, callOf, findAll, isAssignment, nameText, propertyOf } from '../syntax/nodes';
import { declarationOf, throughConstants } from '../syntax/scope';
import type { TextFile } from '../workspace/text-file';

// Finds two kinds of hook that Angular never calls: one that a helper assigns to an instance, and
// one on an object that a component provides with `useFactory` or `useValue`.

/** An assignment to a hook of a function's parameter, and the classes that pass themselves for it. */
export interface HookPatch {
  readonly node: ts.Node;
  readonly hook: string;
  readonly helper: string;
  readonly callers: readonly { readonly self: ts.Expression; readonly owner: ClassInfo }[];
}

export function hookPatchesIn(graph: ClassGraph, file: TextFile): HookPatch[] {
  return findAll(file.ast, isAssignment).flatMap(({ left }) => {
    const target = asAccess(left);
    const receiver =
      target && isAngularHook(target.name) ? throughConstants(target.receiver) : undefined;
    const parameter = receiver && ts.isIdentifier(receiver) ? declarationOf(receiver) : undefined;
    if (!target || !parameter || !ts.isParameter(parameter)) return [];
    const code = parameter.parent;
    const helper = nameText(code.name ?? (code.parent as ts.NamedDeclaration).name);
    if (!helper) return [];
    const calls = graph.workspace.sources
      .filter(({ text }) => text.includes(helper))
      .flatMap((source) => identifiersNamed(source, helper))
      .flatMap(
        (name) => callOf(ts.isPropertyAccessExpression(name.parent) ? name.parent : name) ?? [],
      )
      .filter(({ expression }) => graph.functionNamedBy(expression) === code);
    const callers = calls.flatMap((call) => {
      const self = call.arguments[code.parameters.indexOf(parameter)];
      const owner = enclosingClass(call);
      return self && owner && isSelf(self) ? [{ self, owner }] : [];
    });
    return { node: target.node, hook: target.name, helper: `${helper}()`, callers };
  });
}

/** The `useFactory` and `useValue` entries of components and directives that give a new object of a class. */
export function viewFactoriesOf(codebase: Codebase, info: ClassInfo): ts.Node[] {
  const mayProvide = (file: TextFile): boolean =>
    holdsWord(file, 'useFactory') || holdsWord(file, 'useValue');
  const isNamed = sourcesWithWord(codebase.graph, info.name).some(mayProvide);
  return (isNamed ? listedProviders(codebase) : [])
    .filter(({ injector, classes }) => injector.host && classes.includes(info))
    .map(({ node }) => (ts.isObjectLiteralExpression(node) ? node : undefined))
    .flatMap((entry) => propertyOf(entry, 'useFactory') ?? propertyOf(entry, 'useValue') ?? []);
}

import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../classes/class-info';
import { identifiersNamed } from '../classes/references';
import type { Codebase } from '../classes/resolver';
import { isSelf, selfMemberOf } from '../classes/self-uses';
import { holdsWord, sourcesWithWord } from '../classes/word-index';
import { isAngularHook } from '../known/hooks';
import { listedProviders } from '../model/providers/provider-index';
import { assignedValues } from '../model/references/member-uses';
import { calleesOf } from '../model/references/targets';
import {
  asAccess,
  findAll,
  isAssignment,
  nameText,
  propertyOf,
  withWrappers,
} from '../syntax/nodes';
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

export function hookPatchesIn(codebase: Codebase, file: TextFile): HookPatch[] {
  const { graph } = codebase;
  return findAll(file.ast, isAssignment).flatMap(({ left }) => {
    const target = asAccess(left);
    const parameter =
      target && isAngularHook(target.name) && parameterBehind(codebase, target.receiver);
    if (!parameter) return [];
    const code = parameter.parent;
    const helper = nameText(code.name ?? (code.parent as ts.NamedDeclaration).name);
    if (!helper) return [];
    const calls = sourcesWithWord(graph, helper)
      .flatMap((source) => identifiersNamed(source, helper))
      .map(
        (name) =>
          withWrappers(ts.isPropertyAccessExpression(name.parent) ? name.parent : name).parent,
      )
      .filter(ts.isCallOrNewExpression)
      .filter((call) => calleesOf(codebase, call)?.some((callee) => callee === code));
    const callers = calls.flatMap((call) => {
      const self = call.arguments?.[code.parameters.indexOf(parameter)];
      const owner = enclosingClass(call);
      return self && owner && isSelf(self) ? [{ self, owner }] : [];
    });
    return { node: target.node, hook: target.name, helper: `${helper}()`, callers };
  });
}

/** The parameter that an expression names, or that a helper object keeps in that field. */
function parameterBehind(
  codebase: Codebase,
  expression: ts.Expression,
): ts.ParameterDeclaration | undefined {
  const field = selfMemberOf(codebase.graph, throughConstants(expression))?.node;
  if (field && ts.isParameter(field)) return field;
  return (field ? assignedValues(codebase, field) : [expression])
    .map(throughConstants)
    .filter(ts.isIdentifier)
    .flatMap((name) => declarationOf(name) ?? [])
    .find(ts.isParameter);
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

import ts from 'typescript';
import { decoratorCallee, injectedToken, memberToken, parameterToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, classInfo, enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { selfMemberOf } from '../../classes/self-uses';
import { ANGULAR_CORE } from '../../known/packages';
import {
  asMethodCall,
  decoratorsOf,
  hasBody,
  type MethodCall,
  propertyOf,
  stringValue,
} from '../../syntax/nodes';
import { declarationOf } from '../../syntax/scope';
import {
  flattened,
  mayHaveKey,
  returnedBy,
  type StaticValue,
  staticValuesOf,
  valuesUnder,
} from './static-values';

// Reads the entries of a list of providers, imports or host directives. One that cannot be followed
// is kept, with the recipe `unknown`.
//
//   [Draft, { provide: Api, useClass: MockApi }]   // creates Draft, and MockApi for Api

/** A class or a `new InjectionToken` of the workspace. A package's export or a string is text. */
export type Token = ts.Node | string;

export interface Entry {
  /** Where it is written. */
  readonly node: ts.Node;
  readonly token?: Token;
  readonly recipe: 'class' | 'existing' | 'factory' | 'value' | 'package' | 'unknown';
  /** What stands after `useClass`, `useExisting`, `useFactory` or `useValue`, or what a package's function is given. */
  readonly values: readonly StaticValue[];
  /** The workspace's classes that it creates. */
  readonly classes: readonly ClassInfo[];
  /** The tokens whose object it hands on, by `useExisting` or a factory that returns what it injects. */
  readonly aliases: readonly Token[];
}

const RECIPES = [
  ['useClass', 'class'],
  ['useExisting', 'existing'],
  ['useFactory', 'factory'],
  ['factory', 'factory'],
  ['useValue', 'value'],
] as const;

export function entriesIn(codebase: Codebase, list: readonly StaticValue[]): Entry[] {
  return flattened(codebase, list).flatMap((value): Entry | Entry[] => {
    const { node, kind } = value;
    if (ts.isClassLike(node)) return entryFor(codebase, value, [value]);
    if (kind === 'unknown')
      return { node, recipe: 'unknown', values: [], classes: [], aliases: [] };
    if (kind === 'package') return entriesGivenTo(codebase, value);
    const tokens = valuesUnder(codebase, value, 'provide');
    if (tokens) return entryFor(codebase, value, tokens);
    // A host directive, a directive for `createComponent`, or a module with providers.
    const inner = ['directive', 'type', 'ngModule'].map((key) => valuesUnder(codebase, value, key));
    return inner.flatMap((values) => entriesIn(codebase, values ?? []));
  });
}

/** A package's function may provide what it is given, as `makeEnvironmentProviders` does. */
function entriesGivenTo(codebase: Codebase, value: StaticValue): Entry[] {
  const { node } = value;
  if (!ts.isCallExpression(node)) return entryFor(codebase, value, [value]);
  const parts = node.arguments.map((part) => (ts.isSpreadElement(part) ? part.expression : part));
  const values = parts.flatMap((part) => staticValuesOf(codebase, { ...value, node: part }));
  const own: Entry = { node, recipe: 'package', values, classes: [], aliases: [] };
  return [own, ...entriesIn(codebase, values)];
}

/** The entries for some tokens. `source` holds the recipe, and with none a class provides itself. */
export function entryFor(
  codebase: Codebase,
  source: StaticValue,
  tokens: readonly StaticValue[],
): Entry[] {
  const { node } = source;
  const recipes = ts.isObjectLiteralExpression(node)
    ? RECIPES.flatMap(([key, recipe]) => {
        const values = valuesUnder(codebase, source, key);
        return values ? [{ recipe, values }] : [];
      })
    : [];
  // `{ provide: Type, deps: […] }` is a factory, so a view does not call the hook of what it makes.
  const hasDeps = ts.isObjectLiteralExpression(node) && !!propertyOf(node, 'deps');
  return tokens.flatMap((token) =>
    (recipes.length
      ? recipes
      : [{ recipe: hasDeps ? ('factory' as const) : ('class' as const), values: [token] }]
    ).map(({ recipe, values }) => {
      const results =
        recipe === 'factory'
          ? values.flatMap((code) => (hasBody(code.node) ? returnedBy(codebase, code) : code))
          : values;
      const aliases =
        recipe === 'existing' ? values : results.flatMap((v) => injectedAs(codebase, v, source));
      const types = results.flatMap((result) =>
        ts.isNewExpression(result.node)
          ? staticValuesOf(codebase, { ...result, node: result.node.expression })
          : recipe === 'value'
            ? []
            : result,
      );
      return {
        node,
        token: tokenOf(codebase, token),
        recipe,
        values,
        classes: (recipe === 'existing' ? [] : types).flatMap((type) =>
          ts.isClassLike(type.node) ? classInfo(type.node) : [],
        ),
        aliases: aliases.flatMap((alias) => tokenOf(codebase, alias) ?? []),
      };
    }),
  );
}

/** The tokens behind a factory's result, if that comes from `inject`, `Injector.get` or `deps`. */
function injectedAs(codebase: Codebase, result: StaticValue, entry: StaticValue): StaticValue[] {
  const { node } = result;
  if (ts.isParameter(node)) {
    const deps = flattened(codebase, valuesUnder(codebase, entry, 'deps') ?? []);
    const index = node.parent.parameters.indexOf(node);
    return deps.length === node.parent.parameters.length ? deps.slice(index, index + 1) : deps;
  }
  if (!ts.isCallExpression(node)) return [];
  const mayAskInjector =
    asMethodCall(node)?.name === 'get' &&
    codebase.resolver
      .declarationsOf(node.expression)
      .every((each) => each.kind === 'library' && each.library === ANGULAR_CORE);
  const token = mayAskInjector ? node.arguments[0] : injectedToken(codebase.graph, node);
  return token ? staticValuesOf(codebase, { ...result, node: token }) : [];
}

function tokenOf(codebase: Codebase, { kind, node }: StaticValue): Token | undefined {
  if (kind === 'known') return (ts.isExpression(node) && stringValue(node)) || node;
  const name = codebase.graph.declarationOf(node);
  return name?.kind === 'library' ? `${name.library}#${name.name}` : undefined;
}

/** The token that an expression or a type's name stands for. */
export function tokenNamedBy(codebase: Codebase, name: ts.Node): Token | undefined {
  const [value, ...others] = staticValuesOf(codebase, { node: name });
  return value && !others.length ? tokenOf(codebase, value) : undefined;
}

/** The entries under some keys of a decorator's metadata or of other options. */
export function entriesUnder(
  codebase: Codebase,
  options: ts.Node | undefined,
  key: string,
): Entry[] {
  const holders = options ? staticValuesOf(codebase, { node: options }) : [];
  return entriesIn(
    codebase,
    holders.flatMap((holder) =>
      holder.kind === 'unknown' ? holder : (valuesUnder(codebase, holder, key) ?? []),
    ),
  );
}

/** The token of `inject(Token)` or of `injector.get(Token)`. */
export function tokenAskedFor(graph: ClassGraph, node: ts.Expression): ts.Expression | undefined {
  return injectedToken(graph, node) ?? injectorLookup(graph, node)?.call.arguments[0];
}

/** A call of `get` on the injector of the class around it. */
export function injectorLookup(graph: ClassGraph, node: ts.Node): MethodCall | undefined {
  const call = asMethodCall(node);
  if (call?.name !== 'get' || !enclosingClass(node)) return undefined;
  const declaration = ts.isIdentifier(call.receiver) ? declarationOf(call.receiver) : undefined;
  const member = selfMemberOf(graph, call.receiver);
  const token =
    declaration && ts.isParameter(declaration)
      ? parameterToken(graph, declaration)
      : member && memberToken(graph, member);
  return token && graph.packageExport(token, ANGULAR_CORE, ['Injector']) ? call : undefined;
}

/** Whether an injection may skip the injector of the object that asks, as `skipSelf` does. */
export function maySkipSelf(codebase: Codebase, injection: ts.Node): boolean {
  const options = ts.isCallExpression(injection) ? injection.arguments.slice(1) : [];
  return (
    options.some((node) => mayHaveKey(codebase, node, 'skipSelf')) ||
    decoratorsOf(injection).some((node) =>
      codebase.graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['SkipSelf']),
    )
  );
}

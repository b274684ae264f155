import ts from 'typescript';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { EXTENSION_POINTS } from '../../known/calls';
import { BUILT_IN } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { isConversion } from '../../syntax/expressions';
import {
  asAccess,
  calleeName,
  stringValue,
  propertyOf,
  isSuper,
  hasBody,
  findAll,
  callOf,
  unwrap,
} from '../../syntax/nodes';
import { append } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { destinationsOf, placesReachedBy } from '../flow/destinations';
import type { Frame, Value } from '../flow/frame';
import { memberOf } from '../flow/object-members';
import { valuesOf } from '../flow/values';
import { runtimeTargetsOf, memberBehind, libraryNameOf } from '../references/targets';

// Finds code that runs with no visible call: accessors, conversions such as `toString`, proxies,
// and overrides that the receiver's type does not show.

/** The names of the workspace's getters and setters. No other name needs a closer look. */
export const accessorNames = memoized(({ graph }, keyword: 'get' | 'set'): Set<string> => {
  const declared = new RegExp(
    String.raw`\b${keyword}\s+['"]?(#?[\w$]+)['"]?\s*\(|\bdefineProperty\([^;]*?,\s*['"]([\w$]+)['"]`,
    'g',
  );
  return new Set(
    sourcesWithWord(graph, keyword)
      .filter(({ path }) => !isSpec(path))
      .flatMap(({ text }) =>
        [...text.matchAll(declared)].map(([, name, defined = '']) => name ?? defined),
      ),
  );
});

/** The functions that `defineProperty` makes getters or setters of, by the name of the property. */
export const definedAccessors = memoized(({ graph }, keyword: 'get' | 'set') => {
  const found = new Map<string, ts.Node[]>();
  for (const { parent } of identifiersInApplication(graph, 'defineProperty')) {
    const [, key, descriptor] = callOf(parent)?.arguments ?? [];
    const name = stringValue(key);
    const literal = descriptor && ts.isObjectLiteralExpression(descriptor) ? descriptor : undefined;
    const accessor = propertyOf(literal, keyword);
    if (name && accessor) append(found, name, codeOf(accessor));
  }
  return found;
});

function codeOf(member: ts.Node): ts.Node {
  const { initializer } = member as ts.HasExpressionInitializer;
  return initializer ? unwrap(initializer) : member;
}

const MAY_CONVERT = /(?<![.\w$])(toString|toJSON|valueOf)\s*[(:=]|\[Symbol\./;

export const conversionsIn = once(({ graph }): { owner: ClassInfo; code: ts.Node }[] =>
  graph.workspace.sources
    .filter(({ text }) => MAY_CONVERT.test(text))
    .flatMap(classesIn)
    .flatMap((owner) =>
      owner.node.members
        .filter(isConversion)
        .map(codeOf)
        .filter(hasBody)
        .map((code) => ({ owner, code })),
    ),
);

/** For each expression that may be an object literal with getters or conversions, the code of those. */
export const hiddenCodeOfLiterals = once((codebase) => {
  const found = new Map<ts.Node, ts.Node[]>();
  const isHidden = (node: ts.Node): boolean => ts.isGetAccessor(node) || isConversion(node);
  const literals = codebase.graph.workspace.sources
    .filter(
      ({ path, text }) => !isSpec(path) && (MAY_CONVERT.test(text) || /[{,]\s*get\s/.test(text)),
    )
    .flatMap(({ ast }) => findAll(ast, ts.isObjectLiteralExpression));
  for (const literal of literals) {
    const hidden = literal.properties.filter(isHidden).map(codeOf).filter(hasBody);
    for (const place of hidden.length ? placesReachedBy(codebase, literal) : [])
      for (const code of hidden) append(found, place, code);
  }
  return found;
});

/**
 * The methods of objects that have the shape of a receiver's class without being instances of it.
 */
export function structuralMatchesOf(
  codebase: Codebase,
  callee: ts.Expression,
  frame: Frame,
): Value[] {
  const access = asAccess(callee);
  if (!access || isSelf(access.receiver) || isSuper(access.receiver)) return [];
  const isOfClass = runtimeTargetsOf(codebase, callee).some(memberBehind);
  const inner = { receiver: { node: access.receiver, frame } };
  return (isOfClass ? valuesOf(codebase, access.receiver, frame) : []).flatMap(
    (holder): Value[] => {
      const own = holder.kind === 'made' && memberOf(codebase.graph, holder, access.name, () => []);
      if (!own) return [];
      const code = codeOf(own);
      if (hasBody(code)) return [{ kind: 'function', node: code, frame: inner }];
      return ts.isPropertyAssignment(own)
        ? [...valuesOf(codebase, own.initializer, holder.frame)]
        : [];
    },
  );
}

/** The workspace's overrides of a library's method. A subclass may be used wherever its base is. */
export function overridesOf(codebase: Codebase, { library, holder, name }: LibraryName): ts.Node[] {
  return subclassesOfLibraries(codebase)
    .filter((info) => info.members.has(name))
    .filter((info) => {
      const { top, classes } = codebase.graph.chainOf(info);
      const base =
        top.info.baseExpression && libraryNameOf(codebase, top.info.baseExpression)?.name;
      return library === BUILT_IN
        ? holder?.replace(/^Readonly/, '') === base
        : classes.some((other) => !other.isOwn && other.name === holder);
    })
    .flatMap(({ members }) => members.get(name)?.code ?? []);
}

const subclassesOfLibraries = once(({ graph }): ClassInfo[] =>
  sourcesWithWord(graph, 'extends')
    .filter((file) => !isSpec(file.path))
    .flatMap(classesIn)
    .filter((info) => {
      const { parent, gap } = graph.chainOf(info);
      return parent ? !parent.info.isOwn : !!gap;
    })
    .flatMap((info) => [info, ...graph.descendantsOf(info)]),
);

export function mayBeOnProxy(codebase: Codebase, access: ts.Expression, frame: Frame): boolean {
  const node = unwrap(access);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return false;
  const { isLost, places } = proxiesIn(codebase);
  return isLost
    ? valuesOf(codebase, node.expression, frame).some(({ node: made }) => isProxy(made))
    : places.has(unwrap(node.expression));
}

function isProxy(node: ts.Node): node is ts.NewExpression {
  return ts.isNewExpression(node) && calleeName(node) === 'Proxy';
}

/** To follow the few proxies forwards is far less work than to trace every receiver back. */
const proxiesIn = once((codebase) => {
  const proxies = identifiersInApplication(codebase.graph, 'Proxy').flatMap(
    (name) => ts.findAncestor(name, isProxy) ?? [],
  );
  return {
    isLost: proxies.some((proxy) =>
      destinationsOf(codebase, proxy).some(({ kind }) => kind !== 'member'),
    ),
    places: new Set(proxies.flatMap((proxy) => [...placesReachedBy(codebase, proxy)])),
  };
});

/** The application's code that a library's call runs. Every function of a fitting name counts. */
export function extensionsOf(codebase: Codebase, name: LibraryName): ts.Node[] {
  const { tokens = [], methods = [] } = rowFor(EXTENSION_POINTS, name) ?? {};
  const named = (word: string): readonly ts.Node[] =>
    identifiersInApplication(codebase.graph, word);
  return (tokens.some((token) => named(token).length) ? methods : [])
    .flatMap(named)
    .map(({ parent }) => parent)
    .filter((node) => ts.isClassElement(node) || ts.isObjectLiteralElement(node))
    .map(codeOf)
    .filter(hasBody);
}

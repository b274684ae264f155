import ts from 'typescript';
import { classInfo, type ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import {
  classesWithWords,
  identifiersInApplication,
  nodesInApplication,
} from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf, memberBehind } from '../../classes/self-uses';
import { EXTENSION_POINTS } from '../../known/calls';
import { BUILT_IN } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { CONVERSIONS, isConversion } from '../../syntax/expressions';
import {
  asAccess,
  calleeName,
  callOf,
  hasBody,
  isSuper,
  nameText,
  propertyOf,
  stringValue,
  unwrap,
} from '../../syntax/nodes';
import { append } from '../../workspace/collections';
import { destinationsOf, placesReachedBy } from '../flow/destinations';
import type { Frame, Value } from '../flow/frame';
import { memberOf } from '../flow/object-members';
import { valuesOf } from '../flow/values';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';

// Finds code that runs with no visible call: accessors, conversions such as `toString`, proxies,
// and overrides that the receiver's type does not show.

const accessorsIn = once(({ graph }) =>
  nodesInApplication(graph, ['get', 'set']).filter(ts.isAccessor),
);

/** The names of the workspace's getters and setters. No other name needs a closer look. */
export const accessorNames = memoized((codebase, keyword: 'get' | 'set') => {
  const declared = accessorsIn(codebase).filter(
    (node) => ts.isGetAccessor(node) === (keyword === 'get'),
  );
  return new Set([
    ...declared.map(({ name }) => nameText(name)),
    ...definedAccessors(codebase, keyword).keys(),
  ]);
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

const conversionsIn = once(({ graph }) =>
  nodesInApplication(graph, [...CONVERSIONS, 'Symbol']).filter(isConversion),
);

/** The conversions that an object of the expression's class has. */
export function conversionsOf(codebase: Codebase, node: ts.Expression): ts.Node[] {
  const isOfObject = ({ parent }: ts.Node): boolean =>
    ts.isClassLike(parent) &&
    !!codebase.resolver
      .classesOf(node)
      ?.some((info) => codebase.graph.chainOf(info).includes(classInfo(parent)));
  return conversionsIn(codebase).filter(isOfObject).map(codeOf).filter(hasBody);
}

/** For each expression that may be an object literal with getters or conversions, the code of those. */
export const hiddenCodeOfLiterals = once((codebase) => {
  const found = new Map<ts.Node, ts.Node[]>();
  for (const member of [
    ...accessorsIn(codebase).filter(ts.isGetAccessor),
    ...conversionsIn(codebase),
  ]) {
    if (!ts.isObjectLiteralExpression(member.parent) || !hasBody(codeOf(member))) continue;
    for (const place of placesReachedBy(codebase, member.parent))
      append(found, place, codeOf(member));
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
  classesWithWords(graph, ['extends'])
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

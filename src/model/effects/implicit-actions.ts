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
  assignmentTo,
  calleeName,
  callOf,
  callTaking,
  hasBody,
  isBinary,
  isSuper,
  nameText,
  propertyOf,
  stringValue,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import { append } from '../../workspace/collections';
import { placesReachedBy } from '../flow/destinations';
import type { Frame, Value } from '../flow/frame';
import { memberOf } from '../flow/object-members';
import { valuesOf } from '../flow/values';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';
import type { Action } from './actions';

// Finds code that runs with no visible call: accessors, conversions such as `toString`, iterators,
// proxies, and overrides that the receiver's type does not show.

const { SyntaxKind } = ts;

export function implicitActionsAt(codebase: Codebase, node: ts.Node, frame: Frame): Action[] {
  if (ts.isBindingElement(node)) return destructuring(codebase, node);
  const access = asAccess(node);
  return [
    ...(access?.node === node ? reading(codebase, access.node, access.name, frame) : []),
    ...(ts.isExpression(node) && isTakenAsAWhole(node) ? converting(codebase, node) : []),
  ];
}

/** The action of running the member that an access names. */
export function actionsOfEntering(code: ts.Node, access: ts.Expression): Action[] {
  const receiver = asAccess(access)?.receiver;
  const isElsewhere = !!receiver && !isSelf(receiver) && !isSuper(receiver);
  return hasBody(code) ? [{ kind: 'code', node: code.body, isElsewhere }] : [];
}

function elsewhere(code: ts.Node): Action {
  return hasBody(code)
    ? { kind: 'code', node: code.body, isElsewhere: true }
    : { kind: 'unknown', node: code };
}

function reading(
  codebase: Codebase,
  access: ts.AccessExpression,
  name: string,
  frame: Frame,
): Action[] {
  const inspected = ['observed', 'observers', 'closed'].includes(name)
    ? valuesOf(codebase, access.expression, frame)
    : [];
  const defined = definedAccessors(codebase, isWritten(access) ? 'set' : 'get').get(name) ?? [];
  const mayGet = !assignmentTo(access) && accessorNames(codebase, 'get').has(name);
  return [
    ...inspected.map(({ node }): Action => ({
      kind: 'inspect',
      node: access,
      stream: streamBehind(node),
    })),
    ...defined.map(elsewhere),
    ...(mayGet ? runtimeTargetsOf(codebase, access, frame.self) : []).flatMap((target) =>
      target.kind === 'own' && ts.isGetAccessor(target.node)
        ? actionsOfEntering(target.node, access)
        : [],
    ),
  ];
}

/** Reading `subscriber.closed` in `new Observable(…)` inspects that Observable. */
function streamBehind(node: ts.Node): ts.Node {
  return ts.isParameter(node) ? node.parent.parent : node;
}

/**
 * An object that is passed, spread, looped over or used as an operand may be converted or iterated.
 */
function isTakenAsAWhole(node: ts.Expression): boolean {
  const { parent } = withWrappers(node);
  return (
    !!callTaking(node) ||
    ts.isTemplateSpan(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isForOfStatement(parent) ||
    (ts.isPrefixUnaryExpression(parent) && parent.operator !== SyntaxKind.ExclamationToken) ||
    isBinary(
      parent,
      SyntaxKind.PlusToken,
      SyntaxKind.MinusToken,
      SyntaxKind.LessThanToken,
      SyntaxKind.GreaterThanToken,
    )
  );
}

function converting(codebase: Codebase, node: ts.Expression): Action[] {
  return [
    ...(ts.isIdentifier(node) || asAccess(node) ? conversionsOf(codebase, node) : []),
    ...(hiddenCodeOfLiterals(codebase).get(node) ?? []),
  ].map(elsewhere);
}

function destructuring(codebase: Codebase, element: ts.BindingElement): Action[] {
  const { initializer } = element.parent.parent;
  const name = nameText(element.propertyName ?? element.name) ?? '';
  if (!initializer) return [];
  const classes = accessorNames(codebase, 'get').has(name)
    ? (codebase.resolver.classesOf(initializer) ?? [])
    : [];
  return [
    ...classes.flatMap((info) => {
      const member = codebase.graph.chainOf(info).find(name)?.member;
      return member?.kind === 'accessor' ? actionsOfEntering(member.node, initializer) : [];
    }),
    ...(hiddenCodeOfLiterals(codebase).get(initializer) ?? []).map(elsewhere),
  ];
}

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
const definedAccessors = memoized(({ graph }, keyword: 'get' | 'set') => {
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
function conversionsOf(codebase: Codebase, node: ts.Expression): ts.Node[] {
  const isOfObject = ({ parent }: ts.Node): boolean =>
    ts.isClassLike(parent) &&
    !!codebase.resolver
      .classesOf(node)
      ?.some((info) => codebase.graph.chainOf(info).includes(classInfo(parent)));
  return conversionsIn(codebase).filter(isOfObject).map(codeOf).filter(hasBody);
}

/** For each expression that may be an object literal with getters or conversions, the code of those. */
const hiddenCodeOfLiterals = once((codebase) => {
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
  return (
    hasProxies(codebase) &&
    valuesOf(codebase, node.expression, frame).some((value) => isProxy(value.node))
  );
}

function isProxy(node: ts.Node): node is ts.NewExpression {
  return ts.isNewExpression(node) && calleeName(node) === 'Proxy';
}

const hasProxies = once(({ graph }) => nodesInApplication(graph, ['Proxy']).some(isProxy));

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

import ts from 'typescript';
import type { ClassInfo, Member } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import { referencesAcross } from '../../classes/references';
import type { Codebase, Resolver } from '../../classes/resolver';
import {
  enclosingMember,
  isSelf,
  memberAround,
  memberDeclaredBy,
  selfUses,
  usesOf,
} from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { isOnlyTested, keyOfElement } from '../../syntax/expressions';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callOf,
  callTaking,
  contains,
  findAll,
  isBinary,
  methodCallOn,
  nameText,
  stringValue,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import {
  declarationOf,
  globalMemberName,
  isReferenceTo,
  referencesTo,
  throughConstants,
} from '../../syntax/scope';
import { cached, closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { tokenNamedBy } from '../providers/entries';
import { providersOffering } from '../providers/provider-index';
import { mayMeet, selfEscapesOf } from './escapes';
import { calleesOf } from './targets';

// Which members can a class reach without naming them? This finds each `this[key]` and each use of
// reflection on `this`, and narrows the members by the key's type, its fixed prefix and suffix, and
// how the result is used. A key that is not known may name any public member. It is taken to name a
// private or protected one only with some evidence, such as that name in a string.
//
//   this[`on${event}`]();           // may call onSave(), but not reset()
//   Object.assign(this, { page });  // may write `page` alone

/** A place where a class reaches its own members by keys that are not written there. */
export interface ComputedAccess {
  readonly node: ts.Node;
  mayReach(member: Pick<Member, 'name' | 'kind' | 'visibility' | 'code'>): boolean;
  /** Whether it may put a value under a name, and so hide a method. `'surely'` if its keys say so. */
  mayWrite?(name: string): boolean | 'surely';
}

const accessesByClass = new WeakMap<ClassInfo, ComputedAccess[]>();

/** Each `this[key]` of a class, and each use of reflection on `this`. */
export function computedAccessesIn(resolver: Resolver, info: ClassInfo): readonly ComputedAccess[] {
  return cached(accessesByClass, info, () =>
    accessesAt(resolver, info.isOwn ? selfUses(info).handedOut : []),
  );
}

function accessesAt(resolver: Resolver, objects: readonly ts.Node[]): ComputedAccess[] {
  const places = objects.map(withWrappers);
  // Enumerating the properties also finds the private ones, which no typed key can name.
  const isEnumerated = places.some(
    ({ parent }) => ts.isForInStatement(parent) || reflectionOf(parent) === 'lists',
  );
  return places.flatMap((self) => computedAccessAt(resolver, self, isEnumerated) ?? []);
}

/** What a computed key or reflection does with the object that an expression gives. */
export function computedAccessAt(
  resolver: Resolver,
  object: ts.Node,
  isEnumerated = false,
): ComputedAccess | undefined {
  const node = object.parent;
  if (ts.isElementAccessExpression(node) && node.expression === object)
    return keyed(resolver, node, node.argumentExpression, useOf(node), isEnumerated);
  const [target, second, ...rest] = ts.isCallExpression(node) ? node.arguments : [];
  const kind = target === object ? reflectionOf(node) : undefined;
  if (kind === 'reads' || isCopied(object))
    return { node, mayReach: (member) => member.kind === 'field' };
  if (second && (kind === 'get' || kind === 'set'))
    return keyed(resolver, node, second, kind === 'get' ? 'read' : 'write', isEnumerated);
  return second && kind === 'assigns' ? assigned(node, [second, ...rest]) : undefined;
}

type Reflection = 'lists' | 'reads' | 'assigns' | 'get' | 'set';

const REFLECTION = new Map<string, Reflection>([
  ['Object.keys', 'lists'],
  ['Object.getOwnPropertyNames', 'lists'],
  ['Reflect.ownKeys', 'lists'],
  ['Object.values', 'reads'],
  ['Object.entries', 'reads'],
  ['JSON.stringify', 'reads'],
  ['Object.assign', 'assigns'],
  ['Reflect.get', 'get'],
  ['Reflect.set', 'set'],
]);

function reflectionOf(node: ts.Node): Reflection | undefined {
  return ts.isCallExpression(node)
    ? REFLECTION.get(globalMemberName(node.expression) ?? '')
    : undefined;
}

/** `{ ...this }`, `const { a, ...rest } = this` and `Object.assign(other, this)`. */
function isCopied(self: ts.Node): boolean {
  const { parent } = self;
  if (ts.isCallExpression(parent))
    return reflectionOf(parent) === 'assigns'
      ? parent.arguments[0] !== self
      : calleeName(parent) === 'structuredClone';
  return (
    ts.isSpreadAssignment(parent) ||
    (ts.isVariableDeclaration(parent) &&
      ts.isObjectBindingPattern(parent.name) &&
      parent.name.elements.some((element) => !keyOfElement(element)))
  );
}

/** Whether the code around an object lists its fields, as `JSON.stringify(object)` does. */
export function listsFields(object: ts.Node): boolean {
  const { parent } = object;
  return (
    isCopied(object) ||
    ts.isForInStatement(parent) ||
    ['lists', 'reads'].includes(reflectionOf(parent) ?? '')
  );
}

/** Each `object[key]` of the application whose object is not `this`, and whose key is computed. */
const keyedAccessesIn = memoized((_, { path, ast }: TextFile) =>
  (isSpec(path) ? [] : findAll(ast, ts.isElementAccessExpression)).filter(
    (node) =>
      !asAccess(node) && !isSelf(node.expression) && !ts.isNumericLiteral(node.argumentExpression),
  ),
);

/** A bracket before a call, a cast or a comment. A file with none is not parsed. */
const MAY_CALL_BY_KEY = /\][\s!)]*(\?\.|[(</]|as\b|satisfies\b)/;

const untypedKeyedCalls = once((codebase) =>
  codebase.graph.workspace.sources
    .filter(({ text }) => MAY_CALL_BY_KEY.test(text))
    .flatMap((file) => keyedAccessesIn(codebase, file))
    .filter((node) => callOf(node) && codebase.resolver.isUntyped(unwrap(node.expression))),
);

/**
 * Each `object[key]` in other code that may name a member: where the object is typed as its class,
 * is a parameter that gets `this`, or is untyped and the member is called, on a class that gives `this` away.
 */
export function computedUsesOn(
  codebase: Codebase,
  root: ClassInfo,
  member: Member,
): { node: ts.Node; scope: ClassInfo }[] {
  const { graph, resolver } = codebase;
  return (codebase.staysNear ? [] : [root, ...graph.descendantsOf(root)]).flatMap((scope) =>
    [
      ...typedKeyedAccessesOn(codebase, scope),
      ...(member.code && selfEscapesOf(codebase, scope).length
        ? untypedKeyedCalls(codebase).filter((node) => mayMeet(codebase, fileOf(node), scope.file))
        : []),
    ]
      .flatMap((node) => computedAccessAt(resolver, node.expression) ?? [])
      .concat(member.code ? [] : accessesInHolders(codebase, scope))
      .filter((access) => access.mayReach(member))
      .map(({ node }) => ({ node, scope })),
  );
}

/** The keys and the reflection in the functions that a class passes `this` to, and where a token gives it. */
const accessesInHolders = memoized((codebase, info: ClassInfo): ComputedAccess[] => {
  const usesInCallee = (argument: ts.Node): ts.Node[] => {
    const call = callTaking(argument);
    const position = call?.arguments.findIndex((given) => contains(given, argument)) ?? -1;
    return ((call && calleesOf(codebase, call)) ?? [])
      .flatMap(({ parameters }) => parameters[position] ?? [])
      .flatMap((parameter) => referencesTo(parameter));
  };
  const injected = providersOffering(codebase, info)
    .flatMap(({ token }) => {
      const name =
        typeof token === 'object' && nameText((token.parent as ts.NamedDeclaration).name);
      const isIt = (node: ts.Node): boolean => tokenNamedBy(codebase, node) === token;
      return name ? referencesAcross(codebase.graph, token, name, isIt) : [];
    })
    .flatMap(
      (name) =>
        memberDeclaredBy(ts.findAncestor(name, ts.isParameter) ?? enclosingMember(name) ?? name) ??
        [],
    )
    .flatMap(({ owner, name }) => usesOf(owner, name).map(({ node }) => node));
  const places = closure(
    [...selfEscapesOf(codebase, info).flatMap(usesInCallee), ...injected],
    usesInCallee,
  );
  return accessesAt(codebase.resolver, [...places]);
});

const typedKeyedAccessesOn = memoized((codebase, info: ClassInfo) =>
  sourcesWithWord(codebase.graph, info.name)
    .flatMap((file) => keyedAccessesIn(codebase, file))
    .filter(({ expression }) => codebase.resolver.classesOf(unwrap(expression))?.includes(info)),
);

/** `passed`: only compared, or set as an input, so a method cannot be called on its object. */
type Use = 'write' | 'call' | 'method-call' | 'passed' | 'read';

function useOf(access: ts.Node): Use {
  if (assignmentTo(access)) return 'write';
  if (callOf(access)) return 'call';
  const { parent } = withWrappers(access);
  if (isOnlyTested(access) || asMethodCall(parent)?.name === 'setInput') return 'passed';
  const method = methodCallOn(access)?.name;
  return method && !['call', 'apply', 'bind'].includes(method) ? 'method-call' : 'read';
}

function keyed(
  resolver: Resolver,
  node: ts.Node,
  key: ts.Expression,
  use: Use,
  isEnumerated: boolean,
): ComputedAccess {
  return {
    node,
    mayWrite: (name) => {
      if (use !== 'write') return false;
      const known = resolver.stringsOf(key);
      return known ? known.includes(name) && 'surely' : mayBe(key, name);
    },
    mayReach({ name, kind, visibility, code }) {
      // Angular calls the hook of the prototype, whatever is written to the instance.
      if (kind === 'method' ? use !== 'call' && use !== 'read' : use === 'call' && !code)
        return false;
      const known = resolver.stringsOf(key);
      if (known) return known.includes(name);
      const isVisible =
        visibility === 'public' ||
        use === 'call' ||
        use === 'method-call' ||
        (isEnumerated && kind === 'field') ||
        isSpelledOut(node, name);
      return isVisible && mayBe(key, name) && !namesInput(key);
    },
  };
}

/** Whether the file has the name as a string literal, which may end up as the key. */
function isSpelledOut(access: ts.Node, name: string): boolean {
  return findAll(access.getSourceFile(), ts.isStringLiteralLike).some(({ text }) => text === name);
}

/** Whether a name fits the text that a key is known to start and end with. */
function mayBe(key: ts.Expression, name: string): boolean {
  const node = throughConstants(key);
  if (ts.isTemplateExpression(node))
    return (
      name.startsWith(node.head.text) &&
      name.endsWith(node.templateSpans.at(-1)?.literal.text ?? '')
    );
  if (!isBinary(node, ts.SyntaxKind.PlusToken)) return true;
  return (
    name.startsWith(stringValue(node.left) ?? '') && name.endsWith(stringValue(node.right) ?? '')
  );
}

/** Whether a key comes from the changes that Angular gives to ngOnChanges, and so names an input. */
function namesInput(key: ts.Expression): boolean {
  const variable = ts.isIdentifier(key) ? declarationOf(key) : undefined;
  const loop = variable?.parent.parent;
  if (!loop || !(ts.isForInStatement(loop) || ts.isForOfStatement(loop))) return false;
  const listing = asMethodCall(loop.expression);
  const changes =
    reflectionOf(loop.expression) === 'lists' ? listing?.call.arguments[0] : loop.expression;
  const hook = memberAround(key);
  return (
    !!changes && hook?.name === 'ngOnChanges' && isReferenceTo(changes, hook.code?.parameters[0])
  );
}

function assigned(node: ts.Node, sources: readonly ts.Expression[]): ComputedAccess {
  const mayHave = (source: ts.Expression, name: string): boolean =>
    !ts.isObjectLiteralExpression(source) ||
    source.properties.some((property) => (nameText(property.name) ?? name) === name);
  const mayWrite = (name: string): boolean =>
    sources.some((source) => mayHave(unwrap(source), name));
  return {
    node,
    mayWrite,
    mayReach: ({ name, kind, visibility }) =>
      kind !== 'method' && visibility === 'public' && mayWrite(name),
  };
}

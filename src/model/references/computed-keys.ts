import ts from 'typescript';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Resolver } from '../../classes/resolver';
import { memberAround, selfUses } from '../../classes/self-uses';
import {
  asMethodCall,
  assignmentTo,
  callOf,
  isBinary,
  methodCallOn,
  nameText,
  stringValue,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, isReferenceTo, throughConstants } from '../../syntax/scope';
import { cached } from '../../workspace/collections';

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
  mayReach(member: Pick<Member, 'name' | 'kind' | 'visibility'>): boolean;
}

const accessesByClass = new WeakMap<ClassInfo, ComputedAccess[]>();

/** Each `this[key]` of a class, and each use of reflection on `this`. */
export function computedAccessesIn(resolver: Resolver, info: ClassInfo): readonly ComputedAccess[] {
  return cached(accessesByClass, info, () => {
    const places = info.isOwn ? selfUses(info).handedOut.map(withWrappers) : [];
    // Enumerating the properties also finds the private ones, which no typed key can name.
    const isEnumerated = places.some(
      ({ parent }) => ts.isForInStatement(parent) || reflectionOf(parent) === 'lists',
    );
    return places.flatMap((self): ComputedAccess[] => {
      const node = self.parent;
      if (ts.isElementAccessExpression(node) && node.expression === self)
        return [keyed(resolver, node, node.argumentExpression, useOf(node), isEnumerated)];
      const [target, second, ...rest] = ts.isCallExpression(node) ? node.arguments : [];
      const kind = target === self ? reflectionOf(node) : undefined;
      if (kind === 'reads') return [{ node, mayReach: (member) => member.kind === 'field' }];
      if (!second) return [];
      if (kind === 'get' || kind === 'set')
        return [keyed(resolver, node, second, kind === 'get' ? 'read' : 'write', isEnumerated)];
      return kind === 'assigns' ? [assigned(node, [second, ...rest])] : [];
    });
  });
}

type Reflection = 'lists' | 'reads' | 'assigns' | 'get' | 'set';

const REFLECTION = new Map<string, Reflection>([
  ['Object.keys', 'lists'],
  ['Object.getOwnPropertyNames', 'lists'],
  ['Reflect.ownKeys', 'lists'],
  ['Object.values', 'reads'],
  ['Object.entries', 'reads'],
  ['Object.assign', 'assigns'],
  ['Reflect.get', 'get'],
  ['Reflect.set', 'set'],
]);

function reflectionOf(node: ts.Node): Reflection | undefined {
  const method = asMethodCall(node);
  return method && ts.isIdentifier(method.receiver)
    ? REFLECTION.get(`${method.receiver.text}.${method.name}`)
    : undefined;
}

/** `passed`: only compared, or set as an input, so a method cannot be called on its object. */
type Use = 'write' | 'call' | 'method-call' | 'passed' | 'read';

function useOf(access: ts.Node): Use {
  if (assignmentTo(access)) return 'write';
  if (callOf(access)) return 'call';
  const { parent } = withWrappers(access);
  const isCompared =
    ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText());
  if (isCompared || ts.isTypeOfExpression(parent) || asMethodCall(parent)?.name === 'setInput')
    return 'passed';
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
    mayReach({ name, kind, visibility }) {
      // Angular calls the hook of the prototype, whatever is written to the instance.
      if (kind === 'method' ? use !== 'call' && use !== 'read' : use === 'call') return false;
      const known = resolver.stringsOf(key);
      if (known) return known.includes(name);
      const isVisible =
        visibility === 'public' ||
        use === 'method-call' ||
        (isEnumerated && kind === 'field') ||
        isSpelledOut(node, name);
      return isVisible && mayBe(key, name) && !namesInput(key);
    },
  };
}

/** Whether the file has the name as a string literal, which may end up as the key. */
function isSpelledOut(access: ts.Node, name: string): boolean {
  const { text } = access.getSourceFile();
  return ["'", '"', '`'].some((quote) => text.includes(quote + name + quote));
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
  return {
    node,
    mayReach: ({ name, kind, visibility }) =>
      kind !== 'method' &&
      visibility === 'public' &&
      sources.some((source) => mayHave(unwrap(source), name)),
  };
}

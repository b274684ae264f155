import ts from 'typescript';
import { injectedToken } from '../../classes/angular';
import { enclosingClass } from '../../classes/class-info';
import { memoized, isInQuery, recursively } from '../../classes/memo';
import { isReplacedCode } from '../../classes/replaced-code';
import type { Codebase, Declaration } from '../../classes/resolver';
import { isSelf, memberDeclaredBy } from '../../classes/self-uses';
import { CONTAINER_GETTERS } from '../../known/container-methods';
import { ANGULAR_CORE, BUILT_IN } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { alternativesIn, isOpaque, keyOfElement } from '../../syntax/expressions';
import {
  type Access,
  asAccess,
  asMethodCall,
  type FunctionWithBody,
  hasBody,
  hasModifier,
  isNullish,
  isSuper,
  resultsOf,
  unwrap,
} from '../../syntax/nodes';
import { cached } from '../../workspace/collections';
import { metadataUsesOf } from '../references/binding-uses';
import { assignedValues } from '../references/member-uses';
import { libraryCalledBy, runtimeTargetsOf } from '../references/targets';
import { itemsOf } from './container-items';
import {
  ANY_CALL,
  type Frame,
  frameOfCall,
  isAnyCall,
  type Located,
  type Trail,
  type Value,
} from './frame';
import { libraryMemberOf, memberOf } from './object-members';
import { overwritesOf, staysUnset } from './overwrites';
import { destructuredObjects, parameterOriginsOf } from './parameters';

// Where is the value of an expression created? This follows it backwards, with a `Frame` for `this`
// and the arguments of each call, to a function, a `new` or literal, a library, an injection or a
// binding. Every assignment counts, whatever its order, so it may give too many values. Where the
// trace is lost or grows too long, the value is `unknown`.
//
//   private changes = new Subject<void>();
//   get changes$() { return this.changes; }   // `this.changes$` comes from `new Subject()`

const MAX_STEPS = 2000;
/** Each link of a chain such as `of(kind).a().b()` multiplies the values of the one before. */
const MAX_VALUES = 200;
const MAX_CALL_DEPTH = 12;
const { SyntaxKind } = ts;

export function valuesOf(
  codebase: Codebase,
  node: ts.Expression,
  frame: Frame = ANY_CALL,
  trail?: Trail,
): readonly Value[] {
  // A nested query's answer depends on which cycles were cut, so it is not cached.
  const isGeneral = !isInQuery(codebase) && !trail && isAnyCall(frame) && !frame.depth;
  return isGeneral ? inGeneral(codebase, node) : traced(codebase, { node, frame, trail });
}

const inGeneral = memoized((codebase, node: ts.Expression) =>
  traced(codebase, { node, frame: ANY_CALL }),
);

function traced(codebase: Codebase, start: Pending): readonly Value[] {
  // With other arguments, the same expression may have other values.
  const key = start.frame.arguments ? undefined : start.node;
  return settled(
    start,
    recursively(codebase, traced, key, () => new Tracer(codebase).from(start)),
  );
}

/** A value that is defined by itself gains nothing from a second round. */
function settled({ node, frame }: Located, result: Value[] | 'cycle' | 'too-large'): Value[] {
  return result === 'cycle'
    ? []
    : result === 'too-large'
      ? [{ kind: 'unknown', node, frame }]
      : result;
}

/** What a function returns, each expression with the frame of the call. */
export function returnedValues(codebase: Codebase, code: FunctionWithBody, frame: Frame): Value[] {
  return resultsOf(code).flatMap((result) => (result ? valuesOf(codebase, result, frame) : []));
}

/** What may be in an array, a set, a map or a subscription container. */
export function contentsOf(codebase: Codebase, container: Value): Value[] {
  const { trail } = container;
  const home = enclosingClass(container.node);
  return itemsOf(codebase, container).flatMap(({ kind, node }): readonly Value[] => {
    // Where another class adds to it, `this` is not the container's owner.
    const adder = container.frame.receiver && enclosingClass(node);
    const isForeign = adder && home && !codebase.graph.hierarchyOf(home).includes(adder);
    const frame = isForeign ? { depth: container.frame.depth } : container.frame;
    if (kind === 'unknown') return [{ kind, node, frame }];
    return kind === 'all-of'
      ? elementsOf(codebase, node, frame)
      : valuesOf(codebase, node, frame, trail);
  });
}

export function elementsOf(
  codebase: Codebase,
  node: ts.Expression,
  frame: Frame,
  trail?: Trail,
): Value[] {
  const find = (): Value[] =>
    valuesOf(codebase, node, frame, trail).flatMap((value) => contentsOf(codebase, value));
  return settled({ node, frame }, recursively(codebase, elementsOf, node, find));
}

type Pending = Located & { readonly trail?: Trail };

class Tracer {
  private readonly found: Value[] = [];
  private readonly pending: Pending[] = [];
  private readonly seen = new Map<ts.Node, Set<unknown>>();

  constructor(private readonly codebase: Codebase) {}

  from(start: Pending): Value[] {
    this.add(start);
    for (const [index, next] of this.pending.entries()) {
      this.trace(next);
      if (index > MAX_STEPS || this.found.length > MAX_VALUES)
        return [{ kind: 'unknown', node: start.node, frame: start.frame }];
    }
    return this.found;
  }

  private add(next: Pending): void {
    const frames = cached(this.seen, next.node, () => new Set<unknown>());
    if (!frames.has(next.frame.arguments)) this.pending.push(next);
    frames.add(next.frame.arguments);
  }

  private trace({ node: wrapped, frame, trail }: Pending): void {
    const node = unwrap(wrapped);
    const place = { node, frame, trail };
    const parts = alternativesIn(node);
    const access = asAccess(node);
    if (parts) parts.forEach((part) => this.add({ node: part, frame, trail }));
    else if (hasBody(node)) this.found.push({ kind: 'function', node, frame, trail });
    else if (ts.isCallExpression(node)) this.call(node, place);
    else if (isNullish(node)) this.found.push({ kind: 'made', ...place });
    else if (access) this.member(access, place);
    // A template has no expression, so the name of a member's declaration stands for its use there.
    else if (memberDeclaredBy(node.parent)?.node.name === node) this.declared(node.parent, place);
    else if (ts.isIdentifier(node)) this.named(runtimeTargetsOf(this.codebase, node), place);
    else if (ts.isElementAccessExpression(node)) this.elements(node.expression, frame, trail);
    else if (node.kind === SyntaxKind.ThisKeyword && frame.receiver)
      this.add({ ...frame.receiver, trail });
    else this.found.push({ kind: isOpaque(node) ? 'unknown' : 'made', ...place });
  }

  private elements(container: ts.Expression, frame: Frame, trail?: Trail): void {
    this.found.push(...elementsOf(this.codebase, container, frame, trail));
  }

  private call(call: ts.CallExpression, place: Pending): void {
    const { codebase } = this;
    const { frame, trail } = place;
    const method = asMethodCall(call);
    const token = injectedToken(codebase.graph, call);
    if (token) return void this.found.push({ kind: 'injected', token, ...place });
    if (method?.name === 'bind') return this.add({ node: method.receiver, frame, trail });
    const known = libraryCalledBy(codebase, call);
    if (known) return void this.found.push({ kind: 'library', name: known, ...place });
    for (const callee of valuesOf(codebase, call.expression, frame, trail)) {
      if (callee.kind === 'library') this.libraryCall(call, callee, place);
      else if (callee.kind === 'function' && (frame.depth ?? 0) < MAX_CALL_DEPTH) {
        const { node: code } = callee;
        if (hasModifier(code, SyntaxKind.AsyncKeyword)) {
          const name = { library: BUILT_IN, holder: undefined, name: 'Promise' };
          this.found.push({ kind: 'library', name, ...place });
          continue;
        }
        const inner = frameOfCall(callee, call.arguments, frame);
        for (const node of resultsOf(code))
          if (node) this.add({ node, frame: inner, trail: callee.trail });
      } else if (!isNullish(callee.node)) this.found.push({ kind: 'unknown', ...place });
    }
  }

  private libraryCall(
    call: ts.CallExpression,
    { name, node }: Value & { kind: 'library' },
    place: Pending,
  ): void {
    const [token] = call.arguments;
    const receiver = asAccess(call.expression)?.receiver;
    const isInjector = name.library === ANGULAR_CORE && /Injector$/.test(name.holder ?? '');
    if (isInjector && name.name === 'get' && token)
      this.found.push({ kind: 'injected', token, ...place });
    else if (token && name.holder === 'ObjectConstructor' && name.name === 'assign')
      this.add({ ...place, node: token });
    else if (receiver && name.library === BUILT_IN && rowFor(CONTAINER_GETTERS, name))
      this.elements(receiver, place.frame, place.trail);
    // The result of a library's function is itself called, as when a signal is read.
    else if (ts.isCallExpression(node)) this.found.push({ kind: 'unknown', ...place });
    else this.found.push({ kind: 'library', name, ...place });
  }

  private member({ node, receiver, name }: Access, place: Pending): void {
    const { codebase } = this;
    const { frame } = place;
    const isOnSelf = isSelf(receiver) || isSuper(receiver);
    const inner: Frame = isOnSelf
      ? { self: frame.self, receiver: frame.receiver, depth: frame.depth }
      : { receiver: { node: receiver, frame }, depth: frame.depth };
    const targets = runtimeTargetsOf(codebase, node, frame.self);
    const isTypeOnly = (target: Declaration): boolean =>
      target.kind === 'own' && ts.isTypeElement(target.node) && !ts.isClassElement(target.node);
    if (targets.length && !targets.some(isTypeOnly)) return this.named(targets, place, inner);

    for (const target of targets)
      for (const value of target.kind === 'own'
        ? assignedValues(codebase, target.node as ts.NamedDeclaration)
        : [])
        this.add({ node: value, frame: { self: frame.self }, trail: place.trail });
    // The type does not say which class has the member, so look at where the object is created.
    this.memberByObject({ node: receiver, frame }, name, { ...place, node }, inner);
  }

  private memberByObject(
    object: Located,
    name: string,
    place: Omit<Value, 'kind'>,
    inner: Frame,
  ): void {
    const { codebase } = this;
    const { node } = place;
    for (const holder of valuesOf(codebase, object.node, object.frame)) {
      const own = memberOf(codebase.graph, holder, name, (ref) =>
        valuesOf(codebase, ref, holder.frame),
      );
      const member = libraryMemberOf(codebase, holder, name);
      if (own)
        this.declared(own, { ...place, node: object.node, frame: { ...holder.frame, ...inner } });
      else if (member && ts.isExpression(node))
        this.found.push({ kind: 'library', name: member, ...place, node });
      else if (!isNullish(holder.node)) this.found.push({ kind: 'unknown', ...place });
    }
  }

  private named(targets: readonly Declaration[], place: Pending, frame = place.frame): void {
    if (!targets.length) this.found.push({ kind: 'unknown', ...place });
    let library: LibraryName | undefined;
    for (const target of targets) {
      if (target.kind === 'own') this.declared(target.node, { ...place, frame });
      else library ??= target;
    }
    if (library) this.found.push({ kind: 'library', name: library, ...place });
  }

  private declared(declaration: ts.Node, { frame, trail: before }: Pending): void {
    const { codebase } = this;
    const trail = { node: (declaration as ts.NamedDeclaration).name ?? declaration, before };
    const place = { node: declaration, frame, trail };
    const add = (node: ts.Expression | undefined): void => node && this.add({ node, frame, trail });
    if (!codebase.staysNear && isReplacedCode(codebase.graph.workspace, declaration))
      return void this.found.push({ kind: 'unknown', ...place });
    if (ts.isGetAccessor(declaration) && hasBody(declaration))
      return resultsOf(declaration).forEach(add);
    if (ts.isClassLike(declaration)) return void this.found.push({ kind: 'made', ...place });

    const assigned = ts.isFunctionDeclaration(declaration)
      ? []
      : assignedValues(codebase, declaration as ts.NamedDeclaration, frame.self);
    assigned.forEach(add);
    for (const { kind, node } of overwritesOf(codebase, declaration)) {
      if (kind === 'unknown') this.found.push({ kind, node, frame });
      else add(node);
    }
    if (hasBody(declaration))
      return void this.found.push({ kind: 'function', ...place, node: declaration });
    if (ts.isShorthandPropertyAssignment(declaration)) return add(declaration.name);
    if (ts.isParameter(declaration)) return this.parameter(declaration, place);
    const loop = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : undefined;
    if (loop && ts.isForOfStatement(loop)) return this.elements(loop.expression, frame);
    if (ts.isBindingElement(declaration)) return this.destructured(declaration, place);

    const member = memberDeclaredBy(declaration);
    const { initializer } = declaration as ts.HasExpressionInitializer;
    add(initializer);
    const setters = member && metadataUsesOf(codebase.graph, member);
    if (setters?.some(({ via }) => via === 'input')) this.found.push({ kind: 'bound', ...place });
    else if (
      setters?.some(({ via }) => via === 'decorator') ||
      (!initializer && !assigned.length && !(member && staysUnset(codebase, member)))
    )
      this.found.push({ kind: 'unknown', ...place });
  }

  private destructured(element: ts.BindingElement, place: Omit<Value, 'kind'>): void {
    const { codebase } = this;
    const { frame, trail } = place;
    const whole = element.parent.parent;
    const name = keyOfElement(element);
    const { initializer } = whole;
    const owner = initializer && isSelf(initializer) ? enclosingClass(element) : undefined;
    const member = owner && codebase.graph.chainOf(owner).find(name ?? '')?.member;
    if (element.initializer) this.add({ node: element.initializer, frame, trail });
    if (member && initializer) return this.declared(member.node, { ...place, node: initializer });

    const objects = destructuredObjects(codebase, whole, frame);
    if (name === undefined || !objects) return void this.found.push({ kind: 'unknown', ...place });
    for (const receiver of objects) this.memberByObject(receiver, name, place, { receiver });
  }

  private parameter(node: ts.ParameterDeclaration, place: Omit<Value, 'kind'>): void {
    const { frame, trail } = place;
    if (node.initializer) this.add({ node: node.initializer, frame, trail });
    for (const origin of parameterOriginsOf(this.codebase, node, frame)) {
      if (origin.kind === 'one') this.add({ node: origin.node, frame: origin.frame, trail });
      else if (origin.kind === 'all-of') this.elements(origin.node, frame);
      else this.found.push({ ...origin, ...place });
    }
  }
}

import ts from 'typescript';
import { type ClassInfo, enclosingClass, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { isReplacedCode } from '../../classes/replaced-code';
import type { Codebase, Declaration } from '../../classes/resolver';
import { isSelf, memberBehind } from '../../classes/self-uses';
import { CALLS, SIGNAL_MAKERS } from '../../known/calls';
import { BUILT_IN } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { defaultsOf } from '../../syntax/expressions';
import {
  type Access,
  asAccess,
  asMethodCall,
  contains,
  enclosingFunction,
  findAll,
  hasModifier,
  isAssignment,
  isInstanceField,
  isSuper,
  type MethodCall,
  unwrap,
  walk,
} from '../../syntax/nodes';
import { declarationOf, isGlobal } from '../../syntax/scope';
import { isIncrementOrDecrement } from '../../syntax/writes';
import type { Frame } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { hasForeignDecorator } from '../references/binding-uses';
import { isStreamMethod, libraryNameOf, runtimeTargetsOf } from '../references/targets';
import {
  type Action,
  actionsOfCallbacks,
  actionsOfLibrary,
  actionsOfRunning,
  run,
} from './actions';
import {
  accessorNames,
  actionsOfEntering,
  extensionsOf,
  implicitActionsAt,
  mayBeOnProxy,
  overridesOf,
  structuralMatchesOf,
} from './implicit-actions';
import { actsOnOwnView } from './own-view';
import { removesMetadata } from './page-metadata';
import { domTypeOf, isElement, isPartOfLocalObject } from './receivers';
import {
  actionsOfReadingSignal,
  actionsOfPiping,
  actionsOfSubscribing,
  actionsOnStream,
} from './stream-actions';

// What does a piece of code do directly? This walks it, skipping nested functions, and gives an
// action for each call, `new`, write and `throw`. A callee is only named: `effectsOf` follows it. A
// call or a setter that cannot be resolved is `unknown`.
//
//   this.count = 0;   // 'write'
//   this.save();      // 'code': the body of save()

const { SyntaxKind } = ts;

export function actionsIn(
  codebase: Codebase,
  code: ts.Node,
  self?: InheritanceChain,
): readonly Action[] {
  return self && dependsOnSubclass(codebase, code)
    ? new CodeReader(codebase, self).read(code)
    : inGeneral(codebase, code);
}

const inGeneral = memoized((codebase, code: ts.Node) =>
  new CodeReader(codebase, undefined).read(code),
);

/** Only in a class with subclasses can `this` be of different classes. */
const dependsOnSubclass = memoized(({ graph }, code: ts.Node): boolean => {
  const owner = enclosingClass(code);
  return (
    !!owner && graph.descendantsOf(owner).length > 0 && findAll(code, ts.isExpression).some(isSelf)
  );
});

class CodeReader {
  private readonly actions: Action[] = [];
  private readonly frame: Frame;

  constructor(
    private readonly codebase: Codebase,
    private readonly self: InheritanceChain | undefined,
  ) {
    this.frame = { self };
  }

  read(part: ts.Node, code = part): Action[] {
    if (isReplacedCode(this.codebase.graph.workspace, part)) this.add('unknown', part);
    walk(part, (node) => {
      if (ts.isClassLike(node) && node.members.some(isStaticCode)) this.add('unknown', node);
      if (ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isTypeNode(node)) return false;
      if (ts.isTryStatement(node) && node.catchClause) return this.try(node, code);
      if (ts.isCallExpression(node)) this.call(node);
      else if (ts.isNewExpression(node)) this.build(node, node.expression);
      else if (isAssignment(node)) this.write(unwrap(node.left), code);
      else if (ts.isDeleteExpression(node)) this.write(unwrap(node.expression), code);
      else if (isIncrementOrDecrement(node)) this.write(unwrap(node.operand), code);
      else if (ts.isThrowStatement(node)) this.add('outward', node);
      else if (ts.isTaggedTemplateExpression(node) && !isGlobal(node.tag, '$localize'))
        this.add('unknown', node);
      this.actions.push(...implicitActionsAt(this.codebase, node, this.frame));
      return true;
    });
    return this.actions;
  }

  private add(kind: 'unknown' | 'outward' | 'output', node: ts.Node): void {
    this.actions.push({ kind, node });
  }

  private try({ tryBlock, catchClause, finallyBlock }: ts.TryStatement, code: ts.Node): false {
    const from = this.actions.length;
    this.read(tryBlock, code);
    const tried = this.actions.splice(from);
    this.actions.push(...tried.map((action) => ({ ...action, isCaught: true })));
    for (const part of [catchClause, finallyBlock]) if (part) this.read(part, code);
    return false;
  }

  private enter(code: ts.Node, access: ts.Expression): void {
    this.actions.push(...actionsOfEntering(code, access));
  }

  private write(target: ts.Expression, code: ts.Node): void {
    const { codebase } = this;
    if (ts.isIdentifier(target)) {
      const variable = declarationOf(target);
      const scope = enclosingFunction(code) ?? code;
      return variable && contains(scope, variable) ? undefined : this.add('outward', target);
    }
    if (isPartOfLocalObject(target, code)) return;
    if (mayBeOnProxy(codebase, target, this.frame)) this.add('unknown', target);
    const access = asAccess(target);
    if (!access) {
      const isOnSelf = ts.isElementAccessExpression(target) && isSelf(target.expression);
      return this.add(
        isOnSelf || !ts.isElementAccessExpression(target) ? 'unknown' : 'outward',
        target,
      );
    }
    const targets = runtimeTargetsOf(codebase, target, this.self);
    if (!targets.length) this.add(this.mayHaveSetter(access) ? 'unknown' : 'outward', target);
    for (const declaration of targets) {
      const member = memberBehind(declaration);
      const setter = member?.nodes.find(ts.isSetAccessor);
      if (member && hasForeignDecorator(codebase.graph, member)) this.add('unknown', target);
      if (setter) this.enter(setter, target);
      else if (member && isSelf(access.receiver))
        this.actions.push({ kind: 'write', node: target, member });
      else if (declaration.kind === 'library' && declaration.library !== BUILT_IN)
        this.add(this.mayRunLibrary(declaration, access) ? 'unknown' : 'outward', target);
      else this.add(!member && this.isSetterName(access) ? 'unknown' : 'outward', target);
    }
  }

  private mayRunLibrary(property: Declaration & { kind: 'library' }, access: Access): boolean {
    const isPlain = property.isField && !accessorNames(this.codebase, 'set').has(access.name);
    return !isPlain && !rowFor(CALLS, property) && this.mayHaveSetter(access);
  }

  private isSetterName({ name, receiver }: Access): boolean {
    return accessorNames(this.codebase, 'set').has(name) && !libraryNameOf(this.codebase, receiver);
  }

  /** An object of unknown type may have setters, unless it is a DOM element or a literal. */
  private mayHaveSetter({ receiver }: Pick<Access, 'receiver'>): boolean {
    return (
      !isElement(receiver) &&
      !valuesOf(this.codebase, receiver, this.frame).every(
        ({ kind, node }) =>
          kind === 'made' && !ts.isNewExpression(node) && node.kind !== SyntaxKind.ThisKeyword,
      )
    );
  }

  private build(node: ts.NewExpression | ts.CallExpression, type: ts.Expression): void {
    const { codebase } = this;
    const name = ts.isNewExpression(node) ? libraryNameOf(codebase, type) : undefined;
    if (name) return this.library(name, node);
    const link = ts.isNewExpression(node)
      ? codebase.graph.classNamedBy(type)
      : codebase.graph.chainOf(ownerOf(node)).parent;
    if (!link || link.top.gap?.kind === 'unresolved' || link.classes.some(({ isOwn }) => !isOwn))
      return this.add('unknown', node);
    for (const part of link.classes.flatMap(constructionCode))
      this.actions.push({ kind: 'code', node: part, isElsewhere: ts.isNewExpression(node) });
  }

  private call(call: ts.CallExpression): void {
    const { codebase, frame } = this;
    if (isSuper(call.expression)) return this.build(call, call.expression);
    const method = asMethodCall(call);
    if (method?.name === 'bind') return;
    if (method && isStreamMethod(codebase, call)) {
      const read = method.name === 'subscribe' ? actionsOfSubscribing : actionsOfPiping;
      return void this.actions.push(...read(codebase, method, frame));
    }
    const isIndirect = method && ['call', 'apply'].includes(method.name);
    const callee = isIndirect ? method.receiver : call.expression;
    for (const value of [
      ...valuesOf(codebase, callee, frame),
      ...structuralMatchesOf(codebase, callee, frame),
    ]) {
      if (value.kind === 'function') this.actions.push(...actionsOfRunning(codebase, value));
      else if (method && isElement(method.receiver) && codebase.resolver.isUntyped(method.receiver))
        this.untyped(method);
      else if (value.kind === 'library' && !ts.isCallExpression(value.node))
        this.library(value.name, call, asAccess(value.node)?.receiver, value.frame);
      else if (value.kind === 'library' && SIGNAL_MAKERS.includes(value.name.name))
        this.actions.push(...actionsOfReadingSignal(codebase, value));
      else if (value.kind === 'unknown' && method) this.untyped(method);
      else this.actions.push(run(value));
    }
  }

  /** With no type to go by, DOM elements and subscriptions are recognised by how they are used. */
  private untyped(method: MethodCall): void {
    const { call, name, receiver } = method;
    if (isElement(receiver) || domTypeOf(receiver))
      this.library({ library: BUILT_IN, holder: domTypeOf(receiver), name }, call);
    else if (name === 'unsubscribe')
      this.actions.push(...valuesOf(this.codebase, receiver, this.frame).map(run));
    else this.actions.push(...actionsOfLibrary({ library: '', holder: undefined, name }, call));
  }

  private library(
    name: LibraryName,
    call: ts.CallExpression | ts.NewExpression,
    receiver?: ts.Expression,
    frame = this.frame,
  ): void {
    const { codebase } = this;
    const given = call.arguments ?? [];
    if (
      name.holder === 'ObjectConstructor' &&
      name.name === 'assign' &&
      given[0] &&
      !this.mayHaveSetter({ receiver: given[0] })
    )
      return this.add('outward', call);
    if (removesMetadata(codebase, name, call, this.frame)) return this.add('outward', call);
    if (receiver) {
      for (const code of [...overridesOf(codebase, name), ...extensionsOf(codebase, name)])
        this.enter(code, call.expression);
      if (mayBeOnProxy(codebase, call.expression, frame)) this.add('unknown', call);
      const onStream = actionsOnStream(codebase, name, { call, receiver, frame }, this.frame);
      if (onStream) return void this.actions.push(...onStream);
      if (!frame.receiver && actsOnOwnView(codebase, name, receiver))
        return void this.actions.push({ kind: 'own-view', node: call });
    }
    const effect = rowFor(CALLS, name)?.effect;
    if (effect !== 'changes' || !isPartOfLocalObject(call.expression, call))
      this.actions.push(...actionsOfLibrary(name, call));
    if (effect === 'reads' || effect === 'changes' || effect === 'keeps')
      this.actions.push(...actionsOfCallbacks(codebase, name.name, given, this.frame));
  }
}

/** The field initialisers and the constructor's body of one class. */
export function constructionCode({ node, constructorNode }: ClassInfo): ts.Node[] {
  return [
    ...node.members.filter(isInstanceField).flatMap(({ initializer }) => initializer ?? []),
    ...(constructorNode ? [...defaultsOf(constructorNode), constructorNode.body] : []),
  ];
}

function isStaticCode(member: ts.ClassElement): boolean {
  return ts.isClassStaticBlockDeclaration(member) || hasModifier(member, SyntaxKind.StaticKeyword);
}

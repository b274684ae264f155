import ts from 'typescript';
import { keyOfElement } from '../syntax/expressions';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  contains,
  isStatic,
  isSuper,
  methodCallOn,
  nameText,
  walk,
  withWrappers,
} from '../syntax/nodes';
import { throughConstants } from '../syntax/scope';
import { isWritten } from '../syntax/writes';
import { groupBy } from '../workspace/collections';
import type { ClassGraph } from './class-graph';
import { type ClassInfo, enclosingClass, type Member, type MemberNode } from './class-info';
import { once } from './memo';
import type { Declaration } from './resolver';

// How does a class use its own members? This walks each member for `this` and `super`, also through
// `const self = this`, and records each access by name. Any other use of `this` is listed in
// `handedOut`, since the code that gets the instance may touch any member.
//
//   this.load();              // a use of `load`
//   registry.add(this);       // handed out

/** `this.name`, `super.name`, `self.name`, or `name` in `const { name } = this`. */
export interface SelfUse {
  readonly name: string;
  readonly node: ts.AccessExpression | ts.BindingElement;
  readonly viaSuper: boolean;
  readonly owner: ClassInfo;
  /** The member or constructor whose code holds the use. */
  readonly host: ts.ClassElement;
}

export interface SelfUses {
  readonly all: readonly SelfUse[];
  /** Where the instance itself is passed on, stored, or indexed by a computed key. */
  readonly handedOut: readonly ts.Node[];
}

/** Whether an expression is the enclosing instance: `this`, or a constant that holds it. */
export function isSelf(expression: ts.Expression): boolean {
  return throughConstants(expression).kind === ts.SyntaxKind.ThisKeyword;
}

/** The member that `this.name` reads. */
export function selfMemberName(expression: ts.Node): string | undefined {
  const access = asAccess(expression);
  return access && isSelf(access.receiver) ? access.name : undefined;
}

/** Its declaration, as the class around the expression sees it. */
export function selfMemberOf(graph: ClassGraph, expression: ts.Node): Member | undefined {
  const name = selfMemberName(expression);
  if (!name) return undefined;
  const owner = enclosingClass(expression);
  return owner && graph.chainOf(owner).find(name)?.member;
}

/** The member or constructor of the innermost class around a node. */
export function enclosingMember(node: ts.Node): ts.ClassElement | undefined {
  return ts.findAncestor(
    node,
    (candidate): candidate is ts.ClassElement =>
      ts.isClassElement(candidate) && ts.isClassLike(candidate.parent),
  );
}

export function usesOf(info: ClassInfo, name: string): readonly SelfUse[] {
  return usesByName(info).get(name) ?? [];
}

const usesByName = once((info: ClassInfo) => groupBy(selfUses(info).all, ({ name }) => name));

export const selfUses = once((owner: ClassInfo): SelfUses => {
  const all: SelfUse[] = [];
  const handedOut: ts.Node[] = [];
  for (const host of owner.node.members) {
    if (isStatic(host) || ts.isClassStaticBlockDeclaration(host)) continue;
    const aliases = new Set<string>();
    const add = (name: string, node: SelfUse['node'], viaSuper = false): void => {
      all.push({ name, node, viaSuper, owner, host });
    };
    walk(host, (node) => {
      if (ts.isTypeNode(node)) return false;
      const isInstance = ts.isIdentifier(node)
        ? aliases.has(node.text) &&
          (node.parent as ts.NamedDeclaration).name !== node &&
          isSelf(node)
        : (node.kind === ts.SyntaxKind.ThisKeyword || isSuper(node)) &&
          thisContainerOf(node) === host;
      if (!isInstance) return true;

      const outer = withWrappers(node);
      const { parent } = outer;
      const access = asAccess(parent);
      if (access?.node.expression === outer) add(access.name, access.node, isSuper(node));
      else if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) {
        aliases.add(parent.name.text);
        if (!isSelf(parent.name)) handedOut.push(node);
      } else if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
        for (const element of parent.name.elements) {
          const name = keyOfElement(element);
          if (name === undefined) handedOut.push(node);
          else add(name, element);
        }
      } else if (!isSuper(node) && !isBoundToOwnCode(outer)) handedOut.push(node);
      return true;
    });
  }
  return { all, handedOut };
});

/** The function or field that determines what `this` is at a node. */
export function thisContainerOf(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (ancestor) =>
      ts.isPropertyDeclaration(ancestor) ||
      (ts.isFunctionLike(ancestor) && !ts.isArrowFunction(ancestor) && !isBoundToSelf(ancestor)),
  );
}

/** Whether `this`, written at a node, is an instance of the class around it. */
export function hasInstanceAsThis(node: ts.Node): boolean {
  const host = enclosingMember(node);
  return !!host && thisContainerOf(node) === host && !isStatic(host);
}

function isBoundToSelf(code: ts.Node): boolean {
  const bind = methodCallOn(code);
  const [instance] = bind?.call.arguments ?? [];
  return bind?.name === 'bind' && instance !== undefined && isSelf(instance);
}

/** `this.method.bind(this)` does not let the instance escape. */
function isBoundToOwnCode(instance: ts.Node): boolean {
  const { parent } = instance;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== instance) return false;
  const callee = asAccess(parent.expression);
  if (!callee || !['bind', 'call', 'apply'].includes(callee.name)) return false;
  const method = asAccess(callee.receiver);
  return (
    ts.isFunctionExpression(callee.receiver) ||
    (method !== undefined && (isSuper(method.receiver) || isSelf(method.receiver)))
  );
}

/** The member whose declaration holds a node. A constructor is not a member. */
export function memberAround(node: ts.Node): Member | undefined {
  const host = enclosingMember(node);
  return host && memberDeclaredBy(host);
}

/** Where a class reads `this[key]`, or gives `this` to reflection, which may touch any member. */
export function computedAccessIn(info: ClassInfo): ts.Node | undefined {
  const isReflection = (node: ts.Node): boolean =>
    ['Object', 'Reflect'].includes(nameText(asMethodCall(node)?.receiver) ?? '');
  return selfUses(info)
    .handedOut.map((node) => withWrappers(node).parent)
    .find((node) => ts.isElementAccessExpression(node) || isReflection(node));
}

/** A class's uses of its members within some of its code. */
export function usesIn(owner: ClassInfo, code: readonly ts.Node[]): SelfUse[] {
  return selfUses(owner).all.filter(({ node }) => code.some((part) => contains(part, node)));
}

/** Whether a use gives a member another value. `this.f = this.f.bind(this)` does not count. */
export function replacesMember(use: ts.Node, name: string): boolean {
  const call = asMethodCall(assignmentTo(use)?.right ?? use);
  return isWritten(use) && !(call?.name === 'bind' && selfMemberName(call.receiver) === name);
}

export function isStaticCode(node: ts.Node): boolean {
  const host = enclosingMember(node);
  return !!host && isStatic(host);
}

export function memberDeclaredBy(node: ts.Node): Member | undefined {
  const member = enclosingClass(node)?.members.get(
    nameText((node as ts.NamedDeclaration).name) ?? '',
  );
  return member?.nodes.includes(node as MemberNode) ? member : undefined;
}

export function memberBehind(target: Declaration | undefined): Member | undefined {
  return target?.kind === 'own' ? memberDeclaredBy(target.node) : undefined;
}

import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass, type Member, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase, Declaration } from '../../classes/resolver';
import { isSelf, isStaticCode, memberBehind } from '../../classes/self-uses';
import { STREAM_METHODS } from '../../known/container-methods';
import { RXJS } from '../../known/packages';
import { type LibraryName, libraryOf } from '../../known/rows';
import { isLazyImport } from '../../syntax/expressions';
import {
  asAccess,
  type FunctionWithBody,
  hasBody,
  isSuper,
  stringValue,
  unwrap,
} from '../../syntax/nodes';
import { declarationOf } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { isRelative } from '../../workspace/module-resolver';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { isOwnSource } from '../../workspace/workspace';
import { substitutesFor } from '../providers/provider-index';

// Which declarations can a name or a call refer to at run time? A member of `this` is looked up in
// the inheritance chain, and anything else is put to the resolver. Overrides in subclasses are
// added, and so are the classes that a provider substitutes, which errs towards too many. An empty
// list means that the targets are unknown.
//
//   { provide: Logger, useClass: RemoteLogger }
//   this.logger.log();   // Logger.log or RemoteLogger.log

/** `self` is the class of `this`, where that is known exactly. */
export function runtimeTargetsOf(
  codebase: Codebase,
  expression: ts.Expression,
  self?: InheritanceChain,
): readonly Declaration[] {
  const access = asAccess(expression);
  const owner = access && isSelf(access.receiver) ? enclosingClass(expression) : undefined;
  const isExact = owner && !access?.name.startsWith('#') && self?.includes(owner);
  const found = isExact && access ? self?.find(access.name)?.member : undefined;
  return found?.owner.isOwn ? ownDeclarations([found]) : targetsInGeneral(codebase, expression);
}

export function mayName(codebase: Codebase, use: ts.Expression, declaration: ts.Node): boolean {
  return runtimeTargetsOf(codebase, use).some(
    (target) => target.kind === 'own' && target.node === declaration,
  );
}

const targetsInGeneral = memoized((codebase, expression: ts.Expression): Declaration[] => {
  const { graph, resolver } = codebase;
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return declarationsOfName(codebase, node);
  const access = asAccess(node);
  if (!access) return [];
  const { receiver, name } = access;
  const owner = isSelf(receiver) || isSuper(receiver) ? enclosingClass(node) : undefined;
  if (owner && isSuper(receiver)) {
    const above = graph.linksOf(owner).flatMap(({ parent }) => parent?.find(name)?.member ?? []);
    if (above.length && above.every((member) => member.owner.isOwn))
      return ownDeclarations(unique(above));
  } else if (owner && !isStaticCode(node)) {
    const member = graph.chainOf(owner).find(name)?.member;
    if (member?.owner.isOwn) return ownDeclarations(versionsOf(graph, member, owner));
  }
  return resolver.declarationsOf(node).flatMap((declaration) => {
    const member = memberBehind(declaration);
    return member ? ownDeclarations(implementationsOf(codebase, member)) : [declaration];
  });
});

/** A local name, or a package's export, needs no type. */
function declarationsOfName({ graph, resolver }: Codebase, name: ts.Identifier): Declaration[] {
  const local = declarationOf(name);
  const found = local && graph.declarationOf(name);
  const isPlain = found && (found.kind === 'library' || found.node === local);
  return isPlain ? [found] : resolver.declarationsOf(name);
}

function ownDeclarations(members: readonly Member[]): Declaration[] {
  const concrete = members.filter(({ isAbstract }) => !isAbstract);
  return (concrete.length ? concrete : members).map(({ node }) => ({ kind: 'own', node }));
}

/** A member, and its overrides in the subclasses of `from`. */
function versionsOf(graph: ClassGraph, member: Member, from: ClassInfo): Member[] {
  const below = member.visibility === 'private' ? [] : graph.descendantsOf(from);
  return [
    member,
    ...below
      .filter(({ file }) => !isSpec(file.path))
      .flatMap(({ members }) => members.get(member.name) ?? []),
  ];
}

/** An object other than `this` may also be of a class that a provider substitutes for its type. */
const implementationsOf = memoized((codebase, member: Member): Member[] => {
  const { graph } = codebase;
  return unique([
    ...versionsOf(graph, member, member.owner),
    ...substitutesFor(codebase, member.owner).flatMap(
      (link) => link.find(member.name)?.member ?? [],
    ),
  ]);
});

/** The library's function, class or member that an expression names, if it names nothing else. */
export function libraryNameOf(
  codebase: Codebase,
  expression: ts.Expression,
): LibraryName | undefined {
  const targets = runtimeTargetsOf(codebase, expression);
  const [first] = targets;
  return first?.kind === 'library' && targets.every(({ kind }) => kind === 'library')
    ? first
    : undefined;
}

/** `pipe`, `subscribe` and the like, unless it is the workspace's own method of that name. */
export function isStreamMethod(codebase: Codebase, call: ts.CallExpression): boolean {
  const name = asAccess(call.expression)?.name ?? '';
  return STREAM_METHODS.includes(name) && !calleesOf(codebase, call);
}

/**
 * Whether the workspace declares no method of a name such as `pipe`, so no type need be looked up.
 */
const isOnlyOfStreams = memoized(({ graph, staysNear }, name: string): boolean => {
  if (staysNear || !STREAM_METHODS.includes(name)) return false;
  return !identifiersInApplication(graph, name).some(
    ({ parent }) =>
      ts.isClassElement(parent) ||
      ts.isObjectLiteralElement(parent) ||
      ts.isFunctionDeclaration(parent) ||
      ts.isParameter(parent),
  );
});

/** Recognises stream methods and a package's `import()` by their form, even with no types. */
export function libraryCalledBy(
  codebase: Codebase,
  call: ts.CallExpression,
): LibraryName | undefined {
  const { graph } = codebase;
  const name = asAccess(call.expression)?.name ?? '';
  // The audit takes any method of such a name for RxJS's, at worst giving an unknown source.
  const isOfStream = codebase.staysNear
    ? STREAM_METHODS.includes(name)
    : isStreamMethod(codebase, call);
  if (isOfStream) return { library: RXJS, holder: 'Observable', name };
  const lazy = isLazyImport(call) && stringValue(call.arguments[0]);
  return lazy &&
    !isRelative(lazy) &&
    !isOwnSource(graph.workspace.resolve(lazy, fileOf(call)) ?? '')
    ? { library: libraryOf(lazy), holder: undefined, name: '*' }
    : undefined;
}

/** The functions that a call or `new` runs, if all of them are declared in the workspace. */
export function calleesOf(
  codebase: Codebase,
  call: ts.CallExpression | ts.NewExpression,
): FunctionWithBody[] | undefined {
  const { graph } = codebase;
  if (ts.isNewExpression(call) || isSuper(call.expression)) {
    const built = ts.isNewExpression(call)
      ? graph.classNamedBy(call.expression)
      : graph.chainOf(ownerOf(call)).parent;
    const info = built?.classes.find((other) => other.constructorNode);
    return info?.isOwn && info.constructorNode ? [info.constructorNode] : undefined;
  }
  if (isOnlyOfStreams(codebase, asAccess(call.expression)?.name ?? '')) return undefined;
  const callees = runtimeTargetsOf(codebase, call.expression).map((target) => {
    if (target.kind !== 'own' || ts.isAccessor(target.node)) return undefined;
    const { initializer } = target.node as ts.HasExpressionInitializer;
    const code = initializer && !ts.isParameter(target.node) ? unwrap(initializer) : target.node;
    return hasBody(code) ? code : undefined;
  });
  return callees.length && callees.every((code) => code !== undefined) ? callees : undefined;
}

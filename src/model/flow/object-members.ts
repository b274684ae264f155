import ts from 'typescript';
import { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { Codebase } from '../../classes/resolver';
import { isSelf, isStaticCode } from '../../classes/self-uses';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import { BUILT_IN } from '../../known/packages';
import { LibraryName } from '../../known/rows';
import { propertyOf, asAccess } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { libraryNameOf } from '../references/targets';
import { Value } from './frame';

type Trace = (node: ts.Expression) => readonly Value[];

/**
 * The declaration of a member, found from how its object is created and not from the object's type.
 */
export function memberOf(
  graph: ClassGraph,
  holder: Value,
  name: string,
  trace: Trace,
): ts.Node | undefined {
  const { node } = holder;
  if (ts.isObjectLiteralExpression(node)) return propertyOf(node, name);
  if (isSelf(node as ts.Expression)) return memberOfSelf(graph, node, name);
  const named = holder.kind === 'injected' ? holder.token : undefined;
  const reference =
    named ?? componentOf(holder, trace) ?? (ts.isNewExpression(node) ? node.expression : undefined);
  const member = reference && graph.classNamedBy(reference)?.find(name)?.member;
  return member?.owner.isOwn ? member.node : undefined;
}

/** The `Dialog` of `modals.open(Dialog).componentInstance`. */
function componentOf({ kind, node }: Value, trace: Trace): ts.Expression | undefined {
  const access = kind === 'library' ? asAccess(node) : undefined;
  if (!access || !INSTANCE_MEMBERS.includes(access.name)) return undefined;
  const [ref, ...others] = trace(access.receiver);
  return ref && !others.length && ts.isCallExpression(ref.node) ? ref.node.arguments[0] : undefined;
}

/** The member of `this`, unless a subclass overrides it. */
function memberOfSelf(graph: ClassGraph, self: ts.Node, name: string): ts.Node | undefined {
  const owner = enclosingClass(self);
  const links = owner && !isStaticCode(self) ? graph.chainsWith(owner) : [];
  const [member, ...others] = unique(links.map((link) => link.find(name)?.member));
  return member?.owner.isOwn && !others.length ? member.node : undefined;
}

/** The library name of a member, for an object that a library or a literal creates. */
export function libraryMemberOf(
  codebase: Codebase,
  object: Value,
  name: string,
): LibraryName | undefined {
  const { node } = object;
  if (object.kind === 'library') return { library: object.name.library, holder: undefined, name };
  const made = ts.isNewExpression(node) ? libraryNameOf(codebase, node.expression) : undefined;
  if (made && made.library !== BUILT_IN) return { library: made.library, holder: made.name, name };
  const isText = ts.isStringLiteralLike(node) || ts.isTemplateExpression(node);
  const holder = isText ? 'String' : ts.isArrayLiteralExpression(node) ? 'Array' : made?.name;
  const type = [Array, String, Map, Set].find((builtIn) => builtIn.name === holder);
  // Any other name was added by the workspace.
  return type && name in type.prototype ? { library: BUILT_IN, holder, name } : undefined;
}

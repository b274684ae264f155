import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, interfacesOf, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase, Declaration } from '../../classes/resolver';
import { memberDeclaredBy, usesOf } from '../../classes/self-uses';
import { holdsWord, sourcesWithWord } from '../../classes/word-index';
import { SUBJECT_EMIT_METHODS } from '../../known/emit-methods';
import { asAccess, methodCallOn, nameText } from '../../syntax/nodes';
import { referencesTo } from '../../syntax/scope';
import { valueWrittenTo } from '../../syntax/writes';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { providersOffering } from '../providers/provider-index';
import { asBindingUse, type BindingUse, unknownUse } from './binding-uses';
import {
  codeReferencesFromOutside,
  decoratorReferences,
  referencesFromOutside,
  referencesWithin,
} from './member-references';
import { outsideAccessesIn, outsideAssignments, outsideUsesIn } from './outside-uses';
import type { Reference } from './reference';
import { mayName } from './targets';

// Where can the value of a member be read or assigned? This is the view of the reference index that
// the flow of values needs, and it leaves specs out. With `staysNear`, most uses from outside the
// hierarchy are missed.
//
//   this.items = [];           // in code
//   {{ items.length }}         // in a binding

export interface MemberUses {
  /** `this.name`, `other.name`, and elements of a destructuring. Specs are left out. */
  readonly inCode: readonly ts.Node[];
  readonly inBindings: readonly BindingUse[];
}

/** The topmost class of the workspace that declares a member of this name. */
function rootOf(graph: ClassGraph, { owner, name }: Member): ClassInfo {
  return name.startsWith('#')
    ? owner
    : (graph.chainOf(owner).classes.findLast((info) => info.isOwn && info.members.has(name)) ??
        owner);
}

/** The classes whose code may use a member on `this`. */
function classesSeeing(graph: ClassGraph, member: Member, self?: InheritanceChain): ClassInfo[] {
  const { owner, visibility } = member;
  if (visibility === 'private') return [owner];
  return (self?.includes(owner) ? self.classes : graph.hierarchyOf(owner)).filter(
    ({ isOwn }) => isOwn,
  );
}

/** The uses of a member on any object or, with `self`, on an instance of exactly that class. */
export function usesOfMember(
  codebase: Codebase,
  member: Member,
  self?: InheritanceChain,
): MemberUses {
  return self?.includes(member.owner)
    ? findUses(codebase, member, self)
    : usesInGeneral(codebase, member);
}

const usesInGeneral = memoized(findUses);

function findUses(codebase: Codebase, member: Member, self?: InheritanceChain): MemberUses {
  const { graph } = codebase;
  const references = [
    ...decoratorReferences(graph, member),
    ...classesSeeing(graph, member, self).flatMap((info) =>
      referencesWithin(codebase, info, member),
    ),
    ...fromOutside(codebase, member).filter(({ scope }) => self?.includes(scope) ?? true),
  ].filter((each) => !isSpec(('owner' in each ? each.owner.file : fileOf(each.node)).path));
  const inCode = new Set<ts.Node>();
  const inBindings: BindingUse[] = [];
  for (const reference of references) {
    const { node } = reference;
    if (reference.in === 'code') {
      // A value cannot be followed from its name in a string, or from a pattern that assigns it.
      const isLost = reference.access === 'escape' && !asAccess(node) && !ts.isBindingElement(node);
      if (isLost) inBindings.push(unknownUse(member, node));
      else inCode.add(node);
    } else if (reference.in !== 'unknown')
      inBindings.push(...[asBindingUse(codebase, member, reference) ?? []].flat());
    else if (reference.why === 'unreadable-template')
      inBindings.push(unknownUse(member, member.node.name));
    else if (ts.isElementAccessExpression(node) && (member.code || !codebase.staysNear))
      inCode.add(node);
  }
  return { inCode: [...inCode], inBindings };
}

const SENDS = [...SUBJECT_EMIT_METHODS, 'setValue', 'patchValue', 'reset'];

/**
 * Plain data has the same names as fields everywhere, and one such match would lose track of a value
 * for every proof. So where only the name links a use to a member, it counts if it calls a method,
 * emits on the member, goes through a type that the class implements, or if the class is provided
 * under another token.
 */
function isNamesake(codebase: Codebase, { kind }: Member, reference: Reference): boolean {
  if (!('access' in reference) || (kind === 'method' && reference.access === 'call')) return false;
  const { node, scope, outside } = reference;
  if (reference.in === 'code' ? outside?.isNear : outside?.isCertain) return false;
  const method = reference.in === 'code' ? methodCallOn(node)?.name : undefined;
  if (SENDS.includes(method ?? '')) return false;
  if (
    reference.in !== 'code' &&
    outside?.isNear &&
    (reference.use.selected ?? reference).access === 'call'
  )
    return false;
  const { graph, resolver } = codebase;
  const implemented = graph
    .chainOf(scope)
    .classes.flatMap(interfacesOf)
    .flatMap(({ expression }) => resolver.declarationsOf(expression));
  const isImplemented = (declaration: Declaration): boolean =>
    declaration.kind === 'own' &&
    implemented.some((type) => type.kind === 'own' && type.node === declaration.node.parent);
  return (
    !resolver.declarationsOf(node).some(isImplemented) &&
    providersOffering(codebase, scope).every(
      ({ token }) => typeof token === 'string' || token === scope.node,
    )
  );
}

const fromOutside = memoized((codebase, member: Member): readonly Reference[] => {
  const { graph } = codebase;
  const root = rootOf(graph, member);
  if (!codebase.staysNear)
    return referencesFromOutside(codebase, root, member).filter(
      (each) => !isNamesake(codebase, member, each),
    );
  const isNearUser = (file: TextFile): boolean =>
    !isSpec(file.path) &&
    (holdsWord(file, member.owner.name) || holdsWord(file, root.name)) &&
    outsideAccessesIn(file, member.name).length > 0;
  return member.visibility === 'public' &&
    member.kind !== 'method' &&
    sourcesWithWord(graph, member.name).some(isNearUser)
    ? codeReferencesFromOutside(codebase, root, member.name)
    : [];
});

/** The right sides of the assignments to a field, a variable or a property. */
export function assignedValues(
  codebase: Codebase,
  declaration: ts.NamedDeclaration,
  self?: InheritanceChain,
): readonly ts.Expression[] {
  return self && memberDeclaredBy(declaration)
    ? findAssigned(codebase, declaration, self)
    : assignedInGeneral(codebase, declaration);
}

const assignedInGeneral = memoized(findAssigned);

function findAssigned(
  codebase: Codebase,
  declaration: ts.NamedDeclaration,
  self?: InheritanceChain,
): ts.Expression[] {
  if (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) return [];
  const member = memberDeclaredBy(declaration);
  const isVariable =
    !member && (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration));
  const onSelf = (member ? classesSeeing(codebase.graph, member, self) : [])
    .filter(({ file }) => !isSpec(file.path))
    .flatMap((info) => usesOf(info, member?.name ?? '').map(({ node }) => node));
  const isOpen = !isVariable || !!ts.findAncestor(declaration, ts.isModuleBlock);
  return [
    ...(isVariable ? referencesTo(declaration) : onSelf),
    ...(isOpen && !codebase.staysNear ? writesFromOutside(codebase, declaration) : []),
  ].flatMap(valueWrittenTo);
}

const writesFromOutside = memoized((codebase, declaration: ts.NamedDeclaration): ts.Node[] => {
  const { graph } = codebase;
  const member = memberDeclaredBy(declaration);
  const name = nameText(declaration.name) ?? '';
  return member
    ? outsideUsesIn(codebase).writes(rootOf(graph, member), name)
    : outsideAssignments(graph, name).filter((access) => mayName(codebase, access, declaration));
});

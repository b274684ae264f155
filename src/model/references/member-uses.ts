import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase, Declaration } from '../../classes/resolver';
import { isSelf, usesOf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import {
  asAccess,
  decoratorsOf,
  hasModifier,
  isAssignment,
  nameText,
  nodeAt,
  withWrappers,
} from '../../syntax/nodes';
import { referencesTo } from '../../syntax/scope';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp } from '../../workspace/text';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { providersOffering } from '../providers/provider-index';
import { asBindingUse, type BindingUse, unknownUse } from './binding-uses';
import {
  codeReferencesFromOutside,
  decoratorReferences,
  referencesFromOutside,
  referencesWithin,
} from './member-references';
import { filesReaching } from './mentions';
import type { Reference } from './reference';
import { memberDeclaredBy, runtimeTargetsOf } from './targets';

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

/** The uses of a member on any object or, with `self`, on an instance of exactly that class. */
export function usesOfMember(
  codebase: Codebase,
  member: Member,
  self?: InheritanceChain,
): MemberUses {
  if (!self?.includes(member.owner)) return usesInGeneral(codebase, member);
  return usesAmong(codebase, member, self.classes, (scope) => self.includes(scope));
}

const usesInGeneral = memoized((codebase, member: Member): MemberUses => {
  const { graph } = codebase;
  const { owner, visibility } = member;
  const classes = visibility === 'private' ? [owner] : graph.hierarchyOf(owner);
  return usesAmong(codebase, member, classes, () => true);
});

function usesAmong(
  codebase: Codebase,
  member: Member,
  hierarchy: readonly ClassInfo[],
  isReached: (scope: ClassInfo) => boolean,
): MemberUses {
  const references = [
    ...decoratorReferences(codebase.graph, member),
    ...(member.name.startsWith('#') ? [member.owner] : hierarchy)
      .filter(({ isOwn }) => isOwn)
      .flatMap((info) => referencesWithin(codebase, info, member)),
    ...fromOutside(codebase, member).filter(({ scope }) => isReached(scope)),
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

/**
 * Plain data has the same names as fields everywhere, and one such match would lose track of a value
 * for every proof. So where only the name links a use to a member, it counts if it calls a method,
 * goes through a type that the class implements, or if the class is provided under another token.
 */
function isNamesake(codebase: Codebase, { kind }: Member, reference: Reference): boolean {
  if (!('access' in reference) || (kind === 'method' && reference.access === 'call')) return false;
  const { node, scope, outside } = reference;
  if (reference.in === 'code' ? outside?.isNear : outside?.isCertain) return false;
  if (
    reference.in !== 'code' &&
    outside?.isNear &&
    (reference.use.selected ?? reference).access === 'call'
  )
    return false;
  const { graph, resolver } = codebase;
  const implemented = graph
    .chainOf(scope)
    .classes.flatMap((info) => info.node.heritageClauses ?? [])
    .flatMap(({ types }) => types.flatMap(({ expression }) => resolver.declarationsOf(expression)));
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
  const mayKnowClass = ({ path, text }: TextFile): boolean =>
    !isSpec(path) && (text.includes(member.owner.name) || text.includes(root.name));
  return member.visibility === 'public' &&
    member.kind !== 'method' &&
    filesReaching(graph, member).some(mayKnowClass)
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
  const member = memberDeclaredBy(declaration);
  if (!member && (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration))) {
    const isConstant = (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
    if (isConstant) return [];
    const isInNamespace = !codebase.staysNear && !!ts.findAncestor(declaration, ts.isModuleBlock);
    return [
      ...referencesTo(declaration).flatMap(valueWrittenTo),
      ...(isInNamespace ? assignedFromOutside(codebase, declaration) : []),
    ];
  }
  const { graph } = codebase;
  if (codebase.staysNear && !member) return [];
  if (codebase.staysNear && member) {
    const classes = self?.includes(member.owner) ? self.classes : [member.owner];
    const near = classes
      .filter(({ isOwn }) => isOwn)
      .flatMap((info) => usesOf(info, member.name))
      .flatMap(({ node }) => valueWrittenTo(node));
    if (
      near.length ||
      member.kind !== 'field' ||
      member.initializer ||
      ts.isParameter(declaration) ||
      decoratorsOf(declaration).length ||
      self
    )
      return near;
  }
  const hierarchy = !member
    ? []
    : member.visibility === 'private'
      ? [member.owner]
      : self?.includes(member.owner)
        ? self.classes
        : graph.hierarchyOf(member.owner);
  const isSealed =
    codebase.staysNear ||
    hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword) ||
    (member && member.visibility !== 'public');
  return [
    ...hierarchy
      .filter(({ file }) => !isSpec(file.path))
      .flatMap((info) => usesOf(info, member?.name ?? ''))
      .flatMap(({ node }) => valueWrittenTo(node)),
    ...(isSealed ? [] : assignedFromOutside(codebase, declaration)),
  ];
}

export function valueWrittenTo(target: ts.Node): ts.Expression[] {
  const outer = withWrappers(target);
  const { parent } = outer;
  return isAssignment(parent) && parent.left === outer ? [parent.right] : [];
}

const assignedFromOutside = memoized((codebase, declaration: ts.NamedDeclaration) => {
  const name = nameText(declaration.name) ?? '';
  return outsideAssignments(codebase, name)
    .filter((access) =>
      runtimeTargetsOf(codebase, access).some(
        (target) => target.kind === 'own' && target.node === declaration,
      ),
    )
    .flatMap(valueWrittenTo);
});

/** The places where a member of some name is assigned, on any object but `this`. */
export const outsideAssignments = memoized(({ graph }, name: string): ts.AccessExpression[] =>
  sourcesWithWord(graph, name)
    .filter(({ path }) => !isSpec(path))
    .flatMap((file) => outsideAssignmentsIn(file, name)),
);

export function outsideAssignmentsIn(file: TextFile, name: string): ts.AccessExpression[] {
  const word = escapeRegExp(name);
  const assigned = new RegExp(
    String.raw`(?:\.${word}(?<!\bthis\.[\w$]+)|['"\x60]${word}['"\x60]\])!?\s*(?:\?\?|\|\||&&)?=(?!=)`,
    'g',
  );
  return [...file.text.matchAll(assigned)]
    .flatMap(({ index }) => asAccess(nodeAt(file.ast, index + 1).parent)?.node ?? [])
    .filter((access) => !isSelf(access.expression) && valueWrittenTo(access).length);
}

import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase, Declaration } from '../../classes/resolver';
import { isSelf, possibleWritesOf, selfUses, usesOf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { isHook } from '../../known/hooks';
import {
  asAccess,
  callOf,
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
import { tokensFor } from '../providers/substitutes';
import { type BindingUse, bindingUses, decoratorUses } from './binding-uses';
import { filesReaching } from './mentions';
import { outsideUsesIn, type TypedOutsideUse } from './outside-uses';
import { memberDeclaredBy, runtimeTargetsOf } from './targets';

// Where is a member read or assigned? This joins the uses on `this` in the class hierarchy, the
// uses on other objects, and those in templates and decorators. It also counts an access through an
// interface or a token that the class stands in for. Specs are left out. With `staysNear`, most
// uses from outside the hierarchy are missed.
//
//   { provide: STORE, useClass: Cart }
//   inject(STORE).clear();   // a use of Cart.clear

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
  return usesAmong(codebase, member, self.classes, (classes) =>
    classes.some((info) => self.includes(info)),
  );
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
  isReached: (classes: readonly ClassInfo[]) => boolean,
): MemberUses {
  const { name, owner } = member;
  const classes = (name.startsWith('#') ? [owner] : hierarchy).filter(
    (info) => info.isOwn && !isSpec(info.file.path),
  );
  const { inCode, inTemplates } = outsideUsesOf(codebase, member);
  return {
    inCode: [
      ...classes.flatMap((info) => usesOf(info, name)),
      ...(member.code ? classes.flatMap((info) => computedUses(codebase, info, name)) : []),
      ...inCode.filter((use) => isReached(use.classes)),
    ].map(({ node }) => node),
    inBindings: [
      ...decoratorUses(codebase.graph, member),
      ...classes.flatMap((info) => bindingUses(codebase.graph, info, name)),
      ...inTemplates
        .filter((use) => isReached(use.classes))
        .map((): BindingUse => ({ via: 'outside', node: member.node.name, owner })),
    ],
  };
}

/** Each `this[key]` whose key may be the name. With an unknown key, only calls count. */
function computedUses({ resolver }: Codebase, info: ClassInfo, name: string): { node: ts.Node }[] {
  return (/\bthis(\s+as\s[^)]*\))?\[/.test(info.file.text) ? selfUses(info).handedOut : [])
    .map((self) => withWrappers(self).parent)
    .filter(ts.isElementAccessExpression)
    .filter((node) => resolver.stringsOf(node.argumentExpression)?.includes(name) ?? !!callOf(node))
    .map((node) => ({ node }));
}

const outsideUsesOf = memoized((codebase, member: Member) => {
  const { graph } = codebase;
  const { name, visibility } = member;
  const finder = outsideUsesIn(codebase);
  const root = rootOf(graph, member);
  const mayKnowClass = ({ text }: TextFile): boolean =>
    !codebase.staysNear || text.includes(member.owner.name) || text.includes(root.name);
  const mayBeReached =
    !name.startsWith('#') &&
    !(codebase.staysNear && (visibility !== 'public' || member.kind === 'method')) &&
    filesReaching(graph, member).some((file) => !isSpec(file.path) && mayKnowClass(file));
  return {
    inCode: mayBeReached
      ? [...finder.of(root, name), ...usesUnderOtherTypes(codebase, root, name)].filter(
          ({ node }) => !isSpec(fileOf(node).path),
        )
      : [],
    inTemplates:
      mayBeReached && visibility === 'public' && !codebase.staysNear
        ? finder.inTemplates(root, name)
        : [],
  };
});

/** Uses on an interface or a token that the class stands in for, in files that need not know the class. */
function usesUnderOtherTypes(codebase: Codebase, root: ClassInfo, name: string): TypedOutsideUse[] {
  if (codebase.staysNear) return [];
  const { graph, resolver } = codebase;
  const classes = [root, ...graph.descendantsOf(root)];
  const implemented = classes
    .flatMap(
      ({ node, extendsClause }) =>
        node.heritageClauses?.filter((clause) => clause !== extendsClause) ?? [],
    )
    .flatMap(({ types }) => types.map(({ expression }) => expression.getText()));
  const tokens = classes.flatMap((info) => tokensFor(codebase, info));
  if (!tokens.length && implemented.every((type) => isHook(`ng${type}`))) return [];
  const standsIn = (declaration: Declaration): boolean => {
    const type = declaration.kind === 'own' ? declaration.node.parent : undefined;
    const typeName = nameText((type as ts.NamedDeclaration | undefined)?.name) ?? '';
    return (
      !!type &&
      (implemented.includes(typeName) ||
        tokens.includes(typeName) ||
        (tokens.length > 0 && !ts.isClassLike(type)))
    );
  };
  return outsideUsesIn(codebase)
    .named(name)
    .filter(
      ({ node }) => !isSpec(fileOf(node).path) && resolver.declarationsOf(node).some(standsIn),
    )
    .map((use) => ({ ...use, classes: [root], isCertain: false }));
}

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
      .flatMap((info) => possibleWritesOf(info, member.name))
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
      .flatMap((info) => possibleWritesOf(info, member?.name ?? ''))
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

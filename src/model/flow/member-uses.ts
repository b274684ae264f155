import ts from 'typescript';
import { angularDecorator, decoratorCallee, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import type { Lineage } from '../../classes/lineage';
import { filesReaching } from '../../classes/mentions';
import { outsideUsesIn, type TypedOutsideUse } from '../../classes/outside-uses';
import { identifiersNamed, referencesToClass } from '../../classes/references';
import type { Codebase, Declaration } from '../../classes/resolver';
import { referencesTo, throughConstants } from '../../classes/scope';
import { isSelf, usesOf } from '../../classes/self-uses';
import {
  decoratorsOf,
  hasModifier,
  isAssignment,
  nameText,
  propertyValue,
  withWrappers,
} from '../../classes/syntax';
import { sourcesWithWord } from '../../classes/word-index';
import { USER_EVENTS } from '../../known/calls';
import { isHook } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp, wordPattern } from '../../workspace/text';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { memoized } from './memo';
import { memberDeclaredBy, targetsOf } from './targets';

/** A use of a member that is not written in TypeScript. */
export interface BindingUse {
  /**
   * `async`: its own template subscribes to it. `user`: it does so on a click or the like.
   * `template`: its own template does something else
   * with it. `host`: a listener or binding on its element. `outside`: another class's template.
   */
  readonly via:
    'async' | 'user' | 'template' | 'host' | 'outside' | 'input' | 'output' | 'decorator';
  readonly node: ts.Node;
  readonly owner: ClassInfo;
  /** The template names it without calling it, as when it gives a method to a child. */
  readonly isHandedOn?: boolean;
}

export interface MemberUses {
  /** `this.name`, `other.name`, and elements of a destructuring. Specs are left out. */
  readonly inCode: readonly ts.Node[];
  readonly inBindings: readonly BindingUse[];
}

/** The topmost class of the workspace that declares a member of this name. */
function rootOf(graph: ClassGraph, { owner, name }: Member): ClassInfo {
  return name.startsWith('#')
    ? owner
    : (graph.lineageOf(owner).classes.findLast((info) => info.isOwn && info.members.has(name)) ??
        owner);
}

/** The uses of a member on any object or, with `self`, those of its own code on an object of that class. */
export function usesOfMember(codebase: Codebase, member: Member, self?: Lineage): MemberUses {
  if (!self?.includes(member.owner)) return usesInGeneral(codebase, member);
  return usesAmong(codebase, member, self.classes, (classes) =>
    classes.some((info) => self.includes(info)),
  );
}

const usesInGeneral = memoized((codebase, member: Member): MemberUses => {
  const { graph } = codebase;
  const { owner, visibility } = member;
  const classes = visibility === 'private' ? [owner] : graph.relativesOf(owner);
  return usesAmong(codebase, member, classes, () => true);
});

function usesAmong(
  codebase: Codebase,
  member: Member,
  family: readonly ClassInfo[],
  isReached: (classes: readonly ClassInfo[]) => boolean,
): MemberUses {
  const { name, owner } = member;
  const classes = (name.startsWith('#') ? [owner] : family).filter(
    (info) => info.isOwn && !isSpec(info.file.path),
  );
  const { inCode, inTemplates } = outsideUsesOf(codebase, member);
  return {
    inCode: [
      ...classes.flatMap((info) => usesOf(info, name)),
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

/** The names of the workspace's tokens under which providers offer a class. */
const tokensFor = memoized(({ graph }, info: ClassInfo): string[] =>
  referencesToClass(graph, info).flatMap((reference) => {
    const property = ts.findAncestor(reference, ts.isPropertyAssignment);
    const isOffered = /^use(Existing|Class)$/.test(nameText(property?.name) ?? '');
    const token = isOffered ? propertyValue(property?.parent, 'provide') : undefined;
    return token && !importBehind(token)?.specifier.startsWith('@angular/')
      ? [token.getText()]
      : [];
  }),
);

const DECORATOR_USES: Readonly<Record<string, BindingUse['via'] | undefined>> = {
  Input: 'input',
  ViewChild: 'input',
  ViewChildren: 'input',
  ContentChild: 'input',
  ContentChildren: 'input',
  Output: 'output',
  HostListener: 'host',
  HostBinding: 'template',
};

export function decoratorUses(graph: ClassGraph, { nodes, owner }: Member): BindingUse[] {
  return nodes
    .flatMap((node) => (ts.isParameter(node) ? [] : decoratorsOf(node)))
    .map((node) => {
      const names = Object.keys(DECORATOR_USES);
      const name = graph.packageExport(decoratorCallee(node), ANGULAR_CORE, names);
      return { via: DECORATOR_USES[name ?? ''] ?? 'decorator', node, owner };
    });
}

const METADATA_USES = [
  ['host', 'host'],
  ['inputs', 'input'],
  ['queries', 'input'],
  ['outputs', 'output'],
] as const;

/** What the `host`, `inputs`, `outputs` and `queries` of a class's decorator do with a name. */
export function metadataUses(graph: ClassGraph, owner: ClassInfo, name: string): BindingUse[] {
  const metadata = angularDecorator(graph, owner)?.metadata;
  return METADATA_USES.flatMap(([key, via]) => {
    const node = propertyValue(metadata, key);
    return node && wordPattern([name]).test(throughConstants(node).getText())
      ? [{ via, node, owner }]
      : [];
  });
}

function bindingUses(graph: ClassGraph, owner: ClassInfo, name: string): BindingUse[] {
  const template = templateOf(graph, owner);
  const node = owner.nameNode;
  const inMetadata = metadataUses(graph, owner, name);
  if (template?.kind === 'unreadable') return [...inMetadata, { via: 'template', node, owner }];
  if (!template?.text.includes(name)) return inMetadata;
  // A name before `=` or `]` is that of an attribute, and one after a dot is another object's.
  const read = new RegExp(
    String.raw`(?<![\w$-]|(?<!\bthis)\.)${escapeRegExp(name)}(?![\w$-]|\]?=["'])((?:\([^()|]*\))?!?\s*\|\s*(?:async|ngrxPush)\b)?`,
    'g',
  );
  const text = template.text.replace(/<!--[^]*?-->/g, '');
  const isOnlyTested = ({ index }: RegExpExecArray): boolean =>
    /(!|ngIf="|@if \()\s*$/.test(text.slice(Math.max(0, index - 12), index)) &&
    /^\s*("|\)|&&|\|\||;\s*else)/.test(text.slice(index + name.length));
  const isField = owner.members.get(name)?.kind === 'field';
  const vias = [...text.matchAll(read)]
    .filter((match) => !(isField && isOnlyTested(match)))
    .map(({ 1: piped, index }): BindingUse['via'] => {
      const listener = /\(([\w.]+)\)\s*=\s*"[^"]*$/.exec(
        text.slice(Math.max(0, index - 300), index),
      );
      return piped ? 'async' : USER_EVENTS.test(listener?.[1] ?? '') ? 'user' : 'template';
    });
  const isHandedOn = [...text.matchAll(read)].some(
    ({ index }) => !/^\s*(\?\.)?\(/.test(text.slice(index + name.length)),
  );
  return [...inMetadata, ...unique(vias).map((via) => ({ via, node, owner, isHandedOn }))];
}

/** The right sides of the assignments to a field, a variable or a property. */
export function assignedValues(
  codebase: Codebase,
  declaration: ts.NamedDeclaration,
  self?: Lineage,
): readonly ts.Expression[] {
  return self && memberDeclaredBy(declaration)
    ? findAssigned(codebase, declaration, self)
    : assignedInGeneral(codebase, declaration);
}

const assignedInGeneral = memoized(findAssigned);

function findAssigned(
  codebase: Codebase,
  declaration: ts.NamedDeclaration,
  self?: Lineage,
): ts.Expression[] {
  const member = memberDeclaredBy(declaration);
  if (!member && (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration))) {
    const isConstant = (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
    return isConstant ? [] : referencesTo(declaration).flatMap(valueWrittenTo);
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
  const family = !member
    ? []
    : member.visibility === 'private'
      ? [member.owner]
      : self?.includes(member.owner)
        ? self.classes
        : graph.relativesOf(member.owner);
  const isSealed =
    codebase.staysNear ||
    hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword) ||
    (member && member.visibility !== 'public');
  return [
    ...family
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
      targetsOf(codebase, access).some(
        (target) => target.kind === 'own' && target.node === declaration,
      ),
    )
    .flatMap(valueWrittenTo);
});

const outsideAssignments = memoized(({ graph }, name: string): ts.Expression[] => {
  const assigned = new RegExp(
    String.raw`\.${escapeRegExp(name)}(?<!\bthis\.[\w$]+)!?\s*(?:\?\?|\|\||&&)?=(?!=)`,
  );
  return sourcesWithWord(graph, name)
    .filter(({ path, text }) => !isSpec(path) && assigned.test(text))
    .flatMap((file) => identifiersNamed(file, name))
    .map(({ parent }) => parent)
    .filter(ts.isPropertyAccessExpression)
    .filter((access) => !isSelf(access.expression) && valueWrittenTo(access).length);
});

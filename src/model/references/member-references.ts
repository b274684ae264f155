import ts from 'typescript';
import { angularDecorator, binderAt, decoratorArgument } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { usesOf } from '../../classes/self-uses';
import { nodesWithWord } from '../../classes/word-index';
import { decoratorsOf, findAll, nameText, propertyValue, stringValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { declaredBindings, UNKNOWN_NAME } from '../templates/host-bindings';
import { templateUsesOf } from '../templates/template-facts';
import { computedAccessesIn, computedUsesOn } from './computed-keys';
import { outsideUsesIn } from './outside-uses';
import { accessOf, type MetadataReference, type Reference } from './reference';

// Where is a member used? This indexes code, templates, host bindings, metadata and types, specs
// included. A member and its redeclarations are one property at run time, so they share their
// references. It errs towards finding a use: a place that may name the member counts, and says how
// sure it is.

/** The topmost declaration of a member. */
export function rootMemberOf(graph: ClassGraph, member: Member): Member {
  const { owner, name } = member;
  const classes = name.startsWith('#') ? [] : graph.chainOf(owner).classes;
  return classes.findLast((info) => info.members.has(name))?.members.get(name) ?? member;
}

/** The classes that have a member, from the topmost down. */
export function classesSharing(graph: ClassGraph, member: Member): ClassInfo[] {
  const { owner, name } = rootMemberOf(graph, member);
  return name.startsWith('#') ? [owner] : [owner, ...graph.descendantsOf(owner)];
}

export const referencesToMember = memoized((codebase, member: Member): readonly Reference[] => {
  const { graph } = codebase;
  const classes = classesSharing(graph, member);
  const declarations = classes.flatMap((info) => info.members.get(member.name) ?? []);
  const widest = declarations.find(({ visibility }) => visibility === 'public') ?? member;
  const root = rootMemberOf(graph, member).owner;
  const above = graph.chainOf(root).classes.slice(1);
  return [
    ...declarations.flatMap((each) => decoratorReferences(graph, each)),
    ...above.flatMap((info) => keyReferences(codebase, info, widest, root)),
    ...classes.flatMap((info) => referencesWithin(codebase, info, widest)),
    ...referencesFromOutside(codebase, root, widest),
  ];
});

/** The uses on `this` in one class, in its template and host bindings, and in its decorator. */
export function referencesWithin(
  codebase: Codebase,
  scope: ClassInfo,
  member: Member,
): Reference[] {
  const { name } = member;
  const inCode = usesOf(scope, name).map(({ node }): Reference => {
    return { in: 'code', node, scope, access: accessOf(node) };
  });
  if (name.startsWith('#')) return inCode;
  return [
    ...inCode,
    ...keyReferences(codebase, scope, member, scope),
    ...typeQueriesIn(scope)
      .filter(({ right }) => right.text === name)
      .map((node): Reference => ({ in: 'type', node, scope })),
    ...listedReferences(codebase.graph, scope, name),
    ...(codebase.staysNear && member.visibility === 'private'
      ? []
      : templateUsesOf(codebase, scope, name)
    ).map(({ source, use }): Reference => {
      const node = source.in === 'host' ? source.node : scope.nameNode;
      return use
        ? { in: source.in, node, scope, access: use.access, use, owner: scope }
        : { in: 'unknown', node: source.node, scope, why: 'unreadable-template' };
    }),
  ];
}

/** The uses on other objects than `this`, of a member of `root` or of one of its subclasses. */
export function referencesFromOutside(
  codebase: Codebase,
  root: ClassInfo,
  member: Member,
): Reference[] {
  const { name } = member;
  if (name.startsWith('#')) return [];
  return [
    ...codeReferencesFromOutside(codebase, root, name),
    ...computedUsesOn(codebase, root, member).map(({ node, scope }): Reference => {
      return { in: 'unknown', node, scope, why: 'computed-key' };
    }),
    ...outsideUsesIn(codebase)
      .inTemplates(root, name)
      .flatMap(({ source, use, owner, classes, ...outside }) =>
        classes.map((scope): Reference => {
          const node = scope.nameNode;
          return use
            ? { in: source.in, node, scope, access: use.access, use, owner, outside }
            : { in: 'unknown', node: source.node, scope, why: 'unreadable-template' };
        }),
      ),
  ];
}

export function codeReferencesFromOutside(
  codebase: Codebase,
  root: ClassInfo,
  name: string,
): Reference[] {
  return outsideUsesIn(codebase)
    .all(root, name)
    .flatMap((outside) =>
      outside.classes.map((scope): Reference => {
        return { in: 'code', node: outside.node, scope, access: accessOf(outside.node), outside };
      }),
    );
}

function keyReferences(
  { resolver }: Codebase,
  info: ClassInfo,
  member: Member,
  scope: ClassInfo,
): Reference[] {
  return (member.name.startsWith('#') ? [] : computedAccessesIn(resolver, info))
    .filter((access) => access.mayReach(member))
    .map(({ node }) => ({ in: 'unknown', node, scope, why: 'computed-key' }));
}

/** Each `typeof this.name`, which only the compiler sees. */
export const typeQueriesIn = once(({ node, file }: ClassInfo): ts.QualifiedName[] => {
  return nodesWithWord(file, 'typeof')
    .flatMap((query) => (ts.isTypeQueryNode(query) ? findAll(query, ts.isQualifiedName) : []))
    .filter((name) => nameText(name.left) === 'this' && enclosingClass(name)?.node === node);
});

export function decoratorReferences(graph: ClassGraph, member: Member): MetadataReference[] {
  return member.nodes
    .flatMap((node) => (ts.isParameter(node) ? [] : decoratorsOf(node)))
    .map((node) => {
      const bound = binderAt(graph, node.expression)?.role ?? 'decorator';
      const role = bound === 'query' || bound === 'model' ? 'input' : bound;
      const event = role === 'host-listener' ? stringValue(decoratorArgument(node)) : undefined;
      return { in: 'metadata', node, scope: member.owner, role, event: event?.split(':').at(-1) };
    });
}

/** What the `inputs`, `outputs` and `queries` of a class's decorator do with a name. */
export function listedReferences(
  graph: ClassGraph,
  scope: ClassInfo,
  name: string,
): MetadataReference[] {
  const metadata = angularDecorator(graph, scope)?.metadata;
  return (['inputs', 'outputs', 'queries'] as const).flatMap((key): MetadataReference[] => {
    const node = propertyValue(metadata, key);
    const value = node && throughConstants(node);
    const names =
      key !== 'queries'
        ? declaredBindings(graph, scope, key).map((binding) => binding.name)
        : value && ts.isObjectLiteralExpression(value)
          ? value.properties.map((property) => nameText(property.name) ?? UNKNOWN_NAME)
          : [UNKNOWN_NAME];
    return node && (names.includes(name) || names.includes(UNKNOWN_NAME))
      ? [{ in: 'metadata', node, scope, role: key === 'outputs' ? 'output' : 'input' }]
      : [];
  });
}

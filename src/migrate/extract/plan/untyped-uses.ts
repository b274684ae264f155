/**
 * Can a member be reached in a way that the compiler does not check? It follows each instance from
 * where its type is lost: where its class gives `this` away, and where a dialog or a container hands
 * out the component that it created. A possible use counts as one.
 *
 *     const ref = createComponent(type);
 *     ref.instance[key] = value;   // may write any public field of what `type` may be
 */
import ts from 'typescript';
import { classInfo, type ClassInfo, type Member } from '../../../classes/class-info';
import { memoized, once } from '../../../classes/memo';
import type { Codebase } from '../../../classes/resolver';
import { INSTANCE_MEMBERS } from '../../../known/container-methods';
import { READ_BY_KEY_MANAGERS } from '../../../known/hooks';
import { destinationsOf } from '../../../model/flow/destinations';
import { valuesOf } from '../../../model/flow/values';
import { providersOffering } from '../../../model/providers/provider-index';
import { computedAccessAt } from '../../../model/references/computed-keys';
import { selfEscapesOf } from '../../../model/references/escapes';
import { outsideUsesIn } from '../../../model/references/outside-uses';
import { importBehind } from '../../../syntax/imports';
import { asAccess, nameText, withWrappers } from '../../../syntax/nodes';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { createdByCode } from '../hierarchy';

/** With `useExisting`, others get the component under a type of their own. */
export function standsInForToken(codebase: Codebase, info: ClassInfo, base: ClassInfo): boolean {
  const implemented = (info.node.heritageClauses ?? ([] as ts.HeritageClause[]))
    .flatMap(({ types }) => types)
    .flatMap(({ expression }) => importBehind(expression)?.name ?? []);
  // The forms, and a token of Angular's that the class implements, need only its interfaces.
  return providersOffering(codebase, info).some(
    ({ aliases, token }) =>
      aliases.length > 0 &&
      token !== base.node &&
      !(
        typeof token === 'string' &&
        token.startsWith('@angular/') &&
        (token.startsWith('@angular/forms') ||
          implemented.some((name) => token.endsWith(`#${name}`)))
      ),
  );
}

/** The subclasses on whose objects a public member may be reached in such a way. */
export function reachedUntyped(codebase: Codebase, base: ClassInfo, member: Member): ClassInfo[] {
  const { graph, resolver } = codebase;
  const { name } = member;
  const isManaged = READ_BY_KEY_MANAGERS.includes(name) && hasKeyManager(codebase);
  const untyped = outsideUsesIn(codebase)
    .all(base, name)
    .filter(({ node, receiver }) => !isSpec(fileOf(node).path) && resolver.isUntyped(receiver));
  // The router gives a component to guards and to an outlet's listeners, which no flow shows.
  const isReadFromRouted = untyped.some(({ receiver }) =>
    /(instance|component)$/i.test(asAccess(receiver)?.name ?? nameText(receiver) ?? ''),
  );
  const leadsToUse = (instance: ts.Node): boolean =>
    destinationsOf(codebase, instance).some((destination) => {
      const { kind, node } = destination;
      if (kind === 'member') return untyped.some((use) => use.node === node);
      if (kind === 'unknown') return untyped.length > 0;
      const object = ts.isElementAccessExpression(node) ? node.expression : withWrappers(node);
      return kind !== 'binding' && !!computedAccessAt(resolver, object)?.mayReach(member);
    });
  const created = createdInstances(codebase).filter(({ node }) => leadsToUse(node));
  return graph
    .descendantsOf(base)
    .filter(
      (info) =>
        isManaged ||
        selfEscapesOf(codebase, info).some((self) => ts.isExpression(self) && leadsToUse(self)) ||
        ((isReadFromRouted || created.some(({ node }) => mayBeCreatedAt(codebase, node, info))) &&
          createdByCode(graph, info)),
    );
}

/** Each `ref.instance` and `ref.componentInstance`. */
const createdInstances = once((codebase) =>
  INSTANCE_MEMBERS.flatMap((name) => outsideUsesIn(codebase).named(name)).filter(
    ({ node }) => !isSpec(fileOf(node).path),
  ),
);

function mayBeCreatedAt(codebase: Codebase, instance: ts.Node, info: ClassInfo): boolean {
  const chain = codebase.graph.chainOf(info);
  return classesCreatedAt(codebase, instance)?.some((each) => chain.includes(each)) ?? true;
}

/** What its type says, or else the first argument of the call that made the reference. */
const classesCreatedAt = memoized((codebase, instance: ts.Node): ClassInfo[] | undefined => {
  const reference = asAccess(instance)?.receiver;
  const typed = codebase.resolver.classesOf(instance);
  if (typed || !reference) return typed;
  const types = valuesOf(codebase, reference).flatMap(({ node, frame }) => {
    const [type] = ts.isCallExpression(node) ? node.arguments : [];
    return type ? valuesOf(codebase, type, frame).map((value) => value.node) : [node];
  });
  return types.every(ts.isClassLike) ? types.map(classInfo) : undefined;
});

const hasKeyManager = once(({ graph }) =>
  graph.workspace.sources.some(({ text }) => text.includes('KeyManager')),
);

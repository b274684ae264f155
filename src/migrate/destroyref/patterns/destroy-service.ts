import ts from 'typescript';
import {
  angularDecorator,
  classListing,
  injectedToken,
  memberToken,
  parameterToken,
} from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../../classes/class-info';
import { FamilyMember } from '../../../classes/family-member';
import type { Lineage } from '../../../classes/lineage';
import { referencesToClass } from '../../../classes/references';
import { referencesTo } from '../../../classes/scope';
import {
  asAccess,
  callTaking,
  findAll,
  isParameterProperty,
  methodCallOn,
  propertyValue,
  withWrappers,
} from '../../../classes/syntax';
import { RXJS } from '../../../known/packages';
import { instancesOf } from '../../../model/lifetimes/instances';
import { type DestroyService, destroyServiceOf } from '../../../model/lifetimes/notifiers';
import { packageCall } from '../../../model/streams/stream';
import { cached } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { type Found, merged, operatorSites, selfAt } from '../operator-sites';
import { exposureObstacles, type Resource, type Trigger } from '../resource';
import { teardownOf } from '../triggers';

const PROVIDER_KEYS = ['providers', 'viewProviders'];

/** The injections that a class makes of services that emit when they are destroyed. */
export function destroyServiceResources(migration: Migration, root: ClassInfo): Resource[] {
  const { graph } = migration;
  const resources: Resource[] = [];
  const add = (
    name: string,
    token: ts.Node | undefined,
    find: (service: DestroyService) => Found,
  ): void => {
    const service = destroyServiceOf(graph, token);
    if (!service || !token) return;
    const found = find(service);
    const scopes = [root, ...graph.descendantsOf(root)];
    const entries = isAlwaysSelfProvided(graph, service)
      ? scopes.flatMap((info) => entryIn(graph, info, service) ?? [])
      : [];
    const trigger = (instance: Lineage): Trigger =>
      entryIn(graph, instance.info, service) && !/skipSelf/i.test(token.parent.parent.getText())
        ? // A provider's hook runs before that of its component.
          { kind: 'always', stepsAfter: teardownOf(instance).steps }
        : {
            kind: 'blocked',
            obstacle: {
              reason: 'service-not-provided',
              node: token,
              detail: `${instance.info.name} does not provide ${service.info.name}`,
            },
          };
    resources.push({ name, root, ...found, parts: [...found.parts, ...entries], trigger });
  };
  const fromUse = (service: DestroyService, use: ts.Node): Partial<Found> => {
    const call = takeUntilOn(graph, service, use);
    const scope = enclosingClass(use) ?? root;
    return call
      ? operatorSites(migration, call, selfAt(use))
      : { obstacles: [{ reason: 'notifier-escapes', node: use.parent, scope }] };
  };
  const fromParameter = (service: DestroyService, node: ts.ParameterDeclaration): Found =>
    merged([
      ...referencesTo(node).map((use) => fromUse(service, use)),
      // A subclass's own constructor passes it up, so there it has to stay.
      { parts: graph.descendantsOf(root).some((info) => info.constructorNode) ? [] : [node] },
    ]);

  for (const member of root.members.values()) {
    add(member.name, memberToken(graph, member), (service) => {
      const field = new FamilyMember(migration, member);
      return merged([
        ...field.uses.map(({ node }) => fromUse(service, node)),
        ts.isParameter(member.node)
          ? fromParameter(service, member.node)
          : { parts: [member.node] },
        { obstacles: exposureObstacles(field, 'notifier-escapes') },
      ]);
    });
  }
  for (const node of root.constructorNode?.parameters ?? []) {
    if (!isParameterProperty(node))
      add(node.name.getText(), parameterToken(graph, node), (service) =>
        fromParameter(service, node),
      );
  }
  for (const call of /takeUntil\(\s*inject/.test(root.file.text)
    ? findAll(root.node, ts.isCallExpression)
    : []) {
    if (!ts.isPropertyDeclaration(call.parent))
      add(call.getText(), injectedToken(graph, call), (service) =>
        merged([fromUse(service, call)]),
      );
  }
  return resources;
}

function takeUntilOn(
  graph: ClassGraph,
  { members }: DestroyService,
  use: ts.Node,
): ts.CallExpression | undefined {
  const access = asAccess(withWrappers(use).parent);
  const notifier = members.length
    ? access && members.includes(access.name)
      ? access.node
      : undefined
    : use;
  const view = notifier && methodCallOn(notifier);
  const call = notifier && callTaking(view?.name === 'asObservable' ? view.call : notifier);
  return packageCall(graph, call, RXJS, ['takeUntil']) ? call : undefined;
}

function entryIn(
  graph: ClassGraph,
  info: ClassInfo,
  service: DestroyService,
): ts.Expression | undefined {
  const metadata = angularDecorator(graph, info)?.metadata;
  return PROVIDER_KEYS.map((key) => propertyValue(metadata, key))
    .flatMap((list) => (list && ts.isArrayLiteralExpression(list) ? list.elements : []))
    .find((element) => graph.classNamedBy(element)?.info === service.info);
}

/** Otherwise a child may rely on the instance that its parent provides. */
function isAlwaysSelfProvided(graph: ClassGraph, service: DestroyService): boolean {
  return cached(selfProvided, service.info, () =>
    referencesToClass(graph, service.info).every((reference) => {
      const owner = enclosingClass(reference);
      if (ts.isExportSpecifier(reference) || classListing(reference, PROVIDER_KEYS)) return true;
      return (
        !!owner &&
        !/skipSelf/i.test(owner.node.getText()) &&
        instancesOf(graph, owner).every(({ info }) => entryIn(graph, info, service))
      );
    }),
  );
}

const selfProvided = new WeakMap<ClassInfo, boolean>();

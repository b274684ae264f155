// Recognises an injected service that emits when it is destroyed. It can stand for DestroyRef only
// if the class lists it in its own providers, so that both have the same lifetime, and no other
// code can fire that instance. Any use other than waiting for it counts as firing it.
//   @Component({ providers: [DestroyService] })
//   class A { gone = inject(DestroyService); b$ = a$.pipe(takeUntil(this.gone)); }

import ts from 'typescript';
import {
  angularDecorator,
  injectedToken,
  memberToken,
  parameterToken,
} from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, enclosingClass, ownerOf } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { referencesToClass } from '../../../classes/references';
import type { Codebase } from '../../../classes/resolver';
import { memberAround } from '../../../classes/self-uses';
import { holdsWord } from '../../../classes/word-index';
import { superArgumentsFor } from '../../../edit/parameters';
import { RXJS } from '../../../known/packages';
import { instancesOf } from '../../../model/injectors/instances';
import { maySkipSelf } from '../../../model/providers/entries';
import { injectorsOf, isOpen } from '../../../model/providers/injectors';
import {
  type HierarchyMember,
  hierarchyMemberOf,
} from '../../../model/references/hierarchy-member';
import { packageCall } from '../../../model/streams/stream';
import { teardownOf } from '../../../model/teardown/hook-run';
import { type DestroyService, destroyServiceOf } from '../../../model/teardown/notifiers';
import { isWithinAny } from '../../../model/teardown/release-on-destroy';
import {
  asAccess,
  callTaking,
  findAll,
  isParameterProperty,
  isSuper,
  methodCallOn,
  nameText,
  propertyValue,
  withWrappers,
} from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { cached, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import {
  blockedAt,
  type Contribution,
  exposureObstacles,
  merged,
  type Resource,
  type Trigger,
} from '../resource';
import { listenersOf } from './notifier-listeners';
import { selfAt } from './operator-sites';

const PROVIDER_KEYS = ['providers', 'viewProviders'];

/** A place where a class gets a destroy service, and what it does with it. */
interface Injection {
  readonly name: string;
  readonly token: ts.Node;
  readonly service: DestroyService;
  readonly uses: readonly ts.Node[];
  readonly declaration?: ts.Node;
  readonly field?: HierarchyMember;
}

function injectionsIn(migration: Migration, root: ClassInfo): Injection[] {
  const { graph } = migration;
  const injection = (
    name: string,
    token: ts.Node | undefined,
    rest: () => Omit<Injection, 'name' | 'token' | 'service'>,
  ): Injection[] => {
    const service = destroyServiceOf(graph, token);
    return service && token ? [{ name, token, service, ...rest() }] : [];
  };
  const calls = holdsWord(root.file, 'takeUntil') ? findAll(root.node, ts.isCallExpression) : [];
  return [
    ...[...root.members.values()].flatMap((member) =>
      injection(member.name, memberToken(graph, member), () => {
        const field = hierarchyMemberOf(migration, member);
        const named = ts.isParameter(member.node) ? referencesTo(member.node) : [];
        const uses = [...field.uses.map(({ node }) => node), ...named];
        return { uses, field, declaration: member.node };
      }),
    ),
    ...(root.constructorNode?.parameters ?? [])
      .filter((node) => !isParameterProperty(node))
      .flatMap((node) =>
        injection(node.name.getText(), parameterToken(graph, node), () => ({
          uses: referencesTo(node),
          declaration: node,
        })),
      ),
    ...calls
      .filter((call) => memberAround(call)?.initializer !== call)
      .flatMap((call) =>
        injection(call.getText(), injectedToken(graph, call), () => ({ uses: [call] })),
      ),
  ];
}

export function destroyServiceResources(migration: Migration, root: ClassInfo): Resource[] {
  const { graph } = migration;
  return injectionsIn(migration, root).map((injection) => {
    const { name, token, service, uses, declaration, field } = injection;
    const { isSelfProvided, firers } = usersOf(migration, service);
    const relatives = new Set(graph.hierarchyOf(root));
    const firer = firers.find(
      (node) =>
        !uses.includes(node) &&
        (relatives.has(enclosingClass(node) ?? root) || !hasOwnInstance(migration, node, service)),
    );
    const entries = isSelfProvided
      ? [root, ...graph.descendantsOf(root)].flatMap(
          (info) => entryIn(migration, info, service) ?? [],
        )
      : [];
    const isRemovable =
      declaration && (!ts.isParameter(declaration) || superArgumentsFor(graph, declaration));
    const found = merged([
      ...uses
        .filter((use) => !isPassedUp(graph, use))
        .map((use) => fromUse(migration, service, use)),
      { parts: isRemovable && !uses.some((use) => isPassedUp(graph, use)) ? [declaration] : [] },
      { parts: entries, obstacles: field && exposureObstacles(field, 'notifier-escapes') },
      { obstacles: firer && [{ reason: 'service-shared', node: firer.parent, scope: root }] },
    ]);
    const trigger = (instance: InheritanceChain): Trigger =>
      entryIn(migration, instance.info, service) && !looksElsewhere(migration, token)
        ? // A provider's hook runs before that of its component.
          { kind: 'always', stepsAfter: teardownOf(graph, instance).steps, isAmongProviders: true }
        : {
            kind: 'blocked',
            obstacle: {
              reason: 'service-not-provided',
              node: token,
              detail: `${instance.info.name} does not get a ${service.info.name} of its own`,
            },
          };
    return { name, root, ...found, trigger };
  });
}

function notifierIn({ members }: DestroyService, use: ts.Node): ts.Node | undefined {
  const access = asAccess(withWrappers(use).parent);
  if (!members.length) return use;
  return access && members.includes(access.name) ? access.node : undefined;
}

function fromUse(migration: Migration, service: DestroyService, use: ts.Node): Contribution {
  const notifier = notifierIn(service, use);
  return notifier
    ? listenersOf(migration, notifier, selfAt(use))
    : blockedAt(use.parent, 'notifier-escapes');
}

/** Whether a parameter is passed to `super(…)`, where the base expects a destroy service. */
function isPassedUp(graph: ClassGraph, use: ts.Node): boolean {
  const call = callTaking(use);
  const base = call && isSuper(call.expression) ? graph.chainOf(ownerOf(use)).parent : undefined;
  const parameter = base?.classes.find((info) => info.constructorNode)?.constructorNode?.parameters[
    call?.arguments.indexOf(use as ts.Expression) ?? -1
  ];
  return !!parameter && !!destroyServiceOf(graph, parameterToken(graph, parameter));
}

function looksElsewhere(codebase: Codebase, token: ts.Node): boolean {
  return maySkipSelf(
    codebase,
    callTaking(token) ?? ts.findAncestor(token, ts.isParameter) ?? token,
  );
}

/** The service's entry in a class's own providers, unless another entry there may override it. */
function entryIn(
  codebase: Codebase,
  info: ClassInfo,
  service: DestroyService,
): ts.Node | undefined {
  const { graph } = codebase;
  const isOverridden = injectorsOf(codebase, info)
    .flatMap(({ entries }) => entries)
    .some(({ node, token }) => token === service.info.node && node !== token);
  const metadata = angularDecorator(graph, info)?.metadata;
  return (isOverridden || injectorsOf(codebase, info).some(isOpen) ? [] : PROVIDER_KEYS)
    .map((key) => propertyValue(metadata, key))
    .flatMap((list) => (list && ts.isArrayLiteralExpression(list) ? list.elements : []))
    .find((node) => graph.classNamedBy(node)?.info === service.info);
}

/** Whether the code at a node gets an instance that no other class has as its own. */
function hasOwnInstance(migration: Migration, node: ts.Node, service: DestroyService): boolean {
  const { graph } = migration;
  const owner = enclosingClass(node);
  return (
    !!owner &&
    instancesOf(graph, owner).every(
      ({ info }) =>
        angularDecorator(graph, info)?.kind === 'Component' && entryIn(migration, info, service),
    )
  );
}

interface Users {
  /** No class relies on the instance that another provides. */
  readonly isSelfProvided: boolean;
  /** The uses that do more than wait for the service, and so may fire it. */
  readonly firers: readonly ts.Node[];
}

const usersByService = new WeakMap<ClassInfo, Users>();

function usersOf(migration: Migration, service: DestroyService): Users {
  const { graph } = migration;
  return cached(usersByService, service.info, () => {
    const references = referencesToClass(graph, service.info).filter(
      (node) => !ts.isExportSpecifier(node) && !isListedAsProvider(node),
    );
    const injections = unique(references.flatMap((node) => enclosingClass(node) ?? []))
      .flatMap((info) => injectionsIn(migration, info))
      .filter((injection) => injection.service.info === service.info);
    const known = new Set(
      injections.flatMap(({ token, declaration }) => [token, declaration ?? token]),
    );
    const others = references.filter(
      (node) => !isWithinAny(known, node) && !ts.isPartOfTypeNode(node),
    );
    const onlyWaits = (use: ts.Node): boolean => {
      const notifier = notifierIn(service, use);
      const call = notifier && callTaking(notifier);
      return (
        isPassedUp(graph, use) ||
        (!!notifier &&
          ['pipe', 'subscribe', 'asObservable'].includes(methodCallOn(notifier)?.name ?? '')) ||
        !!packageCall(graph, call, RXJS, ['takeUntil', 'merge', 'race'])
      );
    };
    return {
      isSelfProvided:
        !others.length &&
        injections.every(
          ({ token }) =>
            !looksElsewhere(migration, token) &&
            instancesOf(graph, ownerOf(token)).every(({ info }) =>
              entryIn(migration, info, service),
            ),
        ),
      firers: [
        ...others,
        ...injections.flatMap(({ uses }) => uses.filter((use) => !onlyWaits(use))),
      ].filter((node) => !isSpec(fileOf(node).path)),
    };
  });
}

/** Whether a class stands by itself in a list of providers, of a decorator or of a test module. */
export function isListedAsProvider(reference: ts.Node): boolean {
  const list = reference.parent;
  return (
    ts.isArrayLiteralExpression(list) &&
    ts.isPropertyAssignment(list.parent) &&
    PROVIDER_KEYS.includes(nameText(list.parent.name) ?? '')
  );
}

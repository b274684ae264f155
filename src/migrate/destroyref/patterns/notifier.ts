// Recognises a subject, or an array of them, that feeds `takeUntil` and that teardown fires, or
// that nothing fires at all (a leak). A subject that carries the class's own events is not a
// notifier. Firing it outside teardown, creating it twice, or a use that is not understood is an
// obstacle.
//   destroy$ = new Subject<void>();
//   ngOnInit() { a$.pipe(takeUntil(this.destroy$)).subscribe(); }
//   ngOnDestroy() { this.destroy$.next(); }

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { enclosingClass, ownerOf } from '../../../classes/class-info';
import { referencesAcross } from '../../../classes/references';
import { isSelf, memberAround } from '../../../classes/self-uses';
import { ON_DESTROY } from '../../../known/hooks';
import { creationStatement, twiceInOneInstance } from '../../../model/calls/runs-once';
import { instancesOf } from '../../../model/injectors/instances';
import {
  type HierarchyMember,
  hierarchyMemberOf,
} from '../../../model/references/hierarchy-member';
import type { OutsideUse, TypedOutsideUse } from '../../../model/references/outside-uses';
import { teardownOf } from '../../../model/teardown/hook-run';
import {
  type ClassifiedUse,
  deliversValue,
  emits,
  holdsSubject,
  mayBeUnsubscribed,
  notifierUses,
  subjectKindsOf,
} from '../../../model/teardown/notifiers';
import { callersOfRelease } from '../../../model/teardown/release-on-destroy';
import {
  asAccess,
  callOf,
  hasBody,
  methodCallOn,
  nameText,
  withWrappers,
} from '../../../syntax/nodes';
import { isReferenceTo } from '../../../syntax/scope';
import { isWritten } from '../../../syntax/writes';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import {
  asObstacles,
  blockedAt,
  type Contribution,
  exposureObstacles,
  merged,
  type Resource,
  type ScopedObstacle,
  type Site,
  type Trigger,
  triggerBy,
} from '../resource';
import { guardOnHost } from './helper-guards';
import { listenersOf, stayingListener } from './notifier-listeners';
import { operatorSites, selfAt, wrappedNotifier } from './operator-sites';

export function notifierResource(
  migration: Migration,
  field: HierarchyMember,
): Resource | undefined {
  const { graph } = migration;
  if (!field.declarations.some((member) => holdsSubject(graph, member))) return undefined;
  const uses = notifierUses(graph, field.classes, field.name);
  const releases = uses.flatMap(({ role }) => (role.kind === 'release' ? [role] : []));
  const isListenedTo = uses.some(({ role }) => role.kind === 'take-until');
  const isUsedByHook = uses.some(({ use }) => memberAround(use.node)?.name === ON_DESTROY);
  if (!isListenedTo && !releases.length && !isUsedByHook) return undefined;

  const nodes = releases.map(({ node }) => node);
  const callers = nodes.map((node) => callersOfRelease(migration, node));
  const isTiedToTeardown = isUsedByHook || callers.some(({ isTeardown }) => isTeardown);
  if (releases.length && !isTiedToTeardown) return undefined;

  const creations = uses.flatMap(({ role }) => (role.kind === 'create' ? [role.assignment] : []));
  const recreated =
    twiceInOneInstance(migration, creations) ??
    creations.find(() => field.declarations.some(({ initializer }) => initializer));
  const subjects = [
    ...field.declarations.flatMap(({ initializer }) => initializer ?? []),
    ...creations.map(({ right }) => right),
  ];
  const kinds = new Set(subjects.flatMap((subject) => subjectKindsOf(graph, subject)));
  const isFired = releases.some((role, at) => emits(role.releases) && callers[at]?.isTeardown);
  const earlyCallers = unique(callers).flatMap(({ otherCallers }) => otherCallers);
  const isOnlyFiredAtTheEnd =
    !earlyCallers.length &&
    uses.every(({ use, role }) => role.kind !== 'other' || isBareSubscribe(use.node));
  const isNotifier = isFired && (isListenedTo || isOnlyFiredAtTheEnd);
  const found = merged([
    ...subjects
      .filter((subject) => subjectKindsOf(graph, subject).includes('delayed'))
      .map((subject) => blockedAt(subject, 'fires-later')),
    ...uses.map((use) => fromUse(migration, use, recreated, isNotifier)),
    fromOutside(migration, field, isNotifier, isFired && !earlyCallers.length),
    { parts: field.nodes, obstacles: asObstacles(earlyCallers, 'fires-elsewhere') },
    ...field.declarations
      .filter(
        (member) =>
          (member.initializer || ts.isParameter(member.node) || member.kind !== 'field') &&
          !holdsSubject(graph, member),
      )
      .map(({ node }) => blockedAt(node, 'notifier-escapes')),
  ]);
  // A subject that teardown never uses is a forgotten notifier only if no other code can fire it.
  if (!isTiedToTeardown && found.obstacles.length) return undefined;
  // A subject that carries the class's own events is no notifier, though the hook completes it.
  const guards = found.sites.filter(({ kind }) => kind === 'operator');
  const listeners = found.sites.filter(({ kind }) => kind === 'kept');
  const firings = releases.filter((role) => emits(role.releases));
  const isFiredOnlyEarly =
    !isFired &&
    firings.length > 0 &&
    firings.every(({ node }) => memberAround(node)?.name !== ON_DESTROY);
  if (isFiredOnlyEarly) return undefined;
  if (!guards.length && listeners.length && (!isFired || found.obstacles.length)) return undefined;

  const elements = unique(
    uses.flatMap(({ use, role }) =>
      role.kind === 'take-until' || role.kind === 'other' ? [elementNamedAt(use.node)] : [],
    ),
  );
  const triggers = (elements.length ? elements : [undefined]).map((element) =>
    triggerBy(graph, nodes, (all) => {
      const own = all.filter((release) => [element, 'each', undefined].includes(release.element));
      return own.at(-1) === all.at(-1) && deliversValue(own, kinds.has('async'));
    }),
  );
  const trigger: Resource['trigger'] = (instance) =>
    earliest(
      triggers.map((each) => each(instance)),
      field,
    );
  return {
    name: field.name,
    root: field.root,
    ...found,
    hasListeners: found.sites.some((site) => site.kind === 'kept' || site.isListener),
    allowsLateStart:
      [...kinds].join() === 'plain' &&
      releases.every((role) =>
        role.releases.every(({ action }) => action === 'emit' || action === 'complete'),
      ),
    obstacles: [
      ...found.obstacles,
      ...uses.flatMap((use) => failingRelease(graph, use)),
      ...listeners.flatMap((site) => changedListener(graph, site, field.name, trigger)),
    ],
    trigger,
  };
}

/** The error stops the rest of the teardown, which would run once the release is removed. */
function failingRelease(
  graph: ClassGraph,
  { use: { node }, role }: ClassifiedUse,
): ScopedObstacle[] {
  const detail = 'it may have been unsubscribed, and then throws';
  return (role.kind === 'release' ? instancesOf(graph, ownerOf(node)) : [])
    .filter((instance) => mayBeUnsubscribed(graph, instance, node))
    .map(({ info }) => ({ reason: 'notifier-escapes', node, detail, scope: info }));
}

function isBareSubscribe(use: ts.Node): boolean {
  const method = methodCallOn(use);
  return method?.name === 'subscribe' && ts.isExpressionStatement(method.call.parent);
}

function elementNamedAt(use: ts.Node): number | undefined {
  const { parent } = withWrappers(use);
  return ts.isElementAccessExpression(parent) && ts.isNumericLiteral(parent.argumentExpression)
    ? Number(parent.argumentExpression.text)
    : undefined;
}

/** DestroyRef runs a listener exactly once, which differs if the notifier fires twice or never. */
function changedListener(
  graph: ClassGraph,
  { node, owner }: Site,
  field: string,
  trigger: Resource['trigger'],
): ScopedObstacle[] {
  return instancesOf(graph, owner).flatMap((instance) => {
    const actions = teardownOf(graph, instance)
      .steps.flatMap(({ releases = [] }) => releases)
      .filter((release) => release.field === field)
      .map(({ action }) => action);
    const isRepeated = actions[actions.indexOf('emit') + 1] === 'emit';
    return isRepeated || trigger(instance).kind === 'never'
      ? [{ reason: 'listener-would-change', node, scope: instance.info }]
      : [];
  });
}

/** An array of notifiers is one resource, so teardown must fire all of its elements or none. */
function earliest(triggers: readonly Trigger[], { nodes: [node], root }: HierarchyMember): Trigger {
  const firing = triggers.filter((trigger) => trigger.kind === 'always');
  if (triggers.every(({ kind }) => kind === 'never')) return { kind: 'never' };
  if (firing.length === triggers.length)
    return firing.reduce((a, b) => (b.stepsAfter.length > a.stepsAfter.length ? b : a));
  const obstacle = { reason: 'fires-conditionally', node: node ?? root.node } as const;
  return triggers.find(({ kind }) => kind === 'blocked') ?? { kind: 'blocked', obstacle };
}

function fromUse(
  migration: Migration,
  { use, role }: ClassifiedUse,
  recreated: ts.Node | undefined,
  isNotifier: boolean,
): Contribution {
  switch (role.kind) {
    case 'take-until':
      return operatorSites(migration, role.call, selfAt(use.node));
    case 'release':
      return { parts: [role.node] };
    case 'alias': {
      const alias = hierarchyMemberOf(migration, role.member);
      return alias.nodes.length > 1
        ? blockedAt(role.member.node, 'notifier-escapes')
        : merged([{ parts: alias.nodes }, fromOutside(migration, alias, false, isNotifier)]);
    }
    case 'create': {
      const statement = recreated ? undefined : creationStatement(migration, role.assignment);
      return statement ? { parts: [statement] } : blockedAt(role.assignment, 'notifier-escapes');
    }
    case 'other':
      return listenersOf(migration, role.view ?? use.node, selfAt(use.node), isNotifier);
  }
}

/** Uses from outside the class are obstacles, unless they only listen or are in a home-made operator. */
function fromOutside(
  migration: Migration,
  field: HierarchyMember,
  isNotifier: boolean,
  isFiredAtTheEnd: boolean,
): Contribution {
  const calls = new Map<ts.Node, ts.CallExpression[]>();
  for (const use of migration.outsideUses.named(field.name)) {
    const found = callsOfOperatorAround(migration, use);
    if (found) calls.set(use.node, found);
  }
  const ours = [...calls.values()]
    .flat()
    .filter((call) => field.classes.some((info) => info === enclosingClass(call)));
  const listeners: Contribution[] = [];
  const onlyListens = (use: TypedOutsideUse): boolean => {
    const { node, classes } = use;
    const guard = isFiredAtTheEnd && guardOnHost(migration, use);
    if (guard) return listeners.push({ sites: [guard] }) > 0;
    if (!isNotifier || !ts.isPropertyAccessExpression(node)) return false;
    if (isWritten(node) || isSpec(fileOf(node).path)) return false;
    const found = classes.flatMap((info) => stayingListener(migration, node, info) ?? []);
    listeners.push(...found);
    return found.length > 0;
  };
  const obstacles = exposureObstacles(
    field,
    'notifier-escapes',
    (use) => calls.has(use.node) || onlyListens(use),
  );
  return merged([
    { obstacles },
    ...listeners,
    ...ours.map((call) => operatorSites(migration, call, call.arguments[0]?.getText() ?? 'this')),
  ]);
}

function callsOfOperatorAround(
  { graph }: Migration,
  { node, receiver }: OutsideUse,
): ts.CallExpression[] | undefined {
  if (enclosingClass(node)) return undefined;
  const code = ts.findAncestor(
    node,
    (ancestor) => hasBody(ancestor) && isReferenceTo(receiver, ancestor.parameters[0]),
  );
  if (!code || !hasBody(code) || asAccess(wrappedNotifier(graph, code) ?? code)?.node !== node)
    return undefined;
  const name = nameText(ts.getNameOfDeclaration(code));
  const calls = (name ? referencesAcross(graph, code, name) : [])
    .filter((reference) => !ts.isExportSpecifier(reference))
    .map(callOf);
  const takesSelf = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
    call?.arguments.length === 1 && call.arguments.every(isSelf);
  return name && calls.every(takesSelf) ? calls : undefined;
}

import ts from 'typescript';
import { enclosingClass } from '../../../classes/class-info';
import { FamilyMember } from '../../../classes/family-member';
import type { OutsideUse } from '../../../classes/outside-uses';
import { referencesAcross } from '../../../classes/references';
import { referencesTo } from '../../../classes/scope';
import { isSelf, memberAround, type SelfUse } from '../../../classes/self-uses';
import { asAccess, callOf, callTaking, hasBody, nameText } from '../../../classes/syntax';
import { ON_DESTROY } from '../../../known/hooks';
import { RXJS } from '../../../known/packages';
import { creationStatement, twiceInOneInstance } from '../../../model/callers/runs-once';
import {
  type ClassifiedUse,
  emits,
  holdsSubject,
  notifierUses,
} from '../../../model/lifetimes/notifiers';
import { packageCall } from '../../../model/streams/stream';
import { groupBy } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import {
  type Found,
  merged,
  operatorSites,
  selfAt,
  wrappedNotifier,
  wrapsItsArgument,
} from '../operator-sites';
import { exposureObstacles, type Resource, type Trigger } from '../resource';
import { callersOfRelease, triggerBy } from '../triggers';

/** A subject, or an array of them, that feeds `takeUntil` and fires on destruction. */
export function notifierResource(migration: Migration, field: FamilyMember): Resource | undefined {
  const { graph } = migration;
  if (!field.declarations.some((member) => holdsSubject(graph, member))) return undefined;
  const uses = notifierUses(graph, field.classes, field.name);
  const releases = uses.flatMap(({ role }) => (role.kind === 'release' ? [role] : []));
  const isListenedTo = uses.some(({ role }) => role.kind === 'take-until');
  const isUsedByHook = uses.some(({ use }) => memberAround(use.node)?.name === ON_DESTROY);
  if (!isListenedTo && !releases.length && !isUsedByHook) return undefined;

  const callers = releases.map(({ statement }) =>
    callersOfRelease(migration, statement, 'fires-elsewhere'),
  );
  const isTiedToTeardown = isUsedByHook || callers.some(({ isTeardown }) => isTeardown);
  if (releases.length && !isTiedToTeardown) return undefined;
  const creations = uses.flatMap(({ role }) => (role.kind === 'create' ? [role.assignment] : []));
  const recreated =
    twiceInOneInstance(migration, creations) ??
    creations.find(() => field.declarations.some(({ initializer }) => initializer));
  const found = merged([
    ...uses.map((use) => fromUse(migration, use, recreated)),
    fromOutside(migration, field),
    { parts: field.nodes, obstacles: callers.flatMap(({ strays }) => strays) },
    ...field.declarations
      .filter(
        (member) =>
          (member.initializer || ts.isParameter(member.node) || member.kind !== 'field') &&
          !holdsSubject(graph, member),
      )
      .map(({ node, owner }) => ({
        obstacles: [{ reason: 'notifier-escapes' as const, node, scope: owner }],
      })),
  ]);
  // With no tie to teardown, only a subject that nothing at all can fire is a forgotten notifier.
  if (!isTiedToTeardown && found.obstacles.length) return undefined;

  const elements = [
    ...groupBy(
      uses.flatMap(({ role }) => (role.kind === 'take-until' ? [role.element] : [])),
      (element) => element,
    ).keys(),
  ];
  const triggers = (elements.length ? elements : [undefined]).map((element) =>
    triggerBy(
      releases
        .filter((role) =>
          emits(role.releases.filter((release) => [element, 'each'].includes(release.element))),
        )
        .map(({ statement }) => statement),
    ),
  );
  return {
    name: field.name,
    root: field.root,
    ...found,
    trigger: (instance) =>
      earliest(
        triggers.map((trigger) => trigger(instance)),
        field,
      ),
  };
}

/** The elements of an array of notifiers count as one, so they must agree. */
function earliest(triggers: readonly Trigger[], { nodes: [node], root }: FamilyMember): Trigger {
  const firing = triggers.filter((trigger) => trigger.kind === 'always');
  if (triggers.every(({ kind }) => kind === 'never')) return { kind: 'never' };
  if (firing.length === triggers.length)
    return firing.reduce((a, b) => (b.stepsAfter.length > a.stepsAfter.length ? b : a));
  return (
    triggers.find(({ kind }) => kind === 'blocked') ?? {
      kind: 'blocked',
      obstacle: { reason: 'fires-conditionally', node: node ?? root.node },
    }
  );
}

function fromUse(
  migration: Migration,
  { use, role }: ClassifiedUse,
  recreated: ts.Node | undefined,
): Partial<Found> {
  const escapes = (node: ts.Node): Partial<Found> => ({
    obstacles: [{ reason: 'notifier-escapes', node, scope: use.owner }],
  });
  switch (role.kind) {
    case 'take-until':
      return operatorSites(migration, role.call, selfAt(use.node));
    case 'release':
      return { parts: [role.statement] };
    case 'alias': {
      const alias = new FamilyMember(migration, role.member);
      return alias.nodes.length > 1
        ? escapes(role.member.node)
        : merged([{ parts: alias.nodes }, fromOutside(migration, alias)]);
    }
    case 'create': {
      const statement = recreated ? undefined : creationStatement(migration, role.assignment);
      return statement ? { parts: [statement] } : escapes(role.assignment);
    }
    case 'other': {
      const call = role.view && callTaking(role.view);
      return call && wrapsItsArgument(migration.graph, call)
        ? operatorSites(migration, call, selfAt(use.node))
        : merged([escapes(use.node.parent), { sites: indirectSites(migration, use) }]);
    }
  }
}

/** The operators that wait for the notifier in a way that is not followed, so that the skip is reported. */
function indirectSites(migration: Migration, { node }: SelfUse): Found['sites'] {
  const variable = ts.isBindingElement(node)
    ? node
    : ts.findAncestor(node, (holder) =>
        ts.isStatement(holder) ? 'quit' : ts.isVariableDeclaration(holder),
      );
  const isTakeUntil = (holder: ts.Node): holder is ts.CallExpression =>
    ts.isCallExpression(holder) && !!packageCall(migration.graph, holder, RXJS, ['takeUntil']);
  return [node, ...(variable ? referencesTo(variable as ts.NamedDeclaration) : [])]
    .flatMap((use) => ts.findAncestor(use, isTakeUntil) ?? [])
    .flatMap((call) => operatorSites(migration, call, 'this').sites);
}

/** Outside uses block, except in a home-made operator such as `untilDestroyed(this)`. */
function fromOutside(migration: Migration, field: FamilyMember): Found {
  const calls = new Map<ts.Node, ts.CallExpression[]>();
  for (const use of migration.outsideUses.named(field.name)) {
    const found = callsOfOperatorAround(migration, use);
    if (found) calls.set(use.node, found);
  }
  const ours = [...calls.values()]
    .flat()
    .filter((call) => field.classes.some((info) => info === enclosingClass(call)));
  return merged([
    { obstacles: exposureObstacles(field, 'notifier-escapes', ({ node }) => calls.has(node)) },
    ...ours.map((call) => operatorSites(migration, call, call.arguments[0]?.getText() ?? 'this')),
  ]);
}

function callsOfOperatorAround(
  { graph }: Migration,
  { node, receiver }: OutsideUse,
): ts.CallExpression[] | undefined {
  const code = enclosingClass(node)
    ? undefined
    : ts.findAncestor(
        node,
        (ancestor) =>
          hasBody(ancestor) && ancestor.parameters[0]?.name.getText() === receiver.getText(),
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

// Recognises a field that keeps subscriptions or teardown functions, one or many, and that teardown
// or `@UntilDestroy` releases. Each use becomes a site, a part or an obstacle. A use that is not
// understood is an obstacle, and so is one that may replace an open subscription.
//   subs = new Subscription();
//   ngOnInit() { this.subs.add(a$.subscribe()); }
//   ngOnDestroy() { this.subs.unsubscribe(); }

import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type Member, ownerOf } from '../../../classes/class-info';
import { creationStatement, mayFindNothing } from '../../../model/calls/runs-once';
import { NO_EFFECTS } from '../../../model/effects/effects';
import { elementProvidersOf } from '../../../model/providers/provider-index';
import type { HierarchyMember } from '../../../model/references/hierarchy-member';
import { calleesOf } from '../../../model/references/targets';
import { subscribedStream } from '../../../model/streams/stream';
import { emptyContainer, holdsNoSubscription } from '../../../model/teardown/containers';
import { isDereferenced, isTestedAt } from '../../../model/teardown/missing-values';
import { callersOfRelease, codeReachedFrom } from '../../../model/teardown/release-on-destroy';
import { RUNS_FUNCTION } from '../../../model/teardown/release-reader';
import type { Release, Releasing } from '../../../model/teardown/releases';
import {
  assignmentTo,
  calleeName,
  callTaking,
  contains,
  findAll,
  findImmediate,
  unwrap,
} from '../../../syntax/nodes';
import { closure, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { Reason } from '../../reasons';
import {
  asObstacles,
  blockedAt,
  type ContainerEntry,
  type Contribution,
  exposureObstacles,
  type KeptSite,
  merged,
  type Resource,
  type Site,
  triggerBy,
} from '../resource';
import { factsOf } from '../site-facts';
import { sitesOfAddition } from './container-additions';
import { extendedSite, type KeptValues, keptSite } from './container-entries';
import {
  type ContainerField,
  type ContainerUse,
  containerUses,
  isHandedOut,
  mayDrop,
  readContainerField,
  subscriptionsGivenTo,
} from './container-uses';
import { mayBeSubscription } from './subscription-types';
import { decoratorTrigger } from './until-destroy';

const REORDERING = ['pop', 'unshift', 'reverse', 'toReversed'];

export function containerResource(
  migration: Migration,
  field: HierarchyMember,
): Resource | undefined {
  const { graph } = migration;
  const uses = field.uses.flatMap(({ node }) => containerUses(graph, node));
  const releases = unique(uses.flatMap(({ release }) => release ?? []));
  const ends = releases.filter((release) => release.releases.some(endsHeld));
  const isInTeardown = ({ node }: Releasing): boolean =>
    callersOfRelease(migration, node).isTeardown;
  const byDecorator = decoratorTrigger(migration, field);
  const isEndedByHook = ends.some(isInTeardown);
  if (!byDecorator && !isEndedByHook && !hasUnrecognisedRelease(migration, field)) return undefined;

  const takesFunctions = ends.some((end) =>
    end.releases.some(({ call }) => call === RUNS_FUNCTION),
  );
  const container = readContainerField(migration, field, uses, {
    isReset: (release) => ends.includes(release) || isInTeardown(release),
    takesFunctions,
    isEndedByHook,
  });
  const found = merged([
    ...uses.map((use) => fromUse(migration, container, use)),
    ...field.declarations.map((member) => fromDeclaration(migration, container, member)),
    { obstacles: exposureObstacles(field, 'subscription-read') },
  ]);
  // Subjects and home-made objects have an `unsubscribe` too.
  const values = found.sites.flatMap((site) => (site.kind === 'kept' ? site.entries : []));
  const holdsOtherThings =
    values.length > 0 &&
    values.every(
      ({ form, value }) =>
        form === 'held' && !mayBeSubscription(migration, value) && !subscribesWithin(value),
    );
  if (holdsOtherThings && !takesFunctions) return undefined;
  const isOneFunction = ends.some((end) =>
    end.releases.some(({ call, element }) => call === RUNS_FUNCTION && element === undefined),
  );
  if (isOneFunction && !stopsListening(migration, found.sites)) return undefined;

  // DestroyRef ends streams in the order in which they started, which `pop` or `reverse` does not.
  const turn = [...ends, ...container.additions.values()].find(({ node }) =>
    [...callsFrom(migration, node)].some((call) => REORDERING.includes(calleeName(call) ?? '')),
  );
  const isReversed =
    turn && found.sites.some((site) => factsOf(migration, site).ending !== NO_EFFECTS);
  const starting = values.find(
    (entry) => entry.form === 'callback' && subscribes(graph, entry.value),
  );
  const misplaced = isReversed ? turn.node : starting?.value;
  // The decorator looks at every field, so one that merely may hold a subscription is not counted.
  const sites = found.sites.map((site) =>
    !isEndedByHook && site.obstacle?.reason === 'value-not-known'
      ? { ...site, callers: 0, isTested: true }
      : site,
  );
  // If no value is known to be a subscription, report that, and not that one is replaced or read.
  const isGuess = sites.length > 0 && sites.every((site) => 'isTested' in site);
  const reason = isGuess ? 'value-not-known' : reasonIfInjected(migration, field);
  const obstacles = found.obstacles.map((obstacle) => ({
    ...obstacle,
    reason: reason ?? obstacle.reason,
  }));
  const nodes = releases.map(({ node }) => node);
  const byHook = triggerBy(graph, nodes, endsBeforeReset);
  return {
    name: field.name,
    root: field.root,
    ...merged([{ ...found, obstacles }, misplaced ? blockedAt(misplaced, 'order-dependent') : {}]),
    sites,
    trigger: (instance) => {
      const own = byHook(instance);
      return own.kind === 'never' && byDecorator ? byDecorator(instance) : own;
    },
    needsDecorator: !!byDecorator,
    allowsLateStart: container.isList,
    container: isEndedByHook
      ? {
          field,
          releases: nodes,
          mayDrop: uses.some((use) => mayDrop(graph, container, use)),
          needsValue:
            !field.declarations.some(
              ({ initializer }) => initializer && emptyContainer(graph, initializer),
            ) &&
            uses.some(({ node }) => isDereferenced(node) && !isTestedAt(node as ts.Expression)),
          handedOut: uses.flatMap((use) =>
            isHandedOut(graph, container, use) ? [use.node as ts.Expression] : [],
          ),
        }
      : undefined,
  };
}

/** Whether a field's functions release something, or come from giving the workspace's code a callback. They must not need `this`. */
function stopsListening(migration: Migration, sites: readonly Site[]): boolean {
  const isBound = ({ value }: ContainerEntry): boolean =>
    ts.isArrowFunction(unwrap(value)) || ts.isCallExpression(unwrap(value));
  const registers = (call: ts.CallExpression): boolean =>
    !!calleesOf(migration, call) &&
    call.arguments.some((node) => migration.resolver.isCallable(node));
  const releases = (site: Site): boolean => {
    const { handles, subscriptions } = factsOf(migration, site).released;
    const calls = findImmediate(site.node, ts.isCallExpression);
    return handles.length + subscriptions.size > 0 || calls.some(registers);
  };
  return (
    sites.every((site) => site.kind === 'kept' && site.entries.every(isBound)) &&
    sites.some(releases)
  );
}

/** An injected container is never migrated. Unless it is provided beside the class, others may share it. */
function reasonIfInjected(
  migration: Migration,
  { root, name }: HierarchyMember,
): Reason | undefined {
  const { graph } = migration;
  const member = root.members.get(name);
  const token = member && memberToken(graph, member);
  const service = token && graph.classNamedBy(token)?.info;
  if (!service) return undefined;
  const isProvided = elementProvidersOf(migration, graph.chainOf(root)).some((link) =>
    link.includes(service),
  );
  // What a package's service keeps, and for how long, is not known.
  return isProvided || !service.isOwn ? 'teardown-not-followed' : 'service-not-provided';
}

/** The calls in some code and in the helpers that it calls, but not in those that compute its arguments. */
function callsFrom(migration: Migration, code: ts.Node): Set<ts.CallExpression> {
  const outermost = findImmediate(code, ts.isCallExpression).filter(
    (call) => !callTaking(call) && !ts.isPropertyAccessExpression(call.parent),
  );
  const inHelpers = closure(outermost, (call) =>
    (calleesOf(migration, call) ?? []).flatMap(({ body }) => findAll(body, ts.isCallExpression)),
  );
  return new Set([...findAll(code, ts.isCallExpression), ...inHelpers]);
}

/** Whether a teardown function subscribes. It may rely on the rest of the hook to end that subscription. */
function subscribes(graph: ClassGraph, callback: ts.Expression): boolean {
  const reached = codeReachedFrom(graph.chainOf(ownerOf(callback)), [callback]);
  return [...reached].some(subscribesWithin);
}

/** As `sources.map((source) => source.subscribe(…))` does. */
function subscribesWithin(code: ts.Node): boolean {
  return findAll(code, ts.isCallExpression).some(subscribedStream);
}

function endsHeld({ action, call }: Release): boolean {
  return action === 'unsubscribe' || call === RUNS_FUNCTION;
}

/** A field that is emptied first has nothing left to end, unless a constant still names it. */
function endsBeforeReset(releases: readonly Release[]): boolean {
  const last = releases.at(-1);
  return (
    !!last &&
    endsHeld(last) &&
    (ts.isIdentifier(last.source) || !releases.some(({ action }) => action === 'reset'))
  );
}

/** The hook uses a field that is given subscriptions, in a way that is not understood. */
function hasUnrecognisedRelease(
  migration: Migration,
  { uses, declarations }: HierarchyMember,
): boolean {
  const isFilled =
    declarations.some(({ initializer }) => initializer && subscribedStream(initializer)) ||
    uses.some(({ node }) => subscriptionsGivenTo(node));
  return (
    isFilled &&
    uses.some(
      ({ node }) =>
        !assignmentTo(node) &&
        !subscriptionsGivenTo(node) &&
        callersOfRelease(migration, node).isTeardown,
    )
  );
}

function fromUse(migration: Migration, container: ContainerField, use: ContainerUse): Contribution {
  const { node, self, release, constant } = use;
  const assignment = assignmentTo(node);
  if (assignment && container.setups.has(assignment))
    return fromSetup(migration, container, assignment, self);
  if (release) {
    const isPlain = release.releases.every(
      (each) => (endsHeld(each) || each.action === 'reset') && typeof each.element !== 'number',
    );
    const { otherCallers } = callersOfRelease(migration, release.node);
    return merged([
      { parts: constant ? [release.node, constant] : [release.node] },
      isPlain
        ? { obstacles: asObstacles(otherCallers, 'ended-early') }
        : blockedAt(release.node, 'subscription-read'),
    ]);
  }
  if (container.extensions.includes(node)) return {};
  const { accepts } = container;
  const addition = container.additions.get(node);
  // `this.subs = [...this.subs, sub]` names the field twice, and is one site.
  if (addition && ts.isBinaryExpression(addition.node) && contains(addition.node.right, node))
    return {};
  if (addition) {
    return merged([
      sitesOfAddition(migration, { ...addition, self, accepts }),
      mayFindNothing(migration, node) ? blockedAt(node.parent, 'subscription-read') : {},
    ]);
  }
  const given = subscriptionsGivenTo(node);
  const isInTeardown = callersOfRelease(migration, node).isTeardown;
  return merged([
    blockedAt(node.parent, isInTeardown && !given ? 'teardown-not-followed' : 'subscription-read'),
    { sites: given && sitesOfAddition(migration, { ...given, self, accepts }).sites },
  ]);
}

function fromSetup(
  migration: Migration,
  container: ContainerField,
  assignment: ts.BinaryExpression,
  self: string,
): Contribution {
  const sites = sitesOfValue(migration, container, assignment, assignment.right, self);
  if (container.isReplacedBy(assignment))
    return { ...blockedAt(assignment, 'subscription-replaced'), sites };
  if (container.extensions.length)
    return { sites: sites.map((site) => extendedSite(migration, site, container.extensions)) };
  const statement = !sites.length && creationStatement(migration, assignment);
  if (statement) return { parts: [statement] };
  return sites.length ? { sites } : blockedAt(assignment.parent, 'subscription-read');
}

function fromDeclaration(
  migration: Migration,
  container: ContainerField,
  { node, initializer }: Member,
): Contribution {
  if (!ts.isPropertyDeclaration(node)) return blockedAt(node, 'subscription-read');
  const sites = initializer ? sitesOfValue(migration, container, node, initializer, 'this') : [];
  return sites.length ? { sites } : { parts: [node] };
}

function sitesOfValue(
  migration: Migration,
  container: ContainerField,
  node: KeptValues['node'],
  value: ts.Expression,
  self: string,
): KeptSite[] {
  const inner = unwrap(value);
  if (holdsNoSubscription(migration.graph, inner)) return [];
  const values = ts.isArrayLiteralExpression(inner) ? inner.elements : [value];
  // A Subscription takes a function in `add`, but one assigned in its place has no `unsubscribe`.
  const accepts = container.accepts === 'both' ? 'unsubscribables' : container.accepts;
  return [keptSite(migration, { node, values, self, accepts })];
}

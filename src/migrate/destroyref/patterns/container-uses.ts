// Sorts the uses of a field that keeps subscriptions: those that give it a value, add to it,
// release it or only test it. Any other use counts as handing the field to code that may do
// anything with it.

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { selfMemberName } from '../../../classes/self-uses';
import type { HierarchyMember } from '../../../model/references/hierarchy-member';
import { subscribedStream } from '../../../model/streams/stream';
import { type Addition, additionAt } from '../../../model/teardown/container-additions';
import {
  type SubscriptionContainer,
  emptyContainer,
  holdsNoSubscription,
} from '../../../model/teardown/containers';
import { isPureTest } from '../../../model/teardown/release-conditions';
import { releaseAround, releasesIn, type Releasing } from '../../../model/teardown/releases';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  contains,
  isNullish,
  methodCallOn,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { constantNaming, referencesTo, throughConstants } from '../../../syntax/scope';
import { valueWrittenTo } from '../../../syntax/writes';
import type { Migration } from '../../migration';
import type { KeptValues } from './container-entries';
import { selfAt } from './operator-sites';
import { replacementTest } from './replaced-subscriptions';

/** A call or an assignment that gives the field a result of `subscribe`, even by a method that is not known. */
export function subscriptionsGivenTo(use: ts.Node): Addition | undefined {
  const { parent } = withWrappers(use);
  const isPart = ts.isElementAccessExpression(parent) || ts.isPropertyAccessExpression(parent);
  const node = methodCallOn(use)?.call ?? assignmentTo(isPart ? parent : use);
  const all = node && (ts.isCallExpression(node) ? node.arguments : [node.right]);
  const values = all?.filter((value) => subscribedStream(throughConstants(value)));
  return node && values?.length ? { node, values } : undefined;
}

export interface ContainerUse {
  readonly node: ts.Node;
  readonly self: string;
  readonly release?: Releasing;
  /** A constant that only names the field for its release. */
  readonly constant?: ts.Node;
}

export function containerUses(graph: ClassGraph, node: ts.Node): ContainerUse[] {
  const self = selfAt(node);
  const release = releaseAround(graph, node);
  const constant = release ? undefined : constantNaming(node);
  const named = (constant ? referencesTo(constant) : []).map((use) => ({
    node: use,
    self,
    release: releaseAround(graph, use),
    constant,
  }));
  return named.length && named.every((use) => use.release) ? named : [{ node, self, release }];
}

export interface ContainerField {
  readonly accepts: KeptValues['accepts'];
  /** It always holds an array or a Set, and is never set to null. */
  readonly isList: boolean;
  /** The assignments that give it a value, as opposed to those that empty it at the end. */
  readonly setups: ReadonlySet<ts.BinaryExpression>;
  readonly additions: ReadonlyMap<ts.Node, Addition>;
  /** The uses in `this.field.add(…)`, in the block that assigns the field its one subscription. */
  readonly extensions: readonly ts.Node[];
  isReplacedBy(assignment: ts.BinaryExpression): boolean;
}

export function readContainerField(
  migration: Migration,
  field: HierarchyMember,
  uses: readonly ContainerUse[],
  traits: { isReset(release: Releasing): boolean; takesFunctions: boolean; isEndedByHook: boolean },
): ContainerField {
  const { graph } = migration;
  const assignments = uses.flatMap(({ node, release }) =>
    release && traits.isReset(release) ? [] : (assignmentTo(node) ?? []),
  );
  const containerFor = (owner: ClassInfo): SubscriptionContainer | undefined =>
    containerOf(graph, field, assignments, owner);
  const container = containerFor(field.root);
  const additions = new Map<ts.Node, Addition>();
  for (const { node } of uses) {
    const own = containerFor(ownerOf(node));
    const addition = own && additionAt(graph, own, node);
    if (addition) additions.set(node, addition);
  }
  const setups = assignments.filter(({ left }) => !additions.has(unwrap(left)));
  const filled = field.declarations.filter(
    ({ initializer }) => initializer && !holdsNoSubscription(graph, initializer),
  );
  // A Set runs a function once, however often it is added.
  const accepts: KeptValues['accepts'] =
    traits.takesFunctions && (container?.kind ?? 'array') === 'array'
      ? 'functions'
      : container?.kind === 'subscription'
        ? 'both'
        : container?.kind === 'wrapper' || !traits.isEndedByHook
          ? 'subscriptions'
          : 'unsubscribables';
  return {
    accepts,
    isList:
      (container?.kind === 'array' || container?.kind === 'set') &&
      !uses.some(({ node }) => valueWrittenTo(node).some(isNullish)),
    setups: new Set(setups),
    additions,
    extensions: additions.size ? [] : extensionsOf(setups, uses),
    isReplacedBy: replacementTest(migration, setups, filled, [...additions.values()]),
  };
}

/**
 * The container that a field holds in a class, whenever it holds anything. A subclass that assigns
 * something else replaces it, which is an obstacle for that subclass alone.
 */
function containerOf(
  graph: ClassGraph,
  { declarations, name }: HierarchyMember,
  assignments: readonly ts.BinaryExpression[],
  owner: ClassInfo,
): SubscriptionContainer | undefined {
  const hierarchy = graph.hierarchyOf(owner);
  const declared = declarations.filter((member) => hierarchy.includes(member.owner));
  const valuesIn = (classes: readonly ClassInfo[]): ts.Expression[] =>
    [
      ...declared.flatMap(({ initializer }) => initializer ?? []),
      ...assignments.flatMap((node) => (classes.includes(ownerOf(node)) ? unwrap(node.right) : [])),
    ].filter((value) => !isNullish(value));
  const inherited = valuesIn(graph.chainOf(owner).classes);
  const [first, ...more] = (inherited.length ? inherited : valuesIn(hierarchy)).map(
    (value): SubscriptionContainer | undefined => {
      const concat = asMethodCall(value);
      const isList =
        ts.isArrayLiteralExpression(value) ||
        (concat?.name === 'concat' && selfMemberName(concat.receiver) === name);
      return isList ? { kind: 'array' } : emptyContainer(graph, value);
    },
  );
  const keyOf = (container: SubscriptionContainer | undefined): unknown =>
    container?.kind === 'wrapper' ? container.info : container?.kind;
  return more.every((other) => keyOf(other) === keyOf(first)) ? first : undefined;
}

/** `this.field.add(…)` after the one `this.field = ….subscribe(…)`, where a variable can take its place. */
function extensionsOf(
  [setup, ...more]: readonly ts.BinaryExpression[],
  uses: readonly ContainerUse[],
): ts.Node[] {
  if (!setup || more.length || !subscribedStream(setup.right)) return [];
  const block = setup.parent.parent;
  if (!ts.isBlock(block)) return [];
  return uses
    .map(({ node }) => node)
    .filter((node) => contains(block, node) && node.pos >= setup.end)
    .filter((node) => methodCallOn(node)?.name === 'add');
}

/** Whether a use may make the field lose a subscription that is still open. */
export function mayDrop(graph: ClassGraph, container: ContainerField, use: ContainerUse): boolean {
  const assignment = assignmentTo(use.node);
  if (!assignment || !container.setups.has(assignment))
    return (
      !container.additions.has(use.node) &&
      (!!subscriptionsGivenTo(use.node) || isHandedOut(graph, container, use))
    );
  const block = assignment.parent.parent;
  const isRelease = (statement: ts.Node): boolean =>
    statement.end <= assignment.pos &&
    !!releasesIn(graph, statement)?.some(
      ({ field, action }) => action === 'unsubscribe' && field === selfMemberName(use.node),
    );
  return (
    !(ts.isBlock(block) && block.statements.some(isRelease)) && container.isReplacedBy(assignment)
  );
}

/** Whether a use does anything other than fill the field, release it or test it. */
export function isHandedOut(
  graph: ClassGraph,
  container: ContainerField,
  { node, release }: ContainerUse,
): boolean {
  if (release || assignmentTo(node) || container.additions.has(node) || subscriptionsGivenTo(node))
    return false;
  const { parent } = withWrappers(node);
  const name = asAccess(parent)?.name;
  const isAsked =
    ts.isIfStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    (ts.isBinaryExpression(parent) &&
      /^(&&|[!=]==?)$/.test(parent.operatorToken.getText()) &&
      unwrap(parent.left) === node) ||
    (ts.isCallExpression(parent) && isPureTest(graph, parent));
  return (
    !isAsked &&
    !['closed', 'length', 'size', 'unsubscribe', 'has', 'delete', 'clear'].includes(name ?? '')
  );
}

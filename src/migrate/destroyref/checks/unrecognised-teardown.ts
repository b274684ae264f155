// Finds the teardown that no pattern has recognised, so that the report lists it as skipped: each
// `takeUntil`, `takeWhile` or `unsubscribe()` that is tied to destruction, and that no verdict
// covers and no edit removes. It only adds to the report, and never causes or prevents an edit.

import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import {
  type ClassInfo,
  enclosingClass,
  type Member,
  type MemberNode,
  ownerOf,
} from '../../../classes/class-info';
import { isSelf, memberAround, selfMemberName } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import { ON_DESTROY } from '../../../known/hooks';
import { RXJS } from '../../../known/packages';
import {
  type HierarchyMember,
  hierarchyMemberOf,
} from '../../../model/references/hierarchy-member';
import { packageCall } from '../../../model/streams/stream';
import { destroyServiceOf } from '../../../model/teardown/notifiers';
import { callersOfRelease, isWithinAny } from '../../../model/teardown/release-on-destroy';
import {
  asMethodCall,
  assignmentTo,
  calleeName,
  enclosingFunction,
  findAll,
  isInlineFunction,
  isAssignment,
  type MethodCall,
  methodCallOn,
  nameText,
  soleResult,
  withWrappers,
} from '../../../syntax/nodes';
import { throughConstants } from '../../../syntax/scope';
import { closure, unique } from '../../../workspace/collections';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { mayBeSubscription } from '../patterns/subscription-types';
import type { OperatorSite, Resource } from '../resource';
import type { Decision } from './decision';

export interface UnrecognisedTeardown {
  readonly owner: ClassInfo;
  readonly name: string;
  readonly obstacle: Obstacle;
}

export function unrecognisedTeardown(
  migration: Migration,
  classes: readonly ClassInfo[],
  { judge, verdicts }: Decision,
  changes: ChangeSet,
): UnrecognisedTeardown[] {
  const { graph } = migration;
  const judged = unique(verdicts.map(({ resource }) => resource));
  const covered = new Set<ts.Node>(
    judged.flatMap(({ parts, sites }) => [
      ...parts,
      ...sites.flatMap((site) => (site.kind === 'operator' ? [guardAround(site)] : [])),
    ]),
  );
  const coveredFields = new Set(
    judged.flatMap(({ root, name }) => {
      const member = root.members.get(name);
      return member ? [hierarchyMemberOf(migration, member)] : [];
    }),
  );
  const siteless = new Map(
    judge.resources.flatMap((resource) =>
      resource.sites.length ? [] : resource.parts.map((part) => [part, resource] as const),
    ),
  );

  const whyKept = (resource: Resource): Obstacle | undefined =>
    graph
      .chainsWith(resource.root)
      .map((instance) => judge.remainingUses.whyStillNeeded(resource, instance))
      .find((obstacle) => obstacle) ?? constructionObstacle(migration, resource.root);

  return classes.flatMap((owner) =>
    findAll(owner.node, ts.isCallExpression).flatMap((call): UnrecognisedTeardown[] => {
      const isGuard = !!packageCall(graph, call, RXJS, ['takeUntil', 'takeWhile']);
      const release = isGuard ? undefined : asMethodCall(call);
      if (!isGuard && release?.name !== 'unsubscribe') return [];
      if (enclosingClass(call) !== owner || isWithinAny(covered, call) || changes.isRemoved(call))
        return [];
      const name = release
        ? releasedName(migration, release, coveredFields)
        : guardedName(migration, call);
      const resource = siteless.get(ts.findAncestor(call, (node) => siteless.has(node)) ?? call);
      const obstacle = (resource && whyKept(resource)) ?? {
        reason: 'teardown-not-followed' as const,
        node: call,
      };
      return name ? [{ owner, name, obstacle }] : [];
    }),
  );
}

/** The `takeUntil` call of a site. The node of a listener is the notifier inside that call. */
function guardAround({ node, isListener }: OperatorSite): ts.Node {
  const isGuard = (outer: ts.Node): boolean =>
    ts.isCallExpression(outer) && calleeName(outer) === 'takeUntil';
  return (
    (isListener &&
      ts.findAncestor(node, (outer) => (ts.isFunctionLike(outer) ? 'quit' : isGuard(outer)))) ||
    node
  );
}

/** What a hook unsubscribes, unless that is no subscription or is reported already. */
function releasedName(
  migration: Migration,
  { call, receiver }: MethodCall,
  covered: ReadonlySet<HierarchyMember>,
): string | undefined {
  const member = memberAround(call);
  if (!member || isSelf(receiver)) return undefined;
  if (!callersOfRelease(migration, call).isTeardown)
    return keptFunctionName(migration, call, covered);
  const statement = ts.findAncestor(call, ({ parent }) => parent === member.code?.body) ?? call;
  const fields = membersNamedIn(migration, statement).filter(({ kind }) => kind === 'field');
  // A helper that unsubscribes its parameter is reported at its calls.
  const isHelper = !fields.length && !!member.code?.parameters.length;
  if (isHelper || fields.some((field) => covered.has(hierarchyMemberOf(migration, field))))
    return undefined;
  return mayBeSubscription(migration, receiver) ? (fields[0]?.name ?? ON_DESTROY) : undefined;
}

/** The field, as in `this.stop = () => subscription.unsubscribe()`, whose function teardown uses. */
function keptFunctionName(
  migration: Migration,
  release: ts.CallExpression,
  covered: ReadonlySet<HierarchyMember>,
): string | undefined {
  const code = enclosingFunction(release);
  const outer = code && isInlineFunction(code) ? withWrappers(code).parent : undefined;
  const target = outer && (isAssignment(outer) ? outer.left : asMethodCall(outer)?.receiver);
  const member =
    target && migration.graph.chainOf(ownerOf(release)).find(selfMemberName(target) ?? '')?.member;
  const field = member?.kind === 'field' ? hierarchyMemberOf(migration, member) : undefined;
  const isUsed = field?.uses.some(({ node }) => callersOfRelease(migration, node).isTeardown);
  return field && isUsed && !covered.has(field) ? field.name : undefined;
}

/** The member that a `takeUntil` or a `takeWhile` waits for, if teardown fires or sets it. */
function guardedName(migration: Migration, guard: ts.CallExpression): string | undefined {
  const [argument] = guard.arguments;
  if (!argument) return undefined;
  if (ts.isCallExpression(argument) && argument.arguments.some(isSelf)) return calleeName(argument);
  const isSetInTeardown = (member: Member): boolean =>
    isStreamWithAHook(migration, member) ||
    !!destroyServiceOf(migration.graph, memberToken(migration.graph, member)) ||
    hierarchyMemberOf(migration, member).uses.some(
      ({ node }) =>
        (assignmentTo(node) ??
          ['next', 'emit', 'set', 'abort'].includes(methodCallOn(node)?.name ?? '')) &&
        memberAround(node)?.name === ON_DESTROY,
    );
  const named = closure(
    membersNamedIn(migration, throughConstants(argument)),
    ({ code, initializer }) => {
      const value = code ? soleResult(code) : initializer;
      return value ? membersNamedIn(migration, value) : [];
    },
  );
  return [...named].find((member) => member.owner.isOwn && isSetInTeardown(member))?.name;
}

/** An injected subject that does more than a destroy service. */
function isStreamWithAHook({ graph, resolver }: Migration, member: Member): boolean {
  const token = memberToken(graph, member);
  return (
    !!token &&
    !!graph.classNamedBy(token)?.find(ON_DESTROY) &&
    resolver.hasMember(member.node.name, 'pipe')
  );
}

/** The members of the workspace's classes that some code reads, on any object. */
function membersNamedIn({ resolver }: Migration, code: ts.Node): Member[] {
  return findAll(code, ts.isPropertyAccessExpression)
    .flatMap((access) => resolver.declarationsOf(access))
    .flatMap((declaration) => {
      const node =
        declaration.kind === 'own' ? (declaration.node as ts.NamedDeclaration) : undefined;
      const member = node && enclosingClass(node)?.members.get(nameText(node.name) ?? '');
      return member && member.nodes.includes(node as MemberNode) ? [member] : [];
    });
}

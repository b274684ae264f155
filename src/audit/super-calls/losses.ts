import ts from 'typescript';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName, type SelfUse, usesOf } from '../../classes/self-uses';
import { RXJS } from '../../known/packages';
import { canRun, isLive, isUsedUnseen, liveUsesOf } from '../../model/calls/reachability';
import { isUnconditional } from '../../model/flow/conditions';
import { valuesOf } from '../../model/flow/values';
import { proven, retentionOf } from '../../model/leaks/retention';
import type { Operator } from '../../model/streams/operators';
import { streamThrough, subscribedStream, packageCall } from '../../model/streams/stream';
import { upstreamsOf } from '../../model/streams/upstream';
import { holdsNoSubscription } from '../../model/teardown/containers';
import { holdsSubject, notifierUses } from '../../model/teardown/notifiers';
import { type Release, type ReleaseAction, releaseAround } from '../../model/teardown/releases';
import { templateUsesOf } from '../../model/templates/template-facts';
import {
  assignmentTo,
  decoratorsOf,
  isAssignment,
  isNullish,
  methodCallOn,
} from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { plural } from '../../workspace/text';
import { type Outlives, outlivesWithout } from '../leaks/misplaced-guards';
import type { Related } from '../rule';
import { takeWhileAround } from './release-safety';

/** Something that a class is shown to use, and that skipped code would have released or set up. */
export interface Loss {
  readonly sentence: string;
  readonly related: readonly Related[];
  /** The code that acquires what is not released. */
  readonly acquisitions: readonly ts.Node[];
}

/** `dormant`: nothing sets it up. `ends-anyway`: its streams end by themselves, or with the instance. */
export type ReleaseOutcome = Loss | 'unknown' | 'dormant' | 'ends-anyway';

const SUBJECTS = ['Subject', 'BehaviorSubject', 'ReplaySubject', 'AsyncSubject'];

export const OUTLIVES = 'This subscription outlives the instance.';

/** What objects of one class lose when a base's code does not run. */
export class Losses {
  private readonly hierarchy: readonly ClassInfo[];

  constructor(
    private readonly codebase: Codebase,
    private readonly instance: InheritanceChain,
  ) {
    this.hierarchy = codebase.graph.hierarchyOf(instance.info);
  }

  ofRelease(field: Member, { action }: Release): ReleaseOutcome {
    if (field.kind !== 'field' || !field.owner.isOwn) return 'unknown';
    return action === 'emit' || action === 'complete'
      ? this.ofNotifier(field, action)
      : this.ofHolder(field, action);
  }

  /** A field that only the skipped code gives a value, and that the class itself reads. */
  ofAssignment(assignment: ts.BinaryExpression): Loss | undefined {
    const { graph } = this.codebase;
    const name = selfMemberName(assignment.left);
    const field = name === undefined ? undefined : this.instance.find(name)?.member;
    if (!field || !ts.isPropertyDeclaration(field.node) || isNullish(assignment.right))
      return undefined;
    const uses = liveUsesOf(this.codebase, this.instance, field.name);
    const hasValue =
      (field.initializer && !isNullish(field.initializer)) ||
      decoratorsOf(field.node).length > 0 ||
      uses.some(
        ({ node }) =>
          isAssignment(node.parent) && node.parent.left === node && !isNullish(node.parent.right),
      );
    if (hasValue) return undefined;
    const { info } = this.instance;
    const reads = uses.filter(
      ({ node, owner }) => owner === info && !assignmentTo(node) && !releaseAround(graph, node),
    );
    if (
      !reads.length &&
      !templateUsesOf(this.codebase, info, field.name).some(({ use }) => use?.name)
    )
      return undefined;
    return {
      sentence: `\`${field.name}\` is never set up, yet ${reads.length ? info.name : 'the template'} reads it.`,
      related: [
        { node: assignment, message: `This would set up \`${field.name}\`.` },
        ...reads.slice(0, 1).map(({ node }) => ({ node, message: 'It is read here.' })),
      ],
      acquisitions: [],
    };
  }

  /**
   * The guards and set-ups that may outlive the object unless a field is released. Those in
   * `counted` are left out and the others added, so that a subclass does not judge them again.
   */
  dependantsOf(name: string, counted: Set<ts.Node>): ts.Node[] {
    const { codebase, instance } = this;
    const { graph } = codebase;
    return notifierUses(graph, instance.classes, name).flatMap(({ use, role }) => {
      if (
        counted.has(use.node) ||
        role.kind === 'release' ||
        !canRun(codebase, instance.info, use.node)
      )
        return [];
      const guard = role.kind === 'take-until' ? role.call : takeWhileAround(codebase, use);
      const lasting = guard
        ? [guard].filter(() => outlivesWithout(codebase, guard, instance) !== 'no')
        : isSetUp(use) && role.kind !== 'create'
          ? this.lastingSubscriptionsIn(use.node, [instance])
          : [];
      // A helper's set-up stands for other subscriptions in each subclass.
      if (guard && lasting.length) counted.add(use.node);
      return lasting;
    });
  }

  private declarationsOf({ name }: Member): Member[] {
    return this.hierarchy.flatMap((info) => info.members.get(name) ?? []);
  }

  private isUnseen(field: Member): boolean {
    return this.declarationsOf(field).some(
      (member) =>
        ts.isParameter(member.node) || isUsedUnseen(this.codebase, this.instance.info, member),
    );
  }

  private ofNotifier(field: Member, action: 'emit' | 'complete'): ReleaseOutcome {
    const { graph } = this.codebase;
    const uses = notifierUses(graph, this.hierarchy, field.name).filter(({ use }) =>
      canRun(this.codebase, this.instance.info, use.node),
    );
    const guards =
      action === 'emit'
        ? uses.flatMap(({ role }) => (role.kind === 'take-until' ? [role.call] : []))
        : [];
    const lasting = guards.filter((guard) =>
      this.kinds.some((link) => outlivesWithout(this.codebase, guard, link) !== 'no'),
    );
    const sites = lasting.filter((guard) => isLive(this.codebase, this.instance, guard));
    if (sites.length) {
      return {
        sentence: `\`${field.name}\` never emits, so nothing ends ${plural(sites.length, 'subscription')}.`,
        related: sites.map((guard) => guardedPlace(guard, OUTLIVES)),
        acquisitions: sites,
      };
    }
    const isWatched = uses.some(
      ({ role }) =>
        role.kind === 'other' ||
        (role.kind === 'alias' && isUsedUnseen(this.codebase, this.instance.info, role.member)),
    );
    const isSubject = this.declarationsOf(field).some((member) => holdsSubject(graph, member));
    if (lasting.length || isWatched || !isSubject || this.isUnseen(field)) return 'unknown';
    return guards.length ? 'ends-anyway' : 'dormant';
  }

  private ofHolder(field: Member, action: ReleaseAction): ReleaseOutcome {
    const { graph } = this.codebase;
    const uses = this.hierarchy
      .flatMap((info) => usesOf(info, field.name))
      .filter(
        (use) =>
          !releaseAround(graph, use.node) && canRun(this.codebase, this.instance.info, use.node),
      );
    const setUps: ts.Node[] = [
      ...this.declarationsOf(field).flatMap(({ initializer }) =>
        initializer && !holdsNoSubscription(graph, initializer) ? [initializer] : [],
      ),
      ...uses.filter(isSetUp).map(({ node }) => node),
    ];
    if (action === 'lower' || action === 'reset' || !setUps.length) {
      const matters =
        action === 'reset' ? setUps.length > 0 && !uses.every(isSetUp) : uses.length > 0;
      return matters || this.isUnseen(field) ? 'unknown' : 'dormant';
    }
    const isSubscription = action === 'unsubscribe';
    // Closing a subject only tells its listeners, of whom nothing is known here.
    if (isSubscription && packageCall(graph, field.initializer, RXJS, SUBJECTS)) return 'unknown';
    const lasting = isSubscription
      ? unique(setUps.flatMap((node) => this.lastingSubscriptionsIn(node)))
      : setUps;
    if (!lasting.length) return this.isUnseen(field) ? 'unknown' : 'ends-anyway';
    // What a base acquires only on some condition may be there for other subclasses.
    const shown = lasting.filter(
      (node) =>
        isLive(this.codebase, this.instance, node) &&
        (enclosingClass(node) === this.instance.info ||
          isUnconditional(node) ||
          this.holdOf(node, this.instance) === 'yes'),
    );
    if (!shown.length) return 'unknown';
    return {
      sentence: `\`${field.name}\` is never ${isSubscription ? 'unsubscribed' : 'released'}.`,
      related: shown.map((node) => ({
        node,
        excerpt: ts.isCallExpression(node) ? node.expression : undefined,
        message: isSubscription ? OUTLIVES : 'This resource outlives the instance.',
      })),
      acquisitions: shown,
    };
  }

  /** The class and its subclasses. */
  private get kinds(): InheritanceChain[] {
    return this.codebase.graph.chainsWith(this.instance.info);
  }

  /** The `subscribe` calls whose results a set-up keeps, but for those that end anyway. Else the set-up itself. */
  private lastingSubscriptionsIn(setUp: ts.Node, kinds = this.kinds): ts.Node[] {
    const { codebase } = this;
    const assignment = assignmentTo(setUp) ?? assignmentTo(setUp.parent);
    const given = assignment
      ? [assignment.right]
      : (methodCallOn(setUp)?.call.arguments ?? [setUp as ts.Expression]);
    return kinds.flatMap((self) =>
      given
        .flatMap((value) => valuesOf(codebase, value, { self }))
        .flatMap(({ node }) => {
          if (isNullish(node)) return [];
          if (!subscribedStream(node as ts.Expression)) return [setUp];
          return this.holdOf(node, self) === 'no' ? [] : [node];
        }),
    );
  }

  private holdOf(subscribe: ts.Node, self: InheritanceChain): Outlives {
    const stream = subscribedStream(subscribe as ts.Expression);
    // The guards may rest on the very hook that is skipped.
    const isVoid = ({ name }: Operator): boolean => name !== 'takeUntilDestroyed';
    if (!stream) return 'unknown';
    const upstreams = upstreamsOf(this.codebase, stream.observable, { self });
    return proven(retentionOf(this.codebase, upstreams, self, isVoid));
  }
}

/** An operator, shown with the whole subscription that it guards. */
export function guardedPlace(guard: ts.CallExpression, message: string): Related {
  const stream = streamThrough(guard);
  return { node: guard, excerpt: stream?.subscribe?.expression ?? stream?.observable, message };
}

function isSetUp({ node }: SelfUse): boolean {
  return (
    !!assignmentTo(node) ||
    !!assignmentTo(node.parent) ||
    ['add', 'push'].includes(methodCallOn(node)?.name ?? '')
  );
}

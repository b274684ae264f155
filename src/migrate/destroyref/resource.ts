// The terms of this migration. A resource is one piece of hand-written teardown. Its sites tie
// subscriptions to it, and are rewritten. Its parts only serve it, and are removed. Its trigger
// says whether destruction ends the sites. An obstacle is a reason to leave it as it is.
//   destroy$ = new Subject<void>();                            // a part of the resource `destroy$`
//   load() { a$.pipe(takeUntil(this.destroy$)).subscribe(); }  // a site
//   ngOnDestroy() { this.destroy$.next(); }                    // a part, which gives the trigger `always`

import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { selfMemberName } from '../../classes/self-uses';
import type { PossibleUse, HierarchyMember } from '../../model/references/hierarchy-member';
import type { TypedOutsideUse } from '../../model/references/outside-uses';
import type { Stream } from '../../model/streams/stream';
import type { HookStep } from '../../model/teardown/hook-run';
import { type EndTest, releaseOnDestroyOf } from '../../model/teardown/release-on-destroy';
import type { Obstacle } from '../outcome';
import type { Reason } from '../reasons';

/** A notifier, a flag, a subscription container, a destroy service or `untilDestroyed`. */
export interface Resource {
  readonly name: string;
  /** The topmost class that declares it. */
  readonly root: ClassInfo;
  readonly sites: readonly Site[];
  /** The declarations and statements that are dead once no site needs them. */
  readonly parts: readonly ts.Node[];
  readonly obstacles: readonly ScopedObstacle[];
  /** `@UntilDestroy()` is what ends it, for some class. */
  readonly needsDecorator?: boolean;
  /** Code subscribes to the notifier itself. */
  readonly hasListeners?: boolean;
  /** It does not end a subscription that starts after teardown, as a ReplaySubject would. */
  readonly allowsLateStart?: boolean;
  readonly container?: ContainerFacts;
  /** The container stays, and these statements of teardown become a DestroyRef callback. */
  readonly moved?: readonly ts.Statement[];
  /** The tests, or whole specs, that only test the teardown of `root`, and go with it. */
  readonly tests?: readonly ts.Node[];
  /** Whether and when it ends its sites as an object of one class is destroyed. */
  trigger(instance: InheritanceChain): Trigger;
}

/** A field that holds subscriptions, and that a hook releases. */
interface ContainerFacts {
  readonly field: HierarchyMember;
  /** The code that unsubscribes them or empties the field, in teardown or not. */
  readonly releases: readonly ts.Node[];
  /** The field may lose a subscription that is still open. */
  readonly mayDrop: boolean;
  /** A release would throw on an object that never assigns the field. */
  readonly needsValue: boolean;
  /** The uses that may add to it in ways that no site shows. */
  readonly handedOut: readonly ts.Expression[];
}

/** An obstacle that applies to `scope` and its subclasses, which then keep the resource. */
export interface ScopedObstacle extends Obstacle {
  readonly scope: ClassInfo;
}

export type Trigger =
  | {
      readonly kind: 'always';
      readonly stepsAfter: readonly HookStep[];
      /** A provider's hook ends it, so the hooks of the other providers may follow. */
      readonly isAmongProviders?: boolean;
    }
  | { readonly kind: 'never' }
  | { readonly kind: 'blocked'; readonly obstacle: Obstacle };

/** A place that ties subscriptions to a resource. */
export type Site = OperatorSite | KeptSite;

interface SiteBase {
  readonly owner: ClassInfo;
  /** `this`, or the alias for it that the code uses, such as `self`. */
  readonly self: string;
  /** Why this site cannot be rewritten, whatever the instance. */
  readonly obstacle?: Obstacle;
  /** In a helper such as `track(subscription)`: the number of its calls, for the report's counts. */
  readonly callers?: number;
}

/** An operator that `takeUntilDestroyed` replaces. */
export interface OperatorSite extends SiteBase {
  readonly kind: 'operator';
  readonly node: ts.Expression;
  readonly stream?: Stream;
  /** A `takeWhile` notices destruction only when the next value comes. */
  readonly waitsForValue?: boolean;
  /**
   * Set where the operator has other work too, and so stays, followed by `takeUntilDestroyed`. This
   * is the operand that it loses: of a `merge`, of an `&&`, or of the `pipe` in a helper.
   */
  readonly operand?: ts.Expression;
  /** It is in code that receives the notifier or its object, and may receive another from other callers. */
  readonly isBorrowed?: boolean;
  /** That code takes a DestroyRef in place of the notifier, if all its `calls` can pass one. */
  readonly handOver?: {
    readonly argument: ts.Expression;
    readonly parameter: ts.ParameterDeclaration;
    readonly calls: number;
  };
  /** `node` is no operator, but the notifier itself, where code listens to it in some other way. */
  readonly isListener?: boolean;
}

/** A call, an assignment or a field that stores subscriptions for teardown. */
export interface KeptSite extends SiteBase {
  readonly kind: 'kept';
  readonly node: ts.Expression | ts.PropertyDeclaration;
  readonly entries: readonly ContainerEntry[];
  /** The other entries are added to the first, through these uses of its field. */
  readonly extensions?: readonly ts.Node[];
  /** Its value is ended only if it turns out to be a subscription. */
  readonly isTested?: boolean;
  /** Set where it is not rewritten: its container stays, and the resource's `moved` statements end it. */
  readonly inPlace?: {
    readonly mayBeDropped: boolean;
    /** No code asks whether the container has been released yet. */
    readonly isUnread: boolean;
  };
}

export type ContainerEntry =
  /** Gets the operator. With `local`, the `subscribe` call is that variable's value. */
  | {
      readonly form: 'operator';
      readonly value: ts.Expression;
      readonly stream: Stream;
      readonly local?: ts.VariableDeclaration;
      /** The value is a call of a helper, which subscribes here. */
      readonly returned?: ts.ReturnStatement;
    }
  /** Is unsubscribed from `onDestroy`. */
  | { readonly form: 'held'; readonly value: ts.Expression; readonly mayBeMissing: boolean }
  /** A teardown function. */
  | { readonly form: 'callback'; readonly value: ts.Expression };

export function callsOnDestroy(site: Site): boolean {
  return (
    site.kind === 'kept' && !site.inPlace && site.entries.some(({ form }) => form !== 'operator')
  );
}

export function isInHelper(site: Site): site is OperatorSite {
  return site.kind === 'operator' && !!site.isBorrowed;
}

export function isInPlace(site: Site): boolean {
  return site.kind === 'kept' && !!site.inPlace;
}

/** Whether a site assigns its field. Rewriting it would leave the field unset for a release that stays. */
export function setsField({ kind, node }: Site): boolean {
  return (
    kind === 'kept' &&
    (ts.isPropertyDeclaration(node) || (ts.isBinaryExpression(node) && !!selfMemberName(node.left)))
  );
}

/** How many places in the code some sites stand for. */
export function placesOf(sites: readonly Site[]): number {
  return sites.reduce((sum, { callers = 1 }) => sum + callers, 0);
}

/** What one use or declaration adds to a resource. */
export type Contribution = Partial<Pick<Resource, 'sites' | 'parts' | 'obstacles'>>;

export function merged(all: readonly Contribution[]): Required<Contribution> {
  return {
    sites: all.flatMap(({ sites = [] }) => sites),
    parts: all.flatMap(({ parts = [] }) => parts),
    obstacles: all.flatMap(({ obstacles = [] }) => obstacles),
  };
}

/** An obstacle for the class that contains the node. */
export function blockedAt(node: ts.Node, reason: Reason): Contribution {
  return { obstacles: [{ reason, node, scope: ownerOf(node) }] };
}

export function asObstacles(exposures: readonly PossibleUse[], reason: Reason): ScopedObstacle[] {
  return exposures.map(({ kind, node, scope, detail }) => ({
    reason: kind === 'computed' ? 'computed-key' : reason,
    node,
    scope,
    detail,
    doubts: kind === 'computed' ? [node] : undefined,
  }));
}

/** Every use of a member other than `this.name`, as an obstacle. */
export function exposureObstacles(
  member: HierarchyMember,
  reason: Reason,
  isAccountedFor?: (use: TypedOutsideUse) => boolean,
): ScopedObstacle[] {
  return asObstacles(member.otherUses(isAccountedFor), reason);
}

/** The trigger of a resource that some code releases. */
export function triggerBy(
  graph: ClassGraph,
  releases: readonly ts.Node[],
  ends?: EndTest,
): Resource['trigger'] {
  const momentFor = releaseOnDestroyOf(graph, releases, ends);
  return (instance) => {
    const moment = momentFor(instance);
    return moment.kind === 'unknown'
      ? { kind: 'blocked', obstacle: { reason: 'fires-conditionally', node: moment.node } }
      : moment;
  };
}

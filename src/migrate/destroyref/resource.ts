import type ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import type { FamilyMember } from '../../classes/family-member';
import type { Lineage } from '../../classes/lineage';
import type { TypedOutsideUse } from '../../classes/outside-uses';
import type { Step } from '../../model/lifetimes/hook-run';
import type { Stream } from '../../model/streams/stream';
import type { Obstacle } from '../outcome';
import type { Reason } from '../reasons';

/** One piece of hand-written teardown, such as a notifier or a bag of subscriptions. */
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
  /** Whether and when it ends its sites as an object of one class is destroyed. */
  trigger(instance: Lineage): Trigger;
}

/** It holds for the instances of `scope` and of its descendants, and keeps the resource for them. */
export interface ScopedObstacle extends Obstacle {
  readonly scope: ClassInfo;
}

export type Trigger =
  | { readonly kind: 'always'; readonly stepsAfter: readonly Step[] }
  | { readonly kind: 'never' }
  | { readonly kind: 'blocked'; readonly obstacle: Obstacle };

/** A place that ties subscriptions to a resource. */
export type Site = OperatorSite | KeptSite;

interface SiteBase {
  readonly owner: ClassInfo;
  /** How the code there says `this`. */
  readonly self: string;
  /** Why this site cannot be rewritten, whatever the instance. */
  readonly obstacle?: Obstacle;
}

/** An operator that `takeUntilDestroyed` replaces. */
export interface OperatorSite extends SiteBase {
  readonly kind: 'operator';
  readonly node: ts.Expression;
  readonly stream: Stream | undefined;
  /** A `takeWhile` notices destruction only when the next value comes. */
  readonly waitsForValue?: boolean;
}

/** A call, an assignment or a field that stores subscriptions for teardown. */
export interface KeptSite extends SiteBase {
  readonly kind: 'kept';
  readonly node: ts.Expression | ts.PropertyDeclaration;
  readonly entries: readonly Entry[];
}

export type Entry =
  /** Gets the operator. With `local`, the `subscribe` call is that variable's value. */
  | {
      readonly form: 'operator';
      readonly value: ts.Expression;
      readonly streams: readonly [Stream];
      readonly local?: ts.VariableDeclaration;
    }
  /** Is unsubscribed from `onDestroy`. */
  | {
      readonly form: 'held';
      readonly value: ts.Expression;
      readonly streams: readonly Stream[];
      readonly mayBeMissing: boolean;
    }
  /** A teardown function. */
  | { readonly form: 'callback'; readonly value: ts.Expression; readonly streams: readonly [] };

export function streamsOf(site: Site): Stream[] {
  if (site.kind === 'kept') return site.entries.flatMap(({ streams }) => streams);
  return site.stream ? [site.stream] : [];
}

export function callsOnDestroy(site: Site): boolean {
  return site.kind === 'kept' && site.entries.some(({ form }) => form !== 'operator');
}

/** Every use of a member other than `this.name`, as an obstacle. */
export function exposureObstacles(
  member: FamilyMember,
  reason: Reason,
  isAccountedFor?: (use: TypedOutsideUse) => boolean,
): ScopedObstacle[] {
  return member.exposures(isAccountedFor).map((exposure) => ({ ...exposure, reason }));
}

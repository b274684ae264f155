import type { ClassInfo } from '../../../classes/class-info';
import { unique } from '../../../workspace/collections';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import type { Choice } from './choices';
import { Demand } from './demand';
import { MemberGroup } from './member-group';
import type { Part } from './parts';

/** What leaves a base, and who takes it. It is all that the writers know. */
export class Plan<Why = unknown> {
  readonly base: ClassInfo;
  readonly branches: readonly Branch[];
  readonly demand: Demand;
  /** The member groups that the base keeps, and why. */
  readonly kept = new Map<MemberGroup, Why>();
  /** The branches that go on extending it, and why. */
  readonly staying = new Map<Branch, Why>();

  constructor(
    readonly anatomy: Anatomy,
    readonly branchOf: ReadonlyMap<ClassInfo, Branch>,
    readonly groups: readonly MemberGroup[],
    readonly choices: readonly Choice[] = [],
  ) {
    this.base = anatomy.base;
    this.branches = unique(branchOf.values());
    this.demand = new Demand(anatomy, groups, branchOf);
  }

  get isRemoved(): boolean {
    return !this.kept.size && !this.staying.size;
  }

  /** Some subclasses are left for a later run. */
  get isStage(): boolean {
    return this.branches.some(({ isWaiting }) => isWaiting);
  }

  get changesAnything(): boolean {
    return this.kept.size < this.groups.length || this.staying.size < this.branches.length;
  }

  usersOf(group: MemberGroup): Branch[] {
    return this.branches.filter((branch) => this.demand.neededBy(branch).has(group));
  }

  /** Whether a branch no longer inherits a member group. */
  leaves(group: MemberGroup, branch: Branch): boolean {
    return !this.kept.has(group) || !this.staying.has(branch);
  }

  takes(group: MemberGroup, branch: Branch): boolean {
    return this.demand.neededBy(branch).has(group) && this.leaves(group, branch);
  }

  /** The member groups that a branch takes from their new targets, in the order in which they are built. */
  takenBy(branch: Branch): MemberGroup[] {
    return this.groups.filter((group) => this.takes(group, branch));
  }

  groupOf(part: Part): MemberGroup {
    return (
      this.groups.find(({ parts }) => parts.includes(part)) ?? new MemberGroup([part], 'heirs')
    );
  }
}

import ts from 'typescript';
import { injectedToken } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import { needsDirective } from '../../../classes/host-bindings';
import { contains } from '../../../classes/syntax';
import { superCallOf } from '../../../edit/class-edits';
import { hasEffect } from '../../../model/lifetimes/building';
import { unique } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import { Anatomy } from './anatomy';
import { type BaseObstacles, obstaclesOfBase } from './base-obstacles';
import { obstacleInBranch, reliesOnFirstValue, unreadableTemplate } from './branch-obstacles';
import { type Branch, branchesOf } from './branches';
import { bindingsOfPart, canBeCopied, Concern } from './concern';
import { obstacleOfConcern, obstacleToAClass } from './concern-obstacles';
import { Demand } from './demand';
import { DirectiveObstacles } from './directive-obstacles';
import { builtLate, overtakenByFields } from './late-concerns';
import { type BindingHome, lightPartsOf } from './light-parts';
import type { Part } from './parts';
import type { Planner } from './planner';
import { concernsOf, linked } from './sorting';
import { whyKept } from './what-stays';

/** Repeating more bindings than this, over all heirs, is worse than keeping the base. */
const MAX_REPEATED_BINDINGS = 40;

/** Bindings go to a host directive. Where that would be noticed they stay on the components, if that frees more heirs. */
export function planFor(planner: Planner, base: ClassInfo): BasePlan {
  const [anatomy, branchOf] = [new Anatomy(planner, base), branchesOf(planner, base)];
  const plan = new BasePlan(anatomy, branchOf, 'directive');
  const bound = anatomy.parts.filter((part) => needsDirective(bindingsOfPart(planner.graph, part)));
  const isHeld = [...plan.kept.keys()].some(({ home }) => home === 'directive');
  if (!isHeld || bound.length * (plan.staying.size - 1) > MAX_REPEATED_BINDINGS) return plan;
  const other = new BasePlan(anatomy, branchOf, 'heirs');
  return !other.staying.size ? other : plan;
}

/** What becomes of one base: which concerns leave it, and which heirs. */
export class BasePlan {
  readonly base: ClassInfo;
  readonly branches: readonly Branch[];
  readonly concerns: readonly Concern[];
  readonly demand: Demand;
  /** The concerns that the base keeps, and why. */
  readonly kept = new Map<Concern, Obstacle>();
  /** The branches that go on extending it, and why. */
  readonly staying = new Map<Branch, Obstacle>();
  private readonly obstacles: BaseObstacles;

  constructor(
    readonly anatomy: Anatomy,
    readonly branchOf: ReadonlyMap<ClassInfo, Branch>,
    bindingsGoTo: BindingHome,
  ) {
    this.base = anatomy.base;
    this.obstacles = obstaclesOfBase(anatomy.planner, anatomy.base);
    this.branches = unique(this.branchOf.values());
    const isInjected = (parameter: ts.ParameterDeclaration): boolean =>
      this.branches.some((branch) => branch.injects(parameter));
    const sorted = concernsOf(anatomy, lightPartsOf(anatomy, isInjected, bindingsGoTo));
    const demand = new Demand(anatomy, sorted, this.branchOf);
    this.concerns = linked(sorted.map((concern) => this.withFallback(concern, demand)));
    this.demand = new Demand(anatomy, this.concerns, this.branchOf);

    this.findObstacles();
    for (let count = -1; count !== this.kept.size + this.staying.size;) {
      count = this.kept.size + this.staying.size;
      this.keepWhatIsNeeded();
      this.avoidSecondCopies();
    }
  }

  get isRemoved(): boolean {
    return !this.kept.size && !this.staying.size && !this.obstacles.spec;
  }

  get holdsAllHeirs(): boolean {
    return !!(this.obstacles.frozen ?? this.obstacles.hierarchy);
  }

  get changesAnything(): boolean {
    return this.kept.size < this.concerns.length || this.staying.size < this.branches.length;
  }

  /** Whether a branch no longer inherits a concern. */
  leaves(concern: Concern, branch: Branch): boolean {
    return !this.kept.has(concern) || !this.staying.has(branch);
  }

  /** The concerns that a branch takes from their new homes, in the order in which they are built. */
  takenBy(branch: Branch): Concern[] {
    return this.concerns.filter(
      (concern) => this.demand.neededBy(branch).has(concern) && this.leaves(concern, branch),
    );
  }

  /** What cannot be a class can still move down, where that repeats nothing: into the only heir that needs it. */
  private withFallback(concern: Concern, demand: Demand): Concern {
    const { anatomy } = this;
    const users = this.branches.filter((branch) => demand.neededBy(branch).has(concern));
    const movesDown =
      concern.home === 'service' &&
      users.length <= 1 &&
      canBeCopied(concern.parts) &&
      obstacleToAClass(anatomy, concern);
    return movesDown ? new Concern(concern.parts, 'heirs') : concern;
  }

  private findObstacles(): void {
    const { anatomy, demand, concerns, base } = this;
    const { frozen, hierarchy, spec } = this.obstacles;
    for (const branch of this.branches) {
      const unreadable = concerns
        .map((concern) => unreadableTemplate(anatomy, concern, branch))
        .find(Boolean);
      const obstacle = frozen ?? branch.obstacle ?? unreadable ?? this.unusableSuperCall(branch);
      if (obstacle) concerns.forEach((concern) => this.hold(concern, branch, obstacle));
      if (obstacle ?? hierarchy) this.stay(branch, obstacle ?? hierarchy);
    }
    if (frozen) return;

    const late = new Map(
      this.branches.map((branch) => [
        branch,
        builtLate(
          anatomy,
          concerns.filter((concern) => demand.neededBy(branch).has(concern)),
          branch,
        ),
      ]),
    );
    for (const concern of concerns) {
      const directive =
        concern.home === 'directive' ? new DirectiveObstacles(anatomy, concern) : undefined;
      const ofAll =
        obstacleOfConcern(anatomy, concern) ??
        (concern.isClass ? obstacleToAClass(anatomy, concern) : undefined) ??
        directive?.ofAll();
      for (const branch of this.branches.filter((each) => !each.obstacle)) {
        const obstacle = !demand.neededBy(branch).has(concern)
          ? reliesOnFirstValue(anatomy, concern, branch)
          : (ofAll ??
            obstacleInBranch(anatomy, concern, branch) ??
            directive?.of(branch) ??
            (late.get(branch)?.has(concern)
              ? overtakenByFields(anatomy, concern, branch)
              : undefined));
        if (obstacle) this.hold(concern, branch, obstacle);
      }
      const use = concern.parts.flatMap((part) => anatomy.useThroughBase(part) ?? [])[0];
      const isWanted = concern.parts.some((part) =>
        anatomy.staticUsesOf(part).some((node) => !contains(base.node, node)),
      );
      if (use) this.keep(concern, { reason: 'true-hierarchy', node: use });
      if (use)
        this.branches.forEach((branch) =>
          this.stay(branch, { reason: 'true-hierarchy', node: use }),
        );
      if (ofAll && isWanted) this.keep(concern, ofAll);
      if (spec) this.keep(concern, spec);
    }
  }

  /** An argument can be dropped only if it is known which it is, and making it does nothing. */
  private unusableSuperCall({ root, outsideAngular, ownArguments }: Branch): Obstacle | undefined {
    const { graph, migration } = this.anatomy;
    const call = superCallOf(root);
    if (!this.base.constructorNode?.parameters.length) return undefined;
    const odd = call?.arguments.find(
      (argument) =>
        ts.isSpreadElement(argument) ||
        (hasEffect(migration, argument) && !injectedToken(graph, argument)),
    );
    const node = odd ?? (call ? undefined : [...ownArguments.values()][0]);
    return node ? { reason: 'constructor-argument', node } : call ? undefined : outsideAngular;
  }

  private keepWhatIsNeeded(): void {
    for (const concern of this.isRemoved ? [] : this.concerns) {
      const isUsedByStayers = [...this.staying.keys()].some((branch) =>
        this.demand.neededBy(branch).has(concern),
      );
      const obstacle = this.kept.has(concern)
        ? undefined
        : whyKept(this.anatomy, concern, [...this.kept.keys()], isUsedByStayers);
      if (obstacle) this.keep(concern, obstacle);
    }
  }

  concernOf(part: Part): Concern {
    return this.concerns.find(({ parts }) => parts.includes(part)) ?? new Concern([part], 'heirs');
  }

  /** Heirs leave a base that keeps its code only where they are most of those that use it. */
  private avoidSecondCopies(): void {
    for (const [concern, obstacle] of this.kept) {
      if (
        !concern.isClass &&
        (concern.home !== 'function' || concern.parts.some(({ isStatic }) => isStatic))
      )
        continue;
      const users = this.branches.filter((branch) => this.demand.neededBy(branch).has(concern));
      const leaving = users.filter((branch) => !this.staying.has(branch));
      const cannotBeCopied = concern.parts.some(({ isStatic }) => isStatic);
      if (cannotBeCopied || leaving.length * 2 <= users.length)
        leaving.forEach((branch) => this.stay(branch, obstacle));
    }
  }

  private hold(concern: Concern, branch: Branch, obstacle: Obstacle): void {
    this.keep(concern, obstacle);
    this.stay(branch, obstacle);
  }

  private keep(concern: Concern, obstacle: Obstacle): void {
    if (!this.kept.has(concern)) this.kept.set(concern, obstacle);
  }

  private stay(branch: Branch, obstacle: Obstacle | undefined): void {
    if (obstacle && !this.staying.has(branch)) this.staying.set(branch, obstacle);
  }
}

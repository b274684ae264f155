/**
 * Which member groups leave a base, and which subclasses stop extending it? It starts from the
 * obstacles of each group in each branch. What stays may hold back more, so it repeats until
 * nothing changes. It errs towards keeping the base.
 *
 *     render() { this.draw(); }
 *     abstract draw();
 *     // stays, and so do the subclasses that use it
 */
import ts from 'typescript';
import { injectedToken } from '../../../classes/angular';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { needsDirective } from '../../../model/templates/host-bindings';
import { contains } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import { type BaseObstacles, obstaclesOfBase } from '../checks/base-obstacles';
import { obstacleInBranch, reliesOnFirstValue, templateObstacle } from '../checks/branch-obstacles';
import { DirectiveObstacles } from '../checks/directive-obstacles';
import { obstacleOfGroup, obstacleToAClass } from '../checks/group-obstacles';
import { whyKept } from '../checks/what-stays';
import { Anatomy } from './anatomy';
import { type Branch, branchesOf } from './branches';
import { Demand } from './demand';
import { memberGroupsOf, linked } from './grouping';
import { builtLate, overtakenByFields } from './late-groups';
import { bindingsOfPart, canBeCopied, MemberGroup } from './member-group';
import { Plan } from './plan';
import type { Planner } from './planner';
import { type BindingTarget, shareablePartsOf } from './shareable-parts';

/** Repeating more bindings than this, over all subclasses, is worse than keeping the base. */
const MAX_REPEATED_BINDINGS = 40;

/** Bindings go to a host directive. Where that would be noticed they stay on the components, if that frees more subclasses. */
export function planFor(planner: Planner, base: ClassInfo): BasePlan {
  const [anatomy, branchOf] = [new Anatomy(planner, base), branchesOf(planner, base)];
  const plan = new BasePlan(anatomy, branchOf, 'directive');
  const bound = anatomy.parts.filter((part) => needsDirective(bindingsOfPart(planner.graph, part)));
  const isHeld = [...plan.kept.keys()].some(({ target }) => target === 'directive');
  if (!isHeld || bound.length * (plan.staying.size - 1) > MAX_REPEATED_BINDINGS) return plan;
  const other = new BasePlan(anatomy, branchOf, 'heirs');
  return !other.staying.size ? other : plan;
}

function groupsOf(
  anatomy: Anatomy,
  branchOf: ReadonlyMap<ClassInfo, Branch>,
  bindingsGoTo: BindingTarget,
): MemberGroup[] {
  const branches = unique(branchOf.values());
  const isInjected = (parameter: ts.ParameterDeclaration): boolean =>
    branches.some((branch) => branch.injects(parameter));
  const sorted = memberGroupsOf(anatomy, shareablePartsOf(anatomy, isInjected, bindingsGoTo));
  const demand = new Demand(anatomy, sorted, branchOf);
  // A group that cannot be a service is copied into a subclass, if only one needs it.
  const movesDown = (group: MemberGroup): boolean =>
    group.target === 'service' &&
    branches.filter((branch) => demand.neededBy(branch).has(group)).length <= 1 &&
    canBeCopied(group.parts) &&
    !!obstacleToAClass(anatomy, group);
  return linked(
    sorted.map((group) => (movesDown(group) ? new MemberGroup(group.parts, 'heirs') : group)),
  );
}

export class BasePlan extends Plan<Obstacle> {
  private readonly obstacles: BaseObstacles;

  constructor(
    anatomy: Anatomy,
    branchOf: ReadonlyMap<ClassInfo, Branch>,
    bindingsGoTo: BindingTarget,
  ) {
    super(anatomy, branchOf, groupsOf(anatomy, branchOf, bindingsGoTo));
    this.obstacles = obstaclesOfBase(anatomy.planner, anatomy.base);
    this.findObstacles();
    for (let count = -1; count !== this.kept.size + this.staying.size;) {
      count = this.kept.size + this.staying.size;
      this.keepWhatIsNeeded();
      this.avoidSecondCopies();
    }
  }

  override get isRemoved(): boolean {
    return super.isRemoved && !this.obstacles.spec;
  }

  get holdsAllSubclasses(): boolean {
    return !!(this.obstacles.frozen ?? this.obstacles.hierarchy);
  }

  private findObstacles(): void {
    const { anatomy, demand, groups, base } = this;
    const { frozen, hierarchy, spec } = this.obstacles;
    for (const branch of this.branches) {
      const unreadable = groups
        .map((group) => templateObstacle(anatomy, group, branch))
        .find(Boolean);
      const obstacle = frozen ?? branch.obstacle ?? unreadable ?? this.unusableSuperCall(branch);
      if (obstacle) groups.forEach((group) => this.hold(group, branch, obstacle));
      if (obstacle ?? hierarchy) this.stay(branch, obstacle ?? hierarchy);
    }
    if (frozen) return;

    const late = new Map(
      this.branches.map((branch) => [
        branch,
        builtLate(
          anatomy,
          groups.filter((group) => demand.neededBy(branch).has(group)),
          branch,
        ),
      ]),
    );
    for (const group of groups) {
      const directive =
        group.target === 'directive' ? new DirectiveObstacles(anatomy, group) : undefined;
      const ofAll =
        obstacleOfGroup(anatomy, group) ??
        (group.isClass ? obstacleToAClass(anatomy, group) : undefined) ??
        directive?.ofAll();
      for (const branch of this.branches.filter((each) => !each.obstacle)) {
        const obstacle = !demand.neededBy(branch).has(group)
          ? reliesOnFirstValue(anatomy, group, branch)
          : (ofAll ??
            obstacleInBranch(anatomy, group, branch) ??
            directive?.of(branch) ??
            (late.get(branch)?.has(group) ? overtakenByFields(anatomy, group, branch) : undefined));
        if (obstacle) this.hold(group, branch, obstacle);
      }
      const use = group.parts.flatMap((part) => anatomy.useThroughBase(part) ?? [])[0];
      const isWanted = group.parts.some((part) =>
        anatomy.staticUsesOf(part).some((node) => !contains(base.node, node)),
      );
      if (use) this.keep(group, { reason: 'true-hierarchy', node: use });
      if (use)
        this.branches.forEach((branch) =>
          this.stay(branch, { reason: 'true-hierarchy', node: use }),
        );
      if (ofAll && isWanted) this.keep(group, ofAll);
      if (spec) this.keep(group, spec);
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
    for (const group of this.isRemoved ? [] : this.groups) {
      const isUsedByStayers = [...this.staying.keys()].some((branch) =>
        this.demand.neededBy(branch).has(group),
      );
      const obstacle = this.kept.has(group)
        ? undefined
        : whyKept(this.anatomy, group, [...this.kept.keys()], isUsedByStayers);
      if (obstacle) this.keep(group, obstacle);
    }
  }

  /** If the base keeps some code, subclasses that leave need a second copy. That is worth it only if they are most of its users. */
  private avoidSecondCopies(): void {
    for (const [group, obstacle] of this.kept) {
      if (
        !group.isClass &&
        (group.target !== 'function' || group.parts.some(({ isStatic }) => isStatic))
      )
        continue;
      const users = this.branches.filter((branch) => this.demand.neededBy(branch).has(group));
      const leaving = users.filter((branch) => !this.staying.has(branch));
      const cannotBeCopied = group.parts.some(({ isStatic }) => isStatic);
      if (cannotBeCopied || leaving.length * 2 <= users.length)
        leaving.forEach((branch) => this.stay(branch, obstacle));
    }
  }

  private hold(group: MemberGroup, branch: Branch, obstacle: Obstacle): void {
    this.keep(group, obstacle);
    this.stay(branch, obstacle);
  }

  private keep(group: MemberGroup, obstacle: Obstacle): void {
    if (!this.kept.has(group)) this.kept.set(group, obstacle);
  }

  private stay(branch: Branch, obstacle: Obstacle | undefined): void {
    if (obstacle && !this.staying.has(branch)) this.staying.set(branch, obstacle);
  }
}

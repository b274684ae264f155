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
import { angularDecorator, injectedToken, isService } from '../../../classes/angular';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { ON_DESTROY } from '../../../known/hooks';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { needsDirective } from '../../../model/templates/host-bindings';
import { contains } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { type Obstacle, toSkip, WHOLE_CLASS } from '../../outcome';
import { type BaseObstacles, obstaclesOfBase } from '../checks/base-obstacles';
import { obstacleInBranch, reliesOnFirstValue, templateObstacle } from '../checks/branch-obstacles';
import { DirectiveObstacles } from '../checks/directive-obstacles';
import { obstacleOfGroup, obstacleToAClass } from '../checks/group-obstacles';
import { whyKept } from '../checks/what-stays';
import { Anatomy } from './anatomy';
import { type Branch, branchesOf } from './branches';
import { type Choice, choiceFor, refuse } from './choices';
import { earlierTargetsOf } from './earlier-targets';
import { withFewTargets } from './few-targets';
import { followChoices, withEarlier } from './follow-choices';
import { memberGroupsOf } from './grouping';
import { builtLate, overtakenByFields } from './late-groups';
import { bindingsOfPart, type MemberGroup } from './member-group';
import { Plan } from './plan';
import { keyOf, type Planner } from './planner';
import { Provisions } from './provisions';
import { type BindingTarget, shareablePartsOf } from './shareable-parts';

/** Repeating more bindings than this, over all subclasses, is worse than keeping the base. */
const MAX_REPEATED_BINDINGS = 40;

/** Where more subclasses need hand-written teardown, they go on sharing the base's. */
const MAX_COPIES_OF_TEARDOWN = 2;

export function planFor(planner: Planner, base: ClassInfo): BasePlan {
  const [anatomy, branchOf] = [new Anatomy(planner, base), branchesOf(planner, base)];
  const planned = planner.choices?.get(keyOf(base)) ?? [];
  const earlier = earlierTargetsOf(anatomy, planned);
  let plan = bestPlan(anatomy, branchOf, withEarlier(planned, earlier));
  if (plan.outgrowsEarlierTarget) plan = bestPlan(anatomy, branchOf, planned);

  const own = plan.objections.length ? bestPlan(anatomy, branchOf, earlier) : undefined;
  for (const { choice, branch, obstacle } of plan.objections) {
    // The class above may be gone from the base by a later stage.
    if (own?.staying.has(branch) || (plan.isStage && obstacle.reason === 'inherited-member'))
      continue;
    const { message, file, line } = toSkip(planner.graph.workspace, WHOLE_CLASS, obstacle);
    refuse(
      choice,
      `The home ${choice.home} would change ${branch.root.name}. ${message} (${file}:${line})`,
    );
  }
  return plan;
}

/** Bindings go to a host directive. Where that would be noticed they stay on the components, if that frees more subclasses. */
function bestPlan(
  anatomy: Anatomy,
  branchOf: ReadonlyMap<ClassInfo, Branch>,
  choices: readonly Choice[],
): BasePlan {
  const planWith = (bindingsGoTo: BindingTarget): BasePlan =>
    new BasePlan(anatomy, branchOf, groupsOf(anatomy, branchOf, bindingsGoTo, choices), choices);
  const bound = anatomy.parts.filter((part) => needsDirective(bindingsOfPart(anatomy.graph, part)));
  const homes = bound.map((part) => choiceFor(choices, part)?.home);
  const plan = planWith(homes.includes('heirs') ? 'heirs' : 'directive');
  const isHeld = [...plan.kept.keys()].some(({ target }) => target === 'directive');
  const repeats = bound.length * (plan.branches.length - 1);
  if (!isHeld || !plan.held.length || homes.some(Boolean) || repeats > MAX_REPEATED_BINDINGS)
    return plan;
  const other = planWith('heirs');
  return other.held.length ? plan : other;
}

function groupsOf(
  anatomy: Anatomy,
  branchOf: ReadonlyMap<ClassInfo, Branch>,
  bindingsGoTo: BindingTarget,
  choices: readonly Choice[],
): MemberGroup[] {
  const branches = unique(branchOf.values());
  const isInjected = (parameter: ts.ParameterDeclaration): boolean =>
    branches.some((branch) => branch.injects(parameter));
  const shareable = shareablePartsOf(anatomy, isInjected, bindingsGoTo, choices);
  const groups = followChoices(anatomy, memberGroupsOf(anatomy, shareable, choices), choices);
  return withFewTargets(anatomy, groups, branchOf);
}

export class BasePlan extends Plan<Obstacle> {
  /** Where a choice of the plan file is what holds a branch. */
  readonly objections: { choice: Choice; branch: Branch; obstacle: Obstacle }[] = [];
  private readonly obstacles: BaseObstacles;

  constructor(
    anatomy: Anatomy,
    branchOf: ReadonlyMap<ClassInfo, Branch>,
    groups: readonly MemberGroup[],
    choices: readonly Choice[],
  ) {
    super(anatomy, branchOf, groups, choices);
    this.obstacles = obstaclesOfBase(anatomy.planner, anatomy.base);
    this.findObstacles();
    this.keepAsPlanned();
    this.avoidCopiesOfTeardown();
    if (!anatomy.planner.named?.has(keyOf(this.base))) this.keepInheritedApi();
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

  /** The branches that stay for another reason than the scope of this run. */
  get held(): Branch[] {
    return [...this.staying.keys()].filter(({ isWaiting }) => !isWaiting);
  }

  /** Angular calls the hook of an earlier service, and would do so too early for these subclasses. */
  get outgrowsEarlierTarget(): boolean {
    const provisions = new Provisions(this);
    return this.groups.some((group) =>
      group.hooks.some(
        (hook) =>
          group.choice?.earlier?.info.members.has(hook.name) &&
          provisions.hookOf(group, hook).kind === 'forwarded',
      ),
    );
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
      const { choice } = group;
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
        if (obstacle && choice?.place && choice.home !== 'keep')
          this.objections.push({ choice, branch, obstacle });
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

  private keepAsPlanned(): void {
    for (const part of this.anatomy.parts) {
      if (choiceFor(this.choices, part)?.home !== 'keep') continue;
      const group = this.groupOf(part);
      const obstacle = { reason: 'kept-by-plan', node: part.node } as const;
      this.keep(group, obstacle);
      for (const branch of this.usersOf(group)) this.stay(branch, obstacle);
    }
  }

  private avoidCopiesOfTeardown(): void {
    for (const group of this.groups.filter(({ target, choice }) => target === 'heirs' && !choice)) {
      const hook = group.hooks.find(({ name }) => name === ON_DESTROY);
      const takers = this.usersOf(group).filter((branch) => !this.staying.has(branch));
      if (hook && group.parts.length > 1 && takers.length > MAX_COPIES_OF_TEARDOWN)
        for (const branch of takers)
          this.hold(group, branch, { reason: 'teardown-stays', node: hook.node });
    }
  }

  /** Callers of a service would have to reach through it to a second one, which is no simpler. */
  private keepInheritedApi(): void {
    const { anatomy } = this;
    for (const group of this.groups.filter((each) => each.isService && !each.choice)) {
      const [call] = group.parts
        .flatMap((part) => anatomy.usesOf(part)?.followed ?? [])
        .filter(
          ({ node, classes }) =>
            !isSpec(fileOf(node).path) &&
            classes.every((info) => isService(angularDecorator(anatomy.graph, info))),
        );
      if (!call) continue;
      for (const branch of this.usersOf(group))
        this.hold(group, branch, { reason: 'inherited-api', node: call.node });
    }
  }

  private keepWhatIsNeeded(): void {
    for (const group of this.isRemoved ? [] : this.groups) {
      const users = this.usersOf(group);
      const isMoving =
        users.length > 0 &&
        users.every((branch) => !this.staying.has(branch)) &&
        !group.parts.some(({ parameter }) => parameter);
      const obstacle = this.kept.has(group)
        ? undefined
        : whyKept(this.anatomy, group, [...this.kept.keys()], isMoving);
      if (obstacle) this.keep(group, obstacle);
    }
  }

  /** If the base keeps some code, subclasses that leave need a second copy. That is worth it only if they are most of its users. */
  private avoidSecondCopies(): void {
    for (const [group, obstacle] of this.kept) {
      const hasStatics = group.parts.some(({ isStatic }) => isStatic);
      if (!group.hasTarget || (hasStatics && !group.isClass) || group.choice?.earlier) continue;
      const users = this.usersOf(group).filter(({ isWaiting }) => !isWaiting);
      const leaving = users.filter((branch) => !this.staying.has(branch));
      if (hasStatics || leaving.length * 2 <= users.length)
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

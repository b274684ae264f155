/**
 * How does a subclass get a service, and who calls the hooks of that service? It gets it from its
 * own `providers` if that is shown to give it an instance of its own, and else creates it with
 * `new`. Unless Angular would call a hook at the same point, the subclass calls it.
 *
 *     @Pipe({ name: 'price' }) class Price extends Base {}  // a pipe has no providers, so `new`
 */
import type { ClassInfo } from '../../../classes/class-info';
import { ON_DESTROY } from '../../../known/hooks';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { cached } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import { providerObstacle } from '../checks/provider-scope';
import { sharedElements } from '../checks/shared-elements';
import { type Branch, holdersAmong } from './branches';
import { plainHookName, tearsDownBaseFirst } from './hooks';
import { bindingsOfPart, type MemberGroup } from './member-group';
import { ownStatementsOf, type Part } from './parts';
import type { Plan } from './plan';

/**
 * How a subclass gets a service. `provided`: from its own `providers`. `factory`: the same, with the
 * arguments that it passed to super. `root`: from the root injector. `owned`: it creates the object itself, where it can have no provider.
 */
export type Provision = 'provided' | 'factory' | 'root' | 'owned';

interface HookMove {
  /** `forwarded`: the subclass calls it where the hook ran. `automatic`: Angular does. `dropped`: it is empty. */
  readonly kind: 'forwarded' | 'automatic' | 'dropped';
  /** Its name in the new class. */
  readonly name: string;
}

export class Provisions {
  private readonly shared = new Map<MemberGroup, Map<ClassInfo, Obstacle>>();
  private readonly hooks = new Map<Part, HookMove>();

  constructor(readonly plan: Plan) {}

  /** Whether Angular can create it with no help. */
  isInjectable(group: MemberGroup): boolean {
    const { branches } = this.plan;
    return group.parameters.every(
      (parameter) => !branches.length || branches.some((branch) => branch.injects(parameter)),
    );
  }

  /** Why the classes of a branch cannot list the service. */
  obstacleIn(group: MemberGroup, branch: Branch): Obstacle | undefined {
    const { migration, planner } = this.plan.anatomy;
    const shared = cached(this.shared, group, () =>
      sharedElements(
        migration,
        this.takers(group).flatMap(({ instances }) => instances),
      ),
    );
    const obstacleOf = (info: ClassInfo): Obstacle | undefined =>
      shared.get(info) ??
      providerObstacle(migration, group, planner.chosenScope ?? 'providers', info);
    return branch.outsideAngular ?? branch.instances.map(obstacleOf).find(Boolean);
  }

  of(group: MemberGroup, branch: Branch): Provision {
    const isInjected = group.parameters.every((parameter) => branch.injects(parameter));
    if (group.target === 'root-service')
      return isInjected && !branch.outsideAngular ? 'root' : 'owned';
    if (this.obstacleIn(group, branch) ?? this.isHeldByABase(group, branch)) return 'owned';
    if (isInjected) return 'provided';
    return branch.classes.length > 1 ||
      group.parameters.some((parameter) => branch.needsConstructorFor(parameter))
      ? 'owned'
      : 'factory';
  }

  /** Providers are not inherited, so each class below it, and each future one, would have to list the service. */
  private isHeldByABase(group: MemberGroup, branch: Branch): boolean {
    const { anatomy, demand } = this.plan;
    return (
      !anatomy.planner.chosenScope &&
      branch.instances.length > 1 &&
      (group.hooks.length > 0 ||
        holdersAmong(anatomy.graph, branch, demand.usersOf(group, branch)).some(
          (info) => anatomy.graph.descendantsOf(info).length,
        ))
    );
  }

  hookOf(group: MemberGroup, hook: Part): HookMove {
    return cached(this.hooks, hook, () => {
      const { anatomy, branchOf, base } = this.plan;
      const { name } = hook;
      const forwarded = { kind: 'forwarded', name: plainHookName(base, name) } as const;
      if (branchOf.has(base) || group.choice?.earlier?.info.members.has(forwarded.name))
        return forwarded;
      const isEmpty = !ownStatementsOf(hook).length && !anatomy.overriddenBy(hook);
      if (isEmpty && this.isOnlyAngulars(hook)) return { kind: 'dropped', name };
      return this.isRunByAngular(group, hook) ? { kind: 'automatic', name } : forwarded;
    });
  }

  /** Code, a template or a listener that calls an override reaches the hook through `super`. */
  private isOnlyAngulars(hook: Part): boolean {
    const { anatomy, demand } = this.plan;
    const all = hook.member && hierarchyMemberOf(anatomy.migration, hook.member);
    const isCalled = all?.uses.some(({ viaSuper }) => !viaSuper) || all?.otherUses().length;
    return !isCalled && !demand.callersByHand(hook).size;
  }

  private isRunByAngular(group: MemberGroup, hook: Part): boolean {
    const { anatomy } = this.plan;
    if (group.target === 'directive')
      return (
        hook.name === 'ngOnChanges' &&
        group.parts.some((part) => bindingsOfPart(anatomy.graph, part).inputs.length)
      );
    const runsFirst = (branch: Branch): boolean =>
      this.of(group, branch) === 'provided' &&
      branch.classes.every((info) => tearsDownBaseFirst(anatomy.migration, info));
    return (
      hook.name === ON_DESTROY &&
      !anatomy.overriddenBy(hook) &&
      this.isOnlyAngulars(hook) &&
      this.takers(group).every(runsFirst)
    );
  }

  /** Those of later stages count too, so that all get the service in the same way. */
  private takers(group: MemberGroup): Branch[] {
    return this.plan
      .usersOf(group)
      .filter((branch) => branch.isWaiting || this.plan.leaves(group, branch));
  }
}

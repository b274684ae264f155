import type { ClassInfo } from '../../../classes/class-info';
import { ON_DESTROY } from '../../../known/hooks';
import { cached } from '../../../workspace/collections';
import { type HookMove, plainHookName, tearsDownBaseFirst } from '../../homes/hooks';
import { providerObstacle } from '../../homes/provider-scope';
import { sharedElements } from '../../homes/shared-elements';
import type { Obstacle } from '../../outcome';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type Concern, selectionOf } from '../plan/concern';
import type { Part } from '../plan/parts';
import type { BasePlan } from '../plan/plan';

/**
 * How an heir gets a service. `provided`: from its own `providers`. `factory`: the same, with the
 * arguments that it passed to super. `owned`: it creates the object itself, where it can have no provider.
 */
export type Provision = 'provided' | 'factory' | 'owned';

/** Decides how the heirs get each class home, and how its hooks come to run. */
export class Provisions {
  private readonly shared = new Map<Concern, Map<ClassInfo, Obstacle>>();
  private readonly hooks = new Map<Part, Pick<HookMove, 'kind' | 'name'>>();

  constructor(private readonly plan: BasePlan) {}

  /** Whether Angular can create it with no help. */
  isInjectable(concern: Concern): boolean {
    return concern.withDependencies.every(
      ({ parameter }) =>
        !parameter || this.plan.branches.some((branch) => branch.injects(parameter)),
    );
  }

  of(concern: Concern, branch: Branch): Provision {
    const { migration, base } = this.plan.anatomy;
    const selection = selectionOf(base, concern);
    const shared = cached(this.shared, concern, () =>
      sharedElements(
        migration,
        this.takers(concern).flatMap(({ instances }) => instances),
      ),
    );
    const canProvide = (info: ClassInfo): boolean =>
      !shared.has(info) && !providerObstacle(migration, selection, 'providers', info);
    if (branch.outsideAngular || !branch.instances.every(canProvide)) return 'owned';
    if (selection.parameters.every((parameter) => branch.injects(parameter))) return 'provided';
    return branch.classes.length > 1 ||
      selection.parameters.some((parameter) => branch.needsConstructorFor(parameter))
      ? 'owned'
      : 'factory';
  }

  hookOf(concern: Concern, hook: Part): Pick<HookMove, 'kind' | 'name'> {
    return cached(this.hooks, hook, () =>
      this.isRunByAngular(concern, hook)
        ? { kind: 'automatic', name: hook.name }
        : { kind: 'forwarded', name: plainHookName(hook.base, hook.name) },
    );
  }

  private isRunByAngular(concern: Concern, hook: Part): boolean {
    const { anatomy, demand } = this.plan;
    if (concern.home === 'directive')
      return (
        hook.name === 'ngOnChanges' &&
        concern.parts.some((part) => bindingsOfPart(anatomy.graph, part).inputs.length)
      );
    const runsFirst = (branch: Branch): boolean =>
      this.of(concern, branch) === 'provided' &&
      branch.classes.every((info) => tearsDownBaseFirst(anatomy.migration, info));
    return (
      hook.name === ON_DESTROY &&
      !anatomy.overriddenBy(hook) &&
      !demand.callersByHand(hook).size &&
      this.takers(concern).every(runsFirst)
    );
  }

  private takers(concern: Concern): Branch[] {
    const { plan } = this;
    return plan.branches.filter(
      (branch) => plan.demand.neededBy(branch).has(concern) && plan.leaves(concern, branch),
    );
  }
}

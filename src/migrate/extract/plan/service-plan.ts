/**
 * Which classes need the members that the user chose for one service? Those members form one member
 * group with all that they use. The topmost classes that use it take it, and that may be the base
 * itself. It errs towards moving more.
 *
 *     --members start  // `start() { this.busy = true; }` takes `busy` along
 */
import type { ClassInfo } from '../../../classes/class-info';
import { closure } from '../../../workspace/collections';
import { isDependency } from '../checks/replacements';
import { directSubclassesOf, topmost } from '../hierarchy';
import { Anatomy } from './anatomy';
import { branchesOf } from './branches';
import { linked } from './grouping';
import { MemberGroup } from './member-group';
import { isPassedToSuper, type Part } from './parts';
import { Plan } from './plan';

/** The groups of a base: the service, and then each part that stays. With none `chosen`, it takes all. */
export function groupsFor(
  { graph, parts }: Anatomy,
  chosen?: readonly Part[],
): [MemberGroup, ...MemberGroup[]] {
  if (!chosen) return [new MemberGroup(parts, 'service', { isWhole: true })];
  const isInjected = (part: Part): boolean =>
    !!part.parameter ||
    (!chosen.includes(part) && !!part.member && isDependency(graph, part.member));
  const needed = closure(chosen, ({ needs }) => [...needs].filter(({ isStatic }) => !isStatic));
  const moving = parts.filter((part) => needed.has(part) && !isInjected(part));
  const service = new MemberGroup(moving, 'service');
  const rest = parts
    .filter((part) => !moving.includes(part))
    .map(
      (part) =>
        new MemberGroup([part], part.isStatic ? 'function' : needed.has(part) ? 'inject' : 'heirs'),
    );
  linked([service, ...rest]);
  return [service, ...rest];
}

export class ServicePlan extends Plan<'not chosen'> {
  readonly service: MemberGroup;
  /** The service, less the dependencies that it takes along because the base is done with them. */
  readonly chosen: MemberGroup;
  /** The member that the service is named after. */
  readonly subject: Part | undefined;

  /** `whole` is the anatomy of the base as if all of it left. */
  constructor(whole: Anatomy, chosen?: readonly Part[]) {
    const { planner, graph, base, parts } = whole;
    const [first, ...others] = groupsFor(whole, chosen);
    const anatomy = chosen ? new Anatomy(planner, base, parts, first.code) : whole;
    const roots = chosen ? holdersOf(anatomy, first) : directSubclassesOf(graph, base);
    const moving = first.withDependencies.filter(
      (part) => first.parts.includes(part) || isIdle(anatomy, first, roots, part),
    );
    const rest = others.filter((group) => !group.parts.some((part) => moving.includes(part)));
    const service = new MemberGroup(moving, 'service', { isWhole: !chosen });
    super(anatomy, branchesOf(planner, base, roots, !!chosen), linked([service, ...rest]));

    this.service = service;
    this.chosen = first;
    this.subject = [...(chosen ?? []), ...(chosen ? first.parts : [])].find(
      (part) => first.parts.includes(part) && !part.isHook,
    );
    for (const group of rest) this.kept.set(group, 'not chosen');
    for (const branch of chosen ? this.branches : []) this.staying.set(branch, 'not chosen');
  }

  override get isRemoved(): boolean {
    return this.service.isWhole;
  }
}

/** The base holds the service if a hook moves or creating the service has an effect, as every subclass then needs it. */
function holdersOf(anatomy: Anatomy, group: MemberGroup): ClassInfo[] {
  const { graph, base } = anatomy;
  const parts = group.withDependencies;
  const users = group.parts.flatMap((part) => [...(anatomy.usesOf(part)?.classes ?? [])]);
  if (group.hooks.length || parts.some((part) => anatomy.acts(part)) || users.includes(base))
    return [base];
  // Fields that read state must not be built after the classes in between.
  return parts.every((part) => anatomy.isTimeless(part))
    ? topmost(graph, users)
    : directSubclassesOf(graph, base).filter((root) =>
        users.some((user) => graph.chainOf(user).classes.includes(root)),
      );
}

/** Whether the base has no more use for a dependency that the service injects. */
function isIdle(
  anatomy: Anatomy,
  { parts }: MemberGroup,
  holders: readonly ClassInfo[],
  part: Part,
): boolean {
  const { graph, base } = anatomy;
  const { member, parameter, neededBy } = part;
  const isRead =
    [...neededBy].some((other) => !parts.includes(other)) ||
    (member && (member.visibility !== 'private' || anatomy.usesOf(part)?.classes.size));
  if (isRead || !parameter) return !isRead;
  // Subclasses that do not get the service may give the base anything, and are left as they are.
  const isEverywhere =
    holders.includes(base) ||
    !graph.descendantsOf(base).some(({ constructorNode }) => constructorNode);
  return isEverywhere && !anatomy.acts(part) && !isPassedToSuper(part);
}

/**
 * If a base stays, which of its movable member groups stay with it? All but those that only the
 * leaving subclasses use, so a class that goes on extending it gains nothing to declare.
 *
 *     render() { this.draw(this.size); }  // if `render` stays, so does `size`
 */
import { interfacesOf } from '../../../classes/class-info';
import { selfMemberName } from '../../../classes/self-uses';
import { nameText } from '../../../syntax/nodes';
import type { Obstacle } from '../../outcome';
import type { Anatomy } from '../plan/anatomy';
import type { MemberGroup } from '../plan/member-group';
import { isPassedToSuper, type Part } from '../plan/parts';

/** Why a base that stays keeps a member group that could leave, given those that it keeps already. */
export function whyKept(
  anatomy: Anatomy,
  group: MemberGroup,
  kept: readonly MemberGroup[],
  isOnlyForLeavers: boolean,
): Obstacle | undefined {
  const { base } = anatomy;
  const { parts } = group;
  const reason = 'needed-by-what-stays';
  const staying = kept.flatMap((other) => other.parts);
  for (const part of parts) {
    const user = staying.find((other) => other.needs.has(part) || looksUpBy(other, part));
    if (user) return { reason, node: part.node, detail: `\`${user.name}\`` };
    if (isOwedToAnother(anatomy, part))
      return { reason, node: part.node, detail: `what ${base.name} extends or implements` };
  }
  const isBound = parts.some(({ isStatic, member }) => isStatic || member?.isAbstract);
  return isOnlyForLeavers && !isBound
    ? undefined
    : { reason: 'nothing-gained', node: base.nameNode };
}

/** Code that stays goes on calling `injector.get`. */
function looksUpBy({ lookups }: Part, injector: Part): boolean {
  return lookups.some(
    ({ receiver }) => (selfMemberName(receiver) ?? nameText(receiver)) === injector.name,
  );
}

/** It is passed to super, or implements an interface or an abstract member. */
function isOwedToAnother(anatomy: Anatomy, part: Part): boolean {
  const { base, migration } = anatomy;
  const { member, name, isHook } = part;
  return (
    isPassedToSuper(part) ||
    (!isHook &&
      member?.visibility === 'public' &&
      interfacesOf(base).some((type) => migration.resolver.hasMember(type, name))) ||
    !!anatomy.overriddenBy(part)?.isAbstract
  );
}

/** What the base keeps is built before anything that a subclass declares, and after a service that the base holds. */
export function overtakenBy(
  anatomy: Anatomy,
  group: MemberGroup,
  staying: readonly Part[],
  isHeldByBase = false,
): Obstacle | undefined {
  const isStep = (part: Part): boolean =>
    !anatomy.isTimeless(part) && !(isHeldByBase && part.parameter);
  const steps = (group.isClass ? group.withDependencies : group.parts).filter(
    (part) => isStep(part) && (isHeldByBase || !staying.includes(part)),
  );
  for (const other of staying.filter(isStep)) {
    const step = steps.find(
      (part) =>
        (isHeldByBase
          ? part.order > other.order && !steps.includes(other)
          : part.order < other.order) &&
        (anatomy.acts(part) || anatomy.acts(other)),
    );
    if (step)
      return {
        reason: 'construction-order',
        node: step.node,
        detail: `it would run ${isHeldByBase ? 'before' : 'after'} \`${other.name}\`, which stays`,
      };
  }
  return undefined;
}

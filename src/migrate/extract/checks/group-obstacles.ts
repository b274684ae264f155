/**
 * Can a member group leave its base, and can it be a class of its own? It looks for code that
 * depends on `this` being the subclass: overrides, queries, inherited members, and `this` as a
 * value. In doubt, the group stays.
 *
 *     ngOnInit() { registry.add(this); }  // a service would register itself instead
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { selfUses } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { listedReferences } from '../../../model/references/member-references';
import { bindingsOfMetadata, needsDirective } from '../../../model/templates/host-bindings';
import { contains, decoratorsOf, withWrappers } from '../../../syntax/nodes';
import { closure, unique } from '../../../workspace/collections';
import { firstObstacle, type Obstacle } from '../../outcome';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import { isOtherDefault } from '../plan/defaults';
import { bindingsOfPart, type MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { isIgnoredReceiver } from '../plan/promises';
import { otherArguments } from '../write/constructor-arguments';
import { isInjectable } from '../write/injection';
import { isDependency, isInjectedAlike, replacementOf } from './replacements';

/** The dependencies of the base's own base that a class made of some parts can inject for itself. */
export function borrowedBy({ graph, base }: Anatomy, parts: readonly Part[]): Member[] {
  const isInjected = (member: Member): boolean =>
    member.owner.isOwn &&
    isDependency(graph, member) &&
    (!ts.isParameter(member.node) ||
      (isInjectable(graph, member.node) &&
        !otherArguments(graph, member.owner, member.node).length)) &&
    graph
      .descendantsOf(base)
      .every(({ members }) =>
        [members.get(member.name)].every(
          (other) => !other || isInjectedAlike(graph, member, other),
        ),
      );
  const names = unique(parts.flatMap(({ inherited }) => inherited.map(({ name }) => name)));
  return names
    .flatMap((name) => graph.chainOf(base).parent?.find(name)?.member ?? [])
    .filter(isInjected);
}

/** Why a member group can go to no target at all. */
export function obstacleOfGroup(anatomy: Anatomy, group: MemberGroup): Obstacle | undefined {
  return firstObstacle(group.parts.map((part) => obstacleOfPart(anatomy, group, part)));
}

export function obstacleOfPart(
  anatomy: Anatomy,
  group: MemberGroup,
  part: Part,
): Obstacle | undefined {
  const { graph, planner } = anatomy;
  const { member, parameter, metadata, isHook, name, neededBy, node } = part;
  // A chosen member goes to the service whoever uses it, so no subclass can have its own.
  const isChosen = !!planner.chosenScope && !isAngularHook(name);
  const isUsedByBase =
    isChosen ||
    neededBy.size > 0 ||
    needsDirective(bindingsOfPart(graph, part)) ||
    part.uses.some((use) => use.name === name);
  const isShared =
    group.target === 'inject' ||
    (group.target === 'heirs' && group.parts.length === 1 && member?.kind !== 'method');
  const mustNotVary =
    isChosen || (member?.code && (isHook ? neededBy.size > 0 : isUsedByBase && !isShared));
  const decorator =
    parameter || !member || isBinding(graph, member)
      ? undefined
      : member.nodes.flatMap(decoratorsOf)[0];
  const replacement =
    member?.kind === 'method' &&
    !part.isStatic &&
    group.target !== 'heirs' &&
    replacementOf(
      anatomy.migration,
      member,
      group.parts.flatMap(({ code }) => code),
    );
  return firstObstacle([
    replacement && { reason: 'template-method', node: replacement.parent },
    member?.isAbstract &&
      isUsedByBase &&
      (!isShared || [...neededBy].some(({ value }) => value)) && {
        reason: 'template-method',
        node,
      },
    mustNotVary && overrideOf(anatomy, part),
    decorator && { reason: 'unknown-decorator', node: decorator },
    metadata &&
      !needsDirective(bindingsOfMetadata(metadata)) && { reason: 'inherited-metadata', node },
    isAngularHook(name) && !isHook && !member?.isAbstract && { reason: 'hook-not-a-method', node },
    isHook &&
      !planner.chosenScope &&
      !!member?.code?.parameters.some((each) => !ts.isIdentifier(each.name)) && {
        reason: 'unusual-member',
        node,
      },
  ]);
}

/** The first subclass's own version of a part, among some classes or all. */
export function overrideOf(
  anatomy: Anatomy,
  part: Part,
  classes?: readonly ClassInfo[],
): Obstacle | undefined {
  const override = anatomy.overridesOf(part).find(({ owner }) => classes?.includes(owner) ?? true);
  return (
    override && {
      reason: 'template-method',
      node: override.node,
      detail: `${override.owner.name} declares its own \`${override.name}\``,
    }
  );
}

/** The field with which a class gives a field of its own service another first value. */
export function setsDefault(
  { migration, planner }: Anatomy,
  { target, parts }: MemberGroup,
  part: Part,
  info: ClassInfo,
): Member | undefined {
  const own = target === 'service' && parts.includes(part) && info.members.get(part.name);
  return own && !planner.chosenScope && isOtherDefault(migration, own) ? own : undefined;
}

/** Why a branch cannot take a member group whose code reads a field that the branch gives a value of its own. */
export function overriddenIn(
  anatomy: Anatomy,
  group: MemberGroup,
  { classes }: Branch,
): Obstacle | undefined {
  const isRead = (part: Part): boolean =>
    [...part.neededBy].some(
      (user) => group.parts.includes(user) && (group.isClass || !!user.value),
    ) ||
    (group.isClass &&
      group.parts.includes(part) &&
      (part.neededBy.size > 0 || needsDirective(bindingsOfPart(anatomy.graph, part))));
  return firstObstacle(
    unique(group.parts.flatMap((part) => [part, ...part.needs]))
      .filter((part) => isRead(part) && !isAngularHook(part.name))
      .map((part) =>
        overrideOf(
          anatomy,
          part,
          classes.filter((info) => !setsDefault(anatomy, group, part, info)),
        ),
      ),
  );
}

/** Why a member group cannot become a class of its own, though it could be declared in a subclass. */
export function obstacleToAClass(anatomy: Anatomy, group: MemberGroup): Obstacle | undefined {
  const fromSubclasses = [...group.needs].find(
    ({ target, given, needs }) =>
      target === 'heirs' ||
      (given.length > 0 &&
        [...closure(needs, (each) => each.needs)].some((each) => each.target === 'heirs')),
  )?.parts[0];
  return firstObstacle([
    fromSubclasses && { reason: 'template-method', node: fromSubclasses.node },
    group.parts.every(({ isStatic }) => isStatic) &&
      group.parts[0] && { reason: 'unusual-member', node: group.parts[0].node },
    ...group.parts.map((part) => obstacleOfPartInAClass(anatomy, group, part)),
  ]);
}

export function obstacleOfPartInAClass(
  anatomy: Anatomy,
  group: MemberGroup,
  part: Part,
): Obstacle | undefined {
  const { graph, base, planner } = anatomy;
  const borrowed = borrowedBy(anatomy, [part]).map(({ name }) => name);
  const [escape] = escapesOf(anatomy, part);
  const [unbound] = anatomy.usesOf(part)?.withoutObject ?? [];
  const inherited = part.inherited.find(
    ({ name, viaSuper }) => viaSuper || !borrowed.includes(name),
  );
  const hidden = part.isHook ? undefined : anatomy.overriddenBy(part);
  const isListed =
    !!part.member &&
    graph
      .hierarchyOf(base)
      .some(
        (info) =>
          (info !== base || planner.chosenScope) && listedReferences(graph, info, part.name).length,
      );
  return firstObstacle([
    bindingsOfPart(graph, part).isQuery && { reason: 'uses-a-query', node: part.node },
    group.isService &&
      needsDirective(bindingsOfPart(graph, part)) && {
        reason: part.metadata ? 'inherited-metadata' : 'angular-binding',
        node: part.node,
      },
    escape && { reason: 'this-escapes', node: withWrappers(escape).parent },
    unbound && {
      reason: 'unusual-member',
      node: unbound,
      detail: `\`${part.name}\` uses \`this\`, and is passed on without it`,
    },
    inherited && {
      reason: graph.chainOf(base).parent?.find(inherited.name)
        ? 'inherited-member'
        : 'this-escapes',
      node: inherited.node,
    },
    hidden && {
      reason: 'inherited-member',
      node: part.node,
      detail: `it overrides ${hidden.owner.name}.${hidden.name}`,
    },
    isListed && {
      reason: planner.chosenScope ? 'angular-binding' : 'inherited-metadata',
      node: part.node,
      detail: `${planner.chosenScope ? 'a' : 'another'} decorator of the hierarchy lists \`${part.name}\``,
    },
  ]);
}

/** Where the base hands its object to code that may use it. */
function escapesOf({ planner, base }: Anatomy, { code, isStatic }: Part): ts.Node[] {
  const inside = selfUses(base).handedOut.filter((node) =>
    code.some((each) => contains(each, node)),
  );
  return isStatic ? [] : inside.filter((node) => !isIgnoredReceiver(planner.migration, node));
}

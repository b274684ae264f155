/**
 * Can a member group leave its base, and can it be a class of its own? It looks for code that
 * depends on `this` being the subclass: overrides, queries, inherited members, and `this` as a
 * value. In doubt, the group stays.
 *
 *     ngOnInit() { registry.add(this); }  // a service would register itself instead
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { Member } from '../../../classes/class-info';
import type { Declaration } from '../../../classes/resolver';
import { selfUses } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { bindingsOfMetadata, needsDirective } from '../../../model/templates/host-bindings';
import {
  asMethodCall,
  callTaking,
  contains,
  decoratorsOf,
  withWrappers,
} from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import type { Planner } from '../plan/planner';
import { isDependency } from '../plan/selection';
import { otherArguments } from '../write/constructor-arguments';
import { isInjectable } from '../write/injection';
import { listNaming } from '../write/metadata';
import { isInjectedAlike, replacementOf } from './replacements';

type Found = Obstacle | false | undefined;

function first(found: readonly Found[]): Obstacle | undefined {
  return found.find((obstacle) => !!obstacle);
}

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
  const { graph } = anatomy;
  return first(
    group.parts.flatMap((part): Found[] => {
      const { member, parameter, metadata, isHook, name, neededBy, node } = part;
      const isUsedByBase =
        neededBy.size > 0 ||
        needsDirective(bindingsOfPart(graph, part)) ||
        part.uses.some((use) => use.name === name);
      const isShared =
        group.target === 'inject' ||
        (group.target === 'heirs' && group.parts.length === 1 && member?.kind !== 'method');
      const [override] =
        member?.code && (isHook ? neededBy.size > 0 : isUsedByBase && !isShared)
          ? anatomy.overridesOf(part)
          : [];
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
      return [
        replacement && { reason: 'template-method', node: replacement.parent },
        member?.isAbstract &&
          isUsedByBase &&
          (!isShared || [...neededBy].some(({ value }) => value)) && {
            reason: 'template-method',
            node,
          },
        override && {
          reason: 'template-method',
          node: override.node,
          detail: `${override.owner.name} declares its own \`${name}\``,
        },
        decorator && { reason: 'unknown-decorator', node: decorator },
        metadata &&
          !needsDirective(bindingsOfMetadata(metadata)) && { reason: 'inherited-metadata', node },
        isAngularHook(name) &&
          !isHook &&
          !member?.isAbstract && { reason: 'hook-not-a-method', node },
        isHook &&
          !!member?.code?.parameters.some((each) => !ts.isIdentifier(each.name)) && {
            reason: 'unusual-member',
            node,
          },
      ];
    }),
  );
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
  const override = unique(group.parts.flatMap((part) => [part, ...part.needs]))
    .filter(isRead)
    .flatMap((part) => anatomy.overridesOf(part))
    .find(({ owner, name }) => classes.includes(owner) && !isAngularHook(name));
  return (
    override && {
      reason: 'template-method',
      node: override.node,
      detail: `${override.owner.name} declares its own \`${override.name}\``,
    }
  );
}

/** Why a member group cannot become a class of its own, though it could be declared in a subclass. */
export function obstacleToAClass(anatomy: Anatomy, group: MemberGroup): Obstacle | undefined {
  const { graph, base } = anatomy;
  const borrowed = borrowedBy(anatomy, group.parts).map(({ name }) => name);
  const fromSubclasses = [...group.needs].find(
    ({ target, given }) => target === 'heirs' || given.length > 0,
  )?.parts[0];
  return first([
    fromSubclasses && { reason: 'template-method', node: fromSubclasses.node },
    group.parts.every(({ isStatic }) => isStatic) &&
      group.parts[0] && { reason: 'unusual-member', node: group.parts[0].node },
    ...group.parts.flatMap((part): Found[] => {
      const [escape] = escapesOf(anatomy, part);
      const inherited = part.inherited.find(
        ({ name, viaSuper }) => viaSuper || !borrowed.includes(name),
      );
      const hidden = part.isHook ? undefined : anatomy.overriddenBy(part);
      const isListed =
        !!part.member &&
        graph.hierarchyOf(base).some((info) => info !== base && listNaming(graph, info, part.name));
      return [
        bindingsOfPart(graph, part).isQuery && { reason: 'uses-a-query', node: part.node },
        group.target === 'service' &&
          needsDirective(bindingsOfPart(graph, part)) && {
            reason: 'angular-binding',
            node: part.node,
          },
        escape && { reason: 'this-escapes', node: withWrappers(escape).parent },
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
          reason: 'inherited-metadata',
          node: part.node,
          detail: `another decorator of the hierarchy lists \`${part.name}\``,
        },
      ];
    }),
  ]);
}

/** Where the base hands its object to code that may use it. */
function escapesOf({ planner, base }: Anatomy, { code, isStatic }: Part): ts.Node[] {
  const inside = selfUses(base).handedOut.filter((node) =>
    code.some((each) => contains(each, node)),
  );
  return isStatic ? [] : inside.filter((node) => !isIgnoredReceiver(planner, node));
}

/** `fn.apply(this, …)`, where `fn` is a declared function that cannot have a use for `this`. */
function isIgnoredReceiver({ migration: { resolver } }: Planner, self: ts.Node): boolean {
  const taker = callTaking(self);
  const call = taker?.arguments[0] === self ? asMethodCall(taker) : undefined;
  if (!call || !['call', 'apply'].includes(call.name) || /\bthis\b/.test(call.receiver.getText()))
    return false;
  const declarations = resolver.declarationsOf(call.receiver);
  const isPlainFunction = (found: Declaration): boolean =>
    found.kind === 'own'
      ? ts.isFunctionDeclaration(found.node) && !/\bthis\b/.test(found.node.getText())
      : !found.holder;
  return declarations.length > 0 && declarations.every(isPlainFunction);
}

import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import { needsDirective } from '../../../classes/host-bindings';
import { contains, decoratorsOf, findAll, soleResult } from '../../../classes/syntax';
import { isWritten } from '../../../classes/writes';
import { ON_DESTROY } from '../../../known/hooks';
import { hasEffect } from '../../../model/lifetimes/building';
import { cached, closure } from '../../../workspace/collections';
import { isSameToken } from '../../homes/constructor-arguments';
import type { Anatomy } from './anatomy';
import { bindingsOfPart, canBeCopied, canBeInlined, Concern, type Home } from './concern';
import { Groups } from './groups';
import type { LightParts } from './light-parts';
import { ownStatementsOf, type Part, tokenOf } from './parts';

/** More than this is not repeated in several heirs. */
const MAX_REPEATED_LENGTH = 160;
const MAX_REPEATED_STATEMENTS = 3;

/** Sorts the parts of a base into concerns, and gives each the lightest home that could serve. */
export function concernsOf(anatomy: Anatomy, light: LightParts): Concern[] {
  const { parts } = anatomy;
  const live = closure(
    parts.filter((part) => isEntryPoint(anatomy, part)),
    ({ needs }) => needs,
  );
  const isLight = (part: Part): boolean =>
    light.dependencies.has(part) || light.heirMembers.has(part) || light.stateless.has(part);
  const groups = new Groups(
    parts.filter((part) => live.has(part) && !isLight(part) && !isHandOut(light, part)),
  );
  for (const part of groups.parts) for (const needed of part.needs) groups.join(part, needed);
  if (light.bindingsGoTo === 'directive') joinBindings(anatomy, groups);
  joinDelegations(light, groups);
  joinInterleaved(anatomy, light, groups);
  absorbPrivateHelpers(anatomy, light, groups, live);

  const concerns = [
    ...groups.all().map((group) => new Concern(group, homeOfState(anatomy, light, group))),
    ...parts
      .filter((part) => !groups.has(part))
      .map((part) => {
        const given = light.stateless.get(part);
        return new Concern(
          [part],
          light.dependencies.has(part) ? 'inject' : given ? 'function' : 'heirs',
          given,
        );
      }),
  ];
  return linked(concerns).sort((a, b) => orderOf(anatomy, a) - orderOf(anatomy, b));
}

export function linked(concerns: Concern[]): Concern[] {
  const byPart = new Map(
    concerns.flatMap((concern) => concern.parts.map((part) => [part, concern])),
  );
  for (const concern of concerns) {
    concern.needs.clear();
    for (const other of concern.parts.flatMap(({ needs }) =>
      [...needs].flatMap((part) => byPart.get(part) ?? []),
    ))
      if (other !== concern) concern.needs.add(other);
  }
  return concerns;
}

/** Where a concern is built among the others, now that it is built in one go. */
function orderOf(anatomy: Anatomy, { parts, withDependencies, home }: Concern): number {
  if (home === 'inject') return withDependencies[0]?.order ?? 0;
  const first = parts.find((part) => !anatomy.isTimeless(part));
  return (
    first?.order ??
    Math.max(
      ...withDependencies
        .filter((part) => part.startUp ?? part.parameter)
        .map(({ order }) => order),
      -1,
    ) + (parts.length < withDependencies.length ? 0.5 : 0)
  );
}

/** Whether something other than the base's own code may run or read a part. */
function isEntryPoint(anatomy: Anatomy, part: Part): boolean {
  const { member, isHook, isStatic, parameter } = part;
  if (isStatic)
    return (
      anatomy.staticUsesOf(part).some((use) => !contains(part.base.node, use)) ||
      (!!part.value && hasEffect(anatomy.migration, part.value))
    );
  return (
    isHook ||
    (!member && !parameter) ||
    anatomy.acts(part) ||
    isRunByOthers(anatomy, part) ||
    !!anatomy.useThroughBase(part) ||
    !!anatomy.usesOf(part)?.classes.size
  );
}

/** Angular, a decorator or the base's own base has a use for it in every heir. */
export function isRunByOthers(anatomy: Anatomy, part: Part): boolean {
  const { member, metadata, parameter, isHook } = part;
  if (metadata) return true;
  if (!member || parameter || isHook) return false;
  const bindings = bindingsOfPart(anatomy.graph, part);
  const isDecorated = member.nodes.some((node) => decoratorsOf(node).length);
  const hidden = anatomy.overriddenBy(part);
  const injectsAgain =
    hidden &&
    isSameToken(anatomy.graph, tokenOf(anatomy.graph, part), memberToken(anatomy.graph, hidden));
  return (
    !bindings.isQuery && (isDecorated || needsDirective(bindings) || (!!hidden && !injectsAgain))
  );
}

/** A getter such as `get router() { return this.services.router; }`, which only hands a service out. */
function isHandOut({ dependencies }: LightParts, { member, needs, neededBy }: Part): boolean {
  const result =
    member?.kind === 'accessor' &&
    member.nodes.length === 1 &&
    !decoratorsOf(member.node).length &&
    member.code &&
    soleResult(member.code);
  return (
    !!result &&
    !neededBy.size &&
    /^this(\??\.[\w$]+)+$/.test(result.getText()) &&
    needs.size > 0 &&
    [...needs].every((part) => dependencies.has(part))
  );
}

/** One directive takes all bindings, and the hook that watches its inputs. */
function joinBindings(anatomy: Anatomy, groups: Groups): void {
  const bound = groups.parts.filter((part) => needsDirective(bindingsOfPart(anatomy.graph, part)));
  const changes = anatomy.named('ngOnChanges');
  const watches =
    changes &&
    ownStatementsOf(changes).length > 0 &&
    bound.some((part) => bindingsOfPart(anatomy.graph, part).inputs.length);
  for (const part of [...bound, ...(watches ? [changes] : [])]) groups.join(part, bound[0]);
}

/** Methods with no state that work with the same dependency are one concern. */
function joinDelegations({ dependencies }: LightParts, groups: Groups): void {
  const first = new Map<Part, Part>();
  for (const group of groups
    .all()
    .filter((parts) =>
      parts.every(
        ({ member, isHook }) =>
          member?.code && !isHook && !member.nodes.flatMap(decoratorsOf).length,
      ),
    )) {
    const isFree = group.every(
      ({ inherited, needs }) =>
        !inherited.length &&
        [...needs].every((each) => dependencies.has(each) || group.includes(each)),
    );
    for (const part of isFree ? group : [])
      for (const needed of part.needs)
        if (dependencies.has(needed))
          groups.join(
            part,
            cached(first, needed, () => part),
          );
  }
}

/** A class is built in one go, so whatever acts between its first step and its last goes with it. */
function joinInterleaved(anatomy: Anatomy, light: LightParts, groups: Groups): void {
  const steps = anatomy.parts.filter((part) => !anatomy.isTimeless(part));
  for (let count = -1; count !== groups.all().length;) {
    count = groups.all().length;
    for (const group of groups
      .all()
      .filter((each) => homeOfState(anatomy, light, each) !== 'heirs')) {
      const own = steps.filter((step) => group.includes(step));
      const last = steps.findLast(
        (step) => own.includes(step) || group.some(({ needs }) => needs.has(step)),
      );
      const [first] = own;
      if (!first || !last) continue;
      for (const step of steps.filter(
        (each) => each.order > first.order && each.order < last.order,
      )) {
        if (!anatomy.acts(step) && !own.some((each) => anatomy.acts(each))) continue;
        if (light.dependencies.has(step)) first.need(step);
        else groups.join(first, step);
      }
    }
  }
}

/** A function or a constant that only one class needs goes with that class. */
function absorbPrivateHelpers(
  anatomy: Anatomy,
  light: LightParts,
  groups: Groups,
  live: ReadonlySet<Part>,
): void {
  const helpers = [...light.stateless].flatMap(([part, given]) =>
    given.length || part.isStatic || !live.has(part) || isEntryPoint(anatomy, part) ? [] : [part],
  );
  for (let count = -1; count !== groups.parts.length;) {
    count = groups.parts.length;
    for (const part of helpers.filter((each) => !groups.has(each))) {
      const users = [...part.neededBy].filter((each) => live.has(each));
      const group = users[0] && groups.of(users[0]);
      if (
        group &&
        users.every((each) => group.includes(each)) &&
        homeOfState(anatomy, light, group) !== 'heirs'
      )
        groups.add(part, users[0]);
    }
  }
}

function homeOfState(anatomy: Anatomy, light: LightParts, group: readonly Part[]): Home {
  const isBound = group.some((part) => needsDirective(bindingsOfPart(anatomy.graph, part)));
  if (isBound && light.bindingsGoTo === 'directive') return 'directive';
  const isSmall = (part: Part): boolean => {
    const { member, value, isHook, parameter } = part;
    if (!isHook)
      return (
        !!parameter ||
        (member?.kind === 'field' &&
          !member.code &&
          (value?.getWidth() ?? 0) <= MAX_REPEATED_LENGTH)
      );
    const statements = ownStatementsOf(part);
    const mostStatements =
      part.name === ON_DESTROY && group.length > 1 ? MAX_REPEATED_STATEMENTS : 1;
    return (
      canBeInlined(part) &&
      statements.length <= mostStatements &&
      statements.reduce((sum, node) => sum + node.getWidth(), 0) <= MAX_REPEATED_LENGTH
    );
  };
  const hasSetUpWithState =
    group.length > 1 && group.some(({ isHook, name }) => isHook && name !== ON_DESTROY);
  const writesInCallbacks = group.some(
    ({ value, needs }) =>
      value &&
      findAll(value, isWrittenAccess).length > 0 &&
      [...needs].some((each) => !light.dependencies.has(each)),
  );
  return group.every(isSmall) && !hasSetUpWithState && !writesInCallbacks && canBeCopied(group)
    ? 'heirs'
    : 'service';
}

function isWrittenAccess(node: ts.Node): node is ts.PropertyAccessExpression {
  return ts.isPropertyAccessExpression(node) && isWritten(node);
}

/**
 * Which parts of a base must move together, and to what kind of target? Parts that share state, or
 * whose construction is interleaved, are joined into a member group. Each group gets the simplest
 * target that can hold it. It errs towards larger groups.
 *
 *     busy = false;  start() { this.busy = true; }  // one group: a service
 *     price(cents) { return cents / 100; }          // another: a function
 */
import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import { ON_DESTROY } from '../../../known/hooks';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { needsDirective } from '../../../model/templates/host-bindings';
import { contains, decoratorsOf, findAll, soleResult } from '../../../syntax/nodes';
import { isWritten } from '../../../syntax/writes';
import { cached, closure } from '../../../workspace/collections';
import { isSameToken } from '../write/constructor-arguments';
import type { Anatomy } from './anatomy';
import {
  bindingsOfPart,
  canBeCopied,
  canBeInlined,
  MemberGroup,
  type TargetKind,
} from './member-group';
import { PartSets } from './part-sets';
import { ownStatementsOf, type Part, tokenOf } from './parts';
import type { ShareableParts } from './shareable-parts';

/** More than this is not repeated in several subclasses. */
const MAX_REPEATED_LENGTH = 160;
const MAX_REPEATED_STATEMENTS = 3;

/** Sorts the parts of a base into member groups, and gives each the lightest target that could serve. */
export function memberGroupsOf(anatomy: Anatomy, shareable: ShareableParts): MemberGroup[] {
  const { parts } = anatomy;
  const live = closure(
    parts.filter((part) => isEntryPoint(anatomy, part)),
    ({ needs }) => needs,
  );
  const isShareable = (part: Part): boolean =>
    shareable.dependencies.has(part) ||
    shareable.subclassMembers.has(part) ||
    shareable.stateless.has(part);
  const sets = new PartSets(
    parts.filter((part) => live.has(part) && !isShareable(part) && !isHandOut(shareable, part)),
  );
  for (const part of sets.parts) for (const needed of part.needs) sets.join(part, needed);
  if (shareable.bindingsGoTo === 'directive') joinBindings(anatomy, sets);
  joinDelegations(shareable, sets);
  joinInterleaved(anatomy, shareable, sets);
  absorbPrivateHelpers(anatomy, shareable, sets, live);

  const groups = [
    ...sets.all().map((set) => new MemberGroup(set, targetOfState(anatomy, shareable, set))),
    ...parts
      .filter((part) => !sets.has(part))
      .map((part) => {
        const given = shareable.stateless.get(part);
        return new MemberGroup(
          [part],
          shareable.dependencies.has(part) ? 'inject' : given ? 'function' : 'heirs',
          given,
        );
      }),
  ];
  return linked(groups).sort((a, b) => orderOf(anatomy, a) - orderOf(anatomy, b));
}

export function linked(groups: MemberGroup[]): MemberGroup[] {
  const byPart = new Map(groups.flatMap((group) => group.parts.map((part) => [part, group])));
  for (const group of groups) {
    group.needs.clear();
    for (const other of group.parts.flatMap(({ needs }) =>
      [...needs].flatMap((part) => byPart.get(part) ?? []),
    ))
      if (other !== group) group.needs.add(other);
  }
  return groups;
}

/** The place of a group in the order of construction, given that all its parts are built at once. */
function orderOf(anatomy: Anatomy, { parts, withDependencies, target }: MemberGroup): number {
  if (target === 'inject') return withDependencies[0]?.order ?? 0;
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

/** Whether Angular, a decorator or a class above the base uses the part, whatever the subclass does. */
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
function isHandOut({ dependencies }: ShareableParts, { member, needs, neededBy }: Part): boolean {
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
function joinBindings(anatomy: Anatomy, sets: PartSets): void {
  const bound = sets.parts.filter((part) => needsDirective(bindingsOfPart(anatomy.graph, part)));
  const changes = anatomy.named('ngOnChanges');
  const watches =
    changes &&
    ownStatementsOf(changes).length > 0 &&
    bound.some((part) => bindingsOfPart(anatomy.graph, part).inputs.length);
  for (const part of [...bound, ...(watches ? [changes] : [])]) sets.join(part, bound[0]);
}

/** Methods with no state that work with the same dependency are one member group. */
function joinDelegations({ dependencies }: ShareableParts, sets: PartSets): void {
  const first = new Map<Part, Part>();
  for (const set of sets
    .all()
    .filter((parts) =>
      parts.every(
        ({ member, isHook }) =>
          member?.code && !isHook && !member.nodes.flatMap(decoratorsOf).length,
      ),
    )) {
    const isFree = set.every(
      ({ inherited, needs }) =>
        !inherited.length &&
        [...needs].every((each) => dependencies.has(each) || set.includes(each)),
    );
    for (const part of isFree ? set : [])
      for (const needed of part.needs)
        if (dependencies.has(needed))
          sets.join(
            part,
            cached(first, needed, () => part),
          );
  }
}

/** A service initialises all its fields at once, so a side effect that came between two of them moves into it too. */
function joinInterleaved(anatomy: Anatomy, shareable: ShareableParts, sets: PartSets): void {
  const steps = anatomy.parts.filter((part) => !anatomy.isTimeless(part));
  for (let count = -1; count !== sets.all().length;) {
    count = sets.all().length;
    for (const set of sets
      .all()
      .filter((each) => targetOfState(anatomy, shareable, each) !== 'heirs')) {
      const own = steps.filter((step) => set.includes(step));
      const last = steps.findLast(
        (step) => own.includes(step) || set.some(({ needs }) => needs.has(step)),
      );
      const [first] = own;
      if (!first || !last) continue;
      for (const step of steps.filter(
        (each) => each.order > first.order && each.order < last.order,
      )) {
        if (!anatomy.acts(step) && !own.some((each) => anatomy.acts(each))) continue;
        if (shareable.dependencies.has(step)) first.need(step);
        else sets.join(first, step);
      }
    }
  }
}

/** A function or a constant that only one class needs goes with that class. */
function absorbPrivateHelpers(
  anatomy: Anatomy,
  shareable: ShareableParts,
  sets: PartSets,
  live: ReadonlySet<Part>,
): void {
  const helpers = [...shareable.stateless].flatMap(([part, given]) =>
    given.length || part.isStatic || !live.has(part) || isEntryPoint(anatomy, part) ? [] : [part],
  );
  for (let count = -1; count !== sets.parts.length;) {
    count = sets.parts.length;
    for (const part of helpers.filter((each) => !sets.has(each))) {
      const users = [...part.neededBy].filter((each) => live.has(each));
      const set = users[0] && sets.of(users[0]);
      if (
        set &&
        users.every((each) => set.includes(each)) &&
        targetOfState(anatomy, shareable, set) !== 'heirs'
      )
        sets.add(part, users[0]);
    }
  }
}

function targetOfState(
  anatomy: Anatomy,
  shareable: ShareableParts,
  set: readonly Part[],
): TargetKind {
  const isBound = set.some((part) => needsDirective(bindingsOfPart(anatomy.graph, part)));
  if (isBound && shareable.bindingsGoTo === 'directive') return 'directive';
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
    const mostStatements = part.name === ON_DESTROY && set.length > 1 ? MAX_REPEATED_STATEMENTS : 1;
    return (
      canBeInlined(part) &&
      statements.length <= mostStatements &&
      statements.reduce((sum, node) => sum + node.getWidth(), 0) <= MAX_REPEATED_LENGTH
    );
  };
  const hasSetUpWithState =
    set.length > 1 && set.some(({ isHook, name }) => isHook && name !== ON_DESTROY);
  const writesInCallbacks = set.some(
    ({ value, needs }) =>
      value &&
      findAll(value, isWrittenAccess).length > 0 &&
      [...needs].some((each) => !shareable.dependencies.has(each)),
  );
  return set.every(isSmall) && !hasSetUpWithState && !writesInCallbacks && canBeCopied(set)
    ? 'heirs'
    : 'service';
}

function isWrittenAccess(node: ts.Node): node is ts.PropertyAccessExpression {
  return ts.isPropertyAccessExpression(node) && isWritten(node);
}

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
import { closure } from '../../../workspace/collections';
import { isSameToken } from '../write/constructor-arguments';
import type { Anatomy } from './anatomy';
import { type Choice, choiceFor, isClassHome } from './choices';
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
export const MAX_REPEATED_LENGTH = 160;
const MAX_REPEATED_STATEMENTS = 3;

/** Sorts the parts of a base into member groups, and gives each the lightest target that could serve. */
export function memberGroupsOf(
  anatomy: Anatomy,
  shareable: ShareableParts,
  choices: readonly Choice[],
): MemberGroup[] {
  const { parts } = anatomy;
  const { dependencies, subclassMembers, stateless, forwarders, rootHelpers } = shareable;
  const isShareable = (part: Part): boolean =>
    dependencies.has(part) || subclassMembers.has(part) || stateless.has(part);
  const classChoiceFor = (part: Part): Choice | undefined =>
    [choiceFor(choices, part)].find((choice) => isClassHome(choice?.home) && !isShareable(part));
  const live = closure(
    parts.filter((part) => classChoiceFor(part) ?? isEntryPoint(anatomy, part)),
    ({ needs }) => needs,
  );
  const sets = new PartSets(
    parts.filter(
      (part) =>
        live.has(part) &&
        !isShareable(part) &&
        (classChoiceFor(part) ?? !isHandOut(shareable, part)),
    ),
  );
  // Code with state injects a root service, and so need not be one with it.
  const isRoot = (part: Part): boolean =>
    rootHelpers.has(part) &&
    !['service', 'directive', 'heirs'].includes(choiceFor(choices, part)?.home ?? '');
  for (const part of sets.parts) {
    for (const needed of part.needs) if (isRoot(part) || !isRoot(needed)) sets.join(part, needed);
    const choice = classChoiceFor(part);
    if (choice)
      sets.join(
        part,
        sets.parts.find((other) => classChoiceFor(other) === choice),
      );
  }
  if (shareable.bindingsGoTo === 'directive') joinBindings(anatomy, sets);
  joinInterleaved(anatomy, shareable, sets);
  absorbPrivateHelpers(anatomy, shareable, sets, live, choices);

  const targetOf = (set: readonly Part[]): TargetKind =>
    set.every((part) => isRoot(part) || stateless.has(part))
      ? 'root-service'
      : targetOfState(anatomy, shareable, set);
  const groups = [
    ...sets.all().map((set) => new MemberGroup(set, targetOf(set))),
    ...parts
      .filter((part) => !sets.has(part))
      .map((part) => {
        const given = stateless.get(part);
        const { callee } = forwarders.get(part) ?? {};
        return given
          ? new MemberGroup([part], 'function', { given, callee })
          : new MemberGroup([part], dependencies.has(part) ? 'inject' : 'heirs');
      }),
  ];
  return inOrder(anatomy, groups);
}

/** Links some groups, and sorts them in the order in which they are built. */
export function inOrder(anatomy: Anatomy, groups: MemberGroup[]): MemberGroup[] {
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
export function isEntryPoint(anatomy: Anatomy, part: Part): boolean {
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

/** A function, a constant or a root helper that only one class needs goes with that class. */
function absorbPrivateHelpers(
  anatomy: Anatomy,
  shareable: ShareableParts,
  sets: PartSets,
  live: ReadonlySet<Part>,
  choices: readonly Choice[],
): void {
  const { stateless, forwarders, rootHelpers } = shareable;
  const isPrivate = (part: Part): boolean =>
    !part.isStatic && !isEntryPoint(anatomy, part) && !choiceFor(choices, part);
  const helpers = [...live].filter(
    (part) => rootHelpers.has(part) || (stateless.get(part)?.length === 0 && !forwarders.has(part)),
  );
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const part of helpers) {
      const own = sets.of(part) ?? [part];
      const users = own
        .flatMap(({ neededBy }) => [...neededBy])
        .filter((each) => live.has(each) && !own.includes(each));
      const set = users[0] && sets.of(users[0]);
      if (!set || !own.every(isPrivate) || !users.every((each) => set.includes(each))) continue;
      if (targetOfState(anatomy, shareable, set) === 'heirs') continue;
      sets.add(part, users[0]);
      isChanged = true;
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

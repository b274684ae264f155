/**
 * Do the member groups that the code allows agree with a plan file, and with what an earlier run
 * made? A choice of the user's that they do not allow is an error. An earlier target that does not
 * fit is passed over.
 *
 *     { "members": ["start"], "home": "function" }   // refused, if `start` sets `this.busy`
 */
import type { GroupOverview } from '../../outcome';
import type { Anatomy } from './anatomy';
import { type Choice, choiceFor, isClassHome, refuse } from './choices';
import { inOrder } from './grouping';
import { canBeCopied, MemberGroup } from './member-group';
import type { Part } from './parts';
import type { Plan } from './plan';
import { isRootDependency } from './root-helpers';

/** A choice for the same members and the same class as an earlier run's goes on with that class. */
export function withEarlier(planned: readonly Choice[], earlier: readonly Choice[]): Choice[] {
  const overlap = (a: Choice, b: Choice): boolean =>
    a.members.some((name) => b.members.includes(name));
  const isMeant = (choice: Choice, other: Choice): boolean =>
    overlap(choice, other) &&
    choice.home === other.home &&
    (choice.path ?? other.earlier?.info.file.path) === other.earlier?.info.file.path &&
    (choice.name ?? other.earlier?.info.name) === other.earlier?.info.name;
  const choices = planned.map((choice) => ({
    ...choice,
    ...earlier.find((other) => isMeant(choice, other)),
  }));
  for (const other of earlier)
    if (!choices.some((choice) => overlap(choice, other))) choices.push(other);
  return choices;
}

export function followChoices(
  anatomy: Anatomy,
  groups: readonly MemberGroup[],
  choices: readonly Choice[],
): MemberGroup[] {
  return inOrder(
    anatomy,
    groups.map((group) => {
      const chosen = group.parts.flatMap((part) => {
        const choice = choiceFor(choices, part);
        return choice && choice.home !== 'destroy-ref' ? [{ part, choice }] : [];
      });
      const first = chosen.find(({ choice }) => choice.home !== 'pipe') ?? chosen[0];
      if (!first) return group;
      const { part, choice } = first;
      const other = chosen.find((each) => !mayShareGroup(each.choice, choice));
      const cause = other
        ? `\`${part.name}\` and \`${other.part.name}\` share state or are built together, so they cannot go to different places.`
        : chosen.map((each) => whyNot(anatomy, group, each.part, each.choice)).find(Boolean);
      const planned = [other?.choice, choice].find((each) => each?.place);
      if (cause && planned) refuse(planned, cause);
      return cause ? group : withChoice(group, choice);
    }),
  );
}

/** Only the edits show whether a member that was to go has ended up somewhere. */
export function checkRemovals({ choices, isStage }: Plan, moved: readonly GroupOverview[]): void {
  for (const choice of choices) {
    const name = moved
      .flatMap(({ home, members }) => (home === 'deleted' ? [] : members))
      .find((member) => choice.members.includes(member));
    if (name && choice.home === 'deleted')
      refuse(choice, `\`${name}\` cannot be deleted, as subclasses need it.`);
    if (name && choice.home === 'destroy-ref' && !isStage)
      refuse(choice, `\`${name}\` is not teardown that migrate-destroyref can replace.`);
  }
}

function mayShareGroup(a: Choice, b: Choice): boolean {
  return (
    a === b ||
    [a, b].some(({ home }) => home === 'pipe') ||
    (a.home === b.home && !isClassHome(a.home))
  );
}

function whyNot(
  anatomy: Anatomy,
  group: MemberGroup,
  part: Part,
  { home }: Choice,
): string | undefined {
  const { target, parts, callee, given } = group;
  const needed = [...part.needs].map(({ name }) => `\`${name}\``).join(', ');
  const because = needed ? `as it uses ${needed}` : 'as it holds state, is static or is overridden';
  const isAllowed: Partial<Record<Choice['home'], boolean>> = {
    function: target === 'function',
    inject: target === 'inject' || !!callee,
    heirs: target === 'inject' || canBeCopied(parts),
    'root-service': ['root-service', 'inject', 'function'].includes(target),
    pipe:
      part.member?.kind === 'method' &&
      !!part.member.code?.parameters.length &&
      (target === 'root-service' ||
        (target === 'function' && given.every((each) => isRootDependency(anatomy, each)))),
  };
  const causes: Partial<Record<Choice['home'], string>> = {
    function: `cannot become a function, ${because}`,
    inject: 'is not a dependency that every subclass could inject',
    heirs:
      'cannot be copied into a subclass, as it is static, or depends on the constructor or its file',
    'root-service': `cannot go to a root service, ${because}, which may differ from one component to the next`,
    pipe: 'cannot become a pipe, as it is not a method that takes arguments, and uses only those and root services',
  };
  return isAllowed[home] === false ? `\`${part.name}\` ${causes[home]}.` : undefined;
}

function withChoice(group: MemberGroup, choice: Choice): MemberGroup {
  const { parts, target, given, callee } = group;
  const { home, earlier } = choice;
  // A dependency is injected wherever it is needed, and a forwarder has reached its target already.
  const isSettled = target === 'inject' || target === 'function';
  if (isSettled && (isClassHome(home) || home === 'heirs')) return group;
  if (earlier && parts.some((part) => !earlier.parts.includes(part)))
    return choice.place ? withChoice(group, { ...choice, earlier: undefined }) : group;
  return new MemberGroup(parts, isClassHome(home) || home === 'heirs' ? home : target, {
    given,
    callee,
    choice,
  });
}

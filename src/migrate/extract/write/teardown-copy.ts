// A subclass that takes hand-written teardown along takes only the fields that it uses, and the
// statements of the hook that are about those.

import type ts from 'typescript';
import { usesIn } from '../../../classes/self-uses';
import { closure } from '../../../workspace/collections';
import type { Branch } from '../plan/branches';
import { isDormant } from '../plan/dormant-hooks';
import { isRunByOthers } from '../plan/grouping';
import { canBeInlined, type MemberGroup } from '../plan/member-group';
import { ownStatementsOf, type Part } from '../plan/parts';
import type { Plan } from '../plan/plan';
import { usesInBranch } from './holders';

export function partsTakenBy(
  plan: Plan,
  { parts, hooks }: MemberGroup,
  branch: Branch,
): readonly Part[] {
  const { anatomy } = plan;
  const [hook, ...more] = hooks;
  if (!hook || more.length || !canBeInlined(hook) || !isDormant(anatomy, hook)) return parts;
  const statements = ownStatementsOf(hook).map((node) => partsNamedIn(plan, node));
  const used = closure(
    parts.filter(
      (part) =>
        part !== hook &&
        (usesInBranch(plan, part, branch) ??
          (!anatomy.isTimeless(part) ||
            isRunByOthers(anatomy, part) ||
            anatomy.redeclarationsOf(part).length)),
    ),
    (part) => [...part.needs, ...statements.filter((named) => named.includes(part)).flat()],
  );
  return parts.filter((part) => part === hook || used.has(part));
}

export function statementsTakenBy(plan: Plan, hook: Part, branch: Branch): ts.Node[] {
  const group = plan.groupOf(hook);
  const taken = partsTakenBy(plan, group, branch);
  return ownStatementsOf(hook).filter((node) =>
    partsNamedIn(plan, node).every((part) => taken.includes(part) || !group.parts.includes(part)),
  );
}

/** Those in the methods that it calls count too. */
function partsNamedIn({ base, anatomy }: Plan, node: ts.Node): Part[] {
  const named = usesIn(base, [node]).flatMap(({ name }) => anatomy.named(name) ?? []);
  return [...closure(named, ({ needs }) => needs)];
}

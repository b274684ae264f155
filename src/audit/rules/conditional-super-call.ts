import ts from 'typescript';
import { isTeardown } from '../../known/hooks';
import type { BranchTaken } from '../../model/flow/paths';
import { excerpt } from '../../workspace/text';
import { lineOf } from '../../workspace/text-file';
import type { Rule, RuleContext, Violation } from '../rule';
import { dependantsOfOverride } from '../super-calls/dependants';
import { assessHarm, type Harm } from '../super-calls/harm';
import { skipsOnlyHarmlessPaths } from '../super-calls/harmless-paths';
import {
  describeOverride,
  type Override,
  overridesIn,
  qualifiedName,
  violationAt,
} from '../super-calls/overrides';

export const conditionalSuperCall: Rule = {
  name: 'conditional-super-call',
  severity: 'warning',
  summary: "An override calls the base's method on some paths only.",
  rationale:
    "On the other paths the base's set-up or teardown is skipped, which shows only in rare states.",
  words: ['extends'],
  check: (file, context) =>
    overridesIn(context, file).flatMap((override) => check(override, context)),
};

function check(override: Override, context: RuleContext): Violation | [] {
  const { verdict, base, member, isMarked } = override;
  if (verdict.kind !== 'sometimes' && verdict.kind !== 'deferred') return [];
  const [subject, skipped] = [describeOverride(override), `${qualifiedName(base.member)}()`];
  const said =
    verdict.kind === 'sometimes'
      ? {
          message: `${subject} skips ${skipped} ${describePath(verdict.missed)}.`,
          advice: `Call super.${member.name}() on every path, or in a finally block.`,
        }
      : {
          message: `${subject} calls ${skipped} only in a callback (line ${lineOf(verdict.node)}), which ${verdict.isSure ? 'runs later' : 'may run late or never'}.`,
          advice: `Call super.${member.name}() directly, or say why not in a lifeguard-ignore comment.`,
        };
  const harm = assessHarm(context, override);
  const excuse =
    isMarked && verdict.kind === 'sometimes' ? undefined : excuseFor(override, harm, context);
  return {
    ...violationAt(override),
    ...said,
    ...(excuse
      ? { message: `${said.message} ${excuse}`, atMost: 'info' }
      : {
          dependants: dependantsOfOverride(context, override),
          related:
            verdict.kind === 'sometimes' ? harm.losses.flatMap(({ related }) => related) : [],
        }),
  };
}

function excuseFor(override: Override, harm: Harm, context: RuleContext): string | undefined {
  const { verdict, member } = override;
  if (verdict.kind === 'deferred' && verdict.isSure && !isTeardown(member.name))
    return 'Nothing is lost today: the set-up is only put off.';
  if (harm.level === 'none') return harm.explanation;
  return skipsOnlyHarmlessPaths(context, override, harm)
    ? 'Nothing is lost today: nothing was set up on that path.'
    : undefined;
}

function describePath(turns: readonly BranchTaken[]): string {
  return turns.length ? `when ${turns.map(describeTurn).join(' and ')}` : 'on some paths';
}

function describeTurn({ node, way }: BranchTaken): string {
  const code = `\`${excerpt(node.getText())}\``;
  switch (way) {
    case 'true':
    case 'false':
      return `${code} is ${way}`;
    case 'nullish':
      return `${code} is null or undefined`;
    case 'case':
      return `the switch takes ${ts.isCaseClause(node) ? `\`case ${excerpt(node.expression.getText())}\`` : 'its default'}`;
    case 'no-case':
      return `no case matches ${code}`;
    case 'empty':
      return `the loop over ${code} has nothing to visit`;
    case 'throws':
      return `the try block at line ${lineOf(node)} throws`;
    case 'returns':
      return `it returns at line ${lineOf(node)}`;
  }
}

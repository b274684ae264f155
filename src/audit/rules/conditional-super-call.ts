import ts from 'typescript';
import type { Turn } from '../../model/flow/paths';
import { excerpt } from '../../workspace/text';
import { lineOf } from '../../workspace/text-file';
import { mayOverride } from '../override-scan';
import { describeOverride, overridesIn, qualifiedName, violationAt } from '../overrides';
import type { Rule, Violation } from '../rule';

export const conditionalSuperCall: Rule = {
  name: 'conditional-super-call',
  severity: 'warning',
  summary: "An override calls the base's method on some paths only.",
  rationale:
    "On the other paths the base's set-up or teardown is skipped, which shows only in rare states.",
  mayApply: mayOverride,
  check: (file, context) =>
    overridesIn(file, context).flatMap((override): Violation[] => {
      const { verdict, base, member } = override;
      const [subject, skipped] = [describeOverride(override), `${qualifiedName(base.member)}()`];
      if (verdict.kind === 'sometimes') {
        return [
          {
            ...violationAt(override),
            message: `${subject} skips ${skipped} ${describePath(verdict.missed)}.`,
            advice: `Call super.${member.name}() on every path, or in a finally block.`,
          },
        ];
      }
      if (verdict.kind !== 'deferred') return [];
      return [
        {
          ...violationAt(override),
          message: `${subject} calls ${skipped} only in a callback (line ${lineOf(verdict.node)}), which may run late or never.`,
          advice: `Call super.${member.name}() directly, or say why not in a lifeguard-ignore comment.`,
        },
      ];
    }),
};

function describePath(turns: readonly Turn[]): string {
  return turns.length ? `when ${turns.map(describeTurn).join(' and ')}` : 'on some paths';
}

function describeTurn({ node, way }: Turn): string {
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

import ts from 'typescript';
import { findImmediate, withWrappers } from '../../syntax/nodes';
import { lineOf } from '../../workspace/text-file';
import type { Rule } from '../rule';
import { mayFinishLater } from '../super-calls/async-methods';
import {
  describeOverride,
  overridesIn,
  qualifiedName,
  violationAt,
} from '../super-calls/overrides';

export const unawaitedSuperCall: Rule = {
  name: 'unawaited-super-call',
  severity: 'warning',
  summary: "An override does not wait for the base's async method.",
  rationale:
    "The rest of the override runs before the base has finished, and the base's failure goes unseen.",
  words: ['extends'],
  check: (file, context) =>
    overridesIn(context, file).flatMap((override) => {
      const { base, code, calls, member } = override;
      const dropped = findImmediate(code.body, ts.isCallExpression).find(
        (call) => ts.isExpressionStatement(withWrappers(call).parent) && calls.isSuperCall(call),
      );
      if (!dropped || !mayFinishLater(base)) return [];
      return {
        ...violationAt(override),
        message: `${describeOverride(override)} does not wait for ${qualifiedName(base.member)}(), which is async (line ${lineOf(dropped)}).`,
        advice: `Write await super.${member.name}(…), or void super.${member.name}(…) if it is meant to run alongside.`,
      };
    }),
};

import type { Rule, RuleContext, Violation } from '../rule';
import { dependantsOfOverride } from '../super-calls/dependants';
import { planSuperFix } from '../super-calls/fix';
import { whyCallMayHarm } from '../super-calls/fix-safety';
import { assessHarm, harmInSubclass } from '../super-calls/harm';
import { findMistakenCall } from '../super-calls/mistaken-calls';
import {
  describeOverride,
  type Override,
  overridesIn,
  qualifiedName,
  violationAt,
} from '../super-calls/overrides';
import { untilDestroyOverrides } from '../super-calls/until-destroy';

export const missingSuperCall: Rule = {
  name: 'missing-super-call',
  severity: 'error',
  summary: "An override never calls the base's method.",
  rationale:
    "Angular calls only the most derived hook. What the base's hook sets up or tears down is silently skipped.",
  canFix: true,
  words: ['extends'],
  check: (file, context) => [
    ...overridesIn(context, file)
      .filter(({ verdict }) => verdict.kind === 'never')
      .map((override) => describe(override, context)),
    ...untilDestroyOverrides(file, context),
  ],
};

function describe(override: Override, context: RuleContext): Violation {
  const { isMarked, isListed, base } = override;
  const harm = assessHarm(context, override);
  const inSubclass = harm.level === 'possible' ? harmInSubclass(context, override) : undefined;
  const { level, explanation, losses } = inSubclass ?? harm;
  const mixUp = findMistakenCall(override);
  const { advice, edit } = planSuperFix(override, harm, mixUp);
  const risk = edit && whyCallMayHarm(context.thorough, override);
  const sentences = [
    `${describeOverride(override)} never calls ${qualifiedName(base.member)}()${isMarked ? ', which is marked @mustCallSuper' : ''}.`,
    mixUp?.explanation,
    isMarked && level === 'none' ? undefined : explanation,
  ];
  const isError = isMarked || level === 'shown' || (level === 'possible' && (isListed || !!mixUp));
  return {
    ...violationAt(override),
    message: sentences.filter(Boolean).join(' '),
    advice: risk ? `${advice} --fix leaves it, as the call could ${risk}.` : advice,
    related: losses.flatMap(({ related }) => related),
    dependants: dependantsOfOverride(context, override),
    atMost: isError ? undefined : level === 'none' && !mixUp ? 'info' : 'warning',
    fix: edit && !risk ? [edit] : undefined,
    suggestion: edit && risk ? { title: advice, edits: [edit] } : undefined,
  };
}

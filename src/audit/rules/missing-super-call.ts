import { dependantsOfOverride } from '../dependants';
import { whyCallMayHarm } from '../fix-safety';
import { assessHarm, harmInHeir } from '../harm';
import { hiddenDecorators } from '../hidden-decorator';
import { findMixUp } from '../mix-ups';
import {
  describeOverride,
  type Override,
  overridesIn,
  qualifiedName,
  violationAt,
} from '../overrides';
import type { Rule, RuleContext, Violation } from '../rule';
import { planSuperFix } from '../super-fix';

export const missingSuperCall: Rule = {
  name: 'missing-super-call',
  severity: 'error',
  summary: "An override never calls the base's method.",
  rationale:
    "Angular calls only the most derived hook. What the base's hook sets up or tears down is silently skipped.",
  canFix: true,
  words: ['extends'],
  check: (file, context) => [
    ...overridesIn(file, context)
      .filter(({ verdict }) => verdict.kind === 'never')
      .map((override) => describe(override, context)),
    ...hiddenDecorators(file, context),
  ],
};

function describe(override: Override, context: RuleContext): Violation {
  const { isMarked, isListed, base } = override;
  const harm = assessHarm(context, override);
  const inSubclass = harm.level === 'possible' ? harmInHeir(context, override) : undefined;
  const { level, explanation, losses } = inSubclass ?? harm;
  const mixUp = findMixUp(override);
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

import { assessHarm } from '../harm';
import { findMixUp } from '../mix-ups';
import { mayOverride } from '../override-scan';
import { describeOverride, overridesIn, qualifiedName, violationAt } from '../overrides';
import type { Rule } from '../rule';
import { planSuperFix } from '../super-fix';

export const missingSuperCall: Rule = {
  name: 'missing-super-call',
  severity: 'error',
  summary: "An override never calls the base's method.",
  rationale:
    "Angular calls only the most derived hook. What the base's hook sets up or tears down is silently skipped.",
  mayApply: mayOverride,
  check: (file, context) =>
    overridesIn(file, context)
      .filter(({ verdict }) => verdict.kind === 'never')
      .map((override) => {
        const harm = assessHarm(context.graph, override);
        const mixUp = findMixUp(override);
        const fix = mixUp ? undefined : planSuperFix(override, harm);
        const skipped = qualifiedName(override.base.member);
        const sentences = [
          `${describeOverride(override)} never calls ${skipped}()${override.isMarked ? ', which is marked @mustCallSuper' : ''}.`,
          mixUp?.explanation,
          override.isMarked && harm.isHarmless ? undefined : harm.explanation,
        ];
        return {
          ...violationAt(override),
          message: sentences.filter(Boolean).join(' '),
          advice: mixUp?.advice ?? fix?.advice ?? '',
          related: harm.related,
          isHarmless: harm.isHarmless && !override.isMarked && !mixUp,
          fix: fix?.edit,
        };
      }),
};

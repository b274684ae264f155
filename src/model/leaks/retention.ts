import type ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { firstResult } from '../../workspace/collections';
import { NO, unknown, yes } from '../flow/answer';
import { valuesOf } from '../flow/values';
import { endlessSource, neverCompletes } from '../streams/completion';
import { type Operator, hasTrait } from '../streams/operators';
import { type Source, type Upstream, upstreamsOfValue } from '../streams/upstream';
import { isGuard, guardState } from './guard-state';
import { Retainers } from './retainers';
import { mayBeCompleted } from './subjects';

// Does a longer-lived source retain a stream? This judges each guard for one class, and then asks who
// retains the sources that are still subscribed. An input stands for what a parent binds to it.
//
//   store.select(user).pipe(takeUntil(this.destroy$))   // yes, unless destroy$ is fired at the end

/** Whether a longer-lived source retains a stream, leaving aside who unsubscribes from it. */
export type Retention =
  | {
      readonly is: 'yes';
      readonly source: Source;
      readonly why: string;
      readonly isAssumed?: boolean;
      readonly idle: readonly IdleGuard[];
    }
  | { readonly is: 'no' | 'unknown' };

interface IdleGuard {
  readonly operator: Operator;
  readonly why: string;
}

/**
 * Whether a stream stays subscribed to a source that outlives an object. `isIgnored` picks the
 * guards that are taken not to work.
 */
export function retentionOf(
  codebase: Codebase,
  upstreams: readonly Upstream[],
  instance: InheritanceChain,
  isIgnored?: (guard: Operator) => boolean,
  retainers = new Retainers(codebase, instance),
): Retention {
  const idle: IdleGuard[] = [];
  const staysOpen = ({ kind, row, value }: Source): boolean =>
    kind === 'subject' ? !mayBeCompleted(codebase, value, 'ever') : !!row?.neverCompletes;
  const judged = (upstream: Upstream): Upstream => {
    if (upstream.kind !== 'stage') return upstream;
    let { operator } = upstream;
    const state = !isGuard(operator)
      ? undefined
      : isIgnored?.(operator)
        ? ({ is: 'idle', why: undefined } as const)
        : guardState(codebase, operator, instance);
    if (state?.is === 'works')
      return { ...upstream, operator: { ...operator, traits: ['limits'] } };
    if (state?.is === 'idle') {
      if (state.why) idle.push({ operator, why: state.why });
      operator = { ...operator, traits: [] };
    }
    const inputs = withoutFallbacks(upstream.inputs).map(judged);
    // It leaves its other streams only when its source completes.
    if (operator.name === 'withLatestFrom' && neverCompletes(inputs, staysOpen))
      operator = { ...operator, traits: ['joins', 'outlives'] };
    return {
      ...upstream,
      operator,
      inputs,
      others: hasTrait(operator, 'isSteered')
        ? upstream.others
        : (hasTrait(operator, 'projects')
            ? withoutFallbacks(upstream.others)
            : upstream.others
          ).map(judged),
    };
  };
  const reasons = new Map<ts.Node, { source: Source; why: string }>();
  const answer = endlessSource(withoutFallbacks(upstreams).map(judged), (source) => {
    const retainer = inParent(codebase, source, retainers) ?? {
      ...retainers.ofSource(source),
      source,
    };
    if (retainer.is !== 'yes') return retainer.is === 'no' ? NO : unknown(source.value.node);
    reasons.set(source.value.node, retainer);
    return yes(source.value.node);
  });
  const reason = answer.is === 'yes' ? reasons.get(answer.node) : undefined;
  return reason ? { ...reason, is: 'yes', idle } : { is: answer.is === 'no' ? 'no' : 'unknown' };
}

/** The answer that an error may rest on. */
export function proven(retention: Retention): Retention['is'] {
  return retention.is === 'yes' && retention.isAssumed ? 'unknown' : retention.is;
}

/** For an input, the first stream that a parent binds to it and that outlives the user. */
function inParent(
  codebase: Codebase,
  { value }: Source,
  retainers: Retainers,
): Retention | undefined {
  return firstResult(retainers.parentsGiving(value), ({ given, parent }) => {
    const values = given ? valuesOf(codebase, given.node, given.frame, value.trail) : [];
    const upstreams = values.flatMap((each) => upstreamsOfValue(codebase, each));
    const retention = retentionOf(codebase, upstreams, parent.user, undefined, parent);
    return retention.is === 'yes' ? retention : undefined;
  });
}

/** Drops alternatives such as `of(null)`, which are only fallbacks for the real stream. */
function withoutFallbacks(upstreams: readonly Upstream[]): readonly Upstream[] {
  const real = upstreams.filter(({ kind }) => kind !== 'immediate');
  return real.length ? real : upstreams;
}

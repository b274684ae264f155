import type { InheritanceChain } from '../../classes/inheritance-chain';
import { firstLeak, isInProducer, type LeakPath } from '../../model/leaks/subscriptions';
import type { Rule, RuleContext } from '../rule';
import { type Call, callsIn, describeLeak } from './describe';
import type { Remedy } from './patch';

// Is something acquired, and never released? Timers, listeners and resources differ only in what
// holds them and in what releases them. Each kind reads a call as an acquisition, and this asks
// that for each short-lived class that runs the call.

export interface Acquisition {
  /** As in "This timer". */
  readonly subject: string;
  readonly advice: string;
  leakIn(instance: InheritanceChain): Omit<LeakPath, 'instance'> | undefined;
  fix?(): Remedy;
}

export function unreleased(
  read: (context: RuleContext, call: Call) => Acquisition | false | undefined,
): Rule['check'] {
  return (file, context) =>
    callsIn(file).flatMap((call) => {
      const acquisition = read(context, call);
      if (!acquisition || isInProducer(call)) return [];
      const leak = firstLeak(context, call, (instance) => {
        const found = acquisition.leakIn(instance);
        return found && { ...found, instance };
      });
      const { subject, advice } = acquisition;
      return leak ? { ...describeLeak(call, leak, subject, advice), ...acquisition.fix?.() } : [];
    });
}

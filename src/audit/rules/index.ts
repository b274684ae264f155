import type { Rule } from '../rule';
import { conditionalSuperCall } from './conditional-super-call';
import { finalOverride } from './final-override';
import { handWrittenTeardown } from './hand-written-teardown';
import { hookNeverCalled } from './hook-never-called';
import { invalidOverride } from './invalid-override';
import { listenerNeverRemoved } from './listener-never-removed';
import { missingSuperCall } from './missing-super-call';
import { notifierNeverEmits } from './notifier-never-emits';
import { outsideInjectionContext } from './outside-injection-context';
import { resourceNeverReleased } from './resource-never-released';
import { retiredBase } from './retired-base';
import { subscriptionNeverEnds } from './subscription-never-ends';
import { subscriptionPilesUp } from './subscription-piles-up';
import { superCallOrder } from './super-call-order';
import { timerNeverCleared } from './timer-never-cleared';
import { unawaitedSuperCall } from './unawaited-super-call';
import { unsafeTakeUntil } from './unsafe-take-until';

export const RULES: readonly Rule[] = [
  missingSuperCall,
  conditionalSuperCall,
  superCallOrder,
  finalOverride,
  invalidOverride,
  unawaitedSuperCall,
  hookNeverCalled,
  notifierNeverEmits,
  outsideInjectionContext,
  unsafeTakeUntil,
  subscriptionNeverEnds,
  timerNeverCleared,
  listenerNeverRemoved,
  resourceNeverReleased,
  subscriptionPilesUp,
  retiredBase,
  handWrittenTeardown,
];

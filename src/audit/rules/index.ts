import type { Rule } from '../rule';
import { conditionalSuperCall } from './conditional-super-call';
import { finalOverride } from './final-override';
import { hookNeverCalled } from './hook-never-called';
import { invalidOverride } from './invalid-override';
import { missingSuperCall } from './missing-super-call';
import { notifierNeverEmits } from './notifier-never-emits';
import { outsideInjectionContext } from './outside-injection-context';
import { superCallOrder } from './super-call-order';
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
];

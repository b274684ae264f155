import { DERIVED_SIGNALS } from './calls';
import { ANGULAR_CORE, BUILT_IN } from './packages';
import { type Row, words } from './rows';

export interface CallbackRow extends Row {
  /**
   * `now`: once, before the call returns. `for-each`: likewise, for each element.
   * `read`: as the signal that it gives is read. `view`: while its injector lives.
   */
  readonly when: 'now' | 'for-each' | 'read' | 'later' | 'clean-up' | 'view' | 'listener';
  /** It runs exactly once, unless something fails or cancels it. */
  readonly isSure?: boolean;
  readonly isTimer?: boolean;
}

const runs = (
  when: CallbackRow['when'],
  library: string,
  names: string,
  more?: Partial<CallbackRow>,
): CallbackRow => ({ library, names: words(names), when, ...more });

/** When a library calls a function that it is given. Any other may be called at any time. */
export const CALLBACKS: readonly CallbackRow[] = [
  runs('now', ANGULAR_CORE, 'untracked', { isSure: true }),
  runs('now', ANGULAR_CORE, 'run runGuarded runOutsideAngular', {
    holders: ['NgZone'],
    isSure: true,
  }),
  runs('for-each', BUILT_IN, 'forEach map flatMap filter reduce some every find findIndex sort'),
  runs('for-each', ANGULAR_CORE, 'forEach map filter reduce some find', { holders: ['QueryList'] }),
  runs('read', ANGULAR_CORE, DERIVED_SIGNALS.join(' ')),
  runs('clean-up', ANGULAR_CORE, 'onDestroy'),
  runs('view', ANGULAR_CORE, 'afterNextRender', { isSure: true }),
  runs('view', ANGULAR_CORE, 'effect afterEveryRender afterRender afterRenderEffect'),
  runs('listener', ANGULAR_CORE, 'listen'),
  runs('listener', '@angular/platform-browser', 'addEventListener'),
  runs('listener', BUILT_IN, 'addEventListener'),
  runs('later', BUILT_IN, 'ResizeObserver MutationObserver IntersectionObserver setInterval catch'),
  runs('later', BUILT_IN, 'queueMicrotask then finally', { isSure: true }),
  runs('later', BUILT_IN, 'setTimeout requestAnimationFrame requestIdleCallback', {
    isSure: true,
    isTimer: true,
  }),
];

/** The inputs of packages that pass what they get on to a template or a component of the application. */
export const FORWARDING_INPUTS = words(`ngTemplateOutletContext ngComponentOutletInputs
  ngComponentOutletInjector matMenuTriggerData cdkMenuTriggerData popoverContext tooltipContext`);

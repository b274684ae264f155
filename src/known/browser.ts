import { words } from './rows';

/** The browser's objects that last as long as the page, by the global or member that gives each. */
export const PAGE_OBJECTS =
  words(`window self globalThis document body documentElement head defaultView
  ownerDocument visualViewport screen orientation navigator serviceWorker mediaDevices connection
  matchMedia speechSynthesis scrollingElement`);

export const TIMER_CLEARERS = words('clearInterval clearTimeout cancelAnimationFrame');

/** The timers that fire once, and so repeat only if the callback starts them again. */
export const ONE_SHOT_TIMERS = words('setTimeout requestAnimationFrame');

/** The targets that `Renderer2.listen` takes by name. */
export const NAMED_TARGETS = words('window document body');

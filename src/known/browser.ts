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

/** The tags that the page never shows, so that neither they nor their content can have the focus. */
export const METADATA_TAGS = words('head base link meta script style title');

/** Properties that only the types of those tags have. */
export const METADATA_PROPERTIES = words('sheet httpEquiv noModule');

/** The methods that make or find elements by a tag's name or a selector. */
export const ELEMENT_FINDERS = words(
  'createElement querySelector querySelectorAll getElementsByTagName',
);

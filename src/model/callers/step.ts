import type ts from 'typescript';
import type { Feed } from '../streams/feeds';
import type { Signals } from '../streams/reactions';
import type { Route } from '../streams/routes';

/** Something that can lead to a piece of code being run. */
export type Moment = { readonly node: ts.Node } & (
  | {
      /**
       * `construction`: a constructor or a field. `view`: a hook other than ngOnDestroy, an input,
       * or the class's own template, none of which Angular runs once the object is destroyed.
       * `user`: a click or the like in that template.
       * `listener`: a DOM event that it has added a listener for.
       * `host-input`: a click or the like that a listener on the host hears.
       * `event`: any other listener there, or another class's template. `teardown`: ngOnDestroy.
       * `clean-up`: a DestroyRef callback, or that of an effect. `later`: a timer or a promise.
       * `form-clean-up`: a form directive lets go of its value accessor or validator.
       * `unseen`: nothing that can be found calls it.
       */
      readonly kind:
        | 'construction'
        | 'view'
        | 'user'
        | 'listener'
        | 'host-input'
        | 'event'
        | 'teardown'
        | 'clean-up'
        | 'form-clean-up'
        | 'unseen'
        | 'later'
        | 'unknown';
    }
  | {
      readonly kind: 'stream';
      /** What the callback is told of. */
      readonly feeds: readonly Feed[];
      /** The ways on from it. Each starts with its own operator, unless it is the observer. */
      readonly routes: readonly Route[];
      /** The notifications that it runs on. `finalize` runs on an unsubscription too. */
      readonly hears: Signals & { readonly unsubscribe?: boolean };
    }
);

/** One step outwards: what runs a place directly, and the places that call it. */
export interface Step {
  readonly moments: Moment[];
  readonly places: ts.Node[];
  /** Where a callback is handed over, or its stream subscribed to. That does not yet run it. */
  readonly registrations: ts.Node[];
}

export function emptyStep(...moments: Moment[]): Step {
  return { moments, places: [], registrations: [] };
}

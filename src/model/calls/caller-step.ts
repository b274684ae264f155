import type ts from 'typescript';
import type { Downstream } from '../streams/downstream';
import type { Notifications } from '../streams/triggered-callbacks';
import type { Upstream } from '../streams/upstream';

/** Something that can lead to a piece of code being run. */
export type EntryPoint = { readonly node: ts.Node } & (
  | {
      /**
       * `construction`: a constructor or a field initialiser.
       * `view`: a hook other than ngOnDestroy, an input, or the class's own template. Angular runs
       * none of these once the object is destroyed.
       * `user`: a user event, such as a click, in that template.
       * `listener`: a DOM listener that the code has added.
       * `host-input`: a host listener for a user event.
       * `event`: any other host listener, or another class's template.
       * `teardown`: ngOnDestroy.
       * `clean-up`: a DestroyRef callback, or an effect's clean-up.
       * `later`: a timer or a promise.
       * `form-clean-up`: a form directive detaches its value accessor or validator.
       * `unseen`: no caller can be found.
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
      /** The streams that notify the callback. */
      readonly upstreams: readonly Upstream[];
      /** What follows the callback. Each starts with the callback's own operator, if it has one. */
      readonly downstreams: readonly Downstream[];
      /** The notifications that it runs on. `finalize` runs on an unsubscription too. */
      readonly hears: Notifications & { readonly unsubscribe?: boolean };
    }
);

/** One step outwards from a place: its direct entry points, and the places that call it. */
export interface CallerStep {
  readonly entryPoints: EntryPoint[];
  readonly places: ts.Node[];
  /** Where a callback is registered, or its stream subscribed to, without running it yet. */
  readonly registrations: ts.Node[];
}

export function emptyStep(...entryPoints: EntryPoint[]): CallerStep {
  return { entryPoints, places: [], registrations: [] };
}

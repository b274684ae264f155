import type ts from 'typescript';
import { ANY_CALL, type Frame } from '../flow/frame';
import type { BindingUse } from '../references/binding-uses';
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

/** One way in which a function comes to run. */
export interface CallEdge {
  /** The call, the place that registers a callback, or the node of `entryPoint`. */
  readonly from: ts.Node;
  /** Set where the path starts here, since no code of the workspace is the caller. */
  readonly entryPoint?: EntryPoint;
  /**
   * When the function runs, seen from `from`. `unknown`: it is handed to code that may run it at
   * once, or at any time.
   */
  readonly when: 'now' | 'later' | 'stream' | 'listener' | 'unknown';
  /** The source shows this call or hand-over. Otherwise it only cannot be ruled out. */
  readonly isCertain: boolean;
  /** Its `this` and arguments. With no `receiver`, it runs on the caller's object. */
  readonly frame: Frame;
  /** For an entry point in a template or a host binding. */
  readonly binding?: BindingUse;
}

export function edgeFrom(from: ts.Node, when: CallEdge['when'], isCertain = true): CallEdge {
  return { from, when, isCertain, frame: ANY_CALL };
}

export function entering(
  entryPoint: EntryPoint,
  isCertain = entryPoint.kind !== 'unknown' && entryPoint.kind !== 'unseen',
): CallEdge {
  return { ...edgeFrom(entryPoint.node, 'now', isCertain), entryPoint };
}

/** An edge from code that cannot be followed. */
export function fromUnknown(node: ts.Node): CallEdge {
  return entering({ kind: 'unknown', node });
}

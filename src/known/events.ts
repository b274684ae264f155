import { FORM_DIRECTIVE_METHODS } from './emit-methods';
import { type Row, words } from './rows';

/** The methods of elements that send an event before they return. */
export const DISPATCHING_METHODS = words(
  `click dispatchEvent focus blur select submit requestSubmit reset checkValidity reportValidity
  execCommand showPopover hidePopover togglePopover`,
);

/** These methods of a form directive change the form as a user's action would. */
export const ACTS_AS_THE_USER: readonly Row[] = [
  { library: '@angular/forms', names: FORM_DIRECTIVE_METHODS },
];

/** The events that only the user, or one of `DISPATCHING_METHODS`, causes. */
export const USER_EVENTS =
  /^((dbl|aux)?click|contextmenu|submit|ngSubmit|drop|wheel|paste|(key|mouse|pointer|touch|drag)[\w.]*)$/;

/** The events that a package may cause, by moving or removing the focused element, or by aborting. */
export const INDIRECT_EVENTS = /\b(focus|focusin|focusout|blur|change|abort)\b/;

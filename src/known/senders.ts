import { words } from './rows';

/** The methods that make a subject notify its subscribers. */
export const SUBJECT_SENDERS = words('next emit error complete');

/** The methods that make a form's `valueChanges`, `statusChanges` or `events` emit. */
export const FORM_SENDERS = words(`setValue patchValue reset enable disable updateValueAndValidity
  setErrors markAsPending markAsTouched markAllAsTouched markAsUntouched markAsDirty markAsPristine
  addControl removeControl setControl push insert removeAt clear setAsyncValidators addAsyncValidators`);

/** The members that lead from a control to another of the same form. */
export const FORM_PARTS = words('get at controls parent root');

/** The constructors and the methods of FormBuilder that make a form. */
export const FORM_MAKERS =
  /^((Untyped)?Form(Control|Group|Array|Record)|control|group|array|record)$/;

/** The methods of a value accessor or a validator that a parent's form calls, also during teardown. */
export const CALLED_BY_FORMS = words('writeValue setDisabledState validate');

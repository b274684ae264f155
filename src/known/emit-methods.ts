import { words } from './rows';

/** The methods that make a subject notify its subscribers. */
export const SUBJECT_EMIT_METHODS = words('next emit error complete');

/**
 * The methods that make a form's `valueChanges`, `statusChanges` or `events` emit, each with the
 * position of the options in which `emitEvent: false` keeps it from doing so.
 */
export const FORM_EMIT_METHODS: ReadonlyMap<string, number> = new Map(
  [
    `enable disable updateValueAndValidity clear markAsPending markAsTouched markAllAsTouched
    markAsUntouched markAsDirty markAllAsDirty markAsPristine`,
    'setValue patchValue reset setErrors removeControl push removeAt setAsyncValidators addAsyncValidators',
    'addControl setControl insert',
  ].flatMap((names, position) => words(names).map((name) => [name, position] as const)),
);

/** Those of them that do not make `valueChanges` emit. */
export const STATUS_ONLY_METHODS = /^markA|^setErrors$|AsyncValidators$/;

/** The methods that make a control part of another. */
export const FORM_ADDERS = words('addControl setControl registerControl push insert');

/** The methods that give a control validators, which get that control. */
export const VALIDATOR_SETTERS = words(
  'setValidators addValidators setAsyncValidators addAsyncValidators',
);

/** The members that lead from a control, or from its directive, to another of the same form. */
export const FORM_PARTS = words('get at controls parent root control form');

/** What a child injects to reach the form that a parent's template binds. */
export const FORM_DIRECTIVES =
  words(`NgControl ControlContainer FormGroupDirective FormControlDirective
  FormControlName FormGroupName FormArrayName`);

/** These methods of such a directive change its form. */
export const FORM_DIRECTIVE_METHODS = words('resetForm onReset onSubmit');

/** The bindings through which a template learns of a change in a value accessor. */
export const FORM_BINDINGS = words('formControl formGroup formArray ngModelChange');

/** The constructors and the methods of FormBuilder that make a form. */
export const FORM_MAKERS =
  /^((Untyped)?Form(Control|Group|Array|Record)|control|group|array|record)$/;

/** The methods of a value accessor or a validator that a parent's form calls, also during teardown. */
export const CALLED_BY_FORMS = words('writeValue setDisabledState validate');

/** Angular gives each a function. A form directive calls them again as it is destroyed, with one that does nothing. */
export const REGISTERED_BY_FORMS = words(
  'registerOnChange registerOnTouched registerOnValidatorChange',
);

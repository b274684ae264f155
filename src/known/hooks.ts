export const ON_DESTROY = 'ngOnDestroy';

export const ANGULAR_HOOKS: readonly string[] = [
  'ngOnChanges',
  'ngOnInit',
  'ngDoCheck',
  'ngAfterContentInit',
  'ngAfterContentChecked',
  'ngAfterViewInit',
  'ngAfterViewChecked',
  ON_DESTROY,
];

/** The hooks that run once, during initialisation. */
export const SET_UP_HOOKS: readonly string[] = [
  'ngOnInit',
  'ngAfterContentInit',
  'ngAfterViewInit',
];

/** Methods that Angular, its libraries or the language call, so that no caller shows in the workspace. */
export const FRAMEWORK_METHODS: readonly string[] = [
  ...['writeValue', 'registerOnChange', 'registerOnTouched', 'setDisabledState'],
  ...['validate', 'registerOnValidatorChange', 'transform', 'intercept', 'handleError', 'resolve'],
  ...['canActivate', 'canActivateChild', 'canDeactivate', 'canMatch', 'canLoad'],
  ...['ngrxOnStoreInit', 'ngrxOnStateInit', 'ngrxOnInitEffects', 'agInit', 'toString', 'toJSON'],
];

export const KEY_MANAGERS: readonly string[] = [
  'ListKeyManager',
  'FocusKeyManager',
  'ActiveDescendantKeyManager',
  'TreeKeyManager',
];

/** What the CDK's key managers read of an item, if it has it. */
export const READ_BY_KEY_MANAGERS: readonly string[] = [
  ...['disabled', 'getLabel', 'isDisabled', 'makeFocusable', 'focus', 'unfocus'],
  ...['setActiveStyles', 'setInactiveStyles'],
];

export function isAngularHook(name: string): boolean {
  return ANGULAR_HOOKS.includes(name);
}

export function isHook(name: string): boolean {
  return isAngularHook(name) || /^ionView(Will|Did|Can)[A-Z]/.test(name);
}

/** The interface that declares one of Angular's hooks. */
export function hookInterface(hook: string): string {
  return hook.slice('ng'.length);
}

/** Whether a method, going by its name, undoes what others set up. */
export function isTeardown(name: string): boolean {
  const words = name.split(/(?=[A-Z])|_/).map((word) => word.toLowerCase());
  return /\b(destroy|dispose|close|leave|unload|unmount|stop|tear ?down|clean ?up|disconnect|detach)(e?d)?\b/.test(
    words.join(' '),
  );
}

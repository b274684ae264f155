// What the syntax resolver knows of the types of the language and of libraries.

/** Functions and methods whose result holds an instance of the class that they are given. */
export const CLASS_TAKERS: ReadonlySet<string> = new Set([
  ...['viewChild', 'viewChildren', 'contentChild', 'contentChildren'],
  ...['createComponent', 'open', 'openFromComponent'],
]);

/** Angular's functions that make a signal, and the types of signals. Calling one gives its element. */
export const SIGNALS: ReadonlySet<string> = new Set([
  ...['signal', 'computed', 'linkedSignal', 'input', 'model', 'toSignal'],
  ...['viewChild', 'viewChildren', 'contentChild', 'contentChildren'],
  ...['Signal', 'WritableSignal', 'InputSignal', 'ModelSignal'],
]);

/** Types that leave the members of their argument as they are. */
export const TRANSPARENT_TYPES: ReadonlySet<string> = new Set([
  ...['Partial', 'Required', 'Readonly', 'NonNullable', 'Omit', 'Pick'],
]);

/** The types of the browser's globals, and of Angular's token for one of them. */
export const GLOBAL_TYPES: ReadonlyMap<string, string> = new Map([
  ['window', 'Window'],
  ['self', 'Window'],
  ['globalThis', 'Window'],
  ['document', 'Document'],
  ['DOCUMENT', 'Document'],
  ['console', 'Console'],
  ['localStorage', 'Storage'],
  ['sessionStorage', 'Storage'],
]);

// What the generic types of the language and of libraries do with their last type argument,
// such as `Row` in `Row[]`, `Map<string, Row>`, `QueryList<Row>` or `ComponentRef<Row>`.

/** Members that give one element, or whose call does. */
export const ELEMENT_MEMBERS: ReadonlySet<string> = new Set([
  ...['at', 'find', 'findLast', 'get', 'pop', 'shift', 'first', 'last'],
  ...['value', 'getValue', 'instance', 'componentInstance', 'nativeElement'],
]);

/** Methods whose result holds the same elements. */
export const SAME_ELEMENT_METHODS: ReadonlySet<string> = new Set([
  ...['concat', 'filter', 'reverse', 'slice', 'sort', 'splice', 'toArray', 'values'],
  ...['asObservable', 'asReadonly'],
]);

/** Methods that hand each element to their callback. */
export const ELEMENT_CALLBACK_METHODS: ReadonlySet<string> = new Set([
  ...['every', 'filter', 'find', 'findIndex', 'flatMap', 'forEach', 'map', 'some'],
  ...['subscribe', 'then'],
]);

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

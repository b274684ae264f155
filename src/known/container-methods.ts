import { BUILT_IN } from './packages';
import { type Row, words } from './rows';

/**
 * The methods that add to a container, each with the position of the first argument that it adds.
 */
export const CONTAINER_ADDERS: Readonly<Record<string, number | undefined>> = Object.assign(
  Object.create(null) as Record<string, number>,
  { push: 0, unshift: 0, add: 0, fill: 0, set: 1, splice: 2 },
);

/** These give another container of the same elements. */
export const CONTAINER_VIEWS = words('filter slice splice concat reverse sort values from');

export const CHAINABLE_METHODS = words('set add reverse sort fill copyWithin');

/** Besides the adders, these may write to a container that they are given, or hand it out again. */
export const MAY_KEEP_CONTAINER = words(
  'assign call apply bind resolve Map of next BehaviorSubject',
);

/** These call a function with each element. */
export const CONTAINER_LOOPS = words('forEach map filter some every find findIndex flatMap');

/** These give one element. */
export const CONTAINER_GETTERS: readonly Row[] = [
  { library: BUILT_IN, holders: words('Array ReadonlyArray'), names: words('pop shift at find') },
  { library: BUILT_IN, holders: words('Map ReadonlyMap WeakMap'), names: ['get'] },
];

export const STREAM_METHODS = words('pipe asObservable subscribe');

/** The members through which a library hands out a component that it has created. */
export const INSTANCE_MEMBERS = words('instance componentInstance');

export const SUBSCRIPTION_MEMBERS = words('closed unsubscribe add remove');

// The lists below are used only to infer types. They apply to the last argument of any generic
// type, such as `Row` in `Row[]`, `Map<string, Row>`, `QueryList<Row>` or `ComponentRef<Row>`.

/** Members that give one element, or whose call does. */
export const ELEMENT_MEMBERS: ReadonlySet<string> = new Set([
  ...CONTAINER_GETTERS.flatMap(({ names = [] }) => names),
  ...INSTANCE_MEMBERS,
  ...words('findLast first last value getValue nativeElement'),
]);

/** Methods whose result holds the same elements. `from` takes them from its argument. */
export const SAME_ELEMENT_METHODS: ReadonlySet<string> = new Set([
  ...CONTAINER_VIEWS.filter((name) => name !== 'from'),
  ...words('toArray asObservable asReadonly'),
]);

/** Methods that hand each element to their callback. */
export const ELEMENT_CALLBACK_METHODS: ReadonlySet<string> = new Set([
  ...CONTAINER_LOOPS,
  ...words('subscribe then'),
]);

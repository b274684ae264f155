import { ANGULAR_CORE, BUILT_IN } from './packages';
import { type Row, words } from './rows';

/** A call or `new` that acquires something, which lives on until it is released. */
export interface ResourceRow extends Row {
  /** Methods of what it gives, or of its library, any of which releases it. */
  readonly releasedBy: readonly string[];
  /** What is released, if that is not the result: its argument, or nothing that the code keeps. */
  readonly handle?: 'argument' | 'none';
  /** It is idle until `observe` is called. One that is `held` lives only as long as its target. */
  readonly observes?: 'alive' | 'held';
  /** It needs a release only where this option is `true`. */
  readonly option?: string;
}

function row(library: string, names: string, by: string, more?: Partial<ResourceRow>): ResourceRow {
  return { library, names: words(names), releasedBy: words(by), ...more };
}

const OBSERVERS = 'ResizeObserver IntersectionObserver PerformanceObserver';

export const RESOURCES: readonly ResourceRow[] = [
  row(BUILT_IN, OBSERVERS, 'disconnect unobserve', { observes: 'alive' }),
  row(BUILT_IN, 'MutationObserver', 'disconnect', { observes: 'held' }),
  row(BUILT_IN, 'EventSource WebSocket BroadcastChannel', 'close'),
  row(BUILT_IN, 'Worker', 'terminate'),
  row(ANGULAR_CORE, 'effect afterRenderEffect', 'destroy', { option: 'manualCleanup' }),
  row(ANGULAR_CORE, 'attachView', 'destroy detachView', { handle: 'argument' }),
  row('@angular/cdk', 'create', 'dispose', { holders: ['Overlay'] }),
  row('@angular/cdk', 'createOverlayRef', 'dispose'),
  row('@angular/cdk', 'monitor', 'stopMonitoring', { holders: ['FocusMonitor'], handle: 'none' }),
  row('socket.io-client', 'io connect default', 'disconnect close'),
  row('chart.js', 'Chart default', 'destroy'),
  row('echarts', 'init', 'dispose'),
  row('highcharts', 'Chart chart stockChart mapChart', 'destroy'),
  row('apexcharts', 'ApexCharts default', 'destroy'),
  row('cytoscape', 'cytoscape', 'destroy'),
  row('leaflet', 'Map map', 'remove'),
  row('maplibre-gl', 'Map', 'remove'),
  row('mapbox-gl', 'Map', 'remove'),
  row('monaco-editor', 'create createDiffEditor', 'dispose'),
  row('ace-builds', 'edit', 'destroy'),
  row('@codemirror/view', 'EditorView', 'destroy'),
  row('@tiptap/core', 'Editor', 'destroy'),
  row('video.js', 'default', 'dispose'),
  row('hls.js', 'Hls default', 'destroy'),
  row('plyr', 'Plyr default', 'destroy'),
  row('artplayer', 'default', 'destroy'),
  row('swiper', 'Swiper default', 'destroy'),
  row('@popperjs/core', 'createPopper', 'destroy'),
];

/** The methods that add a listener to a socket or a bus, and those that take one off. */
export const EMITTER_METHODS = {
  add: words('on addListener'),
  remove: words('off removeListener'),
};

/** These end every listener of a socket or a bus. */
export const EMITTER_ENDERS = words('removeAllListeners clear disconnect close stop destroy');

/** Emitters that a package provides for the whole application. */
export const SHARED_EMITTERS: readonly Row[] = [{ library: 'ngx-socket-io', names: ['Socket'] }];

/** These take something out of a container, or end what it holds. */
export const REMOVERS = words('delete splice pop shift remove unsubscribe removeEventListener');

/** The router calls these on each navigation, in the injector of the route. */
export const ROUTE_FUNCTIONS = words(
  'CanActivateFn CanActivateChildFn CanDeactivateFn CanMatchFn ResolveFn',
);

import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { calleeName, callTaking } from '../../syntax/nodes';
import { closure, firstResult } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { possibleWaitsBefore } from '../streams/callbacks';
import type { Downstream } from '../streams/downstream';
import { type CallEdge, edgeFrom, entering, type EntryPoint } from './call-edge';
import { callersOf, codeAround } from './call-graph';
import { subscribingEdges } from './callback-edges';
import { closingBefore } from './self-closing';
import { queryBehind } from './stale-receivers';

// What can cause a piece of code to run? This follows the call graph outwards until it meets entry
// points: construction, a hook, a template, a listener, a timer or a stream's notification. It
// follows every edge, certain or not, as a rewrite needs.
//
//   ngOnInit() { setTimeout(() => this.load()); }
//   // load() has the entry points 'later' (the timer) and 'view' (the hook that set it)

/**
 * Every entry point of some places, including those that only register a callback for them. Code
 * after a call that may destroy an object of `owner` counts as running later.
 */
export function entryPointsOf(
  codebase: Codebase,
  places: readonly ts.Node[],
  owner = places[0] && enclosingClass(places[0]),
): EntryPoint[] {
  return allFrom(
    codebase,
    places.map((place) => edgeFrom(place, 'now')),
    owner,
  );
}

/** Whether one of those passes a test, without the costly search for calls that destroy the object. */
export function hasEntryPoint(
  codebase: Codebase,
  places: readonly ts.Node[],
  test: (entryPoint: EntryPoint) => boolean,
): boolean {
  const start = places.map((place) => edgeFrom(place, 'now'));
  return (
    hasDirectEntryPoint(codebase, places, test) || allFrom(codebase, start, undefined).some(test)
  );
}

/** Only the entry points that may be on the stack as the places run. */
export function directEntryPointsOf(codebase: Codebase, places: readonly ts.Node[]): EntryPoint[] {
  const found: EntryPoint[] = [];
  hasDirectEntryPoint(codebase, places, (entryPoint) => !found.push(entryPoint));
  return found;
}

/** Whether one of those passes a test. The search ends at the first. */
export function hasDirectEntryPoint(
  codebase: Codebase,
  places: readonly ts.Node[],
  test: (entryPoint: EntryPoint) => boolean,
): boolean {
  const edges = new Set(places.map((place) => edgeFrom(place, 'now')));
  for (const { from, entryPoint, when } of edges) {
    if (entryPoint && test(entryPoint)) return true;
    if (!entryPoint && (when === 'now' || when === 'unknown'))
      edgesToPlace(codebase, from).forEach((edge) => edges.add(edge));
  }
  return false;
}

/** The entry points that can subscribe to a stream, given the downstreams through an operator. */
export function entryPointsOfSubscribing(
  codebase: Codebase,
  downstreams: readonly Downstream[],
  owner: ClassInfo,
): EntryPoint[] {
  return allFrom(
    codebase,
    downstreams.flatMap((each) => subscribingEdges(codebase, each, 1)),
    owner,
  );
}

function allFrom(
  codebase: Codebase,
  start: readonly CallEdge[],
  owner: ClassInfo | undefined,
): EntryPoint[] {
  const edges = follow(codebase, start, () => true);
  const isQueried = ({ frame: { receiver } }: CallEdge): boolean =>
    !!receiver && !!queryBehind(codebase, receiver);
  const unqueried = follow(codebase, start, (edge) => !isQueried(edge));
  const closing = firstResult(
    edges,
    (edge) =>
      owner && closingBefore(codebase, edge, owner, isQueried(edge) || !unqueried.has(edge)),
  );
  return [
    ...[...edges].flatMap(({ entryPoint }) => entryPoint ?? []),
    ...(closing ? [{ kind: 'later', node: closing } as const] : []),
  ];
}

function follow(
  codebase: Codebase,
  start: readonly CallEdge[],
  isFollowed: (edge: CallEdge) => boolean,
): Set<CallEdge> {
  return closure(start, (edge) =>
    edge.entryPoint || !isFollowed(edge) ? [] : edgesToPlace(codebase, edge.from),
  );
}

/** The edges into the code around a place, and what may resume that code before it gets there. */
const edgesToPlace = memoized((codebase, place: ts.Node): readonly CallEdge[] => {
  const code = codeAround(place);
  if (!code) return construction(codebase, place);
  const [wait] = possibleWaitsBefore(code, place);
  const resumed = wait ?? (code.asteriskToken && code);
  return [
    ...(ts.isConstructorDeclaration(code)
      ? construction(codebase, place)
      : callersOf(codebase, code)),
    ...(resumed ? [entering({ kind: 'later', node: resumed })] : []),
  ];
});

/** A service is created when it is first asked for, which `Injector.get` may do at any time. */
function construction(codebase: Codebase, node: ts.Node): CallEdge[] {
  const owner = enclosingClass(node);
  return [entering({ kind: 'construction', node }), ...(owner ? lookUpsOf(codebase, owner) : [])];
}

const lookUpsOf = memoized(({ graph }, info: ClassInfo): CallEdge[] =>
  [info, ...graph.descendantsOf(info)]
    .filter((other) => isService(angularDecorator(graph, other)))
    .flatMap((other) => referencesToClass(graph, other))
    .flatMap((reference) => callTaking(reference) ?? [])
    .filter((call) => calleeName(call) === 'get' && !isSpec(fileOf(call).path))
    .map((call) => edgeFrom(call, 'now', false)),
);

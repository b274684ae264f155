import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { calleeName, callTaking } from '../../syntax/nodes';
import { closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { possibleWaitsBefore } from '../streams/callbacks';
import type { Downstream } from '../streams/downstream';
import { type CallEdge, edgeFrom, entering, type EntryPoint } from './call-edge';
import { callersOf, codeAround } from './call-graph';
import { subscribingEdges } from './callback-edges';
import { closingBefore } from './self-closing';

// What can cause a piece of code to run? This follows the call graph outwards until it meets entry
// points: construction, a hook, a template, a listener, a timer or a stream's notification. It
// follows every edge, certain or not, as a rewrite needs.
//
//   ngOnInit() { setTimeout(() => this.load()); }
//   // load() has the entry points 'later' (the timer) and 'view' (the hook that set it)

/** Every entry point of some places, including those that only register a callback for them. */
export function entryPointsOf(codebase: Codebase, places: readonly ts.Node[]): EntryPoint[] {
  return follow(
    codebase,
    places.map((place) => edgeFrom(place, 'now')),
    () => true,
  );
}

/** Only the entry points that may be on the stack as the places run. */
export function directEntryPointsOf(codebase: Codebase, places: readonly ts.Node[]): EntryPoint[] {
  const start = places.map((place) => edgeFrom(place, 'now'));
  return follow(codebase, start, ({ when }) => when === 'now' || when === 'unknown');
}

/** The entry points that can subscribe to a stream, given its downstreams from the step at `from`. */
export function entryPointsOfSubscribing(
  codebase: Codebase,
  downstreams: readonly Downstream[],
  from = 0,
): EntryPoint[] {
  return follow(
    codebase,
    downstreams.flatMap((each) => subscribingEdges(codebase, each, from)),
    () => true,
  );
}

function follow(
  codebase: Codebase,
  start: readonly CallEdge[],
  isFollowed: (edge: CallEdge) => boolean,
): EntryPoint[] {
  const edges = closure(start, (edge) =>
    edge.entryPoint || !isFollowed(edge) ? [] : edgesToPlace(codebase, edge.from),
  );
  return unique([...edges].flatMap(({ entryPoint }) => entryPoint ?? []));
}

/** The edges into the code around a place, and what may resume that code before it gets there. */
const edgesToPlace = memoized((codebase, place: ts.Node): readonly CallEdge[] => {
  const code = codeAround(place);
  if (!code) return construction(codebase, place);
  const [wait] = possibleWaitsBefore(code, place);
  // Code after a component closes its own dialog may run after destruction, as after an `await`.
  const closing = codebase.staysNear ? undefined : closingBefore(codebase, code, place);
  const resumed = wait ?? closing ?? (code.asteriskToken && code);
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

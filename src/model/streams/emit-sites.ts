import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy, selfMemberName } from '../../classes/self-uses';
import { STREAM_METHODS } from '../../known/container-methods';
import { SUBJECT_EMIT_METHODS } from '../../known/emit-methods';
import { INDIRECT_EVENTS } from '../../known/events';
import { BUILT_IN, RXJS } from '../../known/packages';
import { SourceRow } from '../../known/sources';
import { importBehind } from '../../syntax/imports';
import {
  Access,
  asAccess,
  callOf,
  enclosingFunction,
  isNullish,
  methodCallOn,
  stringValue,
} from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Destination, destinationsOf } from '../flow/destinations';
import type { Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { outsideUsesIn } from '../references/outside-uses';
import { libraryNameOf } from '../references/targets';
import { bindingsOf } from '../templates/host-bindings';
import { destinationsAcrossBindings } from './bound-values';
import { producersOf } from './finalizers';
import { emitSitesOfForm } from './form-emit-sites';
import type { Source } from './upstream';

// Which calls can make a source emit? This follows a subject, a form, a queried child or the
// subscriber of `new Observable(…)` forwards to each `next`, `emit` and the like. If it escapes to
// code that may also emit, the answer is `undefined`. A template's calls are left out, as they run
// only while the view exists, but those of a child that it is bound to count.
//
//   private saved = new Subject<void>();
//   save() { this.saved.next(); }   // the only emit site

/**
 * The emit sites of a source that belongs to instances of `owner`. `undefined` for any other
 * source.
 */
export function emitSitesOf(
  codebase: Codebase,
  source: Source,
  owner: ClassInfo,
): ts.Node[] | undefined {
  const { kind, value, row } = source;
  if (value.frame.receiver || !isInHierarchy(codebase, value.node, owner)) return undefined;
  if (kind === 'subject') return callsOn(codebase, value.node);
  const stream = asAccess(value.node);
  if (stream && row?.emittedBy) return emitSitesOfChild(codebase, stream, row, owner);
  return stream && row?.library === '@angular/forms'
    ? emitSitesOfForm(codebase, stream, value.frame, (node) => isInHierarchy(codebase, node, owner))
    : undefined;
}

/** The emit sites of a stream on a child that one of the object's own queries finds. */
function emitSitesOfChild(
  codebase: Codebase,
  { receiver, name }: Access,
  { library, emittedBy: sentBy = [] }: SourceRow,
  owner: ClassInfo,
): ts.Node[] | undefined {
  const queriesBehind = (child: ts.Expression): ts.Node[] | undefined => {
    const values = valuesOf(codebase, child).filter(({ node }) => !isNullish(node));
    return values.every(({ node }) => isQuery(codebase, node))
      ? values.map(({ node }) => node)
      : undefined;
  };
  const own = selfMemberName(receiver) ? queriesBehind(receiver) : undefined;
  if (!own?.every((query) => isInHierarchy(codebase, query, owner))) return undefined;
  const usesOfOurs = (member: string): ts.Node[] =>
    outsideUsesIn(codebase)
      .named(member)
      .filter(({ node }) => !isSpec(fileOf(node).path))
      .filter(({ node }) => !STREAM_METHODS.includes(methodCallOn(node)?.name ?? ''))
      .filter(
        (use) =>
          !ts.isExpression(use.receiver) ||
          (libraryNameOf(codebase, use.node as ts.Expression)?.library === library &&
            (queriesBehind(use.receiver)?.some((query) => own.includes(query)) ?? true)),
      )
      .map(({ node }) => node);
  const byHand = usesOfOurs(name).map((use) => callsOn(codebase, use));
  return byHand.every((calls) => calls !== undefined)
    ? [...sentBy.flatMap(usesOfOurs), ...byHand.flat()]
    : undefined;
}

export function isQuery({ graph }: Codebase, declaration: ts.Node): boolean {
  const member = memberDeclaredBy(declaration);
  return !!member && bindingsOf(graph, member).isQuery;
}

/** The calls that make a subject emit, unless a template or other code out of sight may do so too. */
export function emitSitesOfSubject(codebase: Codebase, subject: ts.Node): ts.Node[] | undefined {
  const isInTemplate = destinationsOf(codebase, subject).some(
    (destination) =>
      destination.kind === 'binding' && !['async', 'user', 'output'].includes(destination.via),
  );
  return isInTemplate ? undefined : callsOn(codebase, subject);
}

/** Whether all the code that gets a subject from one place can only subscribe to it. */
export function isOnlyListenedTo(codebase: Codebase, place: ts.Node): boolean {
  const isPassive = (use: Destination): boolean =>
    use.kind === 'member'
      ? ![...SUBJECT_EMIT_METHODS, 'unsubscribe'].includes(use.name) && !!callOf(use.node)
      : use.kind !== 'binding' && isReadByRxjs(codebase, use);
  const uses = destinationsOf(codebase, place);
  return uses.length > 0 && uses.every(isPassive);
}

/** The calls with which `new Observable(…)` notifies a subscriber that it already has. */
export function emitSitesOfProducer(codebase: Codebase, observable: Value): ts.Node[] | undefined {
  const emitSites = producersOf(codebase, observable).map((producer) => {
    const subscriber = producer.kind === 'function' ? producer.node.parameters[0] : producer.node;
    const calls = subscriber ? ts.isParameter(subscriber) && callsOn(codebase, subscriber) : [];
    return calls ? calls.filter((call) => enclosingFunction(call) !== producer.node) : undefined;
  });
  return emitSites.every((calls) => calls !== undefined) ? emitSites.flat() : undefined;
}

/** Whether a `fromEvent` call is on a browser object, for an event that no package causes. */
export function isDomListener(codebase: Codebase, call: ts.Node): boolean {
  const [target, event] = ts.isCallExpression(call) ? call.arguments : [];
  const isOfTheBrowser = (value: Value): boolean =>
    (value.kind === 'library' &&
      (value.name.library === BUILT_IN || value.name.name === 'nativeElement')) ||
    (value.kind === 'injected' && importBehind(value.token as ts.Expression)?.name === 'DOCUMENT');
  const name = event && stringValue(throughConstants(event));
  return (
    !!target &&
    !!name &&
    valuesOf(codebase, target).every(
      (value) =>
        isOfTheBrowser(value) &&
        (!INDIRECT_EVENTS.test(name) ||
          (value.kind === 'library' && value.name.name === 'matchMedia')),
    )
  );
}

function isInHierarchy({ graph }: Codebase, node: ts.Node, owner: ClassInfo): boolean {
  const home = enclosingClass(node);
  return !!home && (graph.chainOf(owner).includes(home) || graph.chainOf(home).includes(owner));
}

/** The calls that notify through a subject or a subscriber. */
function callsOn(codebase: Codebase, object: ts.Node): ts.Node[] | undefined {
  const calls: ts.Node[] = [];
  for (const destination of destinationsAcrossBindings(codebase, object)) {
    if (destination.kind === 'member') {
      const call = SUBJECT_EMIT_METHODS.includes(destination.name) && callOf(destination.node);
      if (call) calls.push(call);
    }
    // A template can use it only while its view exists. A call reads the signal that holds it.
    else if (
      !['binding', 'called'].includes(destination.kind) &&
      !isReadByRxjs(codebase, destination)
    )
      return undefined;
  }
  return calls;
}

function isReadByRxjs(codebase: Codebase, destination: Destination): boolean {
  const call = 'call' in destination ? destination.call : undefined;
  const name = call && libraryNameOf(codebase, call.expression);
  return name?.library === RXJS && !['subscribe', 'tap'].includes(name.name);
}

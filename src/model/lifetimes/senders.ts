import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { throughConstants } from '../../classes/scope';
import {
  asAccess,
  asMethodCall,
  calleeName,
  callOf,
  enclosingFunction,
  isNullish,
  stringValue,
} from '../../classes/syntax';
import { INDIRECT_EVENTS } from '../../known/calls';
import { BUILT_IN, RXJS } from '../../known/packages';
import { FORM_MAKERS, FORM_PARTS, FORM_SENDERS, SUBJECT_SENDERS } from '../../known/senders';
import { type Destination, destinationsOf } from '../flow/destinations';
import type { Frame, Value } from '../flow/frame';
import { libraryNameOf } from '../flow/targets';
import { valuesOf } from '../flow/values';
import type { Source } from '../streams/feeds';
import { producersOf } from '../streams/finalizers';

/**
 * The calls that can make a source emit, if it is a subject or a form that belongs to the objects
 * of `owner`. `undefined` for any other source, and where some sender may be out of sight.
 */
export function sendersOf(
  codebase: Codebase,
  source: Source,
  owner: ClassInfo,
): ts.Node[] | undefined {
  const { kind, value, row } = source;
  if (value.frame.receiver || !isInFamily(codebase, value.node, owner)) return undefined;
  if (kind === 'subject') return callsOn(codebase, value.node, SUBJECT_SENDERS);
  const control = row?.library === '@angular/forms' ? asAccess(value.node)?.receiver : undefined;
  const forms = control && formsBehind(codebase, control, value.frame);
  if (!forms?.length || !forms.every((form) => isInFamily(codebase, form, owner))) return undefined;
  const senders = forms.map((form) => callsOn(codebase, form, FORM_SENDERS));
  return senders.every((calls) => calls !== undefined) ? senders.flat() : undefined;
}

/** The calls that make a subject emit, unless a template or other code out of sight may do so too. */
export function sendersOfSubject(codebase: Codebase, subject: ts.Node): ts.Node[] | undefined {
  const isInTemplate = destinationsOf(codebase, subject).some(
    (destination) =>
      destination.kind === 'binding' && !['async', 'user', 'output'].includes(destination.via),
  );
  return isInTemplate ? undefined : callsOn(codebase, subject, SUBJECT_SENDERS);
}

/** The calls with which `new Observable(…)` notifies a subscriber that it already has. */
export function sendersOfProducer(codebase: Codebase, observable: Value): ts.Node[] | undefined {
  const senders = producersOf(codebase, observable).map((producer) => {
    const subscriber = producer.kind === 'function' ? producer.node.parameters[0] : producer.node;
    const calls = subscriber
      ? ts.isParameter(subscriber) && callsOn(codebase, subscriber, SUBJECT_SENDERS)
      : [];
    return calls ? calls.filter((call) => enclosingFunction(call) !== producer.node) : undefined;
  });
  return senders.every((calls) => calls !== undefined) ? senders.flat() : undefined;
}

/** `fromEvent` on something of the browser's, for an event that no package brings about. */
export function isDomListener(codebase: Codebase, call: ts.Node): boolean {
  const [target, event] = ts.isCallExpression(call) ? call.arguments : [];
  const isOfTheBrowser = (value: Value): boolean =>
    (value.kind === 'library' &&
      (value.name.library === BUILT_IN || value.name.name === 'nativeElement')) ||
    (value.kind === 'injected' && value.token.getText() === 'DOCUMENT');
  const name = event && stringValue(throughConstants(event));
  return (
    !!target &&
    !!name &&
    !INDIRECT_EVENTS.test(name) &&
    valuesOf(codebase, target).every(isOfTheBrowser)
  );
}

function isInFamily({ graph }: Codebase, node: ts.Node, owner: ClassInfo): boolean {
  const home = enclosingClass(node);
  return !!home && (graph.lineageOf(owner).includes(home) || graph.lineageOf(home).includes(owner));
}

/** The calls that make the forms of which a control is part. */
function formsBehind(
  codebase: Codebase,
  control: ts.Expression,
  frame: Frame,
  seen = new Set<ts.Node>(),
): ts.Node[] | undefined {
  if (seen.has(control)) return [];
  seen.add(control);
  const forms = valuesOf(codebase, control, frame).map((value): ts.Node[] | undefined => {
    const { node } = value;
    if (isNullish(node as ts.Expression)) return [];
    const made =
      ts.isNewExpression(node) || ts.isCallExpression(node) ? calleeName(node) : undefined;
    // An asynchronous validator emits a status in its own time.
    if (made && FORM_MAKERS.test(made)) return /async/i.test(node.getText()) ? undefined : [node];
    const whole = (asMethodCall(node) ?? asAccess(node))?.receiver;
    return whole && formsBehind(codebase, whole, value.frame, seen);
  });
  return forms.every((found) => found !== undefined) ? forms.flat() : undefined;
}

/** The calls of some methods on an object, and on the parts of it that are controls too. */
function callsOn(
  codebase: Codebase,
  object: ts.Node,
  methods: readonly string[],
): ts.Node[] | undefined {
  const calls: ts.Node[] = [];
  const parts = new Set([object]);
  for (const part of parts) {
    const isCollection = asAccess(part)?.name === 'controls';
    for (const destination of destinationsOf(codebase, part)) {
      const { kind, node } = destination;
      const call = callOf(node);
      if (kind === 'member') {
        if (call && methods.includes(destination.name)) calls.push(call);
        else if (call && isCollection) return undefined;
        else if (isCollection || FORM_PARTS.includes(destination.name)) parts.add(call ?? node);
      } else if (kind === 'elements' && ts.isElementAccessExpression(node)) parts.add(node);
      // What a template does with it, it does only while the view is there.
      else if (
        kind === 'binding' ? destination.via === 'outside' : !isReadByRxjs(codebase, destination)
      )
        return undefined;
    }
  }
  return calls;
}

function isReadByRxjs(codebase: Codebase, destination: Destination): boolean {
  const call = 'call' in destination ? destination.call : undefined;
  const name = call && libraryNameOf(codebase, call.expression);
  return name?.library === RXJS && !['subscribe', 'tap'].includes(name.name);
}

import ts from 'typescript';
import { RXJS_INTEROP } from '../../known/packages';
import { EMITTER_METHODS, ROUTE_FUNCTIONS } from '../../known/resources';
import { runnerOf } from '../../model/streams/callbacks';
import { neverCompletes } from '../../model/streams/completion';
import { packageCall } from '../../model/streams/stream';
import { upstreamsOf } from '../../model/streams/upstream';
import { calleeName, enclosingFunction, propertyOf, withWrappers } from '../../syntax/nodes';
import { type Call, callsNamed, placeOfCall } from '../leaks/describe';
import { handOverAt } from '../leaks/hand-overs';
import { resourceAt } from '../leaks/resources';
import { unreleased } from '../leaks/unreleased';
import type { Rule, RuleContext, Violation } from '../rule';

/** These tie what they start to the injector. */
const TIED = ['toSignal', 'toObservable'];

const inClasses = unreleased(
  (context, call) =>
    resourceAt(context, call) ??
    (!EMITTER_METHODS.add.includes(calleeName(call) ?? '') && handOverAt(context, call)),
);

export const resourceNeverReleased: Rule = {
  name: 'resource-never-released',
  severity: 'warning',
  summary: 'An observer, a connection, a chart or another resource is never released.',
  rationale: 'It goes on working, and keeps the destroyed object in memory.',
  words: ['class', ...TIED],
  check: (file, context) => [
    ...inClasses(file, context),
    ...callsNamed(file, TIED).flatMap((call) => inRouteFunction(context, call)),
  ],
};

/** The injector of a route outlives each navigation, and keeps what a guard or a resolver ties to it. */
function inRouteFunction(context: RuleContext, call: Call): Violation[] {
  const name = packageCall(context.graph, call, RXJS_INTEROP, TIED);
  const code = name && runnerOf(context, call);
  const [source, options] = call.arguments ?? [];
  if (!code || !source) return [];
  // The type is that of its variable, its cast, or the function that returns it.
  const holders = [code.parent, withWrappers(code).parent, enclosingFunction(code)];
  const isRouted = holders.some((holder) => {
    const { type } = (holder ?? {}) as { type?: ts.TypeNode };
    return (
      type &&
      ts.isTypeReferenceNode(type) &&
      context.graph.packageExport(type.typeName, '@angular/router', ROUTE_FUNCTIONS)
    );
  });
  const mayHaveInjector =
    options && (!ts.isObjectLiteralExpression(options) || propertyOf(options, 'injector'));
  if (!isRouted || mayHaveInjector) return [];
  if (name === 'toSignal' && !neverCompletes(upstreamsOf(context, source))) return [];
  return [
    {
      ...placeOfCall(call),
      message: `Each navigation calls ${name} again, and the route's injector keeps every one running.`,
      advice: `Call ${name} once, in a service, and read its result here.`,
    },
  ];
}

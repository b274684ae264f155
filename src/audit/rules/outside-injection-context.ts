import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { CONTEXT_USERS } from '../../known/injection-context';
import { ANGULAR_CORE } from '../../known/packages';
import { whyOutsideContext } from '../../model/calls/injection-context';
import { packageCall } from '../../model/streams/stream';
import { importBehind } from '../../syntax/imports';
import { asAccess, isInlineFunction, propertyOf } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { callsIn, memberNameAt } from '../leaks/describe';
import type { Rule } from '../rule';

export const outsideInjectionContext: Rule = {
  name: 'outside-injection-context',
  severity: 'error',
  summary: 'A function that needs an injection context is called where there is none.',
  rationale:
    'The call throws NG0203. Only constructors, field initialisers and what they call at once have a context.',
  words: [...CONTEXT_USERS.keys()],
  check: (file, context) =>
    callsIn(file)
      .filter(ts.isCallExpression)
      .flatMap((call) => {
        const { graph } = context;
        const name = contextUserOf(graph, call);
        const why =
          name &&
          needsContext(name, call) &&
          !packageCall(graph, call, `${ANGULAR_CORE}/testing`, ['inject']) &&
          whyOutsideContext(context, call);
        if (!why) return [];
        return {
          node: call,
          owner: enclosingClass(call),
          member: memberNameAt(call) || name,
          message: `${name}() needs an injection context, but it runs ${why}, where it throws NG0203.`,
          advice: adviceFor(name),
        };
      }),
};

/** Also for `input.required()` and `httpResource.text()`. */
function contextUserOf(graph: ClassGraph, call: ts.CallExpression): string | undefined {
  const variant = asAccess(call.expression);
  return [call.expression, ...(variant ? [variant.receiver] : [])].flatMap((callee) => {
    const name = importBehind(callee)?.name ?? '';
    const user = CONTEXT_USERS.get(name);
    return (user && graph.packageExport(callee, user.library, [name])) ?? [];
  })[0];
}

function needsContext(name: string, call: ts.CallExpression): boolean {
  const { spare } = CONTEXT_USERS.get(name) ?? {};
  const given = spare && call.arguments.slice(spare.position < 0 ? 1 : spare.position).at(-1);
  if (!given) return true;
  const options = throughConstants(given);
  if (isInlineFunction(options)) return true;
  return (
    spare.by === 'option' &&
    ts.isObjectLiteralExpression(options) &&
    !options.properties.some(ts.isSpreadAssignment) &&
    !propertyOf(options, 'injector') &&
    !(name === 'toSignal' && propertyOf(options, 'manualCleanup'))
  );
}

function adviceFor(name: string): string {
  switch (CONTEXT_USERS.get(name)?.spare?.by) {
    case 'option':
      return 'Keep inject(Injector) in a field, and pass it as the injector option.';
    case 'injector':
      return 'Keep inject(Injector) in a field, and pass that field to the operator.';
    case 'destroy-ref':
      return 'Keep inject(DestroyRef) in a field, and pass that field to the operator.';
    case undefined:
      return name === 'inject'
        ? 'Inject it into a field, and use the field here.'
        : "Call it in a field's initialiser.";
  }
}

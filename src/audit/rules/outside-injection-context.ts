import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { hostOf } from '../../classes/self-uses';
import { findAll, nameText, propertyOf, unwrap } from '../../classes/syntax';
import { ANGULAR_CORE } from '../../known/packages';
import { whyOutsideContext } from '../../model/callers/injection-context';
import { packageCall } from '../../model/streams/stream';
import type { Rule } from '../rule';
import { statementSoFar } from '../straight-code';

/** These take an injector as an option of their second argument. */
const WITH_INJECTOR_OPTION = [
  'toSignal',
  'toObservable',
  'effect',
  'afterNextRender',
  'afterEveryRender',
  'afterRender',
  'afterRenderEffect',
];
const NEEDS_CONTEXT = ['inject', 'takeUntilDestroyed', ...WITH_INJECTOR_OPTION];

// Calls that plainly initialise a field, and operators with their argument, need no closer look.
const CANDIDATE = new RegExp(
  `\\b(?:inject|${WITH_INJECTOR_OPTION.join('|')})\\s*[(<](?<!^[ \\t]*(?:private|protected|public|readonly|#)[^={\\n]*= \\w+.)|` +
    `\\btakeUntilDestroyed\\s*(?:<|\\(\\s*[)/])|\\b(?:${NEEDS_CONTEXT.join('|')})\\s+as\\b`,
  'gm',
);

export const outsideInjectionContext: Rule = {
  name: 'outside-injection-context',
  severity: 'error',
  summary: 'A function that needs an injection context is called where there is none.',
  rationale:
    'The call throws NG0203. Only constructors, field initialisers and what they call at once have a context.',
  mayApply: ({ text }) =>
    [...text.matchAll(CANDIDATE)].some(({ index }) => !isPlainlyInConstructor(text, index)),
  check: (file, { graph }) =>
    findAll(file.ast, ts.isCallExpression).flatMap((call) => {
      const name = packageCall(graph, call, ANGULAR_CORE, NEEDS_CONTEXT);
      const why =
        name &&
        needsContext(name, call) &&
        !isFromTesting(graph, call) &&
        whyOutsideContext(graph, call);
      if (!why) return [];
      return [
        {
          node: call,
          owner: enclosingClass(call),
          member: nameText(hostOf(call)?.name) ?? (hostOf(call) ? 'constructor' : name),
          message: `${name}() needs an injection context, but it runs ${why}, where it throws NG0203.`,
          advice: adviceFor(name),
        },
      ];
    }),
};

function isFromTesting(graph: ClassGraph, call: ts.CallExpression): boolean {
  return !!packageCall(graph, call, `${ANGULAR_CORE}/testing`, ['inject']);
}

function needsContext(name: string, { arguments: [first, second] }: ts.CallExpression): boolean {
  if (name === 'inject') return true;
  if (name === 'takeUntilDestroyed') return !first;
  const options = second && unwrap(second);
  if (!options) return true;
  return (
    ts.isObjectLiteralExpression(options) &&
    !options.properties.some(ts.isSpreadAssignment) &&
    !propertyOf(options, 'injector') &&
    !(name === 'toSignal' && propertyOf(options, 'manualCleanup'))
  );
}

function adviceFor(name: string): string {
  if (name === 'inject') return 'Inject it into a field, and use the field here.';
  return name === 'takeUntilDestroyed'
    ? 'Keep inject(DestroyRef) in a field, and pass that field to the operator.'
    : 'Keep inject(Injector) in a field, and pass it as the injector option.';
}

function isPlainlyInConstructor(text: string, position: number): boolean {
  const start = text.lastIndexOf(' constructor(', position);
  const body =
    start < 0 ? undefined : /^[^{}/`]*\)\s*\{([^]*)/.exec(text.slice(start, position))?.[1];
  const statement = body === undefined ? undefined : statementSoFar(body);
  return statement !== undefined && !statement.includes('=>');
}

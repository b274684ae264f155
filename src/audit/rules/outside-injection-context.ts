import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import { throughConstants } from '../../classes/scope';
import { asAccess, findAllWith, isInlineFunction, propertyOf } from '../../classes/syntax';
import { wordTest } from '../../classes/word-index';
import { lineStart } from '../../edit/file-style';
import { CONTEXT_USERS } from '../../known/injection-context';
import { ANGULAR_CORE } from '../../known/packages';
import { whyOutsideContext } from '../../model/callers/injection-context';
import { packageCall } from '../../model/streams/stream';
import { cached } from '../../workspace/collections';
import { escapeRegExp, wordPattern } from '../../workspace/text';
import { memberNameAt } from '../leak';
import type { Rule } from '../rule';
import { statementSoFar } from '../straight-code';

const NAMES = [...CONTEXT_USERS.keys()];

const candidates = new Map<string, RegExp>();

/** Calls that plainly initialise a field, and operators with their argument, need no closer look. */
function candidatePattern(names: readonly string[]): RegExp {
  const forms = names.map((name) =>
    name === 'takeUntilDestroyed'
      ? String.raw`${name}(?:\s*(?:<|\(\s*[)/])|\s+as\b)`
      : String.raw`${name}(?:(?:\.\w+)?\s*[(<](?<!^[ \t]*(?:private|protected|public|readonly|#)[^={\n]*= [\w.]+.)|\s+as\b)`,
  );
  return new RegExp(String.raw`\b(?:${forms.join('|')})`, 'gm');
}

export const outsideInjectionContext: Rule = {
  name: 'outside-injection-context',
  severity: 'error',
  summary: 'A function that needs an injection context is called where there is none.',
  rationale:
    'The call throws NG0203. Only constructors, field initialisers and what they call at once have a context.',
  mayHoldWord: wordTest(NAMES),
  mayApply: ({ text }) => mayCallOutside(text),
  check: (file, { graph }) =>
    findAllWith(file.ast, localNamesIn(file.text), ts.isCallExpression).flatMap((call) => {
      const name = contextUserOf(graph, call);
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
          member: memberNameAt(call) || name,
          message: `${name}() needs an injection context, but it runs ${why}, where it throws NG0203.`,
          advice: adviceFor(name),
        },
      ];
    }),
};

const NAME_OR_STAR = new RegExp(String.raw`\b(?:${NAMES.join('|')})\b|\*`, 'g');
const RENAMED = new RegExp(String.raw`\b(?:${NAMES.join('|')})\s+as\s+([^\s,}]+)`, 'g');

function localNamesIn(text: string): RegExp {
  const renamed = [...text.matchAll(RENAMED)].map(([, name = '']) => name);
  return new RegExp(wordPattern([...NAMES, ...renamed]), 'g');
}

function isFromTesting(graph: ClassGraph, call: ts.CallExpression): boolean {
  return !!packageCall(graph, call, `${ANGULAR_CORE}/testing`, ['inject']);
}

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

function mayCallOutside(text: string): boolean {
  const imports = text.match(/\bimport\b[^;'"]*/g)?.join(' ') ?? '';
  const imported = new Set(imports.match(NAME_OR_STAR));
  const names = imported.size
    ? NAMES.filter((name) => imported.has(name) || (imported.has('*') && text.includes(`.${name}`)))
    : [];
  if (!names.length) return false;
  return [...text.matchAll(cached(candidates, names.join(), () => candidatePattern(names)))].some(
    ({ index }) => !isPlainlyAField(text, index) && !isPlainlyInConstructor(text, index),
  );
}

/** `name = input(`, in a file where nothing else is assigned by a bare name. */
function isPlainlyAField(text: string, position: number): boolean {
  const [, indent, name] =
    /^( {2}| {4}|\t)([\w$]+)(?:: [^=\n]+)? = $/.exec(
      text.slice(lineStart(text, position), position),
    ) ?? [];
  if (!indent || !name) return false;
  // A variable of that name would be declared somewhere, or be a parameter.
  return !new RegExp(
    String.raw`(?:\b(?:let|var)\s[^;=]*|[(,]\s*)${escapeRegExp(name)}\s*[:;,)=]`,
  ).test(text);
}

function isPlainlyInConstructor(text: string, position: number): boolean {
  const start = text.lastIndexOf(' constructor(', position);
  const body =
    start < 0 ? undefined : /^[^{}/`]*\)\s*\{([^]*)/.exec(text.slice(start, position))?.[1];
  const statement = body === undefined ? undefined : statementSoFar(body);
  return statement !== undefined && !statement.includes('=>');
}

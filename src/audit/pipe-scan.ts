import ts from 'typescript';
import { asAccess, calleeName, findAll, isAssignment, nameText } from '../classes/syntax';
import { restOfList } from '../classes/text-lists';
import { ON_DESTROY } from '../known/hooks';
import { DESTROY_OPERATORS, RXJS_OPERATORS } from '../known/operators';
import { once } from '../model/flow/memo';
import { KEEPS_SOURCE } from '../model/lifetimes/guarded-streams';
import { mayBeProvidedByView } from '../model/lifetimes/life-spans';
import { streamThrough } from '../model/streams/stream';
import { unique } from '../workspace/collections';
import { escapeRegExp, wordPattern } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { RuleContext } from './rule';

// What the text of a file shows of its pipes. Every answer errs towards parsing the file.

const GUARDS = ['takeUntil', ...DESTROY_OPERATORS];
const GUARD = new RegExp(String.raw`\b(?:${GUARDS.join('|')})(?=\s*[(<]|\s+as\b)`, 'g');
const SUBSCRIBE = /\s*\.\s*subscribe\b/y;
const CALLEE = /^[\w$]+(?=\s*[(<])/;

/** The operators of a pipe from the one at a position on, and the end of the `.subscribe` that follows. */
function tailAt(
  text: string,
  position: number,
): { operators: string[]; subscribeEnd: number | undefined } {
  const { items = [], end = 0 } = restOfList(text, position) ?? {};
  SUBSCRIBE.lastIndex = end;
  return {
    operators: items,
    subscribeEnd: end && SUBSCRIBE.test(text) ? SUBSCRIBE.lastIndex : undefined,
  };
}

/** An operator of RxJS that ends with its source. */
function endsWithSource(operator: string): boolean {
  const name = CALLEE.exec(operator)?.[0] ?? '';
  const traits = Object.hasOwn(RXJS_OPERATORS, name) ? RXJS_OPERATORS[name] : undefined;
  return (
    !!traits &&
    !traits.includes('resubscribes') &&
    !(
      traits.includes('outlives') &&
      traits.some((trait) => ['joins', 'projects', 'flattens'].includes(trait))
    )
  );
}

/** Whether a guard of the file may have an operator after it, or before it, that stays subscribed. */
export function mayMisplaceGuard({ text }: TextFile, context: RuleContext): boolean {
  if (!text.includes('pipe')) return false;
  const starts = [...text.matchAll(GUARD), ...text.matchAll(homeMadeGuards(context))].map(
    ({ index }) => index,
  );
  return (
    starts.some((start) => {
      const { operators, subscribeEnd } = tailAt(text, start);
      return !subscribeEnd || !operators.slice(1).every(endsWithSource);
    }) ||
    (starts.length > 0 && KEEPS_SOURCE.test(text))
  );
}

/** A guard that is returned, stored or listed, or that is piped onto a plain name. */
const GUARD_AS_VALUE = new RegExp(
  String.raw`(?:\breturn|=>?|\[|[^.]\bpipe\(|(?:\breturn|=>)\s*[\w$]+\s*\.pipe\()(?:\s*[\w$]+\((?:[^()]|\([^()]*\))*\),)*\s*(?:${GUARDS.join('|')})\s*[(<]`,
);

/** Matches the names of the functions and members that may stand for a guard. */
const homeMadeGuards = once(({ graph }): RegExp => {
  const names = graph.workspace.sources
    .filter(({ text }) => /takeUntil|untilDestroyed/.test(text) && GUARD_AS_VALUE.test(text))
    .flatMap(({ ast }) => findAll(ast, ts.isCallExpression))
    .filter((call) => GUARDS.includes(calleeName(call) ?? ''))
    .flatMap((call) => {
      const stream = streamThrough(call);
      if (stream && (stream.subscribe || !ts.isIdentifier(stream.source))) return [];
      const holder = ts.findAncestor(
        call,
        (node) =>
          isAssignment(node) ||
          ts.isClassElement(node) ||
          ts.isVariableDeclaration(node) ||
          ts.isFunctionDeclaration(node),
      );
      return (
        (holder &&
          (isAssignment(holder)
            ? asAccess(holder.left)?.name
            : nameText((holder as ts.NamedDeclaration).name))) ??
        []
      );
    });
  return new RegExp(wordPattern(unique(names)).source, 'g');
});

/** The last operators, and the sources, that end a stream whatever else is true of it. */
const ENDING = /\b(?:take|first|takeUntilDestroyed)\s*\(|\btakeUntil\(this\.([\w$]+)\)/g;
const ENDING_SOURCE =
  /\.(?:afterClosed|afterDismissed)\(\)\s*\.\s*subscribe\b|(?<![\w$.])(?:this\.)?_?(?:activatedR|activeR|r)oute\.(?:params|queryParams|paramMap|queryParamMap|data|fragment)\s*\.\s*subscribe\b/g;

/** Whether some `subscribe` of a file is not plainly ended. */
export function mayHaveOpenSubscription(text: string): boolean {
  const open = new Set(
    [...text.matchAll(/\.\s*subscribe\b/g)].map(({ 0: word, index }) => index + word.length),
  );
  if (!open.size) return /['"`]subscribe['"`]\]/.test(text);
  for (const { 0: match, index } of text.matchAll(ENDING_SOURCE)) open.delete(index + match.length);
  const hasOneClass =
    (text.match(/^(?:export |default |abstract |@\w+\(.*\) )*class\s/gm)?.length ?? 0) < 2;
  for (const { index, 1: notifier } of text.matchAll(ENDING)) {
    const { operators, subscribeEnd } = tailAt(text, index);
    const ends = notifier
      ? hasOneClass && isFiredOnDestroy(text, notifier)
      : operators.slice(1).every(endsWithSource);
    if (subscribeEnd && ends) open.delete(subscribeEnd);
  }
  return open.size > 0;
}

/** Whether a destroy hook in the text calls `this.name.next(` before it could have completed the subject. */
export function isFiredOnDestroy(text: string, name: string): boolean {
  const subject = `this\\.${escapeRegExp(name)}\\.`;
  const harmless = String.raw`(?!${subject}|this\.[\w$]+\()(?:[^{}]|\{[^{}]*\})`;
  return new RegExp(
    String.raw`\b${ON_DESTROY}\(\)[\w: ]*\s*\{(?:${harmless})*^\s*${subject}(next|emit)\(`,
    'm',
  ).test(text);
}

/** Whether objects that run the code of a file may be destroyed: it has more than root services. */
export function mayHoldShortLivedClass(file: TextFile, context: RuleContext): boolean {
  const names = [...file.text.matchAll(/\bclass\b(?![=\-.:\]"'])\s*([\w$]*)/g)].map(
    ([, name = '']) => name,
  );
  if (!names.length) return false;
  if (
    /\b(Component|Directive|Pipe)\s*\(/.test(file.text) ||
    /\bas\s+\w+[^;]*@angular\/core/.test(file.text)
  )
    return true;
  return names.some(
    (name) =>
      !name ||
      name === 'extends' ||
      mayBeProvidedByView(context, name) ||
      extendedNames(context).has(name),
  );
}

const extendedNames = once(
  ({ graph }) =>
    new Set(
      graph.workspace.sources.flatMap(({ text }) =>
        text.includes('extends')
          ? [...text.matchAll(/\bextends\s+([^{<]*)|\b([\w$]+) as [\w$]+\s*[,}]/g)].flatMap(
              ([, base, renamed]) => (base ?? renamed ?? '').match(/[\w$]+/g) ?? [],
            )
          : [],
      ),
    ),
);

import ts from 'typescript';
import { asAccess, calleeName, findAllWith, isAssignment, nameText } from '../classes/syntax';
import { bodiesIn, chainBefore, restOfList } from '../classes/text-lists';
import { ON_DESTROY } from '../known/hooks';
import { DESTROY_OPERATORS, RXJS_OPERATORS } from '../known/operators';
import { once } from '../model/flow/memo';
import { KEEPS_SOURCE } from '../model/lifetimes/guarded-streams';
import { mayBeProvidedByView } from '../model/lifetimes/life-spans';
import { streamThrough } from '../model/streams/stream';
import { append, closure, unique } from '../workspace/collections';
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
export function endsWithSource(operator: string): boolean {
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

/** Only then is the workspace searched for home-made guards, which a run on one file would rather not do. */
function hasOwnOperator(text: string): boolean {
  const isKnown = (operator: string): boolean => {
    const name = CALLEE.exec(operator)?.[0] ?? '';
    return Object.hasOwn(RXJS_OPERATORS, name) || GUARDS.includes(name);
  };
  return [...text.matchAll(/\.pipe\b\(?/g)].some(
    ({ 0: start, index }) =>
      !restOfList(text, index + start.length)?.items.every((item) => !item || isKnown(item)),
  );
}

/** Whether a guard of the file may have an operator after it, or before it, that stays subscribed. */
export function mayMisplaceGuard({ text }: TextFile, context: RuleContext): boolean {
  if (!text.includes('.pipe')) return false;
  const homeMade = hasOwnOperator(text)
    ? homeMadeGuards(context).filter((name) => text.includes(name))
    : [];
  const starts = [
    ...(GUARDS.some((name) => text.includes(name)) ? text.matchAll(GUARD) : []),
    ...(homeMade.length ? text.matchAll(new RegExp(wordPattern(homeMade).source, 'g')) : []),
  ].map(({ index }) => index);
  return (
    starts.some((start) => {
      const { operators, subscribeEnd } = tailAt(text, start);
      return !subscribeEnd || !operators.slice(1).every(endsWithSource);
    }) ||
    (starts.length > 0 && KEEPS_SOURCE.test(text))
  );
}

/** A guard that is not plainly in a pipe which is subscribed to on the spot, or which starts from a member. */
function mayBeValue(text: string, position: number): boolean {
  const { end = 0 } = restOfList(text, position) ?? {};
  SUBSCRIBE.lastIndex = end;
  if (end && SUBSCRIBE.test(text)) return false;
  const [first, ...rest] = chainBefore(text, end) ?? [];
  return !first?.name || rest.at(-1)?.name !== 'pipe' || (rest.length === 1 && !first.arguments);
}

/** The names of the functions and members that may stand for a guard. */
const homeMadeGuards = once(({ graph }): string[] => {
  const names = graph.workspace.sources
    .filter(
      ({ text }) =>
        GUARDS.some((name) => text.includes(name)) &&
        [...text.matchAll(GUARD)].some(({ index }) => mayBeValue(text, index)),
    )
    .flatMap(({ ast }) => findAllWith(ast, new RegExp(GUARDS.join('|'), 'g'), ts.isCallExpression))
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
  return unique(names);
});

/** Whether a line of the destroy hook fires a subject, and the text completes it only further on in that hook. */
export function isFiredOnDestroy(text: string, name: string): boolean {
  const subject = `this\\.${escapeRegExp(name)}\\.`;
  const closings = (code: string): number =>
    code.match(new RegExp(`${subject}(?:complete|unsubscribe)`, 'g'))?.length ?? 0;
  return bodiesIn(text, ON_DESTROY).some((body) => {
    const firing = body.search(new RegExp(`^\\s*${subject}(?:next|emit)\\(`, 'm'));
    return firing >= 0 && closings(body.slice(firing)) === closings(text);
  });
}

const VIEW_DECORATOR =
  /@(?:\w+\.)?(?:Component|Directive|Pipe)\s*\(|\b(?:Component|Directive|Pipe) as /;

/** Whether objects that run the code of a file may be destroyed: it has more than root services and plain classes. */
export function mayHoldShortLivedClass(start: TextFile, context: RuleContext): boolean {
  let isShortLived = false;
  closure([start], ({ text }) => {
    const names = isShortLived
      ? []
      : [
          ...text.matchAll(/\bclass\s+([\w$]*)(?=[^.\n]*[{<]|\s+(?:extends|implements)\b|\s*$)/gm),
        ].map(([, name = '']) => name);
    isShortLived ||=
      VIEW_DECORATOR.test(text) ||
      names.some((name) => !name || name === 'extends' || mayBeProvidedByView(context, name));
    return isShortLived ? [] : names.flatMap((name) => filesExtending(context).get(name) ?? []);
  });
  return isShortLived;
}

const RENAMING = /as(?<=([\w$]+) as) ([\w$]+)/g;

/** By each name in an `extends` clause, and each that an import renames. */
const filesExtending = once(({ graph }) => {
  const files = new Map<string, TextFile[]>();
  for (const file of graph.workspace.sources.filter(({ text }) => text.includes('extends'))) {
    const named: string[] =
      (file.text.match(/extends\s[^{<;]*/g) ?? []).join(' ').match(/[\w$]+/g) ?? [];
    const renamed = [...file.text.matchAll(RENAMING)]
      .filter(([, , local = '']) => named.includes(local))
      .map(([, name = '']) => name);
    for (const name of new Set([...named, ...renamed])) append(files, name, file);
  }
  return files;
});

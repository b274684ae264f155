const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[^])*`|[()[\]{},]/g;

/**
 * Reads the rest of the list of arguments or elements that a position is in, with no parser. It
 * gives the text of each item from there on, without comments, and the end of the closing bracket.
 */
export function restOfList(
  text: string,
  start: number,
): { items: string[]; end: number } | undefined {
  const items: string[] = [];
  let [depth, from] = [0, start];
  TOKEN.lastIndex = start;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { 0: token, index } = match;
    if ('([{'.includes(token)) depth++;
    else if (depth && ')]}'.includes(token)) depth--;
    else if (!depth && ',)]}'.includes(token)) {
      const item = text
        .slice(from, index)
        .replace(/^(?:\s|\/\/.*|\/\*[^]*?\*\/)*/, '')
        .trimEnd();
      if (item) items.push(item);
      from = index + 1;
      if (token !== ',') return { items, end: from };
    }
  }
  return undefined;
}

/** One name of `a.b(c).d`, with the text of its arguments if it is called. */
export interface ChainLink {
  readonly name: string;
  readonly arguments?: readonly string[];
}

const LINK = /\s*([#\w$]+)(?:<(?:[^<>()]|<(?:[^<>()]|<[^<>()]*>)*>)*>(?=\())?(\()?/y;
const TYPE_ARGUMENTS = /(?<=\w)<[\w\s,.|[\]]+(?:<[\w\s,.|[\]]+>)?>$/;
const DOT = /!?\s*\??\./y;

/** Reads a chain of names and calls from a position on, as far as it is plain. */
export function chainAt(text: string, start: number): { links: ChainLink[]; end: number } {
  const links: ChainLink[] = [];
  let end = start;
  for (let position = start; ; position = DOT.lastIndex) {
    LINK.lastIndex = position;
    const [match, name, isCalled] = LINK.exec(text) ?? [];
    const list = match && isCalled ? restOfList(text, position + match.length) : undefined;
    if (!match || !name || (isCalled && !list)) return { links, end };
    links.push({ name, arguments: list?.items });
    DOT.lastIndex = end = list?.end ?? position + match.length;
    if (!DOT.test(text)) return { links, end };
  }
}

/** The chain that ends at a position. Where its start is not plain, a link with no name stands for that. */
export function chainBefore(text: string, end: number): ChainLink[] | undefined {
  let [start, depth] = [end, 0];
  const typeArgumentsAt = (last: number): number =>
    TYPE_ARGUMENTS.exec(text.slice(Math.max(0, last - 80), last + 1))?.[0].length ?? 0;
  // Brackets in strings may mislead this, but then the chain from there ends somewhere else.
  for (let index = end - 1; index >= 0; index--) {
    const character = text.charAt(index);
    // A statement with no semicolon may end just before the chain.
    if (!depth && character === ')' && start < end && !text.slice(index + 1, start).trim()) break;
    if (character === ')') depth++;
    else if (character === '(' && depth) depth--;
    else if (depth || /[\s.?!]/.test(character)) continue;
    else if (text.startsWith('>(', index) && typeArgumentsAt(index))
      index -= typeArgumentsAt(index) - 1;
    else if (!/[#\w$]/.test(character)) break;
    else if (/^\s+[#\w$]/.test(text.slice(index + 1, start + 1))) break;
    else start = index;
  }
  const code = text.slice(start, end).replace(/[\s?!]+$/, '');
  const chain = chainAt(code, 0);
  const isWhole = !/\.\s*$/.test(text.slice(Math.max(0, start - 40), start));
  if (!chain.links.length || chain.end !== code.length) return undefined;
  return isWhole ? chain.links : [{ name: '' }, ...chain.links];
}

/** The code of each method or function that a text declares by some name. */
export function bodiesIn(text: string, name: string): string[] {
  return bodyStartsIn(text, name).map((start) => text.slice(start, restOfList(text, start)?.end));
}

export function bodyStartsIn(text: string, name: string): number[] {
  const starts: number[] = [];
  for (let at = text.indexOf(name); name && at >= 0; at = text.indexOf(name, at + 1)) {
    PARAMETERS_START.lastIndex = at + name.length;
    if (/[^\s;{}]/.test(text.charAt(at - 1)) || !PARAMETERS_START.test(text)) continue;
    BODY_START.lastIndex = restOfList(text, PARAMETERS_START.lastIndex)?.end ?? text.length;
    if (BODY_START.test(text)) starts.push(BODY_START.lastIndex);
  }
  return starts;
}

const PARAMETERS_START = /\s*(?:<[^(\n]*>|(?::[^=\n]*)?=\s*(?:async\s*)?(?:function\s*)?)?\(/y;
const BODY_START = /\s*(?::(?:[^{};=]|<\{[^{}]*\}|\[\])*)?(?:(?:=>\s*)?\{|=>)/y;

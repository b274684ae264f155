/** The text between the braces of a body. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A shorter body is parsed sooner than it is set aside. */
const MIN_LENGTH = 80;

/** The head of a function of the module or of a method, up to the brace that ends its last line. */
const HEAD =
  /\n( {2}| {4}|\t|(?=(?:export )?(?:async )?function ))(?!(?:if|for|while|switch|catch|with|else|class)\b)(?:[a-z]+ )*[#\w$]+(?:<[^\n(]*>)?\([^(){};]*(?:(?:\([^(){};]*\)|\{[^(){}\n]*\})[^(){};]*)*\)(?::(?:[^{};=\n]|<\{[^{}\n]*\})*| ?)\{(?=\r?\n)/g;
const UP_TO_BRACE =
  /[^{}'"`/]*(?:(?:\/\/.*|\/\*[^]*?\*\/|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|`[^`\\]*(?:\\[^][^`\\]*)*`|['"`/])[^{}'"`/]*){0,1000}/y;

/**
 * The bodies whose end is beyond doubt, because the braces and the indentation agree on it. That
 * one starts where it seems to is left for the parser to confirm.
 */
export function plainBodiesIn(text: string): Span[] {
  const spans: Span[] = [];
  HEAD.lastIndex = 0;
  for (let head = HEAD.exec(text); head; head = HEAD.exec(text)) {
    const start = HEAD.lastIndex;
    const end = closingBrace(text, start);
    if (end === undefined) break;
    const closing = `\n${head[1]}}`;
    const isAligned =
      text.slice(start, end + 1).indexOf(closing) === end + 1 - start - closing.length;
    if (isAligned && end - start >= MIN_LENGTH) spans.push({ start, end });
    HEAD.lastIndex = end;
  }
  return spans;
}

function closingBrace(text: string, start: number): number | undefined {
  for (let depth = 1, position = start; ; position++) {
    UP_TO_BRACE.lastIndex = position;
    UP_TO_BRACE.test(text);
    position = UP_TO_BRACE.lastIndex;
    if (text[position] === '{') depth++;
    else if (text[position] !== '}') return undefined;
    else if (!--depth) return position;
  }
}

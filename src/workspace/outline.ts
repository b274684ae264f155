const SPECIAL = /[/'"`{}]/g;
const SPECIAL_OUTSIDE_TEMPLATES = /[/'"`]/g;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const STRING = /'[^'\\\n]*(?:\\[^][^'\\\n]*)*'|"[^"\\\n]*(?:\\[^][^"\\\n]*)*"/y;
const TEMPLATE_PART = /[`}][^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const REGULAR_EXPRESSION = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;

const AFTER_OPERAND = /[\w$\]"\u0080-\uffff]!*$/;
const AFTER_KEYWORD =
  /(?<![\w$.#])(?:return|typeof|case|in|of|instanceof|void|delete|throw|yield|await|else|do|default)\s*!*$/;
const AFTER_EITHER = /(?:[)}]!*|\+\+|--)$/;
const LOOK_BACK = 200;

/** A file's code without its comments, and with each string as `"n"`, an index into `strings`. */
export interface Outline {
  readonly code: string;
  readonly strings: readonly string[];
}

/**
 * Tells code from comments, strings and regular expressions, many times faster than a parse.
 * Gives `undefined` where one of them never ends, or only the parser can tell what a slash is.
 */
export function outlineOf(text: string): Outline | undefined {
  const pieces: string[] = [];
  const strings: string[] = [];
  /** For each open brace inside a template, whether it is that of a `${`. */
  const braces: boolean[] = [];
  let position = 0;
  const read = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = position;
    return pattern.exec(text)?.[0];
  };
  const placeholder = (literal: string): string => `"${strings.push(literal.slice(1, -1)) - 1}"`;

  /** The text at `position`, and what stands for it. */
  const next = (first: string): [string | undefined, string] => {
    if (first === "'" || first === '"') {
      const literal = read(STRING);
      return [literal, placeholder(literal ?? '')];
    }
    if (first === '/') {
      if (/[/*]/.test(text.charAt(position + 1))) return [read(COMMENT), ' '];
      const literal = read(REGULAR_EXPRESSION);
      const isLiteral = literal !== undefined && startsOperand(codeBefore(pieces));
      return isLiteral === false ? ['/', '/'] : [isLiteral && literal, '0'];
    }
    if (first === '{') braces.push(false);
    if (first === '{' || (first === '}' && !braces.pop())) return [first, first];
    const part = read(TEMPLATE_PART);
    if (part?.endsWith('`')) return [part, first === '`' ? placeholder(part) : ']'];
    braces.push(true);
    return [part, first === '`' ? '[' : ','];
  };

  for (;;) {
    const special = braces.length ? SPECIAL : SPECIAL_OUTSIDE_TEMPLATES;
    special.lastIndex = position;
    if (!special.test(text)) break;
    pieces.push(text.slice(position, special.lastIndex - 1));
    position = special.lastIndex - 1;
    const [token, replacement] = next(text.charAt(position));
    if (token === undefined) return undefined;
    pieces.push(replacement);
    position += token.length;
  }
  return braces.length ? undefined : { code: pieces.join('') + text.slice(position), strings };
}

function codeBefore(pieces: readonly string[]): string {
  let code = '';
  for (let index = pieces.length - 1; index >= 0 && code.length < LOOK_BACK; index--)
    code = `${pieces[index]}${code}`.trimEnd();
  return code.slice(-LOOK_BACK);
}

/** Whether a slash after some code starts a regular expression, and is no division. */
function startsOperand(before: string): boolean | undefined {
  if (AFTER_KEYWORD.test(before)) return true;
  if (AFTER_OPERAND.test(before)) return false;
  if (!AFTER_EITHER.test(before)) return true;
  let depth = 0;
  for (let index = before.length - 1; index > 0 && before.endsWith(')'); index--) {
    depth += before[index] === ')' ? 1 : before[index] === '(' ? -1 : 0;
    if (!depth)
      return /(?<![\w$.])(?:if|while|for|await|with)\s*$/.test(before.slice(0, index))
        ? undefined
        : false;
  }
  return undefined;
}

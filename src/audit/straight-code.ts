const COMMENT_OR_STRING = /\/\/.*\n|'[^'\\\n]*'|"[^"\\\n]*"/g;
const MAY_LEAVE = /\b(?:return|break|continue|await|yield)\b|['"`/]/;

/**
 * Reads the text from the start of a function's body up to some place, with no parser. If the
 * place is in a statement of the body itself, which nothing before it can skip, it gives that
 * statement's text so far. It gives `undefined` for all that it is not sure of.
 */
export function statementSoFar(body: string): string | undefined {
  const code = body.replace(COMMENT_OR_STRING, ' ');
  if (MAY_LEAVE.test(code)) return undefined;
  const open: string[] = [];
  let start = 0;
  for (const { 0: mark, index } of code.matchAll(/[(){};]/g)) {
    if (mark === '(' || mark === '{') open.push(mark);
    else if (mark !== ';' && !open.pop()) return undefined;
    if (!open.length && (mark === ';' || mark === '}')) start = index + 1;
  }
  return open.includes('{') ? undefined : code.slice(start).trim();
}

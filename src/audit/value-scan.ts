import { bodyStartsIn, restOfList } from '../classes/text-lists';
import { indexOfWord } from '../workspace/text';

// What the text plainly says of a method's results and a local variable's values.

/** Where each expression starts that the one method of some name plainly returns itself. */
export function resultsIn(text: string, name: string): number[] {
  const [start, ...others] = bodyStartsIn(text, name);
  const end = start === undefined || others.length ? undefined : restOfList(text, start)?.end;
  if (start === undefined || end === undefined) return [];
  const results: number[] = [];
  const mark = /^\s*return\s|=>|\bfunction\b|\(/gm;
  mark.lastIndex = start;
  for (let match = mark.exec(text); match && match.index < end; match = mark.exec(text)) {
    if (match[0] === '(') mark.lastIndex = restOfList(text, mark.lastIndex)?.end ?? end;
    else if (match[0].includes('return')) results.push(mark.lastIndex);
    // A function that is no argument has no brackets to tell where it ends.
    else break;
  }
  return results;
}

/**
 * Where each expression starts that is assigned or pushed to the local variable which a name means
 * at some position. It gives none unless all the variable's uses are of the plainest kinds.
 */
export function valuesGivenTo(text: string, name: string, position: number): number[] {
  const start = Math.max(
    ...['const', 'let'].map((keyword) => text.lastIndexOf(` ${keyword} ${name}`, position)),
  );
  const end = start < 0 ? undefined : restOfList(text, start)?.end;
  if (end === undefined || end < position) return [];
  const code = text.slice(start, end);
  const values: number[] = [];
  let isDeclared = false;
  for (let at = indexOfWord(code, name); at >= 0; at = indexOfWord(code, name, at + 1)) {
    const [before, after] = [code.slice(Math.max(0, at - 20), at), code.slice(at + name.length)];
    const isDeclaration = /^ (?:const|let) $/.test(before);
    isDeclared ||= isDeclaration;
    const [giving] = (isDeclaration ? INITIALISED : GIVEN).exec(after) ?? [];
    if (!giving && !isDeclaration && !isPlainRead(before, after)) return [];
    if (giving && !after.startsWith('[];', giving.length))
      values.push(start + at + name.length + giving.length);
  }
  return isDeclared ? values : [];
}

const INITIALISED = /^(?::[^=;\n]*)?\s*=\s*/;
const GIVEN = /^(?: =\s+|\.push\()/;

function isPlainRead(before: string, after: string): boolean {
  return (
    /^\s*\.(?:pipe|subscribe|length)\b/.test(after) ||
    (/\b(?:return |if \(!?|forkJoin\(|combineLatest\()$/.test(before) && /^[;)]/.test(after))
  );
}

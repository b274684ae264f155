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

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Matches any of the names as a whole identifier. */
export function wordPattern(names: Iterable<string>): RegExp {
  const choices = [...names].map(escapeRegExp).join('|');
  return choices ? new RegExp(`(?<![\\w$])(?:${choices})(?![\\w$])`) : /(?!)/;
}

/** Where a name next occurs as a whole identifier, or -1. Quicker than a pattern for a single search. */
export function indexOfWord(text: string, word: string, from = 0): number {
  for (let at = word ? text.indexOf(word, from) : -1; at >= 0; at = text.indexOf(word, at + 1))
    if (!/[\w$]/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return at;
  return -1;
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Source text on one short line, for quoting in a message. */
export function excerpt(text: string, length = 60): string {
  const characters = [
    ...text
      .replace(/\s+/g, ' ')
      .replace(/\p{Cs}/gu, '\ufffd')
      .trim(),
  ];
  return characters.length > length
    ? `${characters.slice(0, length - 1).join('')}…`
    : characters.join('');
}

/** Shows control characters as escapes, so that source text cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?!\t)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The first of some names that is free, or else `stem` with the first free number from 2 on. */
export function firstFree(
  candidates: readonly string[],
  isFree: (name: string) => boolean,
  stem = candidates.at(-1),
): string {
  let name = candidates.find(isFree);
  for (let count = 2; name === undefined; count++) name = [`${stem}${count}`].find(isFree);
  return name;
}

/** `a, b and 3 more`. */
export function someOf(names: readonly string[], limit: number): string {
  const more = names.length > limit ? [`${names.length - limit} more`] : [];
  return new Intl.ListFormat('en-GB').format([...names.slice(0, limit), ...more]);
}

// What some members are about, going by their names. This only groups and names targets, and never
// decides whether code may move.

import { words } from '../../../known/rows';
import { groupBy, unique } from '../../../workspace/collections';
import type { Part } from './parts';

const FILLERS = words(`get set is has on handle do to by of for from with and the as in all any new
  show hide open close start stop reset clear update check init load toggle add remove create make
  value data item current name changed change subscription service component base`);

/** Words that a reader takes for one subject. */
const SUBJECTS: Readonly<Record<string, readonly string[]>> = {
  Message: words('message error success warning warn info'),
  Permission: words('can may permission role right granted allowed admin'),
  Loading: words('loading loader busy spinner'),
  Paging: words('page paging pagination paginator offset'),
  Navigation: words('navigate navigation redirect goto go back'),
};

export function capitalised(name: string): string {
  return name.replace(/\W|\$|^[_\d]+/g, '').replace(/^./, (first) => first.toUpperCase());
}

export function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [])
    .map((word) => word.toLowerCase())
    .filter((word) => word.length > 1 && !FILLERS.includes(word));
}

/** `loader`, `loading` and `loaded` have one stem. */
function stemOfWord(word: string): string {
  return word.replace(/(?<=\w{3})(ing|ers?|ed|es|s|e)$/, '');
}

/** The word that most of the members have, if no public method is about something else. */
export function topicOf(parts: readonly Part[]): string | undefined {
  const members = parts.filter(({ member, isHook }) => member && !isHook);
  const fits = (has: (part: Part) => boolean): boolean =>
    members.filter(has).length * 2 >= members.length &&
    members.every(
      (part) =>
        has(part) ||
        !part.member?.code ||
        part.neededBy.size > 0 ||
        part.member.visibility === 'private' ||
        !wordsOf(part.name).length,
    );
  const byStem = groupBy(
    members.flatMap(({ name }) => unique(wordsOf(name))).filter(({ length }) => length > 3),
    stemOfWord,
  );
  const spellings =
    [...byStem]
      .filter(([, spellings]) => spellings.length > 1)
      .sort((a, b) => b[1].length - a[1].length)
      .find(([stem]) => fits(({ name }) => wordsOf(name).map(stemOfWord).includes(stem)))?.[1] ??
    [];
  const [word] =
    [...groupBy(spellings, (each) => each).values()].sort((a, b) => b.length - a.length)[0] ?? [];
  if (members.length === 1 && members[0])
    return wordsOf(members[0].name).map(capitalised).join('') || undefined;
  const subject = Object.entries(SUBJECTS).find(([, related]) =>
    fits(({ name }) => wordsOf(name).some((each) => related.includes(each.replace(/s$/, '')))),
  );
  // `Error` would be too narrow for members that are also about success.
  const isNarrower = subject?.[1].some(
    (other) =>
      stemOfWord(other) !== stemOfWord(word ?? '') &&
      members.some(({ name }) => wordsOf(name).join() === other),
  );
  return !members.length ? undefined : word && !isNarrower ? capitalised(word) : subject?.[0];
}

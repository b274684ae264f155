import type { Cause } from '../migrate/outcome';
import { unique } from '../workspace/collections';
import { plural, someOf } from '../workspace/text';

/** A command is offered only for causes that the user has been shown, and so for this many at most. */
const ASKED_TOGETHER = 4;

/** The command that repeats this run, with some more causes assumed. */
export type Rerun = (names: readonly string[]) => string;

/** The few causes that account for the most places between them, and how many places they leave out. */
export function leadingCauses(
  causes: readonly Cause[],
  limit: number,
): { shown: Cause[]; beyond: number } {
  const ids = new Set<string>();
  const openIn = ({ places }: Cause): Cause['places'] =>
    places.filter((place) => !place.causes.some((id) => ids.has(id)));
  while (ids.size < Math.min(limit, causes.length)) {
    const next = causes.reduce((a, b) => (countOf(openIn(b)) > countOf(openIn(a)) ? b : a));
    if (!openIn(next).length) break;
    ids.add(next.id);
  }
  // Room that is left goes to the causes that no command will name.
  for (const { id, places } of causes)
    if (ids.size < limit && places.every((place) => place.causes.length > ASKED_TOGETHER))
      ids.add(id);
  // A place is listed with each of its causes, and counts once.
  const rest = causes.flatMap((cause) =>
    openIn(cause).filter((place) => place.causes[0] === cause.id),
  );
  return { shown: causes.filter(({ id }) => ids.has(id)), beyond: countOf(rest) };
}

function countOf(places: Cause['places']): number {
  return places.reduce((sum, { sites }) => sum + sites, 0);
}

export function placesIn({ sites, places }: Cause): string {
  return `${plural(sites, 'place')} in ${someOf(unique(places.map((place) => place.class)), 2)}`;
}

export function describeCause(
  cause: Cause,
  all: ReadonlyMap<string, Cause>,
  rerun: Rerun,
): string[] {
  const { reason, file, line, code, name, question, message, advice, sites } = cause;
  const head = [
    `${placesIn(cause)} ${sites === 1 ? 'waits' : 'wait'} on ${file}:${line} (${reason})`,
    `  ${code}`,
  ];
  if (!name) return [...head, `  ${message}.`, `  ${advice}`];

  const [fewest = []] = cause.places
    .map(({ causes }) => causes)
    .filter((ids) => ids.every((id) => all.get(id)?.name))
    .sort((a, b) => a.length - b.length);
  if (!fewest.length || fewest.length > ASKED_TOGETHER)
    return [
      ...head,
      `  ${question}`,
      `  If not, assume ${name}. That alone frees none: --details lists their other causes.`,
    ];
  const others = fewest.flatMap((id) => (id === cause.id ? [] : (all.get(id) ?? [])));
  const freed = countOf(
    cause.places.filter(({ causes }) => causes.every((id) => fewest.includes(id))),
  );
  const share =
    freed < sites ? `${freed} of them (other causes hold the rest)` : sites > 1 ? 'them' : 'it';
  return [
    ...head,
    `  ${question}`,
    ...others.map(
      (other) =>
        `  Also ${other.code} at ${other.file}:${other.line}. ${other.question === question ? 'The same question.' : other.question}`,
    ),
    `  If not, this frees ${share}: ${rerun([name, ...others.map(({ id }) => id)])}`,
  ];
}

export function describePlaces({ id, places }: Cause): string[] {
  return places.map(({ class: owner, file, line, causes }) => {
    const others = causes.filter((other) => other !== id);
    return `    ${file}:${line}  ${owner}${others.length ? `, which also waits on ${someOf(others, 5)}` : ''}`;
  });
}

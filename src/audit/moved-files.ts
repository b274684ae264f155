import { classesIn } from '../classes/class-info';
import { groupBy } from '../workspace/collections';
import { resolvePath } from '../workspace/paths';
import type { Workspace } from '../workspace/workspace';
import type { Baseline, BaselineEntry } from './baseline';

// Where has an accepted finding gone? An entry whose file is gone, or no longer declares its class,
// passes to one finding of the same class, member and rule that has no entry. A copy of a file
// gains nothing, since the entry stays with the original.

interface Item {
  readonly key: string;
  readonly file: string;
  readonly owner: string;
  /** What stays the same in a move. */
  readonly rest: string;
}

/** The baseline as it would be, had it been written after the moves. */
export function followMoves(workspace: Workspace, stored: Baseline, found: Baseline): Baseline {
  const entries = (baseline: Baseline): Item[] =>
    [...baseline].map(([key, { file, class: owner }]) => ({
      key,
      file,
      owner,
      rest: key.slice(file.length),
    }));
  const places = (entry: BaselineEntry | undefined): Item[] =>
    Object.keys(entry?.covers ?? {}).map((key) => {
      const [, file = '', rest = '', owner = ''] = /^(.*?)#(([^./]*)[^/]*)$/s.exec(key) ?? [];
      return { key, file, owner, rest };
    });
  const moved = pairUp(workspace, entries(stored), entries(found));
  return new Map(
    [...stored].map(([oldKey, entry]) => {
      const key = moved.get(oldKey) ?? oldKey;
      const now = found.get(key);
      const movedPlaces = pairUp(workspace, places(entry), places(now));
      const covers =
        entry.covers &&
        Object.fromEntries(
          Object.entries(entry.covers).map(([place, n]) => [movedPlaces.get(place) ?? place, n]),
        );
      return [key, { ...entry, file: now?.file ?? entry.file, covers }];
    }),
  );
}

/** The new key of each item that has moved. Among namesakes, those with the most alike paths pair up. */
function pairUp(workspace: Workspace, before: Item[], now: Item[]): Map<string, string> {
  const known = new Set(before.map(({ key }) => key));
  const arrivals = groupBy(
    now.filter(({ key }) => !known.has(key)),
    ({ rest }) => rest,
  );
  const hasLeft = ({ file: name, owner }: Item): boolean => {
    const file = workspace.file(resolvePath(workspace.root, name));
    return !file || (!!owner && !classesIn(file).some((info) => info.name === owner));
  };
  const pairs = before
    .filter((item) => arrivals.has(item.rest) && hasLeft(item))
    .flatMap((from) =>
      (arrivals.get(from.rest) ?? []).map((to) => {
        const parts = new Set(from.file.split('/'));
        return { from, to, likeness: to.file.split('/').filter((part) => parts.has(part)).length };
      }),
    )
    .sort((a, b) => b.likeness - a.likeness);
  const moves = new Map<string, string>();
  for (const { from, to } of pairs) {
    if (moves.has(from.key) || known.has(to.key)) continue;
    moves.set(from.key, to.key);
    known.add(to.key);
  }
  return moves;
}

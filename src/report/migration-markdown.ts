import type { MigrationResult } from '../migrate/outcome';
import { groupBy } from '../workspace/collections';
import { PACKAGE_NAME } from '../workspace/package-info';
import { relativePath } from '../workspace/paths';
import { plural, printable, someOf } from '../workspace/text';
import { closingLines, uncountedSkips } from './migration';
import { heldByCause, targetOf } from './migration-bases';
import { leadingCauses, placesIn } from './migration-causes';

const ITEMS = 15;

/** A description of the change, for a pull request. */
export function migrationMarkdown(
  result: MigrationResult,
  root: string,
  schematic: string,
): string {
  const { classes, changes, bases = [], causes = [], assumed = [], warnings } = result;
  const noted = classes.filter(({ notes }) => notes.length);
  const moved = bases.flatMap((base) => (base.concerns ?? []).map((group) => ({ base, group })));
  const endsLater =
    !!result.counts['migratedSites'] || moved.some(({ group }) => group.home === 'destroy-ref');
  const closeLooks = [
    ...assumed.map(({ file }) => ({ file, why: 'assumed' })),
    ...noted.map(({ file }) => ({ file, why: 'has a note above' })),
    ...changes.flatMap(({ path, before, after }) =>
      before && after ? [] : { file: relativePath(root, path), why: after ? 'new' : 'deleted' },
    ),
  ];
  const { shown, beyond } = leadingCauses(causes, 5);
  const sections = {
    'What moved': [
      ...closingLines(result).map((line) => line.trim()),
      ...moved.map(
        ({ base, group }) => `${someOf(group.members, 6)} of ${base.class}: ${targetOf(group)}.`,
      ),
    ],
    'What changes at run time': [
      ...(endsLater
        ? ['Streams that `DestroyRef` now ends stop just after the destroy hooks, and not in them.']
        : []),
      ...noted.flatMap(({ class: name, notes }) => notes.map((note) => `${name}: ${note}`)),
    ],
    'What was assumed': assumed.map(
      (cause) =>
        `${cause.code} at ${cause.file}:${cause.line}. For ${placesIn(cause)}, ${cause.assumption}. Its name is ${cause.id}.`,
    ),
    'What stayed, and why': [
      ...bases.flatMap((base) =>
        heldByCause(base).map(
          ({ skip, members, heirs }) =>
            `${someOf([...heirs, ...members], 3)}, of ${base.class}. ${skip.message} at ${skip.file}:${skip.line}.`,
        ),
      ),
      ...shown.map(
        (cause) =>
          `${placesIn(cause)}. ${cause.message}: ${cause.code} at ${cause.file}:${cause.line}.`,
      ),
      ...(beyond ? [`Other causes hold ${plural(beyond, 'more place')} of teardown.`] : []),
      ...uncountedSkips(result).map(
        (skip) => `${skip.class}. ${skip.message} at ${skip.file}:${skip.line}.`,
      ),
      ...warnings,
    ],
    'Files that deserve a close look': [...groupBy(closeLooks, ({ file }) => file)].map(
      ([file, [first]]) => `${file} (${first?.why})`,
    ),
  };
  const blocks = Object.entries(sections).flatMap(([title, items]) => {
    // A reviewer has to see every assumption.
    const listed = title === 'What was assumed' ? items : items.slice(0, ITEMS);
    const more = items.length > listed.length ? [`and ${items.length - listed.length} more`] : [];
    return items.length
      ? [`## ${title}`, [...listed, ...more].map((item) => `- ${asText(item)}`).join('\n')]
      : [];
  });
  return `${[`<!-- ${PACKAGE_NAME} ${schematic} -->`, ...blocks].join('\n\n')}\n`;
}

/** Sets as code each word but plain ones, as it could be markup, a link or a mention. A backslash would stop only the first. */
function asText(line: string): string {
  return printable(line).replace(/(?<!\S)`[^`]+`(?=[.,:]?(?!\S))|\S*[^\s.,:]/g, (word) => {
    if (/^`[^`]+`$/.test(word) || /^\(?[\p{L}\p{N}][\p{Ll}\p{N}'-]*[;?)]?$/u.test(word))
      return word;
    const fence = '`'.repeat(
      Math.max(0, ...(word.match(/`+/g) ?? []).map(({ length }) => length)) + 1,
    );
    return fence.length > 1 ? `${fence} ${word} ${fence}` : `\`${word}\``;
  });
}

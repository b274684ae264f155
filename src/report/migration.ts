import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { type MigrationResult, type Skip, WHOLE_CLASS } from '../migrate/outcome';
import { groupBy, unique } from '../workspace/collections';
import { relativePath } from '../workspace/paths';
import { plural, printable, someOf } from '../workspace/text';
import { describeBase, heldByCause, tableOfBases } from './migration-bases';
import {
  describeCause,
  describePlaces,
  leadingCauses,
  placesIn,
  type Rerun,
} from './migration-causes';

/** How much of each list the short summary has, so that it fits a screen. */
const SHORT = { bases: 15, baseLines: 30, causes: 5, causesOfBases: 2, lines: 3 };

export function migrationSummary(result: MigrationResult, details: boolean, rerun: Rerun): string {
  const { classes, assumed = [], matchedNames = [], isRefused } = result;
  const some = (lines: readonly string[]): readonly string[] =>
    details || lines.length <= SHORT.lines + 1
      ? lines
      : [...lines.slice(0, SHORT.lines), `  and ${lines.length - SHORT.lines} more: see --details`];
  const notes = classes.flatMap(({ notes: own, file, line, class: name }) =>
    own.map((note) => `  ${file}:${line}  ${name}: ${note}`),
  );
  const assumptions = matchedNames.map((name) => {
    const cause = assumed.find(({ id }) => id === name);
    return cause
      ? `Assumed ${name} at ${cause.file}:${cause.line}, for ${placesIn(cause)}.`
      : `Assumed ${name}, which migrates nothing in this run.`;
  });
  const blocks = [
    ...basesBlocks(result, details),
    ...causesBlocks(result, details, rerun),
    ...[...groupBy(uncountedSkips(result), ({ reason }) => reason)].map(([reason, group]) => [
      `${isRefused ? 'Refused' : 'Skipped'}, ${reason} (${plural(group.length, 'time')}). ${group[0]?.advice}`,
      ...some(
        group.map(
          (skip) =>
            `  ${skip.file}:${skip.line}  ${skip.member === WHOLE_CLASS ? skip.class : `${skip.class}.${skip.member}`}: ${skip.message}`,
        ),
      ),
    ]),
    notes.length ? ['Notes', ...some(notes)] : [],
    [...assumptions, ...closingLines(result, details ? Infinity : undefined)],
  ];
  return blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}

export function closingLines({ classes, summary }: MigrationResult, limit = 5): string[] {
  const removed = classes.filter(({ outcome }) => outcome === 'removed').map((each) => each.class);
  return [...summary, ...(removed.length ? [`Removed ${someOf(removed, limit)}.`] : [])];
}

/** The skips that are told neither with a base nor with a cause. */
export function uncountedSkips({ classes, bases }: MigrationResult): (Skip & { class: string })[] {
  return (bases?.length ? [] : classes).flatMap((outcome) =>
    outcome.skips.filter(({ sites }) => !sites).map((skip) => ({ ...skip, class: outcome.class })),
  );
}

function basesBlocks({ bases = [] }: MigrationResult, details: boolean): string[][] {
  const blocks = bases.map(describeBase);
  const rest = (shown: number): string[] =>
    bases.length > shown
      ? [`And ${plural(bases.length - shown, 'more base')}: see --details.`]
      : [];
  if (!bases[0]?.concerns) {
    let lines = 0;
    const shown = blocks.filter(
      ({ length }, index) => (lines += length + 1) <= SHORT.baseLines || !index || details,
    );
    return [...shown, rest(shown.length)];
  }
  const advice = unique(
    bases.flatMap(({ held }) => held.map(({ reason, advice }) => `  ${reason}: ${advice}`)),
  );
  if (details) return [...blocks, advice.length ? ['For what stays:', ...advice] : []];
  const largest = bases
    .flatMap((base) => heldByCause(base).map((held) => ({ base, ...held })))
    .filter(({ skip, base }) => skip.reason !== 'nothing-gained' || base.held.length === 1)
    .sort((a, b) => b.heirs.length - a.heirs.length)
    .slice(0, SHORT.lines);
  return [
    [...tableOfBases(bases.slice(0, SHORT.bases)), ...rest(SHORT.bases)],
    [
      ...largest.map(
        ({ base, skip, heirs }) =>
          `${base.class} stays${heirs.length ? ` for ${someOf(heirs, SHORT.lines)}` : ''}. ${skip.message} (${skip.file}:${skip.line})`,
      ),
      'For one base in full, run with --base NAME --dry-run. For all, add --details.',
    ],
  ];
}

function causesBlocks(
  { causes = [], bases }: MigrationResult,
  details: boolean,
  rerun: Rerun,
): string[][] {
  const byId = new Map(causes.map((cause) => [cause.id, cause]));
  if (details)
    return causes.map((cause) => [...describeCause(cause, byId, rerun), ...describePlaces(cause)]);
  const { shown, beyond } = leadingCauses(causes, bases ? SHORT.causesOfBases : SHORT.causes);
  return [
    ...shown.map((cause) => describeCause(cause, byId, rerun)),
    beyond ? [`Other causes hold ${plural(beyond, 'more place')} of teardown: see --details.`] : [],
  ];
}

export function migrationDiff({ changes }: MigrationResult, root: string): string {
  return changes
    .map(({ path, before, after }) => {
      const name = relativePath(root, path);
      const [from, to] = [before ? `a/${name}` : '/dev/null', after ? `b/${name}` : '/dev/null'];
      return createTwoFilesPatch(
        from,
        to,
        before?.text ?? '',
        after?.text ?? '',
        undefined,
        undefined,
        { context: 3, headerOptions: FILE_HEADERS_ONLY },
      );
    })
    .join('')
    .split(/\r?\n/)
    .map(printable)
    .join('\n');
}

export function migrationJson(
  { changes, classes, counts, warnings, bases, causes, assumed }: MigrationResult,
  root: string,
): string {
  const files = changes.map(({ path, before, after }) => ({
    file: relativePath(root, path),
    change: !before ? 'created' : after ? 'changed' : 'deleted',
  }));
  return `${JSON.stringify({ version: 1, summary: counts, classes, files, warnings, bases, causes, assumed }, null, 2)}\n`;
}

import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import {
  type BaseOverview,
  type GroupOverview,
  type HeldSkip,
  type MigrationResult,
  WHOLE_CLASS,
} from '../migrate/outcome';
import { groupBy, unique } from '../workspace/collections';
import { relativePath } from '../workspace/paths';
import { plural, printable } from '../workspace/text';

export function migrationSummary({
  classes,
  summary,
  bases = [],
  isRefused,
}: MigrationResult): string {
  // What stays of a base that is taken apart is told with that base.
  const skips = (bases.length ? [] : classes).flatMap((outcome) =>
    outcome.skips.map((skip) => ({ ...skip, class: outcome.class })),
  );
  const notes = classes.flatMap(({ notes: own, file, line, class: name }) =>
    own.map((note) => `  ${file}:${line}  ${name}: ${note}`),
  );
  const removed = classes
    .filter(({ outcome }) => outcome === 'removed')
    .map((outcome) => outcome.class);
  const blocks = [
    ...bases.map(describeBase),
    ...[...groupBy(skips, ({ reason }) => reason)].map(([reason, group]) => [
      `${isRefused ? 'Refused' : 'Skipped'}, ${reason} (${plural(group.length, 'time')}). ${group[0]?.advice}`,
      ...group.map(
        (skip) =>
          `  ${skip.file}:${skip.line}  ${skip.member === WHOLE_CLASS ? skip.class : `${skip.class}.${skip.member}`}: ${skip.message}`,
      ),
    ]),
    notes.length ? ['Notes', ...notes] : [],
    [...summary, ...(removed.length ? [`Removed ${removed.join(', ')}.`] : [])],
  ];
  return blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}

const TARGETS: Record<GroupOverview['home'], string> = {
  'destroy-ref': 'DestroyRef',
  inject: 'inject()',
  heirs: 'a declaration of its own',
  function: 'functions in',
  service: 'the service',
  directive: 'the host directive',
  deleted: 'deleted',
};

const NAMED_SUBCLASSES = 3;

/** Members and subclasses that stay for one cause. */
function describeHeld(group: readonly HeldSkip[]): string[] {
  const members = unique(group.flatMap(({ heir, member }) => (heir ? [] : [member])));
  const names = group.flatMap(({ heir }) => heir ?? []);
  const more =
    names.length > NAMED_SUBCLASSES ? ` and ${names.length - NAMED_SUBCLASSES} more` : '';
  return group
    .slice(0, 1)
    .flatMap(({ reason, message, file, line }) => [
      `  stays, ${reason}:  ${members.join(', ') || 'the base'}. ${message} (${file}:${line})`,
      ...(names.length
        ? [`    which keeps ${names.slice(0, NAMED_SUBCLASSES).join(', ')}${more}`]
        : []),
    ]);
}

function describeGroups(base: BaseOverview, concerns: readonly GroupOverview[]): string[] {
  const { subclasses, freed = 0 } = base;
  const fate = base.isRemoved ? 'and the base goes' : 'and the base stays';
  const describe = ({ members, home, target, heirs }: GroupOverview): string =>
    `  ${members.join(', ')}  ->  ${TARGETS[home]}${target ? ` ${target}` : ''}${heirs ? `, for ${plural(heirs, 'subclass', 'subclasses')}` : ''}`;
  const held = [
    ...groupBy(base.held, ({ message, file, line }) => `${message} ${file}:${line}`).values(),
  ];
  return [
    `${base.class}  ${base.file}:${base.line}  ${freed} of ${plural(subclasses, 'subclass', 'subclasses')} freed, ${fate}`,
    ...concerns.map(describe),
    ...held.flatMap(describeHeld),
    ...base.moves.map(({ command }) => `  ${command}`),
  ];
}

function describeBase(base: BaseOverview): string[] {
  if (base.concerns) return describeGroups(base, base.concerns);
  return [
    `${base.class}  ${base.file}:${base.line}  ${plural(base.subclasses, 'subclass', 'subclasses')}`,
    ...base.moves.map(
      ({ members, command }) =>
        `  ${members.length ? 'can move' : 'can go as a whole'}:  ${command}`,
    ),
    ...[...groupBy(base.held, ({ reason }) => reason)].map(
      ([reason, group]) =>
        `  held, ${reason}:  ${unique(group.map(({ member }) => (member === WHOLE_CLASS ? `${base.class} itself` : member))).join(', ')} (${group[0]?.file}:${group[0]?.line})`,
    ),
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
  { changes, classes, counts, warnings, bases }: MigrationResult,
  root: string,
): string {
  const files = changes.map(({ path, before, after }) => ({
    file: relativePath(root, path),
    change: !before ? 'created' : after ? 'changed' : 'deleted',
  }));
  return `${JSON.stringify({ version: 1, summary: counts, classes, files, warnings, bases }, null, 2)}\n`;
}

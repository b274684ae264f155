import {
  type BaseOverview,
  type GroupOverview,
  type HeldSkip,
  WHOLE_CLASS,
} from '../migrate/outcome';
import { groupBy, unique } from '../workspace/collections';
import { fileNameOf } from '../workspace/paths';
import { plural } from '../workspace/text';

const TARGETS: Record<GroupOverview['home'], string> = {
  'destroy-ref': 'DestroyRef',
  inject: 'inject()',
  heirs: 'a declaration of its own',
  function: 'functions in',
  service: 'the service',
  'root-service': 'the root service',
  pipe: 'the pipe',
  keep: 'the base',
  directive: 'the host directive',
  deleted: 'deleted',
};

export function targetOf({ home, target, heirs }: GroupOverview): string {
  return `${TARGETS[home]}${target ? ` ${target}` : ''}${heirs ? `, for ${plural(heirs, 'subclass', 'subclasses')}` : ''}`;
}

/** What stays of a base, by the line that holds it. The line that holds most subclasses comes first. */
export function heldByCause({
  held,
}: BaseOverview): { skip: HeldSkip; members: string[]; heirs: string[] }[] {
  return [...groupBy(held, ({ message, file, line }) => `${message} ${file}:${line}`).values()]
    .flatMap((group) =>
      group.slice(0, 1).map((skip) => ({
        skip,
        members: unique(group.flatMap(({ heir, member }) => (heir ? [] : [member]))),
        heirs: group.flatMap(({ heir }) => heir ?? []),
      })),
    )
    .sort((a, b) => b.heirs.length - a.heirs.length);
}

/** One line for each base of `migrate-base`, in columns. */
export function tableOfBases(bases: readonly BaseOverview[]): string[] {
  const hasCommands = bases.some(({ moves }) => moves.length);
  const rows = [
    ['Base', 'Subclasses', 'Freed', 'Files', 'The rest is held by', hasCommands ? 'Command' : ''],
    ...bases.map((base) => {
      const [first, ...more] = heldByCause(base).map(({ skip }) => skip);
      const cause = first && `${first.reason} ${fileNameOf(first.file)}:${first.line}`;
      return [
        base.class,
        ...[base.subclasses, base.freed ?? 0, base.files ?? 0].map(String),
        `${cause ?? '-'}${more.length ? ` +${more.length}` : ''}`,
        base.moves[0]?.command ?? '',
      ];
    }),
  ];
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join('  ')
      .trimEnd(),
  );
}

/** One base in full. */
export function describeBase(base: BaseOverview): string[] {
  const heading = `${base.class}  ${base.file}:${base.line}`;
  const subclasses = plural(base.subclasses, 'subclass', 'subclasses');
  if (base.concerns)
    return [
      `${heading}  ${base.freed ?? 0} of ${subclasses} freed, and the base ${base.isRemoved ? 'goes' : 'stays'}`,
      ...base.concerns.map((group) => `  ${group.members.join(', ')}  ->  ${targetOf(group)}`),
      ...heldByCause(base).flatMap(({ skip: { reason, message, file, line }, members, heirs }) => [
        `  stays, ${reason}:  ${members.join(', ') || 'the base'}. ${message} (${file}:${line})`,
        ...(heirs.length ? [`    which keeps ${heirs.join(', ')}`] : []),
      ]),
      ...base.moves.map(({ command }) => `  ${command}`),
    ];
  return [
    `${heading}  ${subclasses}`,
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

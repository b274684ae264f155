import type { ClassInfo } from '../../classes/class-info';
import { holdsWord, templatesOf } from '../../classes/word-index';
import { resolvePath } from '../../workspace/paths';
import { plural } from '../../workspace/text';
import type { Migration } from '../migration';
import { type BaseOverview, type HeldSkip, type MigrationResult, Outcomes } from '../outcome';
import { commandLine, optionFor } from './find-base';
import { directSubclassesOf } from './hierarchy';
import { keyOf, nameIn, pathIn } from './plan/planner';
import { type BaseRecord, movedLine, type PlacedSkip } from './records';
import { classesAt, type Snapshot } from './rounds';

/** A run of `migrate-base`, from start to end. */
export interface Run {
  readonly start: Migration;
  readonly bases: readonly ClassInfo[];
  readonly teardown: MigrationResult | undefined;
  /** The workspace once the teardown has moved, and at the end. */
  readonly afterTeardown: Migration;
  readonly end: Snapshot;
  readonly records: ReadonlyMap<string, BaseRecord>;
}

/** A skip with its line as it is in some state of the workspace. */
function located({ workspace }: Migration, { text, ...skip }: PlacedSkip): HeldSkip {
  const current = workspace.file(resolvePath(workspace.root, skip.file))?.text;
  return current === undefined ? skip : { ...skip, line: movedLine(text, current, skip.line) };
}

/** The direct subclasses that no longer have the base above them. */
function freedSubclasses({ start, end: { migration } }: Run, base: ClassInfo): ClassInfo[] {
  const [left] = classesAt(migration, [keyOf(base)]);
  const below = new Set(left && migration.graph.descendantsOf(left).map(keyOf));
  return directSubclassesOf(start.graph, base).filter(
    (info) => ![info, ...start.graph.descendantsOf(info)].some((each) => below.has(keyOf(each))),
  );
}

function filesChangedFor(
  { start: { graph, workspace }, teardown, records, end }: Run,
  base: ClassInfo,
  losesTeardown: boolean,
): number {
  const { edited = [], created = [] } = records.get(keyOf(base)) ?? {};
  const isTornDown = ({ name, file }: ClassInfo): boolean =>
    losesTeardown &&
    !!teardown?.classes.some(
      (each) =>
        each.class === name &&
        each.outcome !== 'skipped' &&
        each.file === workspace.relative(file.path),
    );
  const tornDown = [base, ...graph.descendantsOf(base)].filter(isTornDown).map(keyOf);
  const sources = [...tornDown, ...edited].flatMap((key) => workspace.file(pathIn(key)) ?? []);
  const paths = new Set([
    ...sources.flatMap((file) => [file, ...templatesOf(graph, file)]).map(({ path }) => path),
    ...created,
  ]);
  return end.changes.filter(({ path }) => paths.has(path)).length;
}

/** The value of the option `assume` for some bases. A name that they have no use for would be an error. */
function assumedFor({ start, teardown }: Run, bases: readonly ClassInfo[]): string {
  const files = bases
    .flatMap((base) => [base, ...start.graph.descendantsOf(base)])
    .map(({ file }) => start.workspace.relative(file.path));
  return (teardown?.assumed ?? [])
    .filter(({ places }) => places.some(({ file }) => files.includes(file)))
    .map(({ id }) => id)
    .join(',');
}

function overviewOf(run: Run, base: ClassInfo, shown: Migration): BaseOverview {
  const { start, afterTeardown } = run;
  const record = run.records.get(keyOf(base));
  const [later] = classesAt(afterTeardown, [keyOf(base)]);
  const tornDown = [...base.members.keys()].filter((name) => !later?.members.has(name));
  const { file, line } = start.workspace.placeOf(base.nameNode);
  // Earlier steps of the run add members, which the user has never seen.
  const isKnown = (name: string): boolean => holdsWord(base.file, name);
  const concerns = (record?.concerns ?? [])
    .map((concern) => ({ ...concern, members: concern.members.filter(isKnown) }))
    .filter(({ members }) => members.length);
  const kept = (record?.kept ?? []).filter(({ member }) => isKnown(member));
  const staying = [...(record?.staying ?? [])].map(([key, skip]) => ({
    ...skip,
    heir: nameIn(key),
  }));
  return {
    class: base.name,
    file,
    line,
    subclasses: directSubclassesOf(start.graph, base).length,
    freed: freedSubclasses(run, base).length,
    files: filesChangedFor(run, base, tornDown.length > 0),
    isRemoved: record?.isRemoved ?? true,
    concerns: [
      ...(tornDown.length ? [{ members: tornDown, home: 'destroy-ref' as const }] : []),
      ...concerns,
    ],
    moves: [],
    held: [...kept, ...staying].map((skip) => located(shown, skip)),
  };
}

function bySubclassesFreed(a: BaseOverview, b: BaseOverview): number {
  return (b.freed ?? 0) - (a.freed ?? 0) || b.subclasses - a.subclasses;
}

function countsOf(
  bases: readonly BaseOverview[],
): Record<'bases' | 'removedBases' | 'heirs' | 'freedHeirs', number> {
  return {
    bases: bases.length,
    removedBases: bases.filter(({ isRemoved }) => isRemoved).length,
    heirs: bases.reduce((sum, { subclasses }) => sum + subclasses, 0),
    freedHeirs: bases.reduce((sum, { freed = 0 }) => sum + freed, 0),
  };
}

/** What `--all` would do, with the command for each base by itself. */
export function describePlan(run: Run, all: readonly ClassInfo[], plan?: string): MigrationResult {
  const { start, records } = run;
  const overviews = new Map(run.bases.map((base) => [base, overviewOf(run, base, start)]));
  const changes = (base: ClassInfo): boolean =>
    [overviews.get(base)].some((each) => each?.freed || each?.concerns?.length);
  const bases = [...overviews].map(([base, overview]) => {
    // What a base can do may depend on others of its chain having gone first.
    const below = records.get(keyOf(base))?.isRepeated ? start.graph.descendantsOf(base) : [];
    const chain = [...start.graph.chainOf(base).classes.slice().reverse(), ...below].filter(
      changes,
    );
    const command = commandLine(start, 'migrate-base', {
      base: chain.map((info) => optionFor(start.graph, info, all)).join(','),
      plan,
      assume: assumedFor(run, chain),
    });
    return { ...overview, moves: changes(base) ? [{ members: [], command }] : [] };
  });
  const counts = countsOf(bases);
  return {
    ...run.teardown,
    changes: [],
    classes: [],
    bases: bases.sort(bySubclassesFreed),
    counts,
    summary: [
      `${counts.freedHeirs} of ${plural(counts.heirs, 'subclass', 'subclasses')} would be freed, and ${counts.removedBases} of ${plural(counts.bases, 'base')} would go. ${plan ? `The plan is in ${plan}.` : 'Nothing was changed.'}`,
      ...(bases.some(({ moves }) => moves.length)
        ? [
            `To do it all: ${commandLine(start, 'migrate-base', { all: true, plan, assume: assumedFor(run, run.bases) })}`,
          ]
        : []),
    ],
    warnings: start.keptFileWarnings(),
  };
}

export function describeRun(run: Run): MigrationResult {
  const { start, end, teardown, records } = run;
  const outcomes = new Outcomes(start.workspace);
  const classAt = (key: string): ClassInfo | undefined => classesAt(start, [key])[0];
  const bases = run.bases.map((base) => {
    const record = records.get(keyOf(base));
    const overview = overviewOf(run, base, end.migration);
    for (const info of [...classesAt(start, record?.edited ?? []), ...freedSubclasses(run, base)])
      outcomes.changed(info);
    if (overview.isRemoved) outcomes.changed(base, 'removed');
    for (const note of record?.notes ?? []) outcomes.note(base, note);
    for (const skip of record?.kept ?? []) outcomes.add(base, located(end.migration, skip));
    for (const [key, skip] of record?.staying ?? [])
      outcomes.add(classAt(key) ?? base, located(end.migration, skip));
    return overview;
  });
  for (const { file, class: name, notes, outcome } of teardown?.classes ?? []) {
    const info = classAt(`${resolvePath(start.workspace.root, file)}#${name}`);
    if (info && outcome !== 'skipped') outcomes.changed(info);
    if (info) notes.forEach((note) => outcomes.note(info, note));
  }

  const counts = { ...countsOf(bases), leaksEnded: teardown?.counts['leaksEnded'] ?? 0 };
  return {
    ...teardown,
    changes: end.changes,
    classes: outcomes.list(),
    bases: bases.sort(bySubclassesFreed),
    counts,
    summary: [
      `Freed ${counts.freedHeirs} of ${plural(counts.heirs, 'subclass', 'subclasses')}.${end.changes.length ? '' : ' Nothing was changed.'}`,
      ...(counts.leaksEnded ? [`This ends ${plural(counts.leaksEnded, 'leak')}.`] : []),
    ],
    warnings: start.keptFileWarnings(),
  };
}

import { enclosingClass } from '../classes/class-info';
import { cached, compareText, groupBy, isRecord, unique } from '../workspace/collections';
import { jsonSyntaxError, lineAt, parseJsonObject, readText } from '../workspace/json';
import { resolvePath } from '../workspace/paths';
import { plural } from '../workspace/text';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';
import type { Finding, Notice } from './finding';
import { memberNameAt } from './leaks/describe';
import type { Violation } from './rule';

export const DEFAULT_BASELINE = 'lifeguard-baseline.json';

const VERSION = 1;
const KEY_FIELDS = ['file', 'class', 'member', 'rule'] as const;

/** How far the harm of a finding goes, for the rules where one fault can have many victims. */
export interface Extent {
  /** How many subscriptions, timers and the like suffer from it, by `file#Class.member`. */
  readonly covers?: Readonly<Record<string, number>>;
  /** No harm is shown. Once some is, the finding counts as new. */
  readonly unproven?: true;
}

export interface Found {
  readonly finding: Finding;
  readonly extent: Extent;
}

/** Accepted findings. It holds no lines, so code may move. With no `covers` it accepts any extent. */
export interface BaselineEntry
  extends Extent, Readonly<Record<(typeof KEY_FIELDS)[number], string>> {
  readonly count: number;
}

/** Entries by their identity. */
export type Baseline = ReadonlyMap<string, BaselineEntry>;

export function extentOf(workspace: Workspace, { dependants, atMost }: Violation): Extent {
  if (!dependants) return {};
  const byPlace = groupBy(unique(dependants), (node) => {
    const names = [enclosingClass(node)?.name, memberNameAt(node)].filter(Boolean);
    return `${workspace.placeOf(node).file}#${names.join('.')}`;
  });
  return {
    covers: Object.fromEntries([...byPlace].map(([place, { length }]) => [place, length])),
    ...(atMost && { unproven: true }),
  };
}

function keyOf(entry: BaselineEntry): string {
  return KEY_FIELDS.map((field) => entry[field]).join('\0');
}

function entryOf({ file, class: owner, method, rule }: Finding, extent?: Extent): BaselineEntry {
  return { file, class: owner, member: method, rule, count: 1, ...extent };
}

/** What tells one finding from another when lines have moved. */
export function identityOf(finding: Finding): string {
  return keyOf(entryOf(finding));
}

/** Accepts what either entry does. `combine` gives each count from the two. */
export function widened(
  a: BaselineEntry | undefined,
  b: BaselineEntry,
  combine: (a: number, b: number) => number = Math.max,
): BaselineEntry {
  if (!a?.count) return b;
  if (!b.count) return a;
  const places = Object.keys({ ...a.covers, ...b.covers });
  const countAt = (place: string): number =>
    combine(a.covers?.[place] ?? 0, b.covers?.[place] ?? 0);
  return {
    ...b,
    count: combine(a.count, b.count),
    covers:
      a.covers && b.covers && Object.fromEntries(places.map((place) => [place, countAt(place)])),
    unproven: a.unproven && b.unproven,
  };
}

/** The places where `wanted` covers more than `entry` accepts. */
function placesBeyond({ covers }: Extent, wanted: Extent): string[] {
  return Object.entries(wanted.covers ?? {}).flatMap(([place, count]) =>
    covers && count > (covers[place] ?? 0) ? [place] : [],
  );
}

/** Whether one entry accepts all that another does. */
export function accepts(entry: BaselineEntry | undefined, other: BaselineEntry): boolean {
  return (
    !!entry &&
    entry.count >= other.count &&
    !placesBeyond(entry, other).length &&
    (!entry.covers || !!other.covers) &&
    (!entry.unproven || !!other.unproven)
  );
}

function merged(
  entries: readonly BaselineEntry[],
  combine = (a: number, b: number): number => a + b,
): Baseline {
  const byKey = new Map<string, BaselineEntry>();
  for (const entry of entries)
    byKey.set(keyOf(entry), widened(byKey.get(keyOf(entry)), entry, combine));
  return byKey;
}

/** An info is left out, so that it counts as new if it ever becomes harmful. */
export function baselineOf(found: readonly Found[]): Baseline {
  return merged(
    found
      .filter(({ finding }) => finding.severity !== 'info')
      .map(({ finding, extent }) => entryOf(finding, extent)),
  );
}

export function readBaseline(workspace: Workspace, path: string): Baseline | undefined {
  const { fs } = workspace;
  const name = workspace.relative(path);
  const text = readText(fs, path);
  if (text === undefined) {
    if (fs.isFile(path) || fs.isDirectory(path))
      throw new UsageError(`Cannot read the baseline ${name}.`);
    return undefined;
  }
  const damaged = (line: number, cause: string): UsageError =>
    new UsageError(
      `The baseline ${name} is damaged at line ${line}: ${cause} Mend or restore it, or delete it and run with --update-baseline.`,
    );
  const json = parseJsonObject(text);
  if (!json) {
    const { line, message } = jsonSyntaxError(text);
    throw damaged(line, message);
  }
  const { version, findings } = json;
  if (typeof version === 'number' && version > VERSION)
    throw new UsageError(
      `The baseline ${name} has format version ${version}. Update ng-lifeguard to read it.`,
    );
  const invalid = (cause: string, ...keys: (string | number)[]): UsageError =>
    damaged(lineAt(text, ...keys), cause);
  if (version !== VERSION) throw invalid(`"version" must be ${VERSION}.`, 'version');
  if (!Array.isArray(findings)) throw invalid('"findings" must be a list.', 'findings');
  for (const [index, entry] of findings.entries()) {
    if (!isRecord(entry)) throw invalid('An entry must be an object.', 'findings', index);
    const badField = (field: string, demand: string): UsageError =>
      invalid(`"${field}" ${demand}.`, 'findings', index, field);
    const field = KEY_FIELDS.find((key) => typeof entry[key] !== 'string');
    if (field) throw badField(field, 'must be a string');
    const { count, covers = {}, unproven = true } = entry;
    if (!isCount(count)) throw badField('count', 'must be a whole number above 0');
    if (!isRecord(covers) || !Object.values(covers).every(isCount))
      throw badField('covers', 'must give each place a whole number above 0');
    if (unproven !== true) throw badField('unproven', 'can only be true');
  }
  // An entry may name its file through a link, and several links may lead to one file.
  const byRealPath = [...merged(findings as BaselineEntry[]).values()].map((entry) => ({
    ...entry,
    file: workspace.relative(workspace.realPath(resolvePath(workspace.root, entry.file))),
  }));
  return merged(byRealPath, Math.max);
}

function isCount(value: unknown): boolean {
  return Number.isInteger(value) && Number(value) > 0;
}

export function formatBaseline(baseline: Baseline): string {
  const findings = [...baseline]
    .filter(([, { count }]) => count > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([, entry]) => ({
      ...entry,
      covers:
        entry.covers &&
        Object.fromEntries(Object.entries(entry.covers).sort(([a], [b]) => compareText(a, b))),
    }));
  return `${JSON.stringify({ version: VERSION, findings }, null, 2)}\n`;
}

/** The findings that a baseline does not accept. One that has outgrown its entry says how. */
export function freshFindings<T extends Found>(baseline: Baseline, found: readonly T[]): T[] {
  const present = baselineOf(found);
  const seen = new Map<string, { count: number }>();
  return found.flatMap((item) => {
    const { finding } = item;
    const key = identityOf(finding);
    const [entry, now] = [baseline.get(key), present.get(key)];
    if (finding.severity === 'info' || !entry || !now) return [item];
    if (++cached(seen, key, () => ({ count: 0 })).count > entry.count) return [item];
    const places = placesBeyond(entry, now).join(', ');
    if (!places && !(entry.unproven && !now.unproven)) return [];
    const growth = places
      ? `The baseline does not accept what is new in ${places}.`
      : 'The baseline accepted it only while no harm was shown.';
    return [{ ...item, finding: { ...finding, message: `${finding.message} ${growth}` } }];
  });
}

/** For an entry that accepts more than is still needed. */
export function staleNotice(stored: BaselineEntry, needed: BaselineEntry): Notice {
  const where = [stored.class, stored.member].filter(Boolean).join('.');
  const what =
    stored.count > needed.count
      ? `${plural(stored.count - needed.count, `${stored.rule} finding`)} in ${where} no longer found`
      : `${stored.rule} in ${where} does less harm than it accepts`;
  return {
    kind: 'stale-baseline',
    file: stored.file,
    message: `Stale baseline entry: ${what}. Run with --update-baseline.`,
  };
}

export function looseNotice(file: string, count: number): Notice {
  return {
    kind: 'loose-baseline',
    file,
    message: `The baseline does not list the leaks behind ${plural(count, 'accepted finding')}, so new ones would pass there. Run with --update-baseline to list them.`,
  };
}

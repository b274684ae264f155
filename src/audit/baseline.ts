import { cached, compareText, isRecord } from '../workspace/collections';
import { jsonSyntaxError, lineAt, parseJsonObject, readText } from '../workspace/json';
import { plural } from '../workspace/text';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';
import type { Finding, Notice } from './finding';

export const DEFAULT_BASELINE = 'lifeguard-baseline.json';

const VERSION = 1;
const KEY_FIELDS = ['file', 'class', 'member', 'rule'] as const;

/** Accepted findings. It holds no lines, so code may move. */
export interface BaselineEntry extends Readonly<Record<(typeof KEY_FIELDS)[number], string>> {
  readonly count: number;
}

/** Entries by their identity. */
export type Baseline = ReadonlyMap<string, BaselineEntry>;

function keyOf(entry: BaselineEntry): string {
  return KEY_FIELDS.map((field) => entry[field]).join('\0');
}

function entryOf({ file, class: owner, method, rule }: Finding): BaselineEntry {
  return { file, class: owner, member: method, rule, count: 1 };
}

/** What tells one finding from another when lines have moved. */
export function identityOf(finding: Finding): string {
  return keyOf(entryOf(finding));
}

function merged(entries: readonly BaselineEntry[]): Baseline {
  const byKey = new Map<string, BaselineEntry>();
  for (const entry of entries)
    byKey.set(keyOf(entry), { ...entry, count: entry.count + countIn(byKey, keyOf(entry)) });
  return byKey;
}

export function countIn(baseline: Baseline, key: string): number {
  return baseline.get(key)?.count ?? 0;
}

/** An info is left out, so that it counts as new if it ever becomes harmful. */
export function baselineOf(findings: readonly Finding[]): Baseline {
  return merged(findings.filter(({ severity }) => severity !== 'info').map(entryOf));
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
  if (version !== VERSION) throw damaged(lineAt(text, 'version'), `"version" must be ${VERSION}.`);
  if (!Array.isArray(findings))
    throw damaged(lineAt(text, 'findings'), '"findings" must be a list.');
  for (const [index, entry] of findings.entries()) {
    if (!isRecord(entry))
      throw damaged(lineAt(text, 'findings', index), 'An entry must be an object.');
    const field = KEY_FIELDS.find((key) => typeof entry[key] !== 'string');
    if (field)
      throw damaged(lineAt(text, 'findings', index, field), `"${field}" must be a string.`);
    if (!Number.isInteger(entry['count']) || Number(entry['count']) < 1)
      throw damaged(
        lineAt(text, 'findings', index, 'count'),
        '"count" must be a whole number above 0.',
      );
  }
  return merged(findings as BaselineEntry[]);
}

export function formatBaseline(baseline: Baseline): string {
  const findings = [...baseline]
    .filter(([, { count }]) => count > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([, entry]) => entry);
  return `${JSON.stringify({ version: VERSION, findings }, null, 2)}\n`;
}

/** The findings that a baseline does not accept. */
export function freshFindings(baseline: Baseline, findings: readonly Finding[]): Finding[] {
  const seen = new Map<string, { count: number }>();
  return findings.filter((finding) => {
    const key = identityOf(finding);
    return (
      finding.severity === 'info' ||
      ++cached(seen, key, () => ({ count: 0 })).count > countIn(baseline, key)
    );
  });
}

export function staleNotice(entry: BaselineEntry, count: number): Notice {
  return {
    kind: 'stale-baseline',
    file: entry.file,
    message: `Stale baseline entry: ${plural(count, `${entry.rule} finding`)} in ${entry.class}.${entry.member} no longer found. Run with --update-baseline.`,
  };
}

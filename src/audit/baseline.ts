import { cached, compareText, isRecord } from '../workspace/collections';
import { parseJsonObject, readText } from '../workspace/json';
import { plural } from '../workspace/text';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';
import type { Finding, Notice } from './finding';

export const DEFAULT_BASELINE = 'lifeguard-baseline.json';

const VERSION = 1;
const KEY_FIELDS = ['file', 'class', 'member', 'rule'] as const;

/** Accepted findings. It holds no lines, so code may move. */
export interface BaselineEntry extends Record<(typeof KEY_FIELDS)[number], string> {
  count: number;
}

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

function merged(entries: readonly BaselineEntry[]): Map<string, BaselineEntry> {
  const byKey = new Map<string, BaselineEntry>();
  for (const entry of entries)
    cached(byKey, keyOf(entry), () => ({ ...entry, count: 0 })).count += entry.count;
  return byKey;
}

function isEntry(value: unknown): value is BaselineEntry {
  return (
    isRecord(value) &&
    KEY_FIELDS.every((field) => typeof value[field] === 'string') &&
    Number.isInteger(value['count']) &&
    Number(value['count']) > 0
  );
}

export function readBaseline(workspace: Workspace, path: string): BaselineEntry[] | undefined {
  const text = readText(workspace.fs, path);
  if (text === undefined) return undefined;
  const name = workspace.relative(path);
  const { version, findings } = parseJsonObject(text) ?? {};
  if (typeof version === 'number' && version > VERSION) {
    throw new UsageError(
      `The baseline ${name} has format version ${version}. Update ng-lifeguard to read it.`,
    );
  }
  if (version !== VERSION || !Array.isArray(findings) || !findings.every(isEntry)) {
    throw new UsageError(
      `The baseline ${name} is damaged. Restore it, or delete it and run with --update-baseline.`,
    );
  }
  return findings;
}

/** An info is left out, so that it counts as new if it ever becomes harmful. */
export function entriesFor(findings: readonly Finding[]): BaselineEntry[] {
  return findings.filter(({ severity }) => severity !== 'info').map(entryOf);
}

export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const findings = [...merged(entries)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, entry]) => entry);
  return `${JSON.stringify({ version: VERSION, findings }, null, 2)}\n`;
}

export function applyBaseline(
  entries: readonly BaselineEntry[],
  findings: readonly Finding[],
): { fresh: Finding[]; stale: Notice[] } {
  const left = merged(entries);
  const fresh = findings.filter((finding) => {
    const entry = finding.severity === 'info' ? undefined : left.get(identityOf(finding));
    return !entry || entry.count-- <= 0;
  });
  const stale = [...left.values()]
    .filter(({ count }) => count > 0)
    .map((entry): Notice => ({
      kind: 'stale-baseline',
      file: entry.file,
      message: `Stale baseline entry: ${plural(entry.count, `${entry.rule} finding`)} in ${entry.class}.${entry.member} no longer found. Run with --update-baseline.`,
    }));
  return { fresh, stale };
}

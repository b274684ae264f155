import { disk, statOf } from '../workspace/file-system';
import { readText } from '../workspace/json';
import { fileNameOf, isOwnCode, relativePath } from '../workspace/paths';
import { UsageError } from '../workspace/usage-error';
import { whyNotWritable } from '../workspace/writing';

/** How each of our reports starts, or what only it holds. */
const REPORTS = [
  /^\{\s*"version": 1,\s*"summary":/,
  /^\{[^]{0,500}"runs":[^]{0,500}"ng-lifeguard"/,
  /^\[\s*\{[^]*"check_name":/,
  /^<!doctype html>[^]{0,500}<title>ng-lifeguard/i,
  /^<!-- ng-lifeguard migrate-[\w-]+ -->/,
  /^::(error|warning|notice) /,
  /(^|\n)Audited \d+ files?: .*(\n--fix .*)?\s*$/,
];

/** Refuses a report's file unless it is new, or is shown to hold no source and no configuration. */
export function checkOutputFile(
  root: string,
  option: string,
  path: string,
  baselines: readonly string[] = [],
): void {
  const real = disk.realPath(path);
  const isTaken = isOwnCode(real) || baselines.some((other) => disk.realPath(other) === real);
  const why =
    whyNotWritable(real) ??
    (isTaken || !isDispensable(real)
      ? 'a report never takes the place of a source or a configuration file'
      : undefined);
  if (why)
    throw new UsageError(
      `Cannot write ${relativePath(root, path)}: ${why}. Name another file for the option ${option}.`,
    );
}

function isDispensable(path: string): boolean {
  if (!statOf(path)?.isFile()) return true;
  const text = readText(disk, path) ?? '';
  const name = fileNameOf(path);
  if (REPORTS.some((pattern) => pattern.test(text)) || /\.(log|out|sarif)$/.test(name)) return true;
  // With no findings, the formats for GitHub and GitLab hold nothing that shows them to be ours.
  if (/^(\[\])?\s*$/.test(text) && /^[^.]+(\.txt|\.json)?$/.test(name)) return true;
  return (
    /^(report|audit|out|output)(\.txt)?$/.test(name) ||
    (name === 'report.json' && !text.includes('"'))
  );
}

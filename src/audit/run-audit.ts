import { ClassGraph } from '../classes/class-graph';
import { applyEdits, distinctEdits } from '../edit/text-edit';
import { compareText } from '../workspace/collections';
import { encode } from '../workspace/encoding';
import { disk } from '../workspace/file-system';
import { resolvePath } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import { Workspace } from '../workspace/workspace';
import { writeSafely } from '../workspace/writing';
import {
  applyBaseline,
  type BaselineEntry,
  DEFAULT_BASELINE,
  entriesFor,
  formatBaseline,
  readBaseline,
} from './baseline';
import { checkFile, type FileResult, problemNotices } from './check-file';
import type { AuditResult, Finding, Severity } from './finding';
import {
  activeRules,
  type AuditOptions,
  excludeMatcher,
  methodNames,
  rootOf,
  tsConfigPaths,
} from './options';
import { ruleContext } from './rule';

export interface AuditRun {
  readonly result: AuditResult;
  readonly workspace: Workspace;
}

export function runAudit(options: AuditOptions): AuditRun {
  const root = rootOf(options);
  const rules = activeRules(options.rules);
  const methods = methodNames(options.methods);
  const isExcluded = excludeMatcher(options.exclude);
  const workspace = new Workspace({
    fs: disk,
    root,
    tsConfigs: tsConfigPaths(root, options.tsConfig),
  });

  const baselinePath = resolvePath(root, options.baseline ?? DEFAULT_BASELINE);
  const stored = readBaseline(workspace, baselinePath);
  if (!stored && options.baseline !== undefined && !options.updateBaseline) {
    throw new UsageError(
      `Cannot find the baseline ${workspace.relative(baselinePath)}. Create it with --update-baseline.`,
    );
  }

  const checkAll = (): Map<TextFile, FileResult> => {
    const context = ruleContext(new ClassGraph(workspace), methods);
    const files = workspace.sources.filter(({ path }) => !isExcluded(workspace.relative(path)));
    return new Map(files.map((file) => [file, checkFile(file, rules, context)]));
  };
  let checked = checkAll();
  if (!checked.size) {
    const names = workspace.configs.map(({ path }) => workspace.relative(path)).join(', ');
    const cause = workspace.sources.length
      ? `exclude leaves out every file of ${names}`
      : `${names} includes no TypeScript source`;
    throw new UsageError(`Nothing to audit: ${cause}.`);
  }
  const fixed = options.fix ? writeFixes(checked) : 0;
  if (fixed) {
    workspace.forgetFiles();
    checked = checkAll();
  }

  const results = [...checked.values()];
  const all = sorted(results.flatMap(({ findings }) => findings.map(({ finding }) => finding)));
  // Projects may share a baseline, so a run speaks only for what it has checked.
  const audited = new Set(
    [...checked.keys()]
      .filter((file) => !file.isParsed || !file.problem)
      .map(({ path }) => workspace.relative(path)),
  );
  const isOurs = ({ file, rule }: BaselineEntry): boolean =>
    (audited.has(file) && rules.some((active) => active.rule.name === rule)) ||
    !disk.isFile(resolvePath(root, file));
  const accepted = options.updateBaseline ? entriesFor(all) : (stored ?? []).filter(isOurs);
  if (options.updateBaseline) {
    writeSafely(
      baselinePath,
      formatBaseline([...accepted, ...(stored ?? []).filter((entry) => !isOurs(entry))]),
    );
  }
  const { fresh, stale } = applyBaseline(accepted, all);

  // A broken file that no rule wanted may still have been read as a base.
  const notices = [...checked].flatMap(([file, result]) =>
    result.notices.length || !file.isParsed
      ? result.notices
      : problemNotices(file, workspace.relative(file.path)),
  );
  const unresolved = sorted(results.flatMap((result) => result.unresolved));
  const count = (severity: Severity): number =>
    fresh.filter((finding) => finding.severity === severity).length;
  const summary = {
    files: checked.size,
    errors: count('error'),
    warnings: count('warning'),
    infos: count('info'),
    suppressed: all.length - fresh.length + results.reduce((sum, { ignored }) => sum + ignored, 0),
    unresolved: unresolved.length,
    fixed,
  };
  return {
    workspace,
    result: {
      version: 1,
      summary,
      findings: fresh,
      unresolved,
      notices: sorted([...notices, ...stale]),
    },
  };
}

function writeFixes(checked: ReadonlyMap<TextFile, FileResult>): number {
  let count = 0;
  for (const [file, { findings }] of checked) {
    const edits = distinctEdits(findings.flatMap(({ fix }) => fix ?? []));
    if (edits.length) writeSafely(file.path, encode(applyEdits(file.text, edits), file.encoding));
    count += findings.filter(({ fix }) => fix).length;
  }
  return count;
}

function sorted<T extends Pick<Finding, 'file'> & Partial<Pick<Finding, 'line' | 'column'>>>(
  items: T[],
): T[] {
  return items.sort(
    (a, b) =>
      compareText(a.file, b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}

import { Auditor, type CheckedFile } from '../audit/auditor';
import type { AuditResult, Finding, Notice, Severity } from '../audit/finding';
import { type AuditTarget, auditTargetsOf } from '../audit/targets';
import { unusedOptions } from '../audit/unused-options';
import { ClassGraph } from '../classes/class-graph';
import { compareText, groupBy, unique } from '../workspace/collections';
import { disk, remembering } from '../workspace/file-system';
import { isWithin } from '../workspace/paths';
import { isEmptyProject } from '../workspace/project-checks';
import type { Project } from '../workspace/projects';
import { holdsTypeScript } from '../workspace/tsconfig';
import { UsageError } from '../workspace/usage-error';
import { Workspace } from '../workspace/workspace';
import { type BaselineRun, readBaselines, settleBaseline } from './baselines';
import { type Fixes, writeFixes } from './fixes';
import { checkOutputFile } from './output-file';
import { auditableTargets, selectFiles } from './selection';

export interface AuditRequest {
  readonly root: string;
  readonly projects: readonly Project[];
  /** Those to report on. */
  readonly targets: readonly AuditTarget[];
  /** Whether the subclasses in every project count, and not only those in the targets. */
  readonly seesAllProjects?: boolean;
  /** Files and folders to report on, in place of all that the targets compile. */
  readonly paths?: readonly string[];
  readonly fix?: boolean;
  readonly updateBaseline?: boolean;
  /** Where the report will go. It is checked before anything is written. */
  readonly outputFile?: string;
  readonly progress?: (message: string) => void;
}

export interface AuditRun {
  readonly result: AuditResult;
  readonly workspace: Workspace;
  /** By the names that the result uses. */
  readonly files: ReadonlyMap<string, CheckedFile>;
}

/** Audits, fixes and settles the baselines: all that the doors have in common. */
export function runAudit(asked: AuditRequest): AuditRun {
  const { root, projects, paths, outputFile, progress } = asked;
  const baselinePaths = asked.targets.map(({ baseline }) => baseline);
  if (outputFile) checkOutputFile(root, 'outputFile', outputFile, baselinePaths);
  progress?.('Reading the workspace');
  // A fix changes what a file holds, but not which files there are.
  const fs = { ...remembering(disk), read: (path: string) => disk.read(path) };
  const empty = new Workspace({ fs, root, projects, tsConfigs: [] });
  const { targets, notices } = auditableTargets(empty, asked.targets, !!paths);
  const request = { ...asked, targets };
  const own = empty.viewOf(tsConfigsOf(targets));
  const others = request.seesAllProjects ? usableTargets(own) : undefined;
  const workspace = own.viewOf(tsConfigsOf([...targets, ...(others?.targets ?? [])]));

  const baselineRun: BaselineRun = {
    workspace,
    update: !!request.updateBaseline,
    isPartial: !!paths,
    allTargets: () => (others ?? usableTargets(own)).targets,
  };

  let checked = check(workspace, request);
  if (!checked.length && !paths) throw nothingToAudit(own);
  const baselines = readBaselines(baselineRun, unique(checked.map(({ target }) => target)));
  const fixes: Fixes = request.fix ? writeFixes(checked) : { count: 0, written: [], notices: [] };
  if (fixes.count) {
    workspace.forgetFiles();
    checked = check(workspace, request);
  }

  const byBaseline = groupBy(checked, ({ target }) => target.baseline);
  const settled = [...baselines].map(([path, stored]) =>
    settleBaseline(baselineRun, path, stored, byBaseline.get(path) ?? []),
  );
  const written = [...fixes.written, ...settled.flatMap((entry) => entry.written)];
  const result = resultOf(checked, {
    findings: settled.flatMap(({ fresh }) => fresh),
    fixed: fixes.count,
    notices: [
      ...notices,
      ...fixes.notices,
      ...settled.flatMap(({ stale }) => stale),
      ...(others?.notices ?? []),
      ...(paths ? [] : unusedOptions(new ClassGraph(workspace), targets)),
    ],
  });
  return {
    workspace,
    files: new Map(checked.map((entry) => [entry.name, entry])),
    result: written.length
      ? { ...result, written: written.map((path) => workspace.relative(path)) }
      : result,
  };
}

function check(workspace: Workspace, { targets, paths, progress }: AuditRequest): CheckedFile[] {
  const files = selectFiles(workspace, targets, paths);
  const named = [...files.keys()].filter((file) =>
    workspace.pathsOf(file).some((path) => paths?.includes(path)),
  );
  // A named file counts even if no tsconfig reaches it yet, and is parsed whatever the rules want.
  workspace.include(named);
  named.forEach((file) => file.ast);
  return new Auditor(workspace).check(files, progress);
}

function tsConfigsOf(targets: readonly AuditTarget[]): string[] {
  return targets.flatMap(({ tsConfigs }) => tsConfigs);
}

/** The targets of all projects. One with bad options or a bad tsconfig does not stop another's run. */
function usableTargets(workspace: Workspace): { targets: AuditTarget[]; notices: Notice[] } {
  const notices: Notice[] = [];
  const targets = workspace.projects.flatMap((project) => {
    if (isEmptyProject(workspace.fs, project)) return [];
    try {
      const own = auditTargetsOf(workspace.root, project);
      workspace.viewOf(tsConfigsOf(own));
      const holdsOthers = workspace.projects.some(
        (other) => other !== project && isWithin(project.root, other.root),
      );
      if (!own.length && !holdsOthers && holdsTypeScript(workspace.fs, project.root))
        throw new UsageError('It has no tsconfig, so it was not audited either.');
      return own;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const message = `The classes of the project ${project.name} are not in view. ${error.message}`;
      notices.push({ kind: 'skipped-project', file: workspace.relative(project.file), message });
      return [];
    }
  });
  return { targets, notices };
}

function nothingToAudit(workspace: Workspace): UsageError {
  const names = workspace.configs.map(({ path }) => workspace.relative(path)).join(', ');
  return new UsageError(`Nothing to audit: exclude leaves out every file of ${names}.`);
}

function resultOf(
  checked: readonly CheckedFile[],
  { findings, notices, fixed }: { findings: Finding[]; notices: Notice[]; fixed: number },
): AuditResult {
  const unresolved = checked.flatMap((entry) => entry.unresolved);
  const count = (severity: Severity): number =>
    findings.filter((finding) => finding.severity === severity).length;
  const found = checked.reduce((sum, entry) => sum + entry.findings.length + entry.ignored, 0);
  return {
    version: 1,
    summary: {
      files: checked.filter(({ isAudited }) => isAudited).length,
      errors: count('error'),
      warnings: count('warning'),
      infos: count('info'),
      suppressed: found - findings.length,
      unresolved: unresolved.length,
      fixed,
    },
    findings: sorted(findings),
    unresolved: sorted(unresolved),
    notices: sorted([...checked.flatMap((entry) => entry.notices), ...notices]),
  };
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

import type { Notice } from '../audit/finding';
import { type AuditTarget, targetFor } from '../audit/targets';
import { cached, unique } from '../workspace/collections';
import { isWithin } from '../workspace/paths';
import { inputProblem, isEmptyProject } from '../workspace/project-checks';
import type { TextFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import { isOwnSource, type Workspace } from '../workspace/workspace';

/**
 * Green has to mean checked. So a target whose tsconfig misses its sources stops the run. One that
 * only a further configuration or a worker uses is often stale, and gets a note, as does a project
 * of which nothing is left. A run on named files (`isPartial`) does not answer for the rest.
 */
export function auditableTargets(
  workspace: Workspace,
  all: readonly AuditTarget[],
  isPartial: boolean,
): { targets: AuditTarget[]; notices: Notice[] } {
  const isEmpty = ({ project, tsConfigs }: AuditTarget): boolean =>
    !!project &&
    tsConfigs[0] === project.buildTsConfigs[0] &&
    isEmptyProject(workspace.fs, project);
  const withSources = all.filter((target) => !isEmpty(target));
  const targets = withSources.length ? withSources : [...all];
  const notices = (isPartial ? [] : all).flatMap((target): Notice[] => {
    const { project, tsConfigs } = target;
    const file = workspace.relative(project?.file ?? '');
    if (!targets.includes(target)) {
      const message = `The project ${project?.name} has no sources, and was not audited.`;
      return [{ kind: 'skipped-project', file, message }];
    }
    const isOfBuild = tsConfigs[0] === project?.buildTsConfigs[0];
    const problems = tsConfigs.flatMap((tsConfig, index) => {
      const problem = inputProblem(workspace, tsConfig);
      if (problem && !(index && isOfBuild)) throw new UsageError(`Nothing to audit: ${problem}`);
      return problem ?? [];
    });
    const missing = [
      ...(project?.missingTsConfigs ?? []),
      ...(project?.replacements ?? []).flatMap(({ replacement }) => replacement ?? []),
    ].filter((path) => isOfBuild && !workspace.fs.isFile(path));
    return [
      ...problems,
      ...unique(missing).map(
        (path) => `A build names ${workspace.relative(path)}, which does not exist.`,
      ),
    ].map((message) => ({ kind: 'missing-file', file, message }));
  });
  return { targets, notices };
}

/** The files to report on, each once, with the target whose options hold for it. */
export function selectFiles(
  workspace: Workspace,
  targets: readonly AuditTarget[],
  paths: readonly string[] | undefined,
): Map<TextFile, AuditTarget> {
  const compiled = new Map<AuditTarget, Set<TextFile>>();
  const sourcesOf = (target: AuditTarget): Set<TextFile> =>
    cached(compiled, target, () => new Set(workspace.viewOf(target.tsConfigs).sources));
  const allSources = (): TextFile[] => unique(targets.flatMap((target) => [...sourcesOf(target)]));

  const filesAt = (path: string): TextFile[] => {
    const name = workspace.relative(path) || '.';
    if (workspace.fs.isDirectory(path)) {
      const files = allSources().filter((file) =>
        workspace
          .pathsOf(file)
          .some((each) => isWithin(path, each) || isWithin(workspace.realPath(path), each)),
      );
      if (files.length) return files;
      throw new UsageError(`Nothing to audit: no project compiles a source in ${name}.`);
    }
    if (!workspace.fs.isFile(path)) throw new UsageError(`Cannot find ${name}.`);
    // A hook passes whatever is staged, templates and styles too.
    const file = isOwnSource(path) ? workspace.file(path) : undefined;
    return file ? [file] : [];
  };

  const selected = new Map<TextFile, AuditTarget>();
  for (const file of paths ? paths.flatMap(filesAt) : allSources()) {
    const target = targetFor(file.path, targets, (candidate) => sourcesOf(candidate).has(file));
    if (target) selected.set(file, target);
  }
  return selected;
}

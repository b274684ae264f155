import { type Target, targetFor } from '../audit/targets';
import { cached, unique } from '../workspace/collections';
import { isWithin } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import { isOwnSource, type Workspace } from '../workspace/workspace';

/** The files to report on, each once, with the target whose options hold for it. */
export function selectFiles(
  workspace: Workspace,
  targets: readonly Target[],
  paths: readonly string[] | undefined,
): Map<TextFile, Target> {
  const compiled = new Map<Target, Set<TextFile>>();
  const sourcesOf = (target: Target): Set<TextFile> =>
    cached(compiled, target, () => new Set(workspace.viewOf(target.tsConfigs).sources));
  const allSources = (): TextFile[] => unique(targets.flatMap((target) => [...sourcesOf(target)]));

  const filesAt = (path: string): TextFile[] => {
    const name = workspace.relative(path) || '.';
    if (workspace.fs.isDirectory(path)) {
      const files = allSources().filter((file) => isWithin(path, file.path));
      if (files.length) return files;
      throw new UsageError(`Nothing to audit: no project compiles a source in ${name}.`);
    }
    if (!workspace.fs.isFile(path)) throw new UsageError(`Cannot find ${name}.`);
    // A hook passes whatever is staged, templates and styles too.
    const file = isOwnSource(path) ? workspace.file(path) : undefined;
    return file ? [file] : [];
  };

  const selected = new Map<TextFile, Target>();
  for (const file of paths ? paths.flatMap(filesAt) : allSources()) {
    const target = targetFor(file.path, targets, (candidate) => sourcesOf(candidate).has(file));
    if (target) selected.set(file, target);
  }
  return selected;
}

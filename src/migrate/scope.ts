import { directoryOf, globMatcher, isWithin, resolvePath } from '../workspace/paths';
import { projectNamed } from '../workspace/projects';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';

export interface ScopeOptions {
  /** Limits what is changed to one project. */
  readonly project?: string;
  /** Limits what is changed to a file or folder. */
  readonly path?: string;
  /** Globs or folders to leave as they are. */
  readonly exclude?: readonly string[];
}

/** Tests whether the user asked for a file to be migrated. Nothing outside the root is in scope. */
export function scopeOf(workspace: Workspace, options: ScopeOptions): (path: string) => boolean {
  const { fs, root, projects } = workspace;
  const { project: name, path = '', exclude = [] } = options;
  // The CLI's own schematics also take `/src/app` as relative to the workspace.
  const chosen = [resolvePath(root, path), resolvePath(root, `./${path}`)].find(
    (candidate) => isWithin(root, candidate) && (fs.isDirectory(candidate) || fs.isFile(candidate)),
  );
  if (!chosen) throw new UsageError(`Cannot find the path ${path} in the workspace.`);
  const project = name ? projectNamed(projects, name) : undefined;
  const nested = projects.filter(
    (other) => project && other.root !== project.root && isWithin(project.root, other.root),
  );
  const folders = [root, fs.realPath(chosen), project?.root ?? root];
  const isExcluded = excludedBy(workspace, exclude);
  return (file) =>
    folders.every((folder) => isWithin(folder, file)) &&
    !nested.some((other) => isWithin(other.root, file)) &&
    !isExcluded(file);
}

/** Whether a tsconfig may compile files in scope: it is in scope itself, or lies above `path`. */
export function isTsConfigInScope(
  workspace: Workspace,
  options: ScopeOptions,
  tsConfig: string,
): boolean {
  const isAbove = isWithin(
    directoryOf(tsConfig),
    resolvePath(workspace.root, `./${options.path ?? ''}`),
  );
  return scopeOf(workspace, isAbove ? { ...options, path: undefined } : options)(tsConfig);
}

function excludedBy(workspace: Workspace, entries: readonly string[]): (path: string) => boolean {
  const { root } = workspace;
  const matches = globMatcher(
    entries.map((entry) =>
      isWithin(root, entry) ? workspace.relative(entry) : entry.replace(/^\//, ''),
    ),
  );
  return (path) => workspace.namesOf({ path }).some(matches);
}

/** A misspelt entry would let the migration change what was meant to stay. */
export function checkExclude(
  workspace: Workspace,
  entries: readonly string[],
  paths: readonly string[],
): void {
  const { fs, root } = workspace;
  const exists = (path: string): boolean => fs.isDirectory(path) || fs.isFile(path);
  const unused = entries.find(
    (entry) =>
      !entry.trim() ||
      (!paths.some(excludedBy(workspace, [entry])) && !exists(resolvePath(root, `./${entry}`))),
  );
  if (unused !== undefined)
    throw new UsageError(
      `The entry "${unused}" of exclude matches no file. Give paths from the workspace's root.`,
    );
}

import { unique } from './collections';
import { attempt, type FileSystem } from './file-system';
import type { Listing } from './listing';
import { configsForLooseFiles } from './loose-files';
import { directoryOf, fileNameOf } from './paths';
import { hasBuild, inputProblem, isEmptyProject } from './project-checks';
import { isAbandoned } from './tsconfig';
import { UsageError } from './usage-error';
import { replacementsByResolution, replacementsInConfigurations } from './variants';
import { Workspace } from './workspace';

/**
 * Every source under the root that git does not ignore, and all that those import. What a migration
 * may remove thus never depends on which projects were found.
 */
export function wholeWorkspace(
  fs: FileSystem,
  root: string,
  listing: Listing,
  isInScope: (workspace: Workspace, path: string) => boolean,
): Workspace {
  const otherLibraries = listing.files
    .filter((path) => fileNameOf(path) === 'ng-package.json')
    .map(directoryOf)
    .filter((folder) => fs.isFile(`${folder}/package.json`));
  const empty = new Workspace({ fs, root, otherLibraries, tsConfigs: [] });
  const projects = empty.projects.filter((project) => !isEmptyProject(fs, project));
  // Unless a target builds it, the root's is only a base for the others, and still includes every file.
  const common = `${root}/tsconfig.json`;
  const isBase =
    projects.some((project) => project.tsConfigs.some((path) => path !== common)) &&
    !projects.some((project) => project.tsConfigs.includes(common) && hasBuild(project));
  const fromRoot = !fs.isFile(common) ? [] : isBase ? empty.configAt(common).references : [common];
  // A file is judged by the first that reaches it, so those of the builds come first.
  const named = [
    ...projects.flatMap(({ buildTsConfigs }) => buildTsConfigs.slice(0, 1)),
    ...projects.flatMap((project) => project.tsConfigs),
  ].filter((path) => path !== common || !isBase);
  const tsConfigs = unique([...named, ...fromRoot]).filter(
    // The files of a broken tsconfig count all the same, so one outside the scope need not stop the run.
    (path) =>
      !isAbandoned(fs, path) && (isInScope(empty, path) || attempt(() => empty.viewOf([path]))),
  );
  if (!tsConfigs.length) throw new UsageError('Cannot find a tsconfig in this workspace.');

  const compiled = empty.viewOf(tsConfigs);
  return compiled
    .viewOf([...compiled.configs, ...configsForLooseFiles(compiled, listing)])
    .withReplacements([
      ...replacementsInConfigurations(compiled, listing.files),
      ...replacementsByResolution(compiled, listing.files),
    ]);
}

/** Refuses a workspace in which a build that is to be migrated cannot find its sources. */
export function checkBuilds(workspace: Workspace, isInScope: (path: string) => boolean): void {
  for (const project of workspace.projects) {
    const [main] = project.buildTsConfigs;
    if (!main || !isInScope(main) || isEmptyProject(workspace.fs, project)) continue;
    const problem = workspace.fs.isFile(main) && inputProblem(workspace, main);
    if (problem) throw new UsageError(`Nothing was changed: ${problem}`);
  }
}

import { unique } from './collections';
import type { FileSystem } from './file-system';
import type { Listing } from './listing';
import { configsForLooseFiles } from './loose-files';
import { directoryOf, fileNameOf } from './paths';
import { inputProblem, isEmptyProject } from './project-checks';
import { readProjects } from './projects';
import { isAbandoned } from './tsconfig';
import { UsageError } from './usage-error';
import { Workspace } from './workspace';

/**
 * Every source under the root that git does not ignore, and all that those import. What a migration
 * may remove thus never depends on which projects were found.
 */
export function wholeWorkspace(fs: FileSystem, root: string, listing: Listing): Workspace {
  const projects = readProjects(fs, root).filter((project) => !isEmptyProject(fs, project));
  const builds = projects.flatMap(({ buildTsConfigs }) => buildTsConfigs.slice(0, 1));
  const common = `${root}/tsconfig.json`;
  // A file is judged by the first that reaches it. The root's comes after the other builds', since
  // in Nx it is only a base for them and still includes every file.
  const tsConfigs = unique([
    ...builds.filter((path) => path !== common),
    ...builds,
    ...projects.flatMap((project) => project.tsConfigs),
    ...(fs.isFile(common) ? [common] : []),
  ]).filter((path) => !isAbandoned(fs, path));
  if (!tsConfigs.length) throw new UsageError('Cannot find a tsconfig in this workspace.');

  const otherLibraries = listing.files
    .filter((path) => fileNameOf(path) === 'ng-package.json')
    .map(directoryOf)
    .filter((folder) => fs.isFile(`${folder}/package.json`));
  const compiled = new Workspace({ fs, root, projects, otherLibraries, tsConfigs });
  return compiled.viewOf([...compiled.configs, ...configsForLooseFiles(compiled, listing)]);
}

/** Refuses a workspace in which a build cannot find its sources. */
export function checkBuilds(workspace: Workspace): void {
  for (const {
    buildTsConfigs: [main],
  } of workspace.projects) {
    const problem = main && workspace.fs.isFile(main) && inputProblem(workspace, main);
    if (problem) throw new UsageError(`Nothing was changed: ${problem}`);
  }
}

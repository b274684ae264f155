import { isBuiltin } from 'node:module';
import { groupBy, unique } from './collections';
import { attempt, type FileSystem } from './file-system';
import type { Listing } from './listing';
import {
  directoryOf,
  fileNameOf,
  isDeclarationFile,
  isInPackage,
  isOwnCode,
  isWithin,
} from './paths';
import { hasBuild, inputProblem, isEmptyProject } from './project-checks';
import { projectsHolding } from './projects';
import type { TextFile } from './text-file';
import { isAbandoned, type TsConfig } from './tsconfig';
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

/**
 * Tsconfigs for the code that no project compiles, such as a story or a Cypress host, since it may
 * use what a migration would remove. Each has only such files, and the options of a real tsconfig:
 * one that includes the file, else its project's, else the nearest above it.
 */
function configsForLooseFiles(workspace: Workspace, listing: Listing): TsConfig[] {
  const { configs, projects, sources, otherCode } = workspace;
  const compiled = new Set([...sources, ...otherCode].map(({ path }) => path));
  const loose = listing.files
    .filter(isOwnCode)
    .flatMap((path) => workspace.file(path) ?? [])
    .filter((file) => !compiled.has(file.path) && mayConcernUs(workspace, file))
    .map(({ path }) => path);
  const forbidden = listing.forbidden.filter((folder) => !compiled.has(folder));
  if (!loose.length && !forbidden.length) return [];

  // A script's tsconfig includes every file by default, but lacks the aliases of the application.
  const aliases = ({ options }: TsConfig): number => Number(!!(options.baseUrl ?? options.paths));
  const found = listing.files
    .filter((path) => /^tsconfig.*\.json$/.test(fileNameOf(path)))
    .flatMap((path) => attempt(() => workspace.configAt(path)) ?? [])
    .sort(
      (a, b) => directoryOf(b.path).length - directoryOf(a.path).length || aliases(b) - aliases(a),
    )
    .map((config) => ({ config, included: new Set(config.inputs().rootFiles) }));
  const modelFor = (path: string): TsConfig | undefined =>
    found.find(({ included }) => included.has(path))?.config ??
    configs.find(
      (config) => config.path === projectsHolding(projects, path)[0]?.buildTsConfigs[0],
    ) ??
    found.find(({ config }) => isWithin(directoryOf(config.path), path))?.config ??
    configs[0];
  return [...groupBy([...loose, ...forbidden], modelFor)].flatMap(([model, paths]) => {
    if (!model) return [];
    const inputs = {
      rootFiles: [
        ...model.inputs().rootFiles.filter(isDeclarationFile),
        ...paths.filter(isOwnCode),
      ],
      forbidden: paths.filter((path) => forbidden.includes(path)),
    };
    return { ...model, references: [], inputs: () => inputs };
  });
}

/** A script that imports only Node and other packages than Angular is not worth a program of its own. */
function mayConcernUs(workspace: Workspace, file: TextFile): boolean {
  const isUnrelated = (specifier: string): boolean =>
    !specifier.startsWith('@angular/') &&
    (isBuiltin(specifier) || isInPackage(workspace.resolve(specifier, file) ?? ''));
  return !!file.whyUnread || !file.imports.every(isUnrelated);
}

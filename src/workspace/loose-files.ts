import { isBuiltin } from 'node:module';
import { groupBy } from './collections';
import { attempt } from './file-system';
import type { Listing } from './listing';
import {
  directoryOf,
  fileNameOf,
  isDeclarationFile,
  isInPackage,
  isOwnCode,
  isWithin,
} from './paths';
import { projectsHolding } from './projects';
import type { TextFile } from './text-file';
import type { TsConfig } from './tsconfig';
import type { Workspace } from './workspace';

/**
 * Tsconfigs for the code that no project compiles, such as a story or a Cypress host, since it may
 * use what a migration would remove. Each has only such files, and the options of a real tsconfig:
 * one that includes the file, else its project's, else the nearest above it.
 */
export function configsForLooseFiles(workspace: Workspace, listing: Listing): TsConfig[] {
  const { configs, projects, sources, otherCode } = workspace;
  const compiled = new Set([...sources, ...otherCode].map(({ path }) => path));
  const loose = listing.files
    .filter(isOwnCode)
    .flatMap((path) => workspace.file(path) ?? [])
    .filter((file) => !compiled.has(file.path) && mayConcernUs(workspace, file))
    .map(({ path }) => path);
  const forbidden = listing.forbidden.filter((folder) => !compiled.has(folder));
  if (!loose.length && !forbidden.length) return [];

  const found = listing.files
    .filter((path) => /^tsconfig.*\.json$/.test(fileNameOf(path)))
    .sort((a, b) => directoryOf(b).length - directoryOf(a).length)
    .flatMap((path) => attempt(() => workspace.configAt(path)) ?? [])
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

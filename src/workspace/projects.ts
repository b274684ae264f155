import { unique } from './collections';
import type { DeclaredProject, DeclaredTarget, Options } from './declared-project';
import type { FileSystem } from './file-system';
import { entriesAt, readConfiguration, stringAt, stringsAt } from './json';
import { nxProjects } from './nx-projects';
import { PACKAGE_NAME } from './package-info';
import { directoryOf, fileNameOf, isWithin, resolvePath, upwardsFrom } from './paths';
import { UsageError } from './usage-error';

export const AUDIT_TARGET = 'audit-super';
export const AUDIT_BUILDER = `${PACKAGE_NAME}:${AUDIT_TARGET}`;
export const ANGULAR_FILES = ['angular.json', '.angular.json'];

export interface Project extends DeclaredProject {
  /**
   * What is shipped: the tsconfigs of all its builds and workers, in every configuration. The first
   * is that of a plain `ng build`, or else the conventional one in the project's root.
   */
  readonly buildTsConfigs: readonly string[];
  /** Those, and the ones of its tests and tools. */
  readonly tsConfigs: readonly string[];
  /** The ones of builds that are named, but are not there. */
  readonly missingTsConfigs: readonly string[];
  readonly replacements: readonly Replacement[];
  /** Some build takes a file that is reached through a link for another module than the real one. */
  readonly preservesSymlinks: boolean;
  /** The folder of its main ng-package.json, if it is packaged. */
  readonly packageRoot: string | undefined;
}

/** An entry of `fileReplacements`. */
export interface Replacement {
  readonly replaced: string;
  /** Unknown where no target declares the swap. */
  readonly replacement?: string;
  /** Those that are compiled with it. */
  readonly tsConfigs: readonly string[];
}

const CONVENTIONAL_TSCONFIGS = ['tsconfig.app.json', 'tsconfig.lib.json', 'tsconfig.json'];

/** A word, in the name of a target or of its builder, which shows that it ships nothing. */
const TOOL =
  /\b(test|karma|jest|vitest|e2e|cypress|playwright|protractor|\w*lint|storybook|compodoc|typecheck)\b/;

/** The nearest folder, from `start` upwards, that is an Angular CLI or Nx workspace. */
export function findWorkspaceRoot(fs: FileSystem, start: string): string | undefined {
  return upwardsFrom(start).find((folder) =>
    [...ANGULAR_FILES, 'nx.json'].some((name) => fs.isFile(`${folder}/${name}`)),
  );
}

export function isNxWorkspace(fs: FileSystem, root: string): boolean {
  return fs.isFile(`${root}/nx.json`);
}

/** The projects of angular.json and, in an Nx workspace, those that Nx finds. */
export function readProjects(fs: FileSystem, root: string): Project[] {
  const listed = angularProjects(fs, root);
  const found = (isNxWorkspace(fs, root) ? nxProjects(fs, root) : []).filter(
    (project) =>
      !listed.some((other) => other.root === project.root || other.name === project.name),
  );
  return [...listed, ...found].map((project) => toProject(fs, root, project));
}

function angularProjects(fs: FileSystem, root: string): DeclaredProject[] {
  const file = ANGULAR_FILES.map((name) => `${root}/${name}`).find((path) => fs.isFile(path));
  if (!file) return [];
  const optionsAt = (json: unknown, ...keys: string[]): Options =>
    Object.fromEntries(entriesAt(json, ...keys));
  const toTarget = ([name, json]: [string, unknown]): DeclaredTarget => ({
    name,
    builder: stringAt(json, 'builder'),
    options: optionsAt(json, 'options'),
    configurations: Object.fromEntries(
      entriesAt(json, 'configurations').map(([key, options]) => [key, optionsAt(options)]),
    ),
    defaultConfigurations: (stringAt(json, 'defaultConfiguration') ?? '')
      .split(',')
      .map((key) => key.trim())
      .filter(Boolean),
  });
  // In an older Nx workspace, an entry may be just the folder of a project.json.
  return entriesAt(readConfiguration(fs, root, file), 'projects')
    .filter(([, json]) => typeof json !== 'string')
    .map(([name, json]) => ({
      name,
      file,
      root: fs.realPath(resolvePath(root, stringAt(json, 'root') ?? '')),
      isLibrary: stringAt(json, 'projectType') === 'library',
      targets: [...new Map([...entriesAt(json, 'architect'), ...entriesAt(json, 'targets')])].map(
        toTarget,
      ),
    }));
}

/** The options of a target where no configuration is asked for. */
export function defaultOptions({
  options,
  configurations,
  defaultConfigurations,
}: DeclaredTarget): Options {
  return defaultConfigurations.reduce(
    (merged, key) => ({ ...merged, ...configurations[key] }),
    options,
  );
}

function variantsOf(target: DeclaredTarget): Options[] {
  return [defaultOptions(target), target.options, ...Object.values(target.configurations)];
}

function toProject(fs: FileSystem, workspaceRoot: string, declared: DeclaredProject): Project {
  const { root, targets } = declared;
  const toPath = (path: string): string => fs.realPath(resolvePath(workspaceRoot, path));
  const pathsIn = (chosen: readonly DeclaredTarget[], option: string): string[] =>
    unique(chosen.flatMap(variantsOf).flatMap((options) => stringsAt(options, option).map(toPath)));
  const inRoot = (names: string[]): string[] =>
    names.map((file) => `${root}/${file}`).filter((path) => fs.isFile(path));

  const build = targets.filter(({ name }) => name === 'build');
  const shipping = targets.filter(
    ({ name, builder = '' }) =>
      name === 'build' || (builder !== AUDIT_BUILDER && !TOOL.test(`${name} ${builder}`)),
  );
  const named = ['tsConfig', 'webWorkerTsConfig'].flatMap((option) => pathsIn(shipping, option));
  const existing = named.filter((path) => fs.isFile(path));
  const main = [
    ...pathsIn(build, 'tsConfig'),
    ...inRoot(CONVENTIONAL_TSCONFIGS),
    ...existing,
  ].slice(0, 1);
  const buildTsConfigs = unique([...main, ...existing]);

  const replacements = targets.flatMap((target) => {
    const own = pathsIn([target], 'tsConfig');
    const tsConfigs = own.length || !shipping.includes(target) ? own : main;
    return variantsOf(target)
      .flatMap((options) => [options['fileReplacements']].flat())
      .flatMap((entry) => {
        const replaced = stringAt(entry, 'replace') ?? stringAt(entry, 'src');
        const replacement = stringAt(entry, 'with') ?? stringAt(entry, 'replaceWith');
        return replaced && replacement
          ? { replaced: toPath(replaced), replacement: toPath(replacement), tsConfigs }
          : [];
      });
  });
  const tests = targets.filter(({ name }) => name === 'test');
  const ngPackage = [...pathsIn(build, 'project'), `${root}/ng-package.json`].find(
    (path) => fileNameOf(path) === 'ng-package.json' && fs.isFile(path),
  );
  return {
    ...declared,
    buildTsConfigs,
    tsConfigs: unique([
      ...buildTsConfigs,
      ...pathsIn(targets, 'tsConfig').filter((path) => fs.isFile(path)),
      // Where the test target names another, this one is a leftover.
      ...(pathsIn(tests, 'tsConfig').length ? [] : inRoot(['tsconfig.spec.json'])),
    ]),
    missingTsConfigs: unique(named).filter((path) => !buildTsConfigs.includes(path)),
    replacements,
    preservesSymlinks: targets.flatMap(variantsOf).some((options) => options['preserveSymlinks']),
    packageRoot: ngPackage && directoryOf(ngPackage),
  };
}

/** The projects in whose folder a path lies, the innermost first. */
export function projectsHolding(projects: readonly Project[], path: string): Project[] {
  return projects
    .filter(({ root }) => isWithin(root, path))
    .sort((a, b) => b.root.length - a.root.length);
}

export function projectNamed(projects: readonly Project[], name: string): Project {
  const project = projects.find((candidate) => candidate.name === name);
  if (project) return project;
  const names = projects.map((other) => other.name).join(', ');
  throw new UsageError(`There is no project "${name}". The projects are: ${names}.`);
}

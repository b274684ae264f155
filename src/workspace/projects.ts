import { closure, unique } from './collections';
import type { FileSystem } from './file-system';
import { entriesAt, readJsonObject, stringAt, valueAt } from './json';
import { directoryOf, isWithin, relativePath, resolvePath } from './paths';

export interface Project {
  readonly name: string;
  readonly root: string;
  readonly isLibrary: boolean;
  /** What the build target compiles, or else the conventional tsconfig in the project's root. */
  readonly buildTsConfig: string | undefined;
  /** Every tsconfig that a target names, and those in the project's root. */
  readonly tsConfigs: readonly string[];
}

const CONVENTIONAL_TSCONFIGS = ['tsconfig.app.json', 'tsconfig.lib.json', 'tsconfig.json'];

/** The projects of angular.json or, in an Nx workspace, of each project.json. */
export function readProjects(fs: FileSystem, root: string): Project[] {
  const angularJson =
    readJsonObject(fs, `${root}/angular.json`) ?? readJsonObject(fs, `${root}/.angular.json`);
  if (angularJson) {
    return entriesAt(angularJson, 'projects').map(([name, json]) =>
      toProject(fs, root, name, resolvePath(root, stringAt(json, 'root') ?? ''), json),
    );
  }
  if (!fs.isFile(`${root}/nx.json`)) return [];
  return findFiles(fs, root, 'project.json').map((path) => {
    const json = readJsonObject(fs, path);
    const folder = directoryOf(path);
    return toProject(fs, root, stringAt(json, 'name') ?? relativePath(root, folder), folder, json);
  });
}

/** The projects in whose folder a path lies, the innermost first. */
export function projectsHolding(projects: readonly Project[], path: string): Project[] {
  return projects
    .filter(({ root }) => isWithin(root, path))
    .sort((a, b) => b.root.length - a.root.length);
}

/** Files of one name below a folder, outside packages, build output and hidden folders. */
export function findFiles(fs: FileSystem, root: string, name: string): string[] {
  const folders = closure([root], (folder) =>
    fs
      .list(folder)
      .directories.filter((child) => !/^(\..*|node_modules|dist|tmp)$/.test(child))
      .map((child) => `${folder}/${child}`)
      .filter((child) => fs.realPath(child) === child),
  );
  return [...folders].map((folder) => `${folder}/${name}`).filter((path) => fs.isFile(path));
}

function toProject(
  fs: FileSystem,
  workspaceRoot: string,
  name: string,
  root: string,
  json: unknown,
): Project {
  const targets = new Map([...entriesAt(json, 'architect'), ...entriesAt(json, 'targets')]);
  const tsConfigsOf = (target: unknown): string[] =>
    [
      valueAt(target, 'options'),
      valueAt(target, 'configurations', stringAt(target, 'defaultConfiguration') ?? ''),
      ...entriesAt(target, 'configurations').map(([, options]) => options),
    ]
      .flatMap((options) => valueAt(options, 'tsConfig') ?? [])
      .filter((path) => typeof path === 'string')
      .map((path) => path.replace('{projectRoot}', root).replace('{workspaceRoot}', workspaceRoot))
      .map((path) => resolvePath(workspaceRoot, path));
  const inRoot = (names: string[]): string[] =>
    names.map((file) => `${root}/${file}`).filter((path) => fs.isFile(path));

  const buildTsConfig = tsConfigsOf(targets.get('build'))[0] ?? inRoot(CONVENTIONAL_TSCONFIGS)[0];
  const others = [...targets.values()].flatMap(tsConfigsOf).filter((path) => fs.isFile(path));
  return {
    name,
    root,
    isLibrary: stringAt(json, 'projectType') === 'library',
    buildTsConfig,
    tsConfigs: unique([
      ...(buildTsConfig ? [buildTsConfig] : []),
      ...others,
      ...inRoot(['tsconfig.spec.json']),
    ]),
  };
}

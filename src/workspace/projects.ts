import { closure, unique } from './collections';
import type { FileSystem } from './file-system';
import { entriesAt, jsonSyntaxError, parseJsonObject, readText, stringAt, valueAt } from './json';
import { PACKAGE_NAME } from './package-info';
import { directoryOf, isWithin, relativePath, resolvePath, upwardsFrom } from './paths';
import { UsageError } from './usage-error';

export const AUDIT_TARGET = 'audit-super';
export const AUDIT_BUILDER = `${PACKAGE_NAME}:${AUDIT_TARGET}`;

export interface Project {
  readonly name: string;
  readonly root: string;
  /** The angular.json or project.json that declares it. */
  readonly file: string;
  readonly isLibrary: boolean;
  /** What the build target compiles, or else the conventional tsconfig in the project's root. */
  readonly buildTsConfig: string | undefined;
  /** Every tsconfig that a target names, and those in the project's root. */
  readonly tsConfigs: readonly string[];
  /** The options of each target that runs our builder, unchecked. */
  readonly audits: readonly Record<string, unknown>[];
}

const CONVENTIONAL_TSCONFIGS = ['tsconfig.app.json', 'tsconfig.lib.json', 'tsconfig.json'];

const ANGULAR_FILES = ['angular.json', '.angular.json'];

/** The nearest folder, from `start` upwards, that is an Angular CLI or Nx workspace. */
export function findWorkspaceRoot(fs: FileSystem, start: string): string | undefined {
  return [...upwardsFrom(start)].find((folder) =>
    [...ANGULAR_FILES, 'nx.json'].some((name) => fs.isFile(`${folder}/${name}`)),
  );
}

/** The projects of angular.json and, in an Nx workspace, of each project.json. */
export function readProjects(fs: FileSystem, root: string): Project[] {
  const read = (path: string): Record<string, unknown> => {
    const text = readText(fs, path);
    const json = text === undefined ? undefined : parseJsonObject(text);
    if (json) return json;
    const error = text === undefined ? undefined : jsonSyntaxError(text);
    throw new UsageError(
      `Cannot read ${relativePath(root, path)}${error ? `:${error.line}: ${error.message}` : '.'}`,
    );
  };
  const angularFile = ANGULAR_FILES.map((name) => `${root}/${name}`).find((path) =>
    fs.isFile(path),
  );
  // In an older Nx workspace, an entry may be just the folder of a project.json.
  const listed = (angularFile ? [angularFile] : []).flatMap((file) =>
    entriesAt(read(file), 'projects')
      .filter(([, json]) => typeof json !== 'string')
      .map(([name, json]) =>
        toProject(
          fs,
          root,
          { name, file, root: resolvePath(root, stringAt(json, 'root') ?? '') },
          json,
        ),
      ),
  );
  if (!fs.isFile(`${root}/nx.json`)) return listed;
  const defaults = read(`${root}/nx.json`)['targetDefaults'];
  const found = findFiles(fs, root, 'project.json').map((file) => {
    const json = read(file);
    const folder = directoryOf(file);
    const name = stringAt(json, 'name') ?? relativePath(root, folder);
    return toProject(fs, root, { name, file, root: folder }, json, defaults);
  });
  const isListed = (project: Project): boolean =>
    listed.some(({ name, root: folder }) => name === project.name || folder === project.root);
  return [...listed, ...found.filter((project) => !isListed(project))];
}

/** The projects in whose folder a path lies, the innermost first. */
export function projectsHolding(projects: readonly Project[], path: string): Project[] {
  return projects
    .filter(({ root }) => isWithin(root, path))
    .sort((a, b) => b.root.length - a.root.length);
}

/** Files of one name below a folder, outside packages, build output and hidden folders. */
export function findFiles(fs: FileSystem, root: string, name: string): string[] {
  const found: string[] = [];
  closure([root], (folder) => {
    const { files, directories } = fs.list(folder);
    if (files.includes(name)) found.push(`${folder}/${name}`);
    return directories
      .filter((child) => !/^(\..*|node_modules|dist|tmp)$/.test(child))
      .map((child) => `${folder}/${child}`)
      .filter((child) => fs.realPath(child) === child);
  });
  return found;
}

interface DeclaredTarget {
  readonly name: string;
  readonly builder: string | undefined;
  /** With the default configuration applied. */
  readonly options: Record<string, unknown>;
  /** The plain options, then those of each configuration. */
  readonly variants: readonly unknown[];
}

/** `defaults` are Nx's, which go by a target's executor or else by its name. */
function toTarget(name: string, json: unknown, defaults: unknown): DeclaredTarget {
  const own = stringAt(json, 'builder') ?? stringAt(json, 'executor');
  const layers = [valueAt(defaults, own ?? name) ?? valueAt(defaults, name), json];
  const configuration =
    layers.map((layer) => stringAt(layer, 'defaultConfiguration')).findLast(Boolean) ?? '';
  const merged = (...keys: string[]): Record<string, unknown> =>
    Object.fromEntries(layers.flatMap((layer) => entriesAt(layer, ...keys)));
  const [plain, chosen] = [merged('options'), merged('configurations', configuration)];
  return {
    name,
    builder: own ?? stringAt(layers[0], 'executor'),
    options: { ...plain, ...chosen },
    variants: [plain, chosen, ...Object.values(merged('configurations'))],
  };
}

function toProject(
  fs: FileSystem,
  workspaceRoot: string,
  place: Pick<Project, 'name' | 'root' | 'file'>,
  json: unknown,
  defaults?: unknown,
): Project {
  const { name, root } = place;
  const tokens = {
    projectName: name,
    projectRoot: relativePath(workspaceRoot, root) || '.',
    workspaceRoot: '.',
  };
  const expand = (value: unknown): unknown =>
    typeof value === 'string'
      ? value.replace(
          /\{(projectName|projectRoot|workspaceRoot)\}/g,
          (_, token: keyof typeof tokens) => tokens[token],
        )
      : Array.isArray(value)
        ? value.map(expand)
        : value;
  const targets = [
    ...new Map([...entriesAt(json, 'architect'), ...entriesAt(json, 'targets')]),
  ].map(([key, target]) => toTarget(key, target, defaults));
  const tsConfigsOf = ({ variants }: DeclaredTarget): string[] =>
    variants
      .flatMap((options) => expand(valueAt(options, 'tsConfig')) ?? [])
      .filter((path) => typeof path === 'string')
      .map((path) => resolvePath(workspaceRoot, path));
  const inRoot = (names: string[]): string[] =>
    names.map((file) => `${root}/${file}`).filter((path) => fs.isFile(path));

  const buildTsConfig =
    targets.filter((target) => target.name === 'build').flatMap(tsConfigsOf)[0] ??
    inRoot(CONVENTIONAL_TSCONFIGS)[0];
  const others = targets.flatMap(tsConfigsOf).filter((path) => fs.isFile(path));
  return {
    ...place,
    isLibrary: stringAt(json, 'projectType') === 'library',
    buildTsConfig,
    tsConfigs: unique([
      ...(buildTsConfig ? [buildTsConfig] : []),
      ...others,
      ...inRoot(['tsconfig.spec.json']),
    ]),
    audits: targets
      .filter(({ builder }) => builder === AUDIT_BUILDER)
      .map(({ options }) =>
        Object.fromEntries(Object.entries(options).map(([key, value]) => [key, expand(value)])),
      ),
  };
}

export function projectNamed(projects: readonly Project[], name: string): Project {
  const project = projects.find((candidate) => candidate.name === name);
  if (project) return project;
  const names = projects.map((other) => other.name).join(', ');
  throw new UsageError(`There is no project "${name}". The projects are: ${names}.`);
}

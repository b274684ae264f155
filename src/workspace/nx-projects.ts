import { load as parseYaml } from 'js-yaml';
import picomatch from 'picomatch';
import { groupBy, isRecord, unique } from './collections';
import type { DeclaredProject, DeclaredTarget, Options } from './declared-project';
import { attempt, type FileSystem } from './file-system';
import {
  entriesAt,
  readConfiguration,
  readJsonObject,
  readText,
  stringAt,
  stringsAt,
  valueAt,
} from './json';
import { listFiles } from './listing';
import { directoryOf, fileNameOf, relativePath } from './paths';

// Nx's own reader is asynchronous and starts a daemon, while ESLint calls us synchronously.
// A test holds this one against `nx show project`. Targets that plugins infer are not seen.

interface ProjectFacts {
  readonly name: string;
  /** Relative to the workspace. */
  readonly folder: string;
  readonly tags: readonly string[];
}

/** The projects that a project.json declares, or a package.json of the package manager's workspaces. */
export function nxProjects(fs: FileSystem, root: string): DeclaredProject[] {
  const defaults = entriesAt(readConfiguration(fs, root, `${root}/nx.json`), 'targetDefaults');
  const isWorkspacePackage = workspacePackages(fs, root);
  const manifests = listFiles(fs, root, ['.gitignore', '.nxignore']).files.filter((path) =>
    ['package.json', 'project.json'].includes(fileNameOf(path)),
  );
  return [...groupBy(manifests, directoryOf)].flatMap(([projectRoot, files]) => {
    const [packageFile, projectFile] = ['package.json', 'project.json'].map((name) =>
      files.find((path) => fileNameOf(path) === name),
    );
    const file = projectFile ?? files.find((path) => isWorkspacePackage(relativePath(root, path)));
    if (!file) return [];
    const [manifest, json] = [packageFile, projectFile].map(
      (path) => path && readConfiguration(fs, root, path),
    );
    const layers = [valueAt(manifest, 'nx'), json];
    const facts = {
      name: lastString([manifest, ...layers], 'name') ?? fileNameOf(projectRoot).toLowerCase(),
      folder: relativePath(root, projectRoot) || '.',
      tags: layers.flatMap((layer) => stringsAt(layer, 'tags')),
    };
    const declared = layers.flatMap((layer) => entriesAt(layer, 'targets'));
    const type = lastString(layers, 'projectType');
    return {
      name: facts.name,
      root: projectRoot,
      file,
      isLibrary: type ? type === 'library' : fs.isFile(`${projectRoot}/tsconfig.lib.json`),
      targets: [...groupBy(declared, ([name]) => name)].map(([name, entries]) =>
        toTarget(
          name,
          entries.map(([, target]) => target),
          defaults,
          facts,
        ),
      ),
    };
  });
}

function lastString(layers: readonly unknown[], key: string): string | undefined {
  return layers.map((layer) => stringAt(layer, key)).findLast(Boolean);
}

/** Tests the path of a package.json, from the workspace's root. */
function workspacePackages(fs: FileSystem, root: string): (path: string) => boolean {
  const manifest = readJsonObject(fs, `${root}/package.json`);
  const pnpm = attempt(() => parseYaml(readText(fs, `${root}/pnpm-workspace.yaml`) ?? ''));
  const lerna = readJsonObject(fs, `${root}/lerna.json`);
  const lernaPackages = stringsAt(lerna, 'packages');
  const globs = [
    ...stringsAt(manifest, 'workspaces'),
    ...stringsAt(manifest, 'workspaces', 'packages'),
    ...stringsAt(pnpm, 'packages'),
    ...(lerna && !lernaPackages.length ? ['packages/*'] : lernaPackages),
  ].map((glob) => `${glob.replace(/\/(package\.json)?$/, '')}/package.json`);
  const ignored = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const wanted = globs.filter((glob) => !glob.startsWith('!'));
  if (ignored.length && !wanted.length) wanted.push('**/package.json');
  return picomatch([...wanted, ...(manifest?.['nx'] ? ['package.json'] : [])], { ignore: ignored });
}

function toTarget(
  name: string,
  own: readonly unknown[],
  defaults: readonly [string, unknown][],
  project: ProjectFacts,
): DeclaredTarget {
  const executor = lastString(own, 'executor');
  const all = [...defaultsFor(name, executor, defaults, project), ...own];
  const builder = lastString(all, 'executor');
  const layers = all.filter((layer) => (stringAt(layer, 'executor') ?? builder) === builder);
  const merged = (...keys: string[]): Options =>
    withTokens(
      layers.map((layer) => valueAt(layer, ...keys)).reduce(mergeOptions, {}),
      project,
    ) as Options;
  const names = unique(
    layers.flatMap((layer) => entriesAt(layer, 'configurations').map(([key]) => key)),
  );
  return {
    name,
    builder,
    options: merged('options'),
    configurations: Object.fromEntries(names.map((key) => [key, merged('configurations', key)])),
    // Nx takes one name, and passes over one that the target does not have.
    defaultConfigurations: names.filter(
      (key) => key === lastString(layers, 'defaultConfiguration'),
    ),
  };
}

/** Those of the first key that has any for the target: its executor, its name, or the longest glob. */
function defaultsFor(
  name: string,
  executor: string | undefined,
  defaults: readonly [string, unknown][],
  project: ProjectFacts,
): unknown[] {
  const applies = (entry: unknown): boolean =>
    !stringAt(entry, 'filter', 'plugin') &&
    (stringAt(entry, 'filter', 'executor') ?? executor) === executor &&
    isSelected(project, stringsAt(entry, 'filter', 'projects'));
  const candidates = [
    ...[executor, name].flatMap((wanted) => defaults.filter(([key]) => key === wanted)),
    ...defaults
      .filter(([key]) => picomatch.isMatch(name, key))
      .sort(([a], [b]) => b.length - a.length),
  ];
  return (
    candidates.map(([, value]) => [value].flat().filter(applies)).find(({ length }) => length) ?? []
  );
}

/** The last pattern that matches decides, as in `["tag:shop", "!legacy-*"]`. */
function isSelected({ name, folder, tags }: ProjectFacts, patterns: readonly string[]): boolean {
  const subjects: Record<string, readonly string[]> = {
    name: [name],
    directory: [folder],
    tag: tags,
  };
  const last = patterns.findLast((pattern) => {
    const [, label = '', glob = ''] = /^!?(?:(name|directory|tag):)?(.*)/.exec(pattern) ?? [];
    return (
      glob === '*' ||
      (subjects[label] ?? [name, folder]).some((subject) => picomatch.isMatch(subject, glob))
    );
  });
  return last ? !last.startsWith('!') : (patterns[0]?.startsWith('!') ?? true);
}

const SPREAD = '...';

function mergeOptions(base: unknown, own: unknown): unknown {
  if (!isRecord(own)) return base;
  const values = Object.entries(own).map(
    ([key, value]) => [key, spread(valueAt(base, key), value)] as const,
  );
  return spread(base, {
    ...(!(SPREAD in own) && { [SPREAD]: true }),
    ...Object.fromEntries(values),
  });
}

/** In a list or an object, `"..."` stands for what the layer below has. */
function spread(base: unknown, value: unknown): unknown {
  if (Array.isArray(value))
    return value.flatMap((item: unknown) => (item === SPREAD ? (base ?? []) : [item]));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap((entry) => (entry[0] === SPREAD ? entriesAt(base) : [entry])),
  );
}

function withTokens(value: unknown, project: ProjectFacts): unknown {
  if (Array.isArray(value)) return value.map((item) => withTokens(item, project));
  if (isRecord(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, withTokens(item, project)]),
    );
  if (typeof value !== 'string') return value;
  return value
    .replace(/^\{workspaceRoot\}\/?/, '')
    .replaceAll('{projectRoot}', () => project.folder)
    .replaceAll('{projectName}', () => project.name);
}

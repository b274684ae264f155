import { ClassGraph } from '../classes/class-graph';
import { UTF8 } from '../workspace/encoding';
import { disk, statOf } from '../workspace/file-system';
import { directoryOf, isWithin, upwardsFrom } from '../workspace/paths';
import { readProjects } from '../workspace/projects';
import { loadFile, TextFile } from '../workspace/text-file';
import { Workspace } from '../workspace/workspace';

/** Tsconfigs and the paths of modules are read again after this long, to notice new files. */
const LAYOUT_LIFETIME_MS = 10_000;

const saved = new Map<string, { readonly stamp: string; readonly file: TextFile | undefined }>();
const workspaces = new Map<string, { readonly workspace: Workspace; readonly expires: number }>();
let buffer: TextFile | undefined;

/** The classes as seen from one file with unsaved text. Other files are as they are on disk now. */
export function openInEditor(
  path: string,
  text: string,
  tsConfigs: readonly string[] | undefined,
): { graph: ClassGraph; file: TextFile } {
  const file = (buffer = new TextFile(path, text, UTF8));
  const workspace = workspaceFor(path, tsConfigs);
  workspace.forgetFiles();
  workspace.include([file]);
  return { graph: new ClassGraph(workspace), file };
}

/** Makes the next file see modules that were missing until now. */
export function forgetLayout(): void {
  workspaces.clear();
}

function load(path: string): TextFile | undefined {
  if (buffer?.path === path) return buffer;
  const stat = statOf(path);
  const stamp = `${stat?.mtimeMs} ${stat?.ctimeMs} ${stat?.size}`;
  if (saved.get(path)?.stamp !== stamp) saved.set(path, { stamp, file: loadFile(disk, path) });
  return saved.get(path)?.file;
}

function workspaceFor(path: string, chosen: readonly string[] | undefined): Workspace {
  const folders = [...upwardsFrom(directoryOf(path))];
  const holding = (...names: string[]): string | undefined =>
    folders.find((folder) => names.some((name) => disk.isFile(`${folder}/${name}`)));
  const configFolder = holding('tsconfig.json', 'tsconfig.app.json', 'tsconfig.lib.json');
  const root = holding('angular.json', 'nx.json') ?? configFolder ?? directoryOf(path);
  const key = [root, configFolder, ...(chosen ?? [])].join('\0');
  const known = workspaces.get(key);
  if (known && known.expires > Date.now()) return known.workspace;

  const projects = readProjects(disk, root);
  const owner = projects
    .filter((project) => isWithin(project.root, path))
    .sort((a, b) => b.root.length - a.root.length)[0];
  const found = [owner?.buildTsConfig, `${configFolder}/tsconfig.json`].filter(
    (config): config is string => !!config && disk.isFile(config),
  );
  const workspace = new Workspace({
    fs: disk,
    root,
    projects,
    load,
    tsConfigs: chosen ?? found.slice(0, 1),
  });
  workspaces.set(key, { workspace, expires: Date.now() + LAYOUT_LIFETIME_MS });
  return workspace;
}

import { type AuditTarget, targetFor, auditTargetsOf } from '../audit/targets';
import { ClassGraph } from '../classes/class-graph';
import { disk, statOf } from '../workspace/file-system';
import { directoryOf, isWithin, upwardsFrom } from '../workspace/paths';
import { isEmptyProject } from '../workspace/project-checks';
import { findWorkspaceRoot, readProjects } from '../workspace/projects';
import { loadFile, TextFile } from '../workspace/text-file';
import { Workspace } from '../workspace/workspace';

/** Tsconfigs and the paths of modules are read again after this long, to notice new files. */
const LAYOUT_LIFETIME_MS = 10_000;
const CONFIG_NAMES = ['tsconfig.json', 'tsconfig.app.json', 'tsconfig.lib.json'];

interface Layout {
  readonly workspace: Workspace;
  readonly targets: readonly AuditTarget[];
  readonly expires: number;
}

const saved = new Map<string, { readonly stamp: string; readonly file: TextFile | undefined }>();
const layouts = new Map<string, Layout>();
let buffer: TextFile | undefined;

/** The classes as seen from one file with unsaved text. Other files are as they are on disk now. */
export function openInEditor(
  path: string,
  text: string,
  tsConfigs: readonly string[] | undefined,
): { graph: ClassGraph; file: TextFile; target: AuditTarget | undefined } {
  const file = (buffer = new TextFile(disk.realPath(path), text, 'utf-8'));
  const folders = upwardsFrom(directoryOf(path));
  const configFolder = folders.find((folder) =>
    CONFIG_NAMES.some((name) => disk.isFile(`${folder}/${name}`)),
  );
  const { workspace: whole, targets } = layoutOf(
    disk.realPath(findWorkspaceRoot(disk, directoryOf(path)) ?? configFolder ?? directoryOf(path)),
  );
  whole.forgetFiles();
  const target = targetFor(whole.realPath(path), targets, (candidate) =>
    whole.viewOf(candidate.tsConfigs).sources.includes(file),
  );
  const folder = target?.project?.root;
  const own =
    folder && whole.pathsOf(file).some((each) => isWithin(folder, each)) ? target.tsConfigs : [];
  const nearest = [`${configFolder}/tsconfig.json`].filter((config) => disk.isFile(config));
  const workspace = whole.viewOf(tsConfigs ?? (own.length ? own : nearest));
  workspace.include([file]);
  return { graph: new ClassGraph(workspace), file, target };
}

/** Makes the next file see modules that were missing until now. */
export function forgetLayout(): void {
  layouts.clear();
}

function load(path: string): TextFile | undefined {
  if (buffer?.path === path) return buffer;
  const stat = statOf(path);
  const stamp = `${stat?.mtimeMs} ${stat?.ctimeMs} ${stat?.size}`;
  if (saved.get(path)?.stamp !== stamp) saved.set(path, { stamp, file: loadFile(disk, path) });
  return saved.get(path)?.file;
}

function layoutOf(root: string): Layout {
  const known = layouts.get(root);
  if (known && known.expires > Date.now()) return known;
  const projects = readProjects(disk, root);
  const layout = {
    workspace: new Workspace({ fs: disk, root, projects, load, tsConfigs: [] }),
    targets: projects
      .filter((project) => !isEmptyProject(disk, project))
      .flatMap((project) => auditTargetsOf(root, project)),
    expires: Date.now() + LAYOUT_LIFETIME_MS,
  };
  layouts.set(root, layout);
  return layout;
}

import ignore from 'ignore';
import { closure } from './collections';
import type { FileSystem } from './file-system';
import { readText } from './json';
import { upwardsFrom } from './paths';

export interface Listing {
  readonly files: readonly string[];
  /** Folders that may not be listed. */
  readonly forbidden: readonly string[];
}

/** Gives `undefined` where one ignore file says nothing of a path. A folder's ends in a slash. */
type IgnoreFile = (path: string) => boolean | undefined;

/** The files below a folder that no ignore file names, outside packages. Like git, it enters no link. */
export function listFiles(fs: FileSystem, root: string, ignoreFiles = ['.gitignore']): Listing {
  const rulesIn = (folder: string): IgnoreFile[] =>
    [...ignoreFiles].reverse().flatMap((name) => {
      const text = readText(fs, `${folder}/${name}`);
      if (!text) return [];
      const rules = ignore({ ignorecase: false }).add(text);
      return (path: string) => {
        const { ignored, unignored } = rules.test(path.slice(folder.length).replace(/^\//, ''));
        return ignored || (unignored ? false : undefined);
      };
    });
  const files: string[] = [];
  const forbidden: string[] = [];
  const start = { folder: root, outer: repositoryAbove(fs, root).flatMap(rulesIn) };
  // A workspace in an ignored folder is no part of the repository around it.
  if (start.outer.some((rule) => rule(`${root}/`))) start.outer = [];
  closure([start], ({ folder, outer }) => {
    const entries = fs.list(folder);
    const hasRules = ignoreFiles.some((name) => entries.files.includes(name));
    const rules = hasRules ? [...rulesIn(folder), ...outer] : outer;
    const isKept = (path: string): boolean =>
      !rules.map((rule) => rule(path)).find((verdict) => verdict !== undefined);
    if (entries.isForbidden) forbidden.push(folder);
    for (const name of entries.files)
      if (isKept(`${folder}/${name}`)) files.push(`${folder}/${name}`);
    return entries.directories
      .filter((name) => name !== 'node_modules' && name !== '.git')
      .map((name) => `${folder}/${name}`)
      .filter((child) => isKept(`${child}/`) && fs.realPath(child) === child)
      .map((child) => ({ folder: child, outer: rules }));
  });
  return { files, forbidden };
}

/** The folders above `root` that belong to its git repository, nearest first. */
function repositoryAbove(fs: FileSystem, root: string): string[] {
  const folders = upwardsFrom(root);
  const top = folders.findIndex(
    (folder) => fs.isDirectory(`${folder}/.git`) || fs.isFile(`${folder}/.git`),
  );
  return folders.slice(1, top + 1);
}

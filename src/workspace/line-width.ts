import { parseSync } from 'editorconfig';
import { firstResult } from './collections';
import type { FileSystem } from './file-system';
import { readJsonObject, readText } from './json';
import { directoryOf, upwardsFrom } from './paths';
import type { Workspace } from './workspace';

const PRETTIER_FILE = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/;
const PRETTIER_DEFAULT = 80;

/** The line width that Prettier's options or an `.editorconfig` set for a file. */
export function configuredWidth({ fs }: Workspace, path: string): number | undefined {
  const folders = upwardsFrom(directoryOf(path));
  const prettier = firstResult(folders, (folder) => prettierOptionsIn(fs, folder));
  const printWidth = /printWidth['"]?\s*[:=]\s*(\d+)/.exec(prettier ?? '')?.[1];
  const width = Number(printWidth ?? parseSync(path)['max_line_length']);
  if (width) return width;
  // Options that come from a package may set any width.
  const isSpelledOut =
    prettier !== undefined && !/^\s*['"][^\n:]*$|require\(|import /.test(prettier);
  return isSpelledOut ? PRETTIER_DEFAULT : undefined;
}

/** The options as text. Prettier's own reader would run them, and the workspace may not have it. */
function prettierOptionsIn(fs: FileSystem, folder: string): string | undefined {
  const inPackage = readJsonObject(fs, `${folder}/package.json`)?.['prettier'];
  if (inPackage) return JSON.stringify(inPackage);
  const name = fs.list(folder).files.find((file) => PRETTIER_FILE.test(file));
  return name && readText(fs, `${folder}/${name}`);
}

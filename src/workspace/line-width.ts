import { cached } from './collections';
import { readJsonObject, readText } from './json';
import { directoryOf, upwardsFrom } from './paths';
import type { Workspace } from './workspace';

const PRETTIER_FILE = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/;
const PRETTIER_DEFAULT = 80;

interface Settings {
  /** The text of Prettier's options. They are not run, though they may be code. */
  readonly prettier?: string;
  readonly editorConfig?: string;
}

const known = new WeakMap<Workspace, Map<string, Settings>>();

/** The line width that Prettier's options or an `.editorconfig` set for a file. */
export function configuredWidth(workspace: Workspace, path: string): number | undefined {
  const byFolder = cached(known, workspace, () => new Map<string, Settings>());
  const settings = [...upwardsFrom(directoryOf(path))].map((folder) =>
    cached(byFolder, folder, () => settingsIn(workspace, folder)),
  );
  const prettier = settings.find((each) => each.prettier !== undefined)?.prettier;
  const editorConfig = settings.find((each) => each.editorConfig)?.editorConfig;
  const width =
    /printWidth['"]?\s*[:=]\s*(\d+)/.exec(prettier ?? '') ??
    /^max_line_length\s*=\s*(\d+)/m.exec(editorConfig ?? '');
  if (width) return Number(width[1]);
  // Options that come from a package may set any width.
  const isSpelledOut =
    prettier !== undefined && !/^\s*['"][^\n:]*$|require\(|import /.test(prettier);
  return isSpelledOut ? PRETTIER_DEFAULT : undefined;
}

function settingsIn({ fs }: Workspace, folder: string): Settings {
  const { files } = fs.list(folder);
  const textOf = (name: string | undefined): string | undefined =>
    name && files.includes(name) ? readText(fs, `${folder}/${name}`) : undefined;
  const inPackage = files.includes('package.json')
    ? readJsonObject(fs, `${folder}/package.json`)?.['prettier']
    : undefined;
  return {
    prettier: inPackage
      ? JSON.stringify(inPackage)
      : textOf(files.find((name) => PRETTIER_FILE.test(name))),
    editorConfig: textOf('.editorconfig'),
  };
}

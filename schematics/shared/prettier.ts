import { createRequire } from 'node:module';
import type { FileChange } from '../../src/edit/change-set';
import { installedVersion, isAtLeast } from '../../src/workspace/angular-version';
import { hasRawBytes } from '../../src/workspace/encoding';
import { attempt, disk } from '../../src/workspace/file-system';
import { isNxWorkspace } from '../../src/workspace/projects';
import type { TextFile } from '../../src/workspace/text-file';

export type Formatter = (file: TextFile) => Promise<TextFile>;

type Prettier = typeof import('prettier');

function prettierOf(root: string): Prettier | undefined {
  return attempt(() => createRequire(`${root}/`)('prettier') as Prettier);
}

/** Gives `undefined` for a file that Prettier ignores or cannot parse. */
async function formatted(
  prettier: Prettier,
  root: string,
  file: TextFile,
): Promise<TextFile | undefined> {
  const { path, text } = file;
  try {
    for (const ignorePath of [`${root}/.gitignore`, `${root}/.prettierignore`])
      if ((await prettier.getFileInfo(path, { ignorePath })).ignored) return undefined;
    const options = await prettier.resolveConfig(path, { editorconfig: true });
    return file.withText(await prettier.format(text, { ...options, filepath: path }));
  } catch {
    return undefined;
  }
}

/**
 * Angular CLI 21.2 and later run `prettier --write` on what a schematic wrote, outside our
 * transaction. A file that is formatted beforehand leaves Prettier nothing to write.
 * Gives `undefined` where no Prettier will run.
 */
export function cliFormatter(root: string): Formatter | undefined {
  const cli = installedVersion(disk, root, '@angular/cli');
  const prettier = prettierOf(root);
  if (!prettier || (cli && !isAtLeast(cli, [21, 2, 0]))) return undefined;
  // Nx formats nothing. Where Prettier fails, the CLI's own run of it says why.
  return async (file) =>
    isNxWorkspace(disk, root) ? file : ((await formatted(prettier, root, file)) ?? file);
}

/** A file that passed the workspace's Prettier still does, and so do new files if such a file changes. */
export async function keepFormatted(
  root: string,
  changes: readonly FileChange[],
): Promise<FileChange[]> {
  const prettier = changes.length ? prettierOf(root) : undefined;
  if (!prettier || !(await prettier.resolveConfigFile(changes[0]?.path).catch(() => null)))
    return [...changes];
  const passed = new Set<string>();
  for (const { path, before } of changes)
    if (before && (await formatted(prettier, root, before))?.text === before.text) passed.add(path);
  const isUsed = [...passed].some((path) => path.endsWith('.ts'));
  return Promise.all(
    changes.map(async (change) => {
      const { path, before, after } = change;
      const isWanted = after && !hasRawBytes(after.text) && (before ? passed.has(path) : isUsed);
      return isWanted
        ? { ...change, after: (await formatted(prettier, root, after)) ?? after }
        : change;
    }),
  );
}

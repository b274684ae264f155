import { createRequire } from 'node:module';
import { installedVersion, isAtLeast } from '../../src/workspace/angular-version';
import { attempt, disk } from '../../src/workspace/file-system';
import { isNxWorkspace } from '../../src/workspace/projects';
import type { TextFile } from '../../src/workspace/text-file';

export type Formatter = (file: TextFile) => Promise<TextFile>;

/**
 * Angular CLI 21.2 and later run `prettier --write` on what a schematic wrote, outside our
 * transaction. A file that is formatted beforehand leaves Prettier nothing to write.
 * Gives `undefined` where no Prettier will run.
 */
export function cliFormatter(root: string): Formatter | undefined {
  const cli = installedVersion(disk, root, '@angular/cli');
  const prettier = attempt(
    () => createRequire(`${root}/`)('prettier') as typeof import('prettier'),
  );
  if (!prettier || (cli && !isAtLeast(cli, [21, 2, 0]))) return undefined;
  const format: Formatter = async (file) => {
    const { path, text } = file;
    const ignorePath = [`${root}/.gitignore`, `${root}/.prettierignore`];
    if ((await prettier.getFileInfo(path, { ignorePath })).ignored) return file;
    const options = await prettier.resolveConfig(path, { editorconfig: true });
    return file.withText(await prettier.format(text, { ...options, filepath: path }));
  };
  // Nx formats nothing. Where Prettier fails, the CLI's own run of it says why.
  return (file) =>
    isNxWorkspace(disk, root) ? Promise.resolve(file) : format(file).catch(() => file);
}

import { type Rule, SchematicsException, type Tree } from '@angular-devkit/schematics';
import type { MigrationSetup } from '../../src/migrate/migration';
import type { MigrationResult } from '../../src/migrate/outcome';
import { migrationDiff, migrationJson, migrationSummary } from '../../src/report/migration';
import { encode } from '../../src/workspace/encoding';
import { disk, writeAtomically } from '../../src/workspace/file-system';
import { isWithin, relativePath, resolvePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { terminalProgress } from './progress';
import { treeFileSystem, workspaceRoot } from './tree-file-system';

export interface SharedSchema {
  readonly project?: string;
  readonly path?: string;
  readonly diff?: boolean;
  readonly report?: string;
}

/** Runs a migration over the Tree, and prints what it did. */
export function migrationRule(
  schema: SharedSchema,
  migrate: (setup: MigrationSetup) => MigrationResult | Promise<MigrationResult>,
): Rule {
  return async (tree, { logger }) => {
    const root = workspaceRoot();
    const progress = terminalProgress(process.stderr);
    try {
      const report = schema.report ? reportPath(root, schema.report) : undefined;
      const { project, path } = schema;
      const result = await migrate({
        fs: treeFileSystem(tree, root),
        root,
        project,
        path,
        progress: progress.show,
      });
      progress.clear();
      for (const { path: changed, after } of result.changes) {
        if (after) write(tree, relativePath(root, changed), encode(after.text, after.encoding));
        else tree.delete(relativePath(root, changed));
      }
      // Inside the workspace the report is a change like any other, and a dry run leaves none.
      if (report && isWithin(root, report) && !result.isRefused)
        write(tree, relativePath(root, report), migrationJson(result, root));
      else if (report) writeAtomically(report, migrationJson(result, root));
      if (result.isRefused) throw new UsageError(migrationSummary(result));
      if (schema.diff && result.changes.length) logger.info(migrationDiff(result, root));
      logger.info(migrationSummary(result));
      [...result.warnings, ...encodingWarnings(tree, result, root)].forEach((warning) =>
        logger.warn(printable(warning)),
      );
    } catch (error) {
      progress.clear();
      throw error instanceof UsageError
        ? new SchematicsException(error.message.split('\n').map(printable).join('\n'))
        : error;
    }
  };
}

function reportPath(root: string, report: string): string {
  const path = resolvePath(root, report);
  if (disk.isDirectory(path))
    throw new UsageError(`The option report takes a file, but ${report} is a folder.`);
  return path;
}

function write(tree: Tree, path: string, content: Buffer | string): void {
  if (tree.exists(path)) tree.overwrite(path, content);
  else tree.create(path, content);
}

function encodingWarnings(tree: Tree, { changes }: MigrationResult, root: string): string[] {
  if (!tree.exists('node_modules/prettier/package.json')) return [];
  return changes
    .filter(({ after }) => after && after.encoding.name !== 'utf-8')
    .map(
      ({ path }) =>
        `${relativePath(root, path)} is not UTF-8. Angular CLI 21.2 and later run Prettier on it, which reads it as UTF-8: list it in .prettierignore.`,
    );
}

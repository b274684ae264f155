import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { terminalProgress } from '../../src/commands/progress';
import type { MigrationSetup } from '../../src/migrate/migration';
import type { MigrationResult } from '../../src/migrate/outcome';
import { migrationDiff, migrationJson, migrationSummary } from '../../src/report/migration';
import { disk } from '../../src/workspace/file-system';
import { isTooDeep } from '../../src/workspace/parse';
import { isWithin, relativePath, resolvePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { writeSafely } from '../../src/workspace/writing';
import { treeFileSystem, workspaceRoot } from './tree-file-system';
import { checkTargets, writeChanges, writeToTree } from './write-changes';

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
  return async (tree, context) => {
    const { logger } = context;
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
      checkTargets(root, result.changes, report);
      writeChanges(tree, context, root, result.changes);
      // Inside the workspace the report is a change like any other, and a dry run leaves none.
      if (report && isWithin(root, report) && !result.isRefused)
        writeToTree(tree, relativePath(root, report), migrationJson(result, root));
      else if (report) writeSafely(report, migrationJson(result, root));
      if (result.isRefused) throw new UsageError(migrationSummary(result));
      if (schema.diff && result.changes.length) logger.info(migrationDiff(result, root));
      logger.info(migrationSummary(result));
      result.warnings.forEach((warning) => logger.warn(printable(warning)));
    } catch (error) {
      progress.clear();
      if (isTooDeep(error))
        throw new SchematicsException(
          'Nothing was changed, as some code or template is nested too deeply for the compiler.',
        );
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

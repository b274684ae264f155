import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { checkOutputFile } from '../../src/commands/output-file';
import { terminalProgress } from '../../src/commands/progress';
import { rollBack, wasInterrupted } from '../../src/commands/transaction';
import { Migration } from '../../src/migrate/migration';
import type { MigrationResult } from '../../src/migrate/outcome';
import type { ScopeOptions } from '../../src/migrate/scope';
import { migrationDiff, migrationJson, migrationSummary } from '../../src/report/migration';
import { isTooDeep } from '../../src/workspace/parse';
import { isWithin, relativePath, resolvePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { writeSafely } from '../../src/workspace/writing';
import { treeFileSystem, workspaceRoot } from './tree-file-system';
import { writeChanges, writesToDisk, writeToTree } from './write-changes';

export interface SharedSchema extends ScopeOptions {
  readonly diff?: boolean;
  readonly details?: boolean;
  readonly summary?: string;
  readonly report?: string;
}

/** Runs a migration over the Tree, and prints what it did. */
export function migrationRule(
  schema: SharedSchema,
  migrate: (migration: Migration) => MigrationResult | Promise<MigrationResult>,
): Rule {
  return async (tree, context) => {
    const { logger } = context;
    const root = workspaceRoot();
    const progress = terminalProgress(process.stderr);
    const describe = (result: MigrationResult): void => {
      if (schema.diff && result.changes.length) logger.info(migrationDiff(result, root));
      logger.info(migrationSummary(result));
      if (result.changes.length && writesToDisk(context))
        logger.info('To get back what this run replaced: npx --no-install ng-lifeguard --undo');
      result.warnings.forEach((warning) => logger.warn(printable(warning)));
    };
    try {
      const report = schema.report ? resolvePath(root, schema.report) : undefined;
      if (report) checkOutputFile(root, 'report', report);
      const restored = writesToDisk(context) ? rollBack(root) : undefined;
      if (restored) logger.warn(restored);
      if (wasInterrupted(root))
        throw new UsageError(
          'An earlier run was interrupted. A run without --dry-run restores its start first.',
        );

      const { project, path, exclude } = schema;
      const fs = treeFileSystem(tree, root);
      const migration = new Migration({
        fs,
        root,
        project,
        path,
        exclude,
        progress: progress.show,
      });
      const result = await migrate(migration);
      progress.clear();
      migration.checkEditable(result.changes);
      if (!result.isRefused)
        await writeChanges(tree, context, root, result.changes, () => describe(result));
      // Inside the workspace the report is a change like any other, and a dry run leaves none.
      if (report && isWithin(root, report) && !result.isRefused)
        writeToTree(tree, relativePath(root, report), migrationJson(result, root));
      else if (report) writeSafely(report, migrationJson(result, root));
      if (result.isRefused) throw new UsageError(migrationSummary(result));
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

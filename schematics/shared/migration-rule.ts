import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { checkOutputFile } from '../../src/commands/output-file';
import { terminalProgress } from '../../src/commands/progress';
import { rollBack, wasInterrupted } from '../../src/commands/transaction';
import { assumedNames } from '../../src/migrate/assumptions';
import type { Waivers } from '../../src/migrate/destroyref';
import { commandLine } from '../../src/migrate/extract/find-base';
import { movedLine } from '../../src/migrate/extract/records';
import { Migration } from '../../src/migrate/migration';
import type { MigrationResult } from '../../src/migrate/outcome';
import type { ScopeOptions } from '../../src/migrate/scope';
import { migrationDiff, migrationJson, migrationSummary } from '../../src/report/migration';
import { migrationMarkdown } from '../../src/report/migration-markdown';
import { isTooDeep } from '../../src/workspace/parse';
import { isWithin, relativePath, resolvePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { writeSafely } from '../../src/workspace/writing';
import { keepFormatted } from './prettier';
import { treeFileSystem, workspaceRoot } from './tree-file-system';
import { writeChanges, writesToDisk, writeToTree } from './write-changes';

export interface SharedSchema extends ScopeOptions, Waivers {
  readonly base?: string;
  readonly all?: boolean;
  readonly plan?: string;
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
    const schematic = context.schematic.description.name;
    try {
      const [report, summary] = (['report', 'summary'] as const).map((option) => {
        const file = schema[option] && resolvePath(root, schema[option]);
        if (file) checkOutputFile(root, option, file);
        return file;
      });
      const files = [report, summary, schema.plan && resolvePath(root, schema.plan)].filter(
        Boolean,
      );
      if (new Set(files).size < files.length)
        throw new UsageError('The options report, summary and plan each need a file of their own.');
      const restored = writesToDisk(context) ? rollBack(root) : undefined;
      if (restored) logger.warn(restored);
      if (wasInterrupted(root))
        throw new UsageError(
          'An earlier run was interrupted. A run without --dry-run restores its start first.',
        );

      const { project, path, exclude, bestEffort, base, all, plan } = schema;
      const fs = treeFileSystem(tree, root);
      const migration = new Migration({
        fs,
        root,
        project,
        path,
        exclude,
        bestEffort,
        progress: progress.show,
      });
      const planned = await migrate(migration);
      const result = { ...planned, changes: await keepFormatted(root, planned.changes) };
      progress.clear();
      migration.checkEditable(result.changes);
      const assumed = assumedNames(schema.assume);
      checkAssumed(assumed, result);

      const isWritten = result.changes.length > 0 && writesToDisk(context);
      const text = migrationSummary(
        isWritten ? afterWriting(result, root) : result,
        !!schema.details || (schematic === 'migrate-base' && !!base && !writesToDisk(context)),
        (names) =>
          commandLine(migration, schematic, {
            base,
            all,
            plan,
            assume: [...assumed, ...names].join(','),
          }),
      );
      const describe = (): void => {
        if (schema.diff && result.changes.length) logger.info(migrationDiff(result, root));
        logger.info(text);
        if (isWritten)
          logger.info('To get back what this run replaced: npx --no-install ng-lifeguard --undo');
        result.warnings.forEach((warning) => logger.warn(printable(warning)));
      };
      // Inside the workspace such a file is a change like any other, and a dry run leaves none.
      const write = (file: string, content: string): void =>
        isWithin(root, file) && !result.isRefused
          ? writeToTree(tree, relativePath(root, file), content)
          : writeSafely(file, content);
      if (!result.isRefused) await writeChanges(tree, context, root, result.changes, describe);
      if (report) write(report, migrationJson(result, root));
      if (result.isRefused) throw new UsageError(text);
      if (result.planFile) write(result.planFile.path, result.planFile.text);
      if (summary) write(summary, migrationMarkdown(result, root, schematic));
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

function checkAssumed(names: readonly string[], { matchedNames = [] }: MigrationResult): void {
  const unknown = names.find((name) => !matchedNames.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      `Nothing was changed, as "${unknown}" in the option assume names no cause that can be assumed here. Run with --dry-run --details and without that option to see the names.`,
    );
}

/** The user goes on to read the causes, in files that have changed by then. */
function afterWriting(result: MigrationResult, root: string): MigrationResult {
  const moved = <Place extends { file: string; line: number }>(place: Place): Place => {
    const { before, after } =
      result.changes.find(({ path }) => path === resolvePath(root, place.file)) ?? {};
    return before && after
      ? { ...place, line: movedLine(before.text, after.text, place.line) }
      : place;
  };
  const causes = result.causes?.map((cause) =>
    moved({ ...cause, places: cause.places.map(moved) }),
  );
  // The command for a cause could name a base that is now gone. The next plan gives what still holds.
  return { ...result, causes: result.bases ? [] : causes, assumed: result.assumed?.map(moved) };
}

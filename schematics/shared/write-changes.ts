import { createRequire } from 'node:module';
import type { SchematicContext, Tree, workflow } from '@angular-devkit/schematics';
import type { FileChange } from '../../src/edit/change-set';
import { encode } from '../../src/workspace/encoding';
import { attempt } from '../../src/workspace/file-system';
import { relativePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { whyNotWritable, writeSafely } from '../../src/workspace/writing';

/** The CLI writes file by file, and would stop halfway at the first that it may not write. */
export function checkTargets(
  root: string,
  changes: readonly FileChange[],
  report: string | undefined,
): void {
  const targets = [
    ...changes.map(({ path, after }) => ({ path, action: after ? 'write' : 'delete' }) as const),
    ...(report ? [{ path: report, action: 'write' } as const] : []),
  ];
  const failures = targets.flatMap(({ path, action }) => {
    const why = whyNotWritable(path, action);
    return why ? [`  Cannot ${action} ${relativePath(root, path)}: ${why}.`] : [];
  });
  if (failures.length) throw new UsageError(['Nothing was changed.', ...failures].join('\n'));
}

export function writeToTree(tree: Tree, path: string, content: Buffer | string): void {
  if (tree.exists(path)) tree.overwrite(path, content);
  else tree.create(path, content);
}

/**
 * Angular CLI 21.2 and later run Prettier on every file that changes in the Tree, and Prettier reads
 * all as UTF-8. Other files go past the Tree, once the rest is on disk, and so never in a dry run.
 */
export function writeChanges(
  tree: Tree,
  { engine, logger }: SchematicContext,
  root: string,
  changes: readonly FileChange[],
): void {
  const { lifeCycle } = (engine.workflow ?? {}) as Partial<workflow.BaseWorkflow>;
  for (const { path, after } of changes) {
    const name = relativePath(root, path);
    if (!after) {
      tree.delete(name);
      continue;
    }
    const content = encode(after.text, after.encoding);
    if (after.encoding.name === 'utf-8' || !lifeCycle || !hasPrettier(root)) {
      writeToTree(tree, name, content);
      continue;
    }
    logger.info(
      printable(`${name} changes too. It is ${after.encoding.name}, so Prettier does not get it.`),
    );
    const subscription = lifeCycle.subscribe(({ kind }) => {
      if (kind !== 'post-tasks-start') return;
      subscription.unsubscribe();
      writeSafely(path, content);
    });
  }
}

/** The CLI takes whichever Prettier Node resolves from the workspace, a hoisted one too. */
function hasPrettier(root: string): boolean {
  return !!attempt(() => createRequire(`${root}/`).resolve('prettier/package.json'));
}

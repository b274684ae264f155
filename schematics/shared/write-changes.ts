import type { virtualFs } from '@angular-devkit/core';
import type { SchematicContext, Tree, workflow } from '@angular-devkit/schematics';
import { checkTargets, commit, type Write } from '../../src/commands/transaction';
import type { FileChange } from '../../src/edit/change-set';
import { cached } from '../../src/workspace/collections';
import { hasRawBytes } from '../../src/workspace/encoding';
import { disk } from '../../src/workspace/file-system';
import { relativePath } from '../../src/workspace/paths';
import { printable } from '../../src/workspace/text';
import type { TextFile } from '../../src/workspace/text-file';
import { cliFormatter } from './prettier';

/** What `BaseWorkflow` offers to its subclasses, under the CLI and Nx alike. A test runner has none. */
interface Workflow extends Pick<workflow.BaseWorkflow, 'lifeCycle'> {
  readonly _host: virtualFs.Host;
  readonly _dryRun: boolean;
}

function workflowOf({ engine }: SchematicContext): Workflow | undefined {
  return (engine.workflow as unknown as Workflow | null) ?? undefined;
}

export function writesToDisk(context: SchematicContext): boolean {
  return workflowOf(context)?._dryRun === false;
}

export function writeToTree(tree: Tree, path: string, content: Buffer | string): void {
  if (tree.exists(path)) tree.overwrite(path, content);
  else tree.create(path, content);
}

/** What the migrations of one run are yet to write. Another schematic may chain several of them. */
interface Pending {
  readonly writes: Map<string, Write>;
  /** The content that each has in the Tree, by its path there. */
  readonly recorded: Map<string, Buffer | undefined>;
  readonly listeners: (() => void)[];
}

const pendingByWorkflow = new WeakMap<Workflow, Pending>();

/** Records the changes in the Tree, for the host to list and later rules to see, and writes them as one transaction. */
export async function writeChanges(
  tree: Tree,
  context: SchematicContext,
  root: string,
  changes: readonly FileChange[],
  onWritten: () => void,
): Promise<void> {
  const flow = workflowOf(context);
  const format = flow && cliFormatter(root);
  const changedByEarlierRules = new Set<string>(tree.actions.map(({ path }) => path));
  const writes: Write[] = [];
  const recorded = new Map<string, Buffer | undefined>();
  for (const { path, before, after } of changes) {
    const name = relativePath(root, path);
    // The CLI gives Prettier each file that changes in the Tree, and Prettier reads all as UTF-8.
    const isHidden = format && after && !isUtf8(after);
    const content = (format && after && !isHidden ? await format(after) : after)?.bytes;
    const original = changedByEarlierRules.has(`/${name}`) ? disk.read(path) : before?.bytes;
    writes.push({ path, before: original, after: content });
    if (isHidden)
      context.logger.info(
        printable(`${name} changes too. It is not UTF-8, so Prettier does not get it.`),
      );
    else recorded.set(`/${name}`, content);
  }
  checkTargets(root, writes);
  for (const [name, content] of recorded)
    if (content) writeToTree(tree, name, content);
    else tree.delete(name);
  if (!flow || flow._dryRun || !writes.length) return onWritten();
  const pending = cached(pendingByWorkflow, flow, () => takeOverWrites(flow, root));
  writes.forEach((write) => pending.writes.set(write.path, write));
  recorded.forEach((content, name) => pending.recorded.set(name, content));
  pending.listeners.push(onWritten);
}

function isUtf8({ encoding, text }: TextFile): boolean {
  return encoding.startsWith('utf-8') && !hasRawBytes(text);
}

/**
 * The host deletes first, and then empties each file before it fills it. So the transaction runs
 * just before the host's first write, and the host skips what is done.
 */
function takeOverWrites(flow: Workflow, root: string): Pending {
  const { _host: host, lifeCycle } = flow;
  const pending: Pending = { writes: new Map(), recorded: new Map(), listeners: [] };
  const { writes, recorded, listeners } = pending;
  const [write, remove] = [host.write.bind(host), host.delete.bind(host)];
  const run = (): void => {
    if (pendingByWorkflow.get(flow) !== pending) return;
    pendingByWorkflow.delete(flow);
    commit(
      root,
      [...writes.values()].filter(({ before, after }) => before ?? after),
    );
    listeners.forEach((listener) => listener());
  };
  // To the host's `concatMap`, an empty list is an observable that completes.
  const nothing = [] as unknown as ReturnType<typeof write>;
  host.write = (path, content) => {
    run();
    return recorded.get(path)?.equals(Buffer.from(content)) ? nothing : write(path, content);
  };
  host.delete = (path) => {
    run();
    return recorded.has(path) && !recorded.get(path) ? nothing : remove(path);
  };
  // The host writes nothing where every changed file is hidden from Prettier.
  lifeCycle.subscribe(({ kind }) => kind === 'post-tasks-start' && run());
  return pending;
}

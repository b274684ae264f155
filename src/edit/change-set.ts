import type ts from 'typescript';
import { cached, compareText, groupBy, unique } from '../workspace/collections';
import { type FileSystem, realLocation } from '../workspace/file-system';
import { directoryOf, fileNameOf, upwardsFrom } from '../workspace/paths';
import { fileOf, TextFile } from '../workspace/text-file';
import { FileEditor } from './file-editor';

/** A file that is created has no `before`, and one that is deleted has no `after`. */
export interface FileChange {
  readonly path: string;
  readonly before?: TextFile;
  readonly after?: TextFile;
}

/** Edits to many files. Nothing is written. */
export class ChangeSet {
  private readonly editors = new Map<TextFile, FileEditor>();
  private readonly deleted = new Set<TextFile>();
  private readonly kept = new Set<TextFile>();
  private readonly created: TextFile[] = [];

  /** `hasEffect` tells the imports that have to stay, even once none of their names is used. */
  constructor(
    private readonly hasEffect: (specifier: string, importer: TextFile) => boolean = () => false,
  ) {}

  editor(target: TextFile | ts.Node): FileEditor {
    const file = target instanceof TextFile ? target : fileOf(target);
    const hasEffect = (specifier: string): boolean => this.hasEffect(specifier, file);
    return cached(this.editors, file, () => new FileEditor(file, hasEffect));
  }

  isRemoved(node: ts.Node): boolean {
    const file = fileOf(node);
    return this.deleted.has(file) || (this.editors.get(file)?.isRemoved(node) ?? false);
  }

  removedNodes(): ts.Node[] {
    return [...this.editors.values()].flatMap((editor) => editor.removedNodes);
  }

  delete(file: TextFile): void {
    this.deleted.add(file);
  }

  /** Marks a file that has gained code, and so is not empty even if all that it had is removed. */
  keep(file: TextFile): void {
    this.kept.add(file);
  }

  isKept(file: TextFile): boolean {
    return this.kept.has(file);
  }

  create(file: TextFile): void {
    this.created.push(file);
  }

  changes(): FileChange[] {
    const edited = [...this.editors]
      .filter(([before]) => !this.deleted.has(before))
      .map(([before, editor]) => ({
        path: before.path,
        before,
        after: before.withText(editor.result()),
      }))
      .filter(({ before, after }) => before.text !== after.text);
    return [
      ...edited,
      ...[...this.deleted].map((before) => ({ path: before.path, before })),
      ...this.created.map((after) => ({ path: after.path, after })),
    ].sort((a, b) => compareText(a.path, b.path));
  }
}

/** Finds the change to a file by any path that leads to it. */
export function changeFinder(
  fs: FileSystem,
  changes: readonly FileChange[],
): (path: string) => FileChange | undefined {
  const byPath = new Map(changes.map((change) => [change.path, change]));
  const names = new Set(changes.map(({ path }) => fileNameOf(path)));
  return (path) =>
    byPath.get(path) ??
    (names.has(fileNameOf(path)) ? byPath.get(realLocation(fs, path)) : undefined);
}

/** A file system in which some files are already created, changed or deleted. */
export function withChanges(fs: FileSystem, changes: readonly FileChange[]): FileSystem {
  const changeAt = changeFinder(fs, changes);
  const created = groupBy(
    changes.filter(({ before }) => !before),
    ({ path }) => directoryOf(path),
  );
  const folders = new Set([...created.keys()].flatMap(upwardsFrom));
  const isDeleted = (path: string): boolean => !!changeAt(path) && !changeAt(path)?.after;
  return {
    realPath: (path) => fs.realPath(path),
    isDirectory: (path) => folders.has(path) || fs.isDirectory(path),
    size: (path) => (changeAt(path) ? 0 : fs.size(path)),
    isFile: (path) => (changeAt(path) ? !isDeleted(path) : fs.isFile(path)),
    read: (path) => (changeAt(path) ? changeAt(path)?.after?.bytes : fs.read(path)),
    list(directory) {
      const entries = fs.list(directory);
      const added = (created.get(directory) ?? []).map(({ path }) => fileNameOf(path));
      const files = [...entries.files, ...added].filter(
        (name) => !isDeleted(`${directory}/${name}`),
      );
      const inner = [...folders].filter(
        (path) => path !== directory && directoryOf(path) === directory,
      );
      return {
        ...entries,
        files,
        directories: unique([...entries.directories, ...inner.map(fileNameOf)]),
      };
    },
  };
}

/** Two sets of changes as one, where `second` was made to the result of `first`. */
export function chained(first: readonly FileChange[], second: readonly FileChange[]): FileChange[] {
  const byPath = new Map(first.map((change) => [change.path, change]));
  for (const change of second)
    byPath.set(change.path, { ...change, before: (byPath.get(change.path) ?? change).before });
  return [...byPath.values()]
    .filter(({ before, after }) => before ?? after)
    .sort((a, b) => compareText(a.path, b.path));
}

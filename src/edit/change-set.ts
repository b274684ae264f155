import type ts from 'typescript';
import { cached, compareText, groupBy } from '../workspace/collections';
import type { FileSystem } from '../workspace/file-system';
import { directoryOf, fileNameOf } from '../workspace/paths';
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
    return cached(
      this.editors,
      file,
      () => new FileEditor(file, (specifier) => this.hasEffect(specifier, file)),
    );
  }

  isRemoved(node: ts.Node): boolean {
    const file = fileOf(node);
    return this.deleted.has(file) || (this.editors.get(file)?.isRemoved(node) ?? false);
  }

  isEdited(file: TextFile): boolean {
    return this.editors.has(file) || this.deleted.has(file);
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

/** A file system in which some files are already changed or deleted. */
export function withChanges(fs: FileSystem, changes: readonly FileChange[]): FileSystem {
  const changed = new Map(changes.map(({ path, after }) => [path, after]));
  const created = groupBy(
    changes.filter(({ before }) => !before),
    ({ path }) => directoryOf(path),
  );
  const isFile = (path: string): boolean =>
    changed.has(path) ? !!changed.get(path) : fs.isFile(path);
  return {
    realPath: (path) => fs.realPath(path),
    isDirectory: (path) => fs.isDirectory(path),
    size: (path) => (changed.has(path) ? 0 : fs.size(path)),
    isFile,
    read(path) {
      const file = changed.get(path);
      return changed.has(path) ? file?.bytes : fs.read(path);
    },
    list(directory) {
      const entries = fs.list(directory);
      return {
        ...entries,
        files: [
          ...entries.files,
          ...(created.get(directory) ?? []).map(({ path }) => fileNameOf(path)),
        ].filter((name) => !changed.has(`${directory}/${name}`) || isFile(`${directory}/${name}`)),
      };
    },
  };
}

/** Two sets of changes as one, where `second` was made to the result of `first`. */
export function chained(first: readonly FileChange[], second: readonly FileChange[]): FileChange[] {
  const byPath = new Map(first.map((change) => [change.path, change]));
  for (const change of second)
    byPath.set(change.path, {
      ...change,
      before: (byPath.get(change.path) ?? change).before,
    });
  return [...byPath.values()]
    .filter(({ before, after }) => before ?? after)
    .sort((a, b) => compareText(a.path, b.path));
}

import type ts from 'typescript';
import { ClassGraph } from '../classes/class-graph';
import { assertWithinLimits } from '../classes/limits';
import type { Codebase } from '../classes/resolver';
import { type FileChange, withChanges } from '../edit/change-set';
import { type OutsideUses, outsideUsesIn } from '../model/references/outside-uses';
import { Programs } from '../typed/programs';
import type { Checkable } from '../typed/self-check';
import { TypedResolver } from '../typed/typed-resolver';
import { supportedAngular, type Version } from '../workspace/angular-version';
import { type FileSystem, remembering } from '../workspace/file-system';
import { listFiles } from '../workspace/listing';
import { fileOf, type TextFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import { checkBuilds, wholeWorkspace } from '../workspace/whole-workspace';
import { isOwnSource, type Workspace } from '../workspace/workspace';
import { KeptFiles } from './kept-files';
import type { Obstacle } from './outcome';
import { checkExclude, isTsConfigInScope, scopeOf, type ScopeOptions } from './scope';

interface MigrationSetup extends ScopeOptions {
  readonly fs: FileSystem;
  readonly root: string;
  /** For the commands that a plan offers. */
  readonly bestEffort?: boolean;
  readonly progress?: (message: string) => void;
}

/** What all migrations work with. Analysis covers the whole workspace, specs included. */
export class Migration implements Codebase, Checkable {
  readonly workspace: Workspace;
  readonly graph: ClassGraph;
  readonly programs: Programs;
  readonly resolver: TypedResolver;
  readonly outsideUses: OutsideUses;
  readonly angular: Version;
  readonly progress: (message: string) => void;
  readonly isInScope: (path: string) => boolean;
  private readonly listed: readonly string[];
  private readonly isOpen: (path: string) => boolean;
  /** Files outside the path or the project that may be edited all the same. */
  private readonly opened: Set<string>;
  private keptFiles?: KeptFiles;

  constructor(
    readonly setup: MigrationSetup,
    earlier?: Migration,
  ) {
    const { root } = setup;
    const fs = earlier ? setup.fs : remembering(setup.fs);
    this.progress = setup.progress ?? (() => undefined);
    this.angular = supportedAngular(fs, root);

    this.progress('Reading the workspace');
    const listing = listFiles(fs, root);
    this.workspace = wholeWorkspace(fs, root, listing, (workspace, path) =>
      isTsConfigInScope(workspace, setup, path),
    );
    this.isInScope = scopeOf(this.workspace, setup);
    this.isOpen = scopeOf(this.workspace, { exclude: setup.exclude });
    this.opened = earlier?.opened ?? new Set();
    if (!earlier) {
      checkBuilds(this.workspace, (path) => isTsConfigInScope(this.workspace, setup, path));
      checkExclude(this.workspace, setup.exclude ?? [], listing.files);
    }
    this.graph = new ClassGraph(this.workspace);
    if (!earlier) assertWithinLimits(this.graph);
    this.listed = listing.files;
    this.programs = new Programs(this.workspace, earlier?.programs);
    this.resolver = new TypedResolver(this.workspace, this.programs);
    this.outsideUses = outsideUsesIn(this);
  }

  private get kept(): KeptFiles {
    return (this.keptFiles ??= new KeptFiles(this.graph, new Set(this.listed)));
  }

  /** The same workspace as it would be after some changes. */
  after(changes: readonly FileChange[]): Migration {
    return new Migration({ ...this.setup, fs: withChanges(this.workspace.fs, changes) }, this);
  }

  /** False outside the scope, and for the files that have to be kept as they are. */
  mayEdit(file: TextFile): boolean {
    const isEditable = !/\.[cm]?[jt]sx?$/.test(file.path) || isOwnSource(file.path);
    const isWanted = this.isInScope(file.path) || this.opened.has(file.path);
    return isEditable && isWanted && !this.kept.whyKept(file);
  }

  /** Whether only the option `path` or `project` leaves a file out. */
  isForLater(path: string): boolean {
    return this.isOpen(path) && !this.isInScope(path);
  }

  /** Lets the migration edit some files that `path` or `project` leave out. */
  widenScope(files: Iterable<TextFile>): void {
    for (const { path } of files) if (this.isForLater(path)) this.opened.add(path);
  }

  /** The obstacle at a node whose file `mayEdit` refuses. */
  editObstacle(node: ts.Node): Obstacle {
    const file = fileOf(node);
    return { reason: 'outside-scope', node, ...this.kept.whyKept(file) };
  }

  /** The last guard against a migration that forgot to ask `mayEdit`. */
  checkEditable(changes: readonly FileChange[]): void {
    const refused = changes.find(({ before }) => before && !this.mayEdit(before));
    if (refused)
      throw new UsageError(
        `Nothing was changed, as the migration would have to edit ${this.workspace.relative(refused.path)}, which is to be left as it is.`,
      );
  }

  /** Lines that name the files that are left as they are, with what is kept for their sake. */
  keptFileWarnings(): string[] {
    return this.kept.warnings();
  }
}

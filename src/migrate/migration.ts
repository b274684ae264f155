import type ts from 'typescript';
import { ClassGraph } from '../classes/class-graph';
import { type OutsideUses, outsideUsesIn } from '../classes/outside-uses';
import type { Codebase } from '../classes/resolver';
import { type FileChange, withChanges } from '../edit/change-set';
import { Programs } from '../typed/programs';
import type { Checkable } from '../typed/self-check';
import { TypedResolver } from '../typed/typed-resolver';
import { supportedAngular, type Version } from '../workspace/angular-version';
import { unique } from '../workspace/collections';
import type { FileSystem } from '../workspace/file-system';
import { isWithin, resolvePath } from '../workspace/paths';
import { type Project, projectNamed, readProjects } from '../workspace/projects';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isAbandoned } from '../workspace/tsconfig';
import { UsageError } from '../workspace/usage-error';
import { isOwnSource, Workspace } from '../workspace/workspace';
import type { Obstacle } from './outcome';
import { UnseenCode } from './unseen-code';

export interface MigrationSetup {
  readonly fs: FileSystem;
  readonly root: string;
  /** Limits what is changed to one project. */
  readonly project?: string;
  /** Limits what is changed to a file or folder. */
  readonly path?: string;
  /** Globs or folders to leave as they are. */
  readonly exclude?: readonly string[];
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
  private readonly unseen: UnseenCode;

  constructor(
    readonly setup: MigrationSetup,
    earlier?: Migration,
  ) {
    const { fs, root } = setup;
    this.progress = setup.progress ?? (() => undefined);
    this.angular = supportedAngular(fs, root);
    const projects = readProjects(fs, root);
    this.isInScope = scopeOf(setup, projects);

    this.progress('Reading the workspace');
    const tsConfigs = tsConfigsOf(fs, root, projects);
    if (!tsConfigs.length) throw new UsageError('Cannot find a tsconfig in this workspace.');
    this.workspace = new Workspace({ fs, root, projects, tsConfigs });
    this.graph = new ClassGraph(this.workspace);
    this.unseen = new UnseenCode(this.graph);
    this.programs = new Programs(this.workspace, earlier?.programs);
    this.resolver = new TypedResolver(this.workspace, this.programs);
    this.outsideUses = outsideUsesIn(this);
  }

  /** The same workspace as it would be after some changes. */
  after(changes: readonly FileChange[]): Migration {
    return new Migration({ ...this.setup, fs: withChanges(this.setup.fs, changes) }, this);
  }

  /** False outside the scope, and for whatever a file that could not be analysed may need. */
  mayEdit(file: TextFile): boolean {
    const isEditable = !/\.[cm]?[jt]sx?$/.test(file.path) || isOwnSource(file.path);
    return isEditable && this.isInScope(file.path) && !this.unseen.whyKept(file);
  }

  /** The obstacle at a node whose file `mayEdit` refuses. */
  editObstacle(node: ts.Node): Obstacle {
    const file = fileOf(node);
    const detail = this.isInScope(file.path) ? this.unseen.whyKept(file) : undefined;
    return detail ? { reason: 'unreadable-file', node, detail } : { reason: 'outside-scope', node };
  }

  /** A line for each file that could not be analysed, with what is kept for its sake. */
  unreadableFiles(): string[] {
    return this.unseen.warnings();
  }
}

/**
 * A file is judged by the first that reaches it. So those of the builds come first, and of those
 * the root's comes last, which in Nx is only a base for the others and still includes every file.
 */
function tsConfigsOf(fs: FileSystem, root: string, projects: readonly Project[]): string[] {
  const common = `${root}/tsconfig.json`;
  const builds = projects.flatMap(({ buildTsConfig }) => buildTsConfig ?? []);
  return unique([
    ...builds.filter((path) => path !== common),
    ...builds,
    ...projects.flatMap(({ tsConfigs }) => tsConfigs),
    ...(fs.isFile(common) ? [common] : []),
  ]).filter((path) => !isAbandoned(fs, path));
}

function scopeOf(
  { fs, root, project: name, path }: MigrationSetup,
  projects: readonly Project[],
): (file: string) => boolean {
  const folder = resolvePath(root, path ?? '');
  // The CLI's own schematics also take `/src/app` as relative to the workspace.
  const chosen = [folder, resolvePath(root, `./${path ?? ''}`)].find(
    (candidate) => isWithin(root, candidate) && (fs.isDirectory(candidate) || fs.isFile(candidate)),
  );
  if (!chosen) throw new UsageError(`Cannot find the path ${path} in the workspace.`);
  if (!name) return (file) => isWithin(chosen, file);

  const project = projectNamed(projects, name);
  const nested = projects.filter(
    (other) => other.root !== project.root && isWithin(project.root, other.root),
  );
  return (file) =>
    isWithin(chosen, file) &&
    isWithin(project.root, file) &&
    !nested.some((other) => isWithin(other.root, file));
}

import type ts from 'typescript';
import { cached, closure } from './collections';
import { decode, isPlainUtf8, UTF8 } from './encoding';
import type { FileSystem } from './file-system';
import { libraryEntries, type LibraryEntry, withLibrarySources } from './libraries';
import { ModuleResolver } from './module-resolver';
import { isInPackage, isTypeScriptSource, relativePath } from './paths';
import { type Project, readProjects } from './projects';
import { fileOf, type LineAndColumn, TextFile } from './text-file';
import { readTsConfig, type TsConfig } from './tsconfig';

/** A place as users see it: the file is relative to the workspace. */
export interface Place extends LineAndColumn {
  readonly file: string;
}

export interface WorkspaceSetup {
  readonly fs: FileSystem;
  readonly root: string;
  readonly tsConfigs: readonly string[];
  readonly projects?: readonly Project[];
  /** Serves files in place of `fs`, for a caller that keeps them between runs. */
  readonly load?: (path: string) => TextFile | undefined;
}

export function loadFile(fs: FileSystem, path: string): TextFile | undefined {
  const plain = fs.readUtf8?.(path);
  if (plain !== undefined && isPlainUtf8(plain)) return new TextFile(path, plain, UTF8);
  const bytes = fs.read(path);
  if (!bytes) return undefined;
  const { text, encoding } = decode(bytes);
  return new TextFile(path, text, encoding);
}

/** The files of some tsconfigs. Each is read and parsed once, however many projects share it. */
export class Workspace {
  readonly fs: FileSystem;
  readonly root: string;
  readonly projects: readonly Project[];
  readonly libraries: readonly LibraryEntry[];
  /** Those asked for, then those that they reference. */
  readonly configs: readonly TsConfig[];

  private readonly load: (path: string) => TextFile | undefined;
  private readonly files = new Map<string, TextFile | undefined>();
  private readonly resolvers = new Map<TsConfig | undefined, ModuleResolver>();
  private readonly owners = new Map<string, TsConfig>();
  private readonly ownImports = new WeakMap<TextFile, string[]>();
  private sourceFiles?: TextFile[];
  private extraSource?: TextFile;

  constructor({ fs, root, tsConfigs, projects, load }: WorkspaceSetup) {
    this.fs = fs;
    this.root = root;
    this.load = load ?? ((path) => loadFile(fs, path));
    this.projects = projects ?? readProjects(fs, root);
    this.libraries = libraryEntries(fs, this.projects);
    const configs: TsConfig[] = [];
    closure(tsConfigs, (path) => {
      const config = readTsConfig(fs, root, path);
      configs.push(withLibrarySources(config, this.libraries));
      return config.references;
    });
    this.configs = configs;
  }

  file(path: string): TextFile | undefined {
    return cached(this.files, path, () => this.load(path));
  }

  /** Drops the files read so far, and keeps what is known of tsconfigs and module paths. */
  forgetFiles(): void {
    this.files.clear();
    this.owners.clear();
    this.sourceFiles = this.extraSource = undefined;
  }

  /** Counts a file among the sources even if no tsconfig reaches it yet, as with a new one. */
  include(file: TextFile): void {
    this.extraSource = file;
  }

  /** The workspace's own TypeScript: what the tsconfigs include, and all that it imports. */
  get sources(): readonly TextFile[] {
    return (this.sourceFiles ??= this.crawl());
  }

  /** The first tsconfig that reaches a file. */
  configOf(file: TextFile): TsConfig | undefined {
    return this.owners.get(file.path) ?? this.configs[0];
  }

  resolve(specifier: string, importer: TextFile): string | undefined {
    return this.resolverOf(importer).resolve(specifier, importer.path);
  }

  /** The paths of the workspace's own sources that a file imports. */
  ownImportsOf(file: TextFile): readonly string[] {
    const resolver = this.resolverOf(file);
    return cached(this.ownImports, file, () =>
      file.imports
        .filter((specifier) => !resolver.isInstalledPackage(specifier, file.path))
        .flatMap((specifier) => resolver.resolve(specifier, file.path) ?? [])
        .filter(isOwnSource),
    );
  }

  resolveScript(specifier: string, importer: TextFile): string | undefined {
    return this.resolverOf(importer).resolveScript(specifier, importer.path);
  }

  relative(path: string): string {
    return relativePath(this.root, path);
  }

  placeOf(node: ts.Node): Place {
    const file = fileOf(node);
    return { file: this.relative(file.path), ...file.locate(node.getStart()) };
  }

  private resolverOf(file: TextFile): ModuleResolver {
    const config = this.configOf(file);
    return cached(
      this.resolvers,
      config,
      () => new ModuleResolver(this.fs, this.root, config?.options ?? {}),
    );
  }

  private crawl(): TextFile[] {
    const sources: TextFile[] = [];
    for (const config of this.configs) {
      closure(config.rootFiles, (path) => {
        const isNew = !this.owners.has(path) && isOwnSource(path);
        const file = isNew ? this.file(path) : undefined;
        if (!file) return [];
        this.owners.set(path, config);
        sources.push(file);
        return this.ownImportsOf(file);
      });
    }
    const extra = this.extraSource;
    return extra && !sources.includes(extra) ? [...sources, extra] : sources;
  }
}

/** TypeScript that the user wrote, as opposed to declarations and packages. */
export function isOwnSource(path: string): boolean {
  return isTypeScriptSource(path) && !isInPackage(path);
}

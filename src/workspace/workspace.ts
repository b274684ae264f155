import type ts from 'typescript';
import { append, cached, closure, unique } from './collections';
import { compiledFiles } from './compilation';
import { type FileSystem, realLocation } from './file-system';
import { libraryEntries, type LibraryEntry, withLibrarySources } from './libraries';
import { ModuleResolver, resolutionKey } from './module-resolver';
import { PACKAGE_NAME } from './package-info';
import { isInPackage, isOwnCode, isTypeScriptSource, relativePath } from './paths';
import {
  isNxWorkspace,
  type Project,
  projectsHolding,
  readProjects,
  type Replacement,
} from './projects';
import { fileOf, type LineAndColumn, loadFile, type TextFile } from './text-file';
import { type Inputs, readTsConfig, type TsConfig } from './tsconfig';

/** A place as users see it: the file is relative to the workspace. */
export interface Place extends LineAndColumn {
  readonly file: string;
}

export interface WorkspaceSetup {
  readonly fs: FileSystem;
  readonly root: string;
  readonly tsConfigs: readonly (string | TsConfig)[];
  readonly projects?: readonly Project[];
  /** The folders of libraries that no project declares. */
  readonly otherLibraries?: readonly string[];
  /** The swaps that no target declares. */
  readonly otherReplacements?: readonly Replacement[];
  /** Serves files in place of `fs`, for a caller that keeps them between runs. */
  readonly load?: (path: string) => TextFile | undefined;
}

/** What views of one workspace share. */
class Caches {
  libraries?: readonly LibraryEntry[];
  readonly configs = new Map<string, TsConfig>();
  readonly resolvers = new Map<TsConfig | string | undefined, ModuleResolver>();
  readonly files = new Map<string, TextFile | undefined>();
  readonly realPaths = new Map<string, string>();
  /** The paths through links that have led to each real one. */
  readonly links = new Map<string, string[]>();
  readonly compiled = new Map<TsConfig, TextFile[]>();
}

interface Crawl {
  readonly sources: readonly TextFile[];
  readonly otherCode: readonly TextFile[];
  /** The tsconfigs that reach each path. One that resolves like an earlier one is left out. */
  readonly configs: ReadonlyMap<string, readonly TsConfig[]>;
}

/**
 * The files of some tsconfigs, as their builds compile them. Each is known by its real path, and
 * is read and parsed once, however many projects share it.
 */
export class Workspace {
  readonly fs: FileSystem;
  readonly root: string;
  readonly projects: readonly Project[];
  readonly libraries: readonly LibraryEntry[];
  readonly replacements: readonly Replacement[];
  /** Those asked for, then those that they reference. */
  readonly configs: readonly TsConfig[];

  private readonly load: (path: string) => TextFile | undefined;
  private crawled?: Crawl;
  private extraSources: readonly TextFile[] = [];

  constructor(
    {
      fs,
      root,
      tsConfigs,
      projects,
      otherLibraries = [],
      otherReplacements = [],
      load,
    }: WorkspaceSetup,
    private readonly caches = new Caches(),
    private readonly applied?: Replacement,
  ) {
    this.fs = fs;
    this.root = root;
    this.load = load ?? ((path) => loadFile(fs, path));
    this.projects = projects ?? readProjects(fs, root);
    this.libraries = caches.libraries ??= unique([
      ...this.projects.flatMap(
        (project) => project.packageRoot ?? (project.isLibrary ? project.root : []),
      ),
      ...otherLibraries,
    ]).flatMap((folder) => {
      const project = this.projects.find((each) => (each.packageRoot ?? each.root) === folder);
      return libraryEntries(fs, folder, isNxWorkspace(fs, root) ? project : undefined);
    });
    this.replacements = [
      ...this.projects.flatMap(({ replacements }) => replacements),
      ...otherReplacements,
    ];
    this.configs = this.withReferences(tsConfigs);
  }

  /** The same workspace through other tsconfigs. With `applied`, imports lead to that replacement. */
  viewOf(tsConfigs: WorkspaceSetup['tsConfigs'], applied?: Replacement): Workspace {
    const { fs, root, projects, load } = this;
    return new Workspace({ fs, root, projects, load, tsConfigs }, this.caches, applied);
  }

  /** The same with more swaps. */
  withReplacements(otherReplacements: readonly Replacement[]): Workspace {
    const { fs, root, projects, load, configs } = this;
    return new Workspace(
      { fs, root, projects, load, otherReplacements, tsConfigs: configs },
      this.caches,
    );
  }

  file(path: string): TextFile | undefined {
    const real = this.realPath(path);
    return cached(this.caches.files, real, () => this.load(real));
  }

  /** A package's path stays as it is, since TypeScript has resolved that already. */
  realPath(path: string): string {
    return cached(this.caches.realPaths, path, () => {
      const real = isInPackage(path) ? path : realLocation(this.fs, path);
      if (real !== path) append(this.caches.links, real, path);
      return real;
    });
  }

  /** A file's real path, and then those through links by which the workspace has reached it. */
  pathsOf({ path }: Pick<TextFile, 'path'>): string[] {
    return [path, ...(this.caches.links.get(path) ?? [])];
  }

  get hasLinks(): boolean {
    return this.caches.links.size > 0;
  }

  /** The paths of a file, from the root. */
  namesOf(file: Pick<TextFile, 'path'>): string[] {
    return this.pathsOf(file).map((path) => this.relative(path));
  }

  /** Drops the files read so far, and keeps what is known of tsconfigs and module paths. */
  forgetFiles(): void {
    this.caches.files.clear();
    this.caches.compiled.clear();
    this.include([]);
  }

  /** Counts files among the sources even if no tsconfig reaches them yet, as with new ones. */
  include(files: readonly TextFile[]): void {
    this.extraSources = files;
    this.crawled = undefined;
  }

  /**
   * The workspace's own TypeScript: what the tsconfigs include, and all that it imports. What
   * could not be read is among it, with a `problem`.
   */
  get sources(): readonly TextFile[] {
    return this.crawl().sources;
  }

  /** The workspace's own declaration files and JavaScript. */
  get otherCode(): readonly TextFile[] {
    return this.crawl().otherCode;
  }

  /** The first tsconfig that reaches a file. */
  configOf(file: TextFile): TsConfig | undefined {
    return this.configsOf(file)[0];
  }

  resolve(specifier: string, importer: TextFile): string | undefined {
    const [path] = this.resolutionsOf(specifier, importer);
    return (path === this.applied?.replaced && this.applied?.replacement) || path;
  }

  /** The workspace's own source that an import names. */
  importedSource(specifier: string, importer: TextFile): TextFile | undefined {
    const path = this.resolve(specifier, importer);
    return path && isOwnSource(path) ? this.file(path) : undefined;
  }

  /** What an import means under each tsconfig that compiles the file, and from each of its paths. */
  resolutionsOf(specifier: string, importer: TextFile): string[] {
    const paths = this.resolversOf(importer).flatMap((resolver) =>
      this.pathsOf(importer).flatMap((from) => resolver.resolve(specifier, from) ?? []),
    );
    return unique(paths.map((path) => this.realPath(path)));
  }

  /** Whether an import plainly names a package, installed or not. */
  isPackage(specifier: string, importer: TextFile): boolean {
    return this.resolversOf(importer).every((resolver) =>
      resolver.isPackage(specifier, importer.path),
    );
  }

  /** The paths of the workspace's own sources that a file imports. */
  ownImportsOf(file: TextFile): readonly string[] {
    return this.importedCode(file).filter(isOwnSource);
  }

  /** The same with declarations and JavaScript, under every tsconfig that compiles the file. */
  importedCode(file: TextFile): readonly string[] {
    return this.resolversOf(file)
      .flatMap((resolver) =>
        this.pathsOf(file).flatMap((from) => resolver.ownCode(file.imports, from)),
      )
      .map((path) => this.realPath(path));
  }

  /** For each import that has several meanings, by tsconfig or by link: the workspace's files among them. */
  ambiguousImportsOf(file: TextFile): readonly string[] {
    if (this.configsOf(file).length < 2 && this.pathsOf(file).length < 2) return [];
    return file.imports
      .map((specifier) => this.resolutionsOf(specifier, file))
      .filter(({ length }) => length > 1)
      .flatMap((paths) => paths.filter(isOwnCode));
  }

  resolveScript(specifier: string, importer: TextFile): string | undefined {
    return this.resolverFor(this.configOf(importer)).resolveScript(specifier, importer.path);
  }

  relative(path: string): string {
    return relativePath(this.root, path);
  }

  /** The command that runs one of our schematics, in the form that this workspace's host takes. */
  generateCommand(schematic: string): string {
    return `${isNxWorkspace(this.fs, this.root) ? 'nx g' : 'ng generate'} ${PACKAGE_NAME}:${schematic}`;
  }

  placeOf(node: ts.Node): Place {
    const file = fileOf(node);
    return { file: this.relative(file.path), ...file.locate(node.getStart()) };
  }

  /** A tsconfig as its builds use it: with the files that they swap in, and a library's entry points. */
  configAt(path: string): TsConfig {
    return cached(this.caches.configs, path, () => {
      const { fs, libraries } = this;
      const packaged = this.projects.filter(({ buildTsConfigs }) => buildTsConfigs.includes(path));
      const entries = libraries.filter(({ root }) =>
        packaged.some(({ packageRoot }) => packageRoot === root),
      );
      const added = [
        ...entries.map(({ file }) => file),
        ...this.replacements
          .filter(({ tsConfigs }) => tsConfigs.includes(path))
          .flatMap(({ replacement }) => (replacement && fs.isFile(replacement) ? replacement : [])),
      ].filter(isOwnCode);
      const config = withLibrarySources(readTsConfig(fs, this.root, path), libraries, entries);
      const withAdded = ({ rootFiles, forbidden }: Inputs): Inputs => ({
        rootFiles: unique([...rootFiles, ...added]),
        forbidden,
      });
      return added.length ? { ...config, inputs: () => withAdded(config.inputs()) } : config;
    });
  }

  private withReferences(tsConfigs: WorkspaceSetup['tsConfigs']): TsConfig[] {
    const read = (config: string | TsConfig): TsConfig =>
      typeof config === 'string' ? this.configAt(config) : config;
    return [...closure(tsConfigs.map(read), ({ references }) => references.map(read))];
  }

  /** Before the files are crawled, and for one that no tsconfig reaches, its project decides. */
  configsOf({ path }: TextFile): readonly TsConfig[] {
    if (this.configs.length < 2) return this.configs;
    const reaching = this.crawled?.configs.get(path);
    if (reaching) return reaching;
    const own = projectsHolding(this.projects, path)
      .flatMap(({ tsConfigs }) => tsConfigs)
      .flatMap((tsConfig) => this.configs.filter((config) => config.path === tsConfig));
    return (own.length ? own : this.configs).slice(0, 1);
  }

  private resolversOf(file: TextFile): ModuleResolver[] {
    const [first, ...others] = this.configsOf(file);
    return [first, ...others].map((config) => this.resolverFor(config));
  }

  private resolverFor(config: TsConfig | undefined): ModuleResolver {
    const { resolvers } = this.caches;
    const options = config?.options ?? {};
    return cached(resolvers, config, () =>
      cached(
        resolvers,
        resolutionKey(options),
        () => new ModuleResolver(this.fs, this.root, options, this.libraries),
      ),
    );
  }

  private compiledBy(config: TsConfig): TextFile[] {
    return cached(this.caches.compiled, config, () =>
      compiledFiles(this, config, this.withReferences(config.references), this.resolverFor(config)),
    );
  }

  private crawl(): Crawl {
    if (this.crawled) return this.crawled;
    const configs = new Map<string, TsConfig[]>();
    const files: TextFile[] = [];
    for (const config of this.configs) {
      const resolver = this.resolverFor(config);
      for (const file of this.compiledBy(config)) {
        const reaching = cached(configs, file.path, (): TsConfig[] => []);
        if (!reaching.length) files.push(file);
        if (reaching.every((other) => this.resolverFor(other) !== resolver)) reaching.push(config);
      }
    }
    // A folder that cannot be read may hold sources.
    const isSource = ({ path }: TextFile): boolean => isOwnSource(path) || !isOwnCode(path);
    return (this.crawled = {
      sources: unique([...files.filter(isSource), ...this.extraSources]),
      otherCode: files.filter((file) => !isSource(file)),
      configs,
    });
  }
}

/** TypeScript that the user wrote, as opposed to declarations and packages. */
export function isOwnSource(path: string): boolean {
  return isTypeScriptSource(path) && !isInPackage(path);
}

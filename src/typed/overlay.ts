import ts from 'typescript';
import { changeFinder, type FileChange } from '../edit/change-set';
import { cached } from '../workspace/collections';
import { readText } from '../workspace/json';
import {
  directoryOf,
  isInPackage,
  isOwnCode,
  isTypeScriptSource,
  isWithin,
  withSlashes,
} from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { TsConfig } from '../workspace/tsconfig';
import { isOwnSource, type Workspace } from '../workspace/workspace';

/** The workspace as it is, or as it would be after some changes. */
export class Overlay {
  private readonly changeAt: (path: string) => FileChange | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly changes: readonly FileChange[] = [],
  ) {
    this.changeAt = changeFinder(workspace.fs, changes);
  }

  isChanged(path: string): boolean {
    return !!this.changeAt(path);
  }

  exists(path: string): boolean {
    const change = this.changeAt(path);
    return change ? !!change.after : this.workspace.fs.isFile(path);
  }

  read(path: string): string | undefined {
    const change = this.changeAt(path);
    if (change) return change.after?.text;
    if (!isOwnCode(path)) return readText(this.workspace.fs, path);
    const file = this.workspace.file(path);
    // A file past the limits would overflow the compiler's stack as well.
    return file?.problem?.kind === 'limit' ? '' : file?.text;
  }

  file(path: string): TextFile | undefined {
    return this.isChanged(path) ? this.changeAt(path)?.after : this.workspace.file(path);
  }

  /** A new file counts for the tsconfigs that include the changed file beside it, which its code came from. */
  rootFiles(config: TsConfig): string[] {
    const rootFiles = config.inputs().rootFiles.map((path) => this.workspace.realPath(path));
    const folders = new Set(rootFiles.filter((path) => this.isChanged(path)).map(directoryOf));
    const created = this.changes
      .filter(({ path, before }) => !before && isTypeScriptSource(path))
      .map(({ path }) => path)
      .filter((path) => folders.has(directoryOf(path)));
    return [...rootFiles.filter((path) => !this.isChanged(path) || this.exists(path)), ...created];
  }

  /** Gives the file that an import means, as TypeScript resolves it. */
  resolver(
    options: ts.CompilerOptions,
  ): (specifier: string, importer: string) => string | undefined {
    const host = this.host(ts, new Map());
    const cache = ts.createModuleResolutionCache(this.workspace.root, (path) => path, options);
    return (specifier, importer) =>
      this.resolve(importer, (from) => ts.resolveModuleName(specifier, from, options, host, cache))
        ?.resolvedFileName;
  }

  /** By real paths, so that a program holds a linked file once, and under the path that we know it by. */
  resolve(
    importer: string,
    ask: (from: string) => ts.ResolvedModuleWithFailedLookupLocations,
  ): ts.ResolvedModuleFull | undefined {
    const { workspace } = this;
    const [found] = workspace
      .pathsOf({ path: importer })
      .flatMap((from) => ask(from).resolvedModule ?? []);
    return found && { ...found, resolvedFileName: workspace.realPath(found.resolvedFileName) };
  }

  /** The workspace's tree of a module, where a program would parse it no differently. */
  private ownTree(
    path: string,
    options: ts.ScriptTarget | ts.CreateSourceFileOptions,
  ): ts.SourceFile | undefined {
    if (!isOwnSource(path) || typeof options !== 'object' || options.impliedNodeFormat)
      return undefined;
    const { ast } = this.file(path) ?? {};
    return ast && ts.isExternalModule(ast) ? ast : undefined;
  }

  /** A host for `compiler`, which may be the workspace's own TypeScript. */
  host(
    compiler: typeof ts,
    parsed: Map<string, ts.SourceFile | undefined>,
    isShared: (path: string) => boolean = () => true,
  ): ts.CompilerHost {
    const { fs, root } = this.workspace;
    const host: ts.CompilerHost = {
      getSourceFile: (path, options) => {
        const create = (): ts.SourceFile | undefined => {
          const own = compiler === ts ? this.ownTree(path, options) : undefined;
          if (own) return own;
          const text = this.read(path);
          return text === undefined
            ? undefined
            : compiler.createSourceFile(path, text, options, !isInPackage(path));
        };
        const format = typeof options === 'object' ? options.impliedNodeFormat : undefined;
        return this.isChanged(path) || !isShared(path)
          ? create()
          : cached(parsed, `${format}:${path}`, create);
      },
      // A TypeScript before 5.3 ignores it.
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
      getDefaultLibFileName: (options) => withSlashes(compiler.getDefaultLibFilePath(options)),
      getDefaultLibLocation: () => directoryOf(withSlashes(compiler.getDefaultLibFilePath({}))),
      getCurrentDirectory: () => root,
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      fileExists: (path) => this.exists(path),
      readFile: (path) => this.read(path),
      directoryExists: (path) =>
        fs.isDirectory(path) ||
        this.changes.some((change) => !change.before && isWithin(path, change.path)),
      getDirectories: (path) => [...fs.list(path).directories],
      realpath: (path) => fs.realPath(path),
      writeFile: () => undefined,
    };
    if (this.workspace.hasLinks)
      host.resolveModuleNames = (names, importer, _reused, _reference, options) =>
        names.map((name) =>
          this.resolve(importer, (from) => compiler.resolveModuleName(name, from, options, host)),
        );
    return host;
  }
}

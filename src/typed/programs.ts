import ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { installedVersion } from '../workspace/angular-version';
import { cached } from '../workspace/collections';
import { readText } from '../workspace/json';
import { directoryOf, isOwnCode, isTypeScriptSource, withSlashes } from '../workspace/paths';
import type { TsConfig } from '../workspace/tsconfig';
import { isOwnSource, type Workspace } from '../workspace/workspace';

/** The workspace as it is, or as it would be after some changes. */
export class Overlay {
  private readonly changed: Map<string, FileChange>;

  constructor(
    private readonly workspace: Workspace,
    readonly changes: readonly FileChange[] = [],
  ) {
    this.changed = new Map(changes.map((change) => [change.path, change]));
  }

  isChanged(path: string): boolean {
    return this.changed.has(path);
  }

  exists(path: string): boolean {
    const change = this.changed.get(path);
    return change ? !!change.after : this.workspace.fs.isFile(path);
  }

  read(path: string): string | undefined {
    const change = this.changed.get(path);
    if (change) return change.after?.text;
    if (!isOwnCode(path)) return readText(this.workspace.fs, path);
    const file = this.workspace.file(path);
    // A file past the limits would overflow the compiler's stack as well.
    return file?.problem?.kind === 'limit' ? '' : file?.text;
  }

  rootFiles(config: TsConfig): string[] {
    const created = this.changes
      .filter(({ path, before }) => !before && isTypeScriptSource(path))
      .map(({ path }) => path);
    return [
      ...config.inputs().rootFiles.filter((path) => !this.changed.has(path) || this.exists(path)),
      ...created,
    ];
  }

  /** The workspace's tree of a module, where a program would parse it no differently. */
  private ownTree(
    path: string,
    options: ts.ScriptTarget | ts.CreateSourceFileOptions,
  ): ts.SourceFile | undefined {
    if (!isOwnSource(path) || typeof options !== 'object' || options.impliedNodeFormat)
      return undefined;
    const { ast } = this.changed.get(path)?.after ?? this.workspace.file(path) ?? {};
    return ast && ts.isExternalModule(ast) ? ast : undefined;
  }

  /** A host for `compiler`, which may be the workspace's own TypeScript. */
  host(
    compiler: typeof ts,
    parsed: Map<string, ts.SourceFile | undefined>,
    isShared: (path: string) => boolean = () => true,
  ): ts.CompilerHost {
    const { fs, root } = this.workspace;
    return {
      getSourceFile: (path, options) => {
        const create = (): ts.SourceFile | undefined => {
          const own = compiler === ts ? this.ownTree(path, options) : undefined;
          if (own) return own;
          const text = this.read(path);
          return text === undefined
            ? undefined
            : compiler.createSourceFile(path, text, options, true);
        };
        const format = typeof options === 'object' ? options.impliedNodeFormat : undefined;
        return this.isChanged(path) || !isShared(path)
          ? create()
          : cached(parsed, `${format}:${path}`, create);
      },
      jsDocParsingMode: compiler === ts ? ts.JSDocParsingMode.ParseForTypeErrors : undefined,
      getDefaultLibFileName: (options) => withSlashes(compiler.getDefaultLibFilePath(options)),
      getDefaultLibLocation: () => directoryOf(withSlashes(compiler.getDefaultLibFilePath({}))),
      getCurrentDirectory: () => root,
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      fileExists: (path) => this.exists(path),
      readFile: (path) => this.read(path),
      directoryExists: (path) => fs.isDirectory(path),
      getDirectories: (path) => [...fs.list(path).directories],
      realpath: (path) => fs.realPath(path),
      writeFile: () => undefined,
    };
  }
}

export function checkingOptions(options: ts.CompilerOptions): ts.CompilerOptions {
  return {
    ...options,
    noEmit: true,
    composite: false,
    incremental: false,
    declaration: false,
    declarationMap: false,
    skipLibCheck: true,
  };
}

/** Each has a checker of its own, so only the last used stay in memory. */
const PROGRAMS_KEPT = 4;

/** Type-checked programs, built only when one is asked for. They share every unchanged file. */
export class Programs {
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();
  private readonly current = new Map<TsConfig, ts.Program>();

  constructor(private readonly workspace: Workspace) {}

  before(config: TsConfig): ts.Program {
    const program = this.current.get(config) ?? this.create(config, new Overlay(this.workspace));
    this.current.delete(config);
    this.current.set(config, program);
    for (const stale of [...this.current.keys()].slice(0, -PROGRAMS_KEPT))
      this.current.delete(stale);
    return program;
  }

  after(config: TsConfig, changes: readonly FileChange[]): ts.Program {
    return this.create(config, new Overlay(this.workspace, changes), this.current.get(config));
  }

  private create(config: TsConfig, overlay: Overlay, oldProgram?: ts.Program): ts.Program {
    const { fs, root } = this.workspace;
    // TypeScript 6 changed these defaults, and ours may be newer than the workspace's.
    const isOlder =
      (installedVersion(fs, root, 'typescript')?.[0] ?? 6) < 6 && parseInt(ts.version) >= 6;
    const options = {
      ...(isOlder && { strict: false, types: ['*'] }),
      ...checkingOptions(config.options),
    };
    return ts.createProgram({
      rootNames: overlay.rootFiles(config),
      options,
      host: overlay.host(ts, this.parsed),
      oldProgram,
    });
  }
}

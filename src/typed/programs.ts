import ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { installedVersion } from '../workspace/angular-version';
import { cached, compareText, groupBy, unique } from '../workspace/collections';
import { FileSystem } from '../workspace/file-system';
import { readText } from '../workspace/json';
import { resolutionKey } from '../workspace/module-resolver';
import {
  directoryOf,
  isInPackage,
  isOwnCode,
  isTypeScriptSource,
  withSlashes,
} from '../workspace/paths';
import type { TsConfig } from '../workspace/tsconfig';
import { isOwnSource, type Workspace } from '../workspace/workspace';

interface LookUps {
  readonly isFile: (path: string) => boolean;
  readonly isDirectory: (path: string) => boolean;
  readonly realPath: (path: string) => string;
}

const lookUps = new WeakMap<FileSystem, LookUps>();

/** Every program asks for the same thousands of paths, and nothing is written meanwhile. */
function lookUpsIn(fs: FileSystem): LookUps {
  const remembering = <Answer>(ask: (path: string) => Answer): ((path: string) => Answer) => {
    const answers = new Map<string, Answer>();
    return (path) => cached(answers, path, () => ask(path));
  };
  return cached(lookUps, fs, () => ({
    isFile: remembering((path) => fs.isFile(path)),
    isDirectory: remembering((path) => fs.isDirectory(path)),
    realPath: remembering((path) => fs.realPath(path)),
  }));
}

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
    return change ? !!change.after : lookUpsIn(this.workspace.fs).isFile(path);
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
    const { isDirectory, realPath } = lookUpsIn(fs);
    return {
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
      jsDocParsingMode: compiler === ts ? ts.JSDocParsingMode.ParseForTypeErrors : undefined,
      getDefaultLibFileName: (options) => withSlashes(compiler.getDefaultLibFilePath(options)),
      getDefaultLibLocation: () => directoryOf(withSlashes(compiler.getDefaultLibFilePath({}))),
      getCurrentDirectory: () => root,
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      fileExists: (path) => this.exists(path),
      readFile: (path) => this.read(path),
      directoryExists: isDirectory,
      getDirectories: (path) => [...fs.list(path).directories],
      realpath: realPath,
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

/** These say where output goes, or how it looks, and change no type. */
const OUTPUT_OPTIONS =
  /^(configFilePath|outDir|outFile|rootDir|declarationDir|tsBuildInfoFile|sourceMap|inlineSources|inlineSourceMap|pathsBasePath|basePath|genDir)$/;

/** Equal for options under which all code has the same types. */
export function typingKey(options: ts.CompilerOptions): string {
  const relevant = Object.entries(checkingOptions(options)).filter(
    ([name, value]) => value !== undefined && !OUTPUT_OPTIONS.test(name),
  );
  return JSON.stringify([resolutionKey(options), relevant.sort(([a], [b]) => compareText(a, b))]);
}

/** What a test runner's preset sets in order to load the code, which gives it no other types. */
const RUNNER_OPTIONS = [
  'module',
  'moduleResolution',
  'isolatedModules',
  'emitDecoratorMetadata',
  'esModuleInterop',
  'allowJs',
];

/** A spec's tsconfig mostly just adds the globals of its runner, which is worth no second checker. */
function sharingAProgram(configs: readonly TsConfig[]): TsConfig[][] {
  const keyOf = ({ options }: TsConfig, ignored: readonly string[] = []): string =>
    typingKey({
      ...options,
      ...Object.fromEntries(['types', ...ignored].map((name) => [name, undefined])),
    });
  const isForSpecs = ({ path }: TsConfig): boolean => /\.(spec|test)\.json$/.test(path);
  const builds = groupBy(
    configs.filter((config) => !isForSpecs(config)),
    (config) => keyOf(config, RUNNER_OPTIONS),
  );
  const hostOf = (config: TsConfig): TsConfig =>
    (isForSpecs(config) && builds.get(keyOf(config, RUNNER_OPTIONS))?.[0]) || config;
  return [...groupBy(configs, (config) => keyOf(hostOf(config))).values()].map((group) =>
    unique([...group.slice(0, 1).map(hostOf), ...group]),
  );
}

/** Each has a checker of its own, so only the last used stay in memory. */
const PROGRAMS_KEPT = 4;

/**
 * Type-checked programs, built only when one is asked for. They share every unchanged file, and
 * projects with the same options share one program, so that more projects need no more checkers.
 */
export class Programs {
  private readonly parsed: Map<string, ts.SourceFile | undefined>;
  private readonly current = new Map<TsConfig, ts.Program>();
  private readonly alike = new Map<TsConfig, readonly TsConfig[]>();

  /** `earlier` are those of the workspace before some changes, whose packages need no second parse. */
  constructor(
    private readonly workspace: Workspace,
    earlier?: Programs,
  ) {
    this.parsed = new Map([...(earlier?.parsed ?? [])].filter(([key]) => isInPackage(key)));
    for (const group of sharingAProgram(workspace.configs))
      group.forEach((config) => this.alike.set(config, group));
  }

  /** One for all the tsconfigs that share a program. */
  standInFor(config: TsConfig): TsConfig {
    return this.alike.get(config)?.[0] ?? config;
  }

  before(config: TsConfig): ts.Program {
    const key = this.standInFor(config);
    const program = this.current.get(key) ?? this.create(key, new Overlay(this.workspace));
    this.current.delete(key);
    this.current.set(key, program);
    for (const stale of [...this.current.keys()].slice(0, -PROGRAMS_KEPT))
      this.current.delete(stale);
    return program;
  }

  /** Frees the memory of a state that the work has moved on from. */
  release(): void {
    this.current.clear();
    for (const key of this.parsed.keys()) if (!isInPackage(key)) this.parsed.delete(key);
  }

  after(config: TsConfig, changes: readonly FileChange[]): ts.Program {
    const key = this.standInFor(config);
    return this.create(key, new Overlay(this.workspace, changes), this.current.get(key));
  }

  private create(config: TsConfig, overlay: Overlay, oldProgram?: ts.Program): ts.Program {
    const { fs, root } = this.workspace;
    // TypeScript 6 changed these defaults, and ours may be newer than the workspace's.
    const isOlder =
      (installedVersion(fs, root, 'typescript')?.[0] ?? 6) < 6 && parseInt(ts.version) >= 6;
    const host = overlay.host(ts, this.parsed);
    const group = this.alike.get(config) ?? [config];
    const unlisted =
      isOlder || parseInt(ts.version) < 6
        ? ts.getAutomaticTypeDirectiveNames(
            { ...config.options, types: isOlder ? ['*'] : undefined },
            host,
          )
        : [];
    const options = {
      ...(isOlder && { strict: false }),
      ...checkingOptions(config.options),
      types: unique(group.flatMap((member) => member.options.types ?? unlisted)),
    };
    return ts.createProgram({
      rootNames: unique(group.flatMap((member) => overlay.rootFiles(member))),
      options,
      host,
      oldProgram,
    });
  }
}

import ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { installedVersion } from '../workspace/angular-version';
import { cached, unique } from '../workspace/collections';
import { isInPackage, isOwnCode } from '../workspace/paths';
import type { TsConfig } from '../workspace/tsconfig';
import type { Workspace } from '../workspace/workspace';
import { Overlay } from './overlay';
import { checkingOptions, commonOptions, sharingAProgram, withDefaults } from './program-options';

/** Each has a checker of its own, so only so many stay in memory. */
const PROGRAMS_KEPT = 4;

/**
 * Type-checked programs, built only when one is asked for. They share every unchanged file, and
 * projects with the same options share one program, so that more projects need no more checkers.
 */
export class Programs {
  private readonly parsed: Map<string, ts.SourceFile | undefined>;
  private readonly current = new Map<TsConfig, ts.Program>();
  private common?: ts.Program;
  private readonly needsCommon: boolean;
  private readonly alike = new Map<TsConfig, readonly TsConfig[]>();

  /** `earlier` are those of the workspace before some changes, whose packages need no second parse. */
  constructor(
    private readonly workspace: Workspace,
    earlier?: Programs,
  ) {
    this.parsed = new Map([...(earlier?.parsed ?? [])].filter(([key]) => isInPackage(key)));
    const groups = sharingAProgram(workspace.configs);
    for (const group of groups) group.forEach((config) => this.alike.set(config, group));
    this.needsCommon = groups.length > PROGRAMS_KEPT;
  }

  /** One for all the tsconfigs that share a program. */
  standInFor(config: TsConfig): TsConfig {
    return this.alike.get(config)?.[0] ?? config;
  }

  /**
   * The program to ask about the files of a tsconfig. Questions jump from project to project, so
   * where their programs cannot all be kept, one holds every file. It is not fit to find errors.
   */
  forQuestions(config: TsConfig): ts.Program {
    if (!this.needsCommon) return this.before(config);
    return (this.common ??= this.createCommon());
  }

  before(config: TsConfig): ts.Program {
    const key = this.standInFor(config);
    const program = this.current.get(key) ?? this.create(key, new Overlay(this.workspace));
    this.current.delete(key);
    this.current.set(key, program);
    for (const stale of [...this.current.keys()].slice(0, this.needsCommon ? -1 : -PROGRAMS_KEPT))
      this.current.delete(stale);
    return program;
  }

  /** Frees the memory of a state that the work has moved on from. */
  release(): void {
    this.current.clear();
    this.common = undefined;
    for (const key of this.parsed.keys()) if (!isInPackage(key)) this.parsed.delete(key);
  }

  after(config: TsConfig, changes: readonly FileChange[]): ts.Program {
    const key = this.standInFor(config);
    return this.create(key, new Overlay(this.workspace, changes), this.current.get(key));
  }

  private create(config: TsConfig, overlay: Overlay, oldProgram?: ts.Program): ts.Program {
    const group = this.alike.get(config) ?? [config];
    const host = overlay.host(ts, this.parsed);
    return ts.createProgram({
      rootNames: unique(group.flatMap((member) => overlay.rootFiles(member))),
      options: this.optionsOf(group, host, ([first = {}]) => first),
      host,
      oldProgram,
    });
  }

  /** Each file's imports are resolved as its own tsconfig says. */
  private createCommon(): ts.Program {
    const { workspace } = this;
    const { configs, root } = workspace;
    const overlay = new Overlay(workspace);
    const host = overlay.host(ts, this.parsed);
    const options = this.optionsOf(configs, host, commonOptions);
    const caches = new Map<ts.CompilerOptions, ts.ModuleResolutionCache>();
    host.resolveModuleNameLiterals = (literals, path) => {
      const file = isOwnCode(path) ? workspace.file(path) : undefined;
      const config = file && workspace.configOf(file);
      const own = config ? this.standInFor(config).options : options;
      const cache = cached(caches, own, () =>
        ts.createModuleResolutionCache(root, (name) => name, own),
      );
      return literals.map(({ text }) => ({
        resolvedModule: overlay.resolve(path, (from) =>
          ts.resolveModuleName(text, from, own, host, cache),
        ),
      }));
    };
    const rootNames = unique(configs.flatMap((config) => overlay.rootFiles(config)));
    return ts.createProgram({ rootNames, options, host });
  }

  /** The options of one program for several tsconfigs, with the global types of them all. */
  private optionsOf(
    group: readonly TsConfig[],
    host: ts.CompilerHost,
    merge: (all: readonly ts.CompilerOptions[]) => ts.CompilerOptions,
  ): ts.CompilerOptions {
    const { fs, root } = this.workspace;
    const [major = 6] = installedVersion(fs, root, 'typescript') ?? [];
    const all = group.map(({ options }) => withDefaults(options, major, host));
    return {
      ...checkingOptions(merge(all)),
      types: unique(all.flatMap(({ types = [] }) => types)),
    };
  }
}

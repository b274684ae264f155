import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { cached, groupBy, unique } from '../workspace/collections';
import { isDeclarationFile, isSpec } from '../workspace/paths';
import type { TsConfig } from '../workspace/tsconfig';
import { UsageError } from '../workspace/usage-error';
import { affectedFiles } from './affected-files';
import { Overlay } from './overlay';
import { checkingOptions, typingKey } from './program-options';
import { type Check, codeOf, errorsGained, messageOf } from './self-check';

/** The part of @angular/compiler-cli that is the same in every supported version. */
interface CompilerCli {
  readConfiguration(path: string): { options: ts.CompilerOptions };
  NgtscProgram: new (
    rootNames: readonly string[],
    options: ts.CompilerOptions,
    host: ts.CompilerHost,
  ) => NgProgram;
  OptimizeFor: { WholeProgram: number };
}

interface NgProgram {
  getTsProgram(): ts.Program;
  compiler: {
    getDiagnosticsForFile(file: ts.SourceFile, optimizeFor: number): ts.Diagnostic[];
    getTemplateTypeChecker(): {
      getUsedDirectives(component: ts.Node): { ref: { node: ts.ClassDeclaration } }[] | null;
    };
  };
}

/**
 * A check that runs the workspace's Angular compiler on the changes in memory. A template can use a
 * component that its file does not import, so it covers every file of an affected project. Specs are
 * compiled just in time, and left out.
 */
export async function loadTemplateCheck(root: string): Promise<Check> {
  const { module: cli, path: cliPath } = await loadFromWorkspace<CompilerCli>(
    root,
    '@angular/compiler-cli',
  );
  const compiler = createRequire(cliPath)('typescript') as typeof ts;

  // The compiler marks up the sources of a program, so only declarations can be shared.
  const declarations = new Map<string, ts.SourceFile | undefined>();

  const optionsOf = (config: TsConfig): ts.CompilerOptions => {
    const own = { ...config.options, ...cli.readConfiguration(config.path).options };
    // Warnings never hold a change back, so Angular need not look for them.
    const canFail = JSON.stringify(own['extendedDiagnostics'] ?? {}).includes('"error"');
    return {
      ...checkingOptions(own),
      ...(!canFail && { extendedDiagnostics: { defaultCategory: 'suppress' } as object }),
      paths: config.options.paths,
      disableTypeScriptVersionCheck: true,
    } as ts.CompilerOptions;
  };
  const directivesIn = (program: NgProgram, path: string): ts.ClassDeclaration[] =>
    (
      program.getTsProgram().getSourceFile(path)?.statements.filter(compiler.isClassDeclaration) ??
      []
    )
      .flatMap((node) => program.compiler.getTemplateTypeChecker().getUsedDirectives(node) ?? [])
      .map(({ ref }) => ref.node);

  return ({ workspace, programs, progress }, changes, origins = []) => {
    programs.release();
    const created = changes.flatMap(({ path, before }) => (before ? [] : [path]));
    const sources = workspace.sources.filter(({ path }) => !isSpec(path));
    const projects = [...groupBy(sources, (file) => workspace.configOf(file))].flatMap(
      ([config, files]) => {
        const paths = files.map(({ path }) => path);
        const affected = new Set(config && affectedFiles(workspace, [config], changes));
        return config && paths.some((path) => affected.has(path))
          ? [{ config, paths, options: optionsOf(config) }]
          : [];
      },
    );

    // Projects with the same options are compiled together, so that what they share is compiled once.
    return [...groupBy(projects, ({ options }) => typingKey(options)).values()].flatMap((group) => {
      const paths = [...group.flatMap((project) => project.paths), ...created];
      const lazily = (
        applied: readonly FileChange[],
        more: ts.CompilerOptions = {},
      ): (() => NgProgram) => {
        const overlay = new Overlay(workspace, applied);
        let program: NgProgram | undefined;
        return () =>
          (program ??= new cli.NgtscProgram(
            unique(group.flatMap(({ config }) => overlay.rootFiles(config))),
            { ...group[0]?.options, ...more },
            overlay.host(compiler, declarations, isDeclarationFile),
          ));
      };
      const [unchanged, after] = [lazily([]), lazily(changes)];
      // Only with this option does Angular tell what a template uses, but it then checks otherwise than a build.
      const withScopes = lazily(changes, { _enableTemplateTypeChecker: true });
      const diagnose = (program: NgProgram, path: string): ts.Diagnostic[] => {
        const file = program.getTsProgram().getSourceFile(path);
        try {
          return file
            ? program.compiler.getDiagnosticsForFile(file, cli.OptimizeFor.WholeProgram)
            : [];
        } catch (error) {
          throw new UsageError(
            `Angular's compiler failed, so the templates cannot be checked and nothing was changed. See that the workspace builds, with its packages and their peers installed. ${(error as Error).message}`,
          );
        }
      };
      const known = new Map<string, ts.Diagnostic[]>();
      const before = (path: string): ts.Diagnostic[] =>
        cached(known, path, () => diagnose(unchanged(), path));
      return paths.flatMap((path, index) => {
        progress(`Checking template ${index + 1} of ${paths.length}`);
        return errorsGained(
          diagnose(after(), path),
          () => before(path),
          () => origins.flatMap(before),
        ).map((error) => ({
          path,
          message: messageOf(error),
          code: error.file?.fileName === path ? codeOf(error) : undefined,
          classes: directivesIn(withScopes(), path),
        }));
      });
    });
  };
}

/** Loads the workspace's own copy of a package, so that its version is the one that builds the code. */
async function loadFromWorkspace<Module>(
  root: string,
  name: string,
): Promise<{ module: Module; path: string }> {
  try {
    const path = createRequire(`${root}/`).resolve(name);
    return { module: (await import(pathToFileURL(path).href)) as Module, path };
  } catch (error) {
    throw new UsageError(
      `Cannot load ${name}, which checks the templates. Install the dependencies of the workspace. ${(error as Error).message.split('\n')[0]}`,
    );
  }
}

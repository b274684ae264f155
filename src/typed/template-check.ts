import { createRequire } from 'node:module';
import type ts from 'typescript';
import type { ClassInfo } from '../classes/class-info';
import type { FileChange } from '../edit/change-set';
import { cached, groupBy, unique } from '../workspace/collections';
import { isDeclarationFile, isSpec } from '../workspace/paths';
import type { TsConfig } from '../workspace/tsconfig';
import { loadFromWorkspace } from './angular-packages';
import { Overlay } from './overlay';
import { checkingOptions, typingKey } from './program-options';
import { type Checkable, errorsGained, filesToCheck, type NewError } from './self-check';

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
  compiler: { getDiagnosticsForFile(file: ts.SourceFile, optimizeFor: number): ts.Diagnostic[] };
}

/** Runs Angular's compiler on the changes in memory. Specs are compiled just in time, and left out. */
export async function templateErrorsGained(
  checkable: Checkable,
  changes: readonly FileChange[],
  classes: readonly ClassInfo[],
): Promise<NewError[]> {
  const { workspace, progress } = checkable;
  const { module: cli, path: cliPath } = await loadFromWorkspace<CompilerCli>(
    workspace.root,
    '@angular/compiler-cli',
  );
  const compiler = createRequire(cliPath)('typescript') as typeof ts;

  // The compiler marks up the sources of a program, so only declarations can be shared.
  const declarations = new Map<string, ts.SourceFile | undefined>();

  const optionsOf = (config: TsConfig): ts.CompilerOptions => ({
    ...checkingOptions(cli.readConfiguration(config.path).options),
    paths: config.options.paths,
    disableTypeScriptVersionCheck: true,
  });
  const projects = [...filesToCheck(checkable, changes, classes)].flatMap(([config, all]) => {
    const paths = all.filter((path) => !isSpec(path));
    return config && paths.length ? [{ config, paths, options: optionsOf(config) }] : [];
  });

  // Projects with the same options are compiled together, so that what they share is compiled once.
  return [...groupBy(projects, ({ options }) => typingKey(options)).values()].flatMap((group) => {
    const paths = group.flatMap((project) => project.paths);
    const programs = new Map<readonly FileChange[] | undefined, NgProgram>();
    const known = new Map<string, ts.Diagnostic[]>();
    const diagnose = (path: string, applied?: readonly FileChange[]): ts.Diagnostic[] => {
      const program = cached(programs, applied, () => {
        const overlay = new Overlay(workspace, applied);
        return new cli.NgtscProgram(
          unique(group.flatMap(({ config }) => overlay.rootFiles(config))),
          group[0]?.options ?? {},
          overlay.host(compiler, declarations, isDeclarationFile),
        );
      });
      const file = program.getTsProgram().getSourceFile(path);
      return file ? program.compiler.getDiagnosticsForFile(file, cli.OptimizeFor.WholeProgram) : [];
    };
    return paths.flatMap((path, index) => {
      progress(`Checking template ${index + 1} of ${paths.length}`);
      return errorsGained(
        path,
        diagnose(path, changes),
        () => diagnose(path),
        () => classes.flatMap(({ file }) => cached(known, file.path, () => diagnose(file.path))),
      );
    });
  });
}

import ts from 'typescript';
import { compareText, groupBy, unique } from '../workspace/collections';
import { resolutionKey } from '../workspace/module-resolver';
import type { TsConfig } from '../workspace/tsconfig';

/**
 * Spells out the defaults that TypeScript 6 changed, as the workspace's major version of TypeScript
 * has them, since ours may be another.
 */
export function withDefaults(
  options: ts.CompilerOptions,
  major: number,
  host: ts.ModuleResolutionHost,
): ts.CompilerOptions {
  // Before version 6, an unset `types` meant what `['*']` means since.
  const all = { ...options, types: parseInt(ts.version) < 6 ? undefined : ['*'] };
  return {
    ...options,
    strict: options.strict ?? major >= 6,
    noUncheckedSideEffectImports: options.noUncheckedSideEffectImports ?? major >= 6,
    types: options.types ?? (major < 6 ? ts.getAutomaticTypeDirectiveNames(all, host) : []),
  };
}

export function checkingOptions(options: ts.CompilerOptions): ts.CompilerOptions {
  return {
    ...options,
    noEmit: true,
    // With this, TypeScript 6 refuses each file outside the folder of the one tsconfig that it knows.
    outDir: undefined,
    composite: false,
    incremental: false,
    declaration: false,
    declarationMap: false,
    // Only the workspace's own files are ever checked, and its declaration files are among them.
    skipLibCheck: false,
    // These add an import to a parsed file, which programs with other options share.
    importHelpers: false,
    jsx: options.jsx && ts.JsxEmit.Preserve,
    jsxImportSource: undefined,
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
export function sharingAProgram(configs: readonly TsConfig[]): TsConfig[][] {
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

const STRICTNESS = ['strict', 'strictNullChecks', 'noImplicitAny', 'strictFunctionTypes'] as const;

/**
 * Options under which the code of all the tsconfigs can be read. They are strict only if all are:
 * that turns some types into `any`, which proves less, but into no other type.
 */
export function commonOptions(all: readonly ts.CompilerOptions[]): ts.CompilerOptions {
  const libs = all.flatMap(({ lib = ['lib.esnext.full.d.ts'] }) => lib);
  return {
    ...all[0],
    ...Object.fromEntries(
      STRICTNESS.map((name) => [name, all.every((options) => options[name] ?? options.strict)]),
    ),
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    lib: unique(libs),
  };
}

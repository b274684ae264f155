import ts from 'typescript';
import type { DirectoryEntries, FileSystem } from './file-system';
import { readText } from './json';
import { directoryOf, isTypeScriptSource, relativePath } from './paths';
import { UsageError } from './usage-error';

export interface TsConfig {
  readonly path: string;
  readonly options: ts.CompilerOptions;
  readonly references: readonly string[];
  /** Folders are walked only when this is first called. */
  inputs(): Inputs;
}

export interface Inputs {
  readonly rootFiles: readonly string[];
  /** Folders that `include` covers, but that may not be listed. */
  readonly forbidden: readonly string[];
}

/** TypeScript's own `include` matcher: exported at run time, but absent from its typings. */
interface WithMatchFiles {
  matchFiles(
    path: string,
    extensions: readonly string[] | undefined,
    excludes: readonly string[] | undefined,
    includes: readonly string[] | undefined,
    useCaseSensitiveFileNames: boolean,
    currentDirectory: string,
    depth: number | undefined,
    list: (path: string) => DirectoryEntries,
    realPath: (path: string) => string,
  ): string[];
}

const NO_INPUTS = [18002, 18003];
/** Options of a TypeScript other than ours, and those in a place where it passes them over. */
const IGNORED_OPTIONS = [5023, 5025, 5078, 5079, 6046, 6258, 6266, 17010, 17018];
const TOLERATED_CODES = new Set([...NO_INPUTS, ...IGNORED_OPTIONS]);

function parseConfigHost(
  fs: FileSystem,
  root: string,
  list: FileSystem['list'],
): ts.ParseConfigFileHost {
  return {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => root,
    fileExists: (path) => fs.isFile(path),
    readFile: (path) => readText(fs, path),
    realpath: (path) => fs.realPath(path),
    readDirectory: (directory, extensions, excludes, includes, depth) =>
      (ts as unknown as WithMatchFiles).matchFiles(
        directory,
        extensions,
        excludes,
        includes,
        true,
        root,
        depth,
        list,
        (path) => fs.realPath(path),
      ),
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  };
}

export function readTsConfig(fs: FileSystem, root: string, path: string): TsConfig {
  const name = relativePath(root, path);
  const parse = (list: FileSystem['list']): ts.ParsedCommandLine | undefined =>
    ts.getParsedCommandLineOfConfigFile(path, undefined, parseConfigHost(fs, root, list));
  const parsed = fs.isFile(path) ? parse(() => ({ files: [], directories: [] })) : undefined;
  if (!parsed) throw new UsageError(`Cannot find the tsconfig ${name}.`);

  const error = ts
    .getConfigFileParsingDiagnostics(parsed)
    .find(({ code }) => !TOLERATED_CODES.has(code));
  if (error) {
    const line = error.file?.getLineAndCharacterOfPosition(error.start ?? 0).line;
    const place = error.file
      ? `${relativePath(root, error.file.fileName)}:${(line ?? 0) + 1}: `
      : '';
    const message = ts.flattenDiagnosticMessageText(error.messageText, ' ');
    throw new UsageError(`Cannot read the tsconfig ${name}: ${place}${message}`);
  }
  const findInputs = (): Inputs => {
    const forbidden: string[] = [];
    const walked = parse((folder) => {
      const entries = fs.list(folder);
      if (entries.isForbidden) forbidden.push(folder);
      return entries;
    });
    return { rootFiles: walked?.fileNames ?? [], forbidden };
  };
  let inputs: Inputs | undefined;
  return {
    path,
    // Resolution reads this to find the folder of `paths`, and a later spread must keep it.
    options: { pathsBasePath: directoryOf(path), ...parsed.options },
    inputs: () => (inputs ??= findInputs()),
    references: (parsed.projectReferences ?? [])
      .map(ts.resolveProjectReferencePath)
      .filter((reference) => !isAbandoned(fs, reference)),
  };
}

/** A tsconfig that is not there, in a folder with no TypeScript: that of a deleted or a generated project. */
export function isAbandoned(fs: FileSystem, path: string): boolean {
  return !fs.isFile(path) && !holdsTypeScript(fs, directoryOf(path));
}

/** Apart from declarations, and from the configuration of tools such as Jest. */
export function holdsTypeScript(fs: FileSystem, folder: string): boolean {
  const isConfiguration = (path: string): boolean =>
    directoryOf(path) === folder && /\.config\.[cm]?ts$/.test(path);
  const host = parseConfigHost(fs, folder, (directory) => fs.list(directory));
  return (
    fs.isDirectory(folder) &&
    host
      .readDirectory(folder, ['.ts', '.tsx', '.mts', '.cts'], undefined, ['**/*'])
      .some((path) => isTypeScriptSource(path) && !isConfiguration(path))
  );
}

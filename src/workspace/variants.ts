import { groupBy, isRecord, unique } from './collections';
import { readJsonObject } from './json';
import { directoryOf, fileNameOf, isOwnCode, resolvePath } from './paths';
import type { Replacement } from './projects';
import type { TextFile } from './text-file';
import { isOwnSource, type Workspace } from './workspace';

// Which sources may a build swap, other than by the `fileReplacements` of a target?

/** A key of an object only looks like a path, so it is matched first, and gives none. */
const QUOTED_PATH = /^\s*['"][^'"\s]*['"]\s*:|['"`]([^'"`\s]*\/[^'"`\s]+)['"`]/gm;
const USUAL_CONDITIONS = ['types', 'import', 'require', 'default'];

/** The sources that a file's strings may name, as in `jest.mock('./base')` or a bundler's configuration. */
export function sourcesNamedIn(
  workspace: Workspace,
  file: TextFile,
  imports: readonly string[] = [],
): string[] {
  // Code that is commented out names nothing.
  const isComment = (index: number): boolean =>
    isOwnCode(file.path) &&
    /^\s*\/\/(?!\/)/.test(file.text.slice(file.text.lastIndexOf('\n', index) + 1, index));
  const texts = [...file.text.matchAll(QUOTED_PATH)].flatMap(({ 1: text, index }) =>
    text && !isComment(index) ? [text] : [],
  );
  // Each import accounts for one string, and `jest.mock` may repeat it.
  const imported = groupBy(imports, (specifier) => specifier);
  return texts
    .filter((text) => !imported.get(text)?.pop())
    .flatMap((text) =>
      [
        workspace.resolve(text.replace(/\.ts$/, ''), file),
        ...[workspace.root, directoryOf(file.path)].map((from) =>
          workspace.realPath(resolvePath(from, text)),
        ),
      ].filter((path): path is string => !!path && isOwnSource(path) && workspace.fs.isFile(path)),
    );
}

/** A bundler's configuration is code, and is not run. If it speaks of replacing, each source that it names may be swapped. */
export function replacementsInConfigurations(
  workspace: Workspace,
  listed: readonly string[],
): Replacement[] {
  return listed
    .filter(
      // `invite.component.ts` is no configuration of Vite.
      (path) =>
        isOwnCode(path) &&
        /(webpack|rspack|rsbuild|(?<![a-z])vite|esbuild|rollup)[\w.-]*$/.test(path),
    )
    .flatMap((path) => workspace.file(path) ?? [])
    .filter(({ text }) => /replace/i.test(text))
    .flatMap((file) => sourcesNamedIn(workspace, file))
    .map((replaced) => ({ replaced, tsConfigs: [] }));
}

/** The sources that one import leads to in different builds: by their `paths`, or by the conditions of a package.json. */
export function replacementsByResolution(
  workspace: Workspace,
  listed: readonly string[],
): Replacement[] {
  const keysIn = (json: unknown): string[] =>
    isRecord(json) ? Object.entries(json).flatMap(([key, value]) => [key, ...keysIn(value)]) : [];
  const conditions = listed
    .filter((path) => fileNameOf(path) === 'package.json')
    .map((path) => readJsonObject(workspace.fs, path))
    .flatMap((manifest) => [manifest?.['imports'], manifest?.['exports']].flatMap(keysIn))
    .filter((key) => !/^[.#]/.test(key) && !USUAL_CONDITIONS.includes(key));
  const builds = workspace.configs.filter(({ path }) =>
    workspace.projects.some(({ buildTsConfigs }) => buildTsConfigs.includes(path)),
  );
  const conditional = unique(conditions).flatMap((condition) =>
    builds.map((config) => ({
      ...config,
      options: { ...config.options, customConditions: [condition] },
    })),
  );
  const view = workspace.viewOf([...builds, ...conditional]);
  return view.sources
    .map((file) => view.ambiguousImportsOf(file).filter(isOwnSource))
    .filter(({ length }) => length > 1)
    .flatMap((paths) => paths.map((replaced) => ({ replaced, tsConfigs: [] })));
}

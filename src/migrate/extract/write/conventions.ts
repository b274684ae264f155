// How the workspace names and places its services and helpers. New ones follow that.

import { memberToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { once } from '../../../classes/memo';
import { sourcesWithWord } from '../../../classes/word-index';
import { words } from '../../../known/rows';
import { nameText } from '../../../syntax/nodes';
import { groupBy } from '../../../workspace/collections';
import { directoryOf, fileNameOf, isWithin, upwardsFrom } from '../../../workspace/paths';

const decoratedPaths = once((graph: ClassGraph) =>
  ['Injectable', 'Component'].flatMap((word) => sourcesWithWord(graph, word)),
);

/** Whether files are named `cart.service.ts`, as before Angular 20, or `cart-service.ts`. */
export const usesDottedNames = once((graph: ClassGraph): boolean => {
  const count = (pattern: RegExp): number =>
    decoratedPaths(graph).filter(({ path }) => pattern.test(path)).length;
  const [dotted, dashed] = [count(/\.service\.ts$/), count(/-service\.ts$/)];
  return dotted === dashed ? count(/\.(component|directive)\.ts$/) > 0 : dotted > dashed;
});

/** From Angular 20 on, the CLI names a class `Cart`, and not `CartService`. */
export const usesClassSuffixes = once(
  (graph: ClassGraph): boolean =>
    usesDottedNames(graph) ||
    decoratedPaths(graph).some((file) =>
      classesIn(file).some(({ name }) => /.(Service|Component)$/.test(name)),
    ),
);

/** How a file of functions ends, such as `.utils` or `-helper`. */
export const helperEnding = once((graph: ClassGraph): string => {
  const endings = graph.workspace.sources.flatMap(
    ({ path }) => /[.-](utils?|helpers?)(?=\.ts$)/.exec(path)?.[0] ?? [],
  );
  const [commonest] = [...groupBy(endings, (each) => each).values()].sort(
    (a, b) => b.length - a.length,
  );
  return commonest?.[0] ?? (usesDottedNames(graph) ? '.utils' : '-utils');
});

/** Whether the classes of a hierarchy call their `CartService` `cartService`, and not `cart`. */
export function usesLongFieldNames(graph: ClassGraph, base: ClassInfo): boolean {
  const services = graph
    .hierarchyOf(base)
    .flatMap(({ members }) => [...members.values()])
    .filter((member) => nameText(memberToken(graph, member))?.endsWith('Service'));
  return services.filter(({ name }) => name.endsWith('Service')).length * 2 > services.length;
}

/** Beside the base, unless its folder is all its own. */
export function folderBeside({ workspace }: ClassGraph, { file }: ClassInfo): string {
  const folder = directoryOf(file.path);
  const { files, directories } = workspace.fs.list(folder);
  const stem = fileNameOf(folder);
  const isItsOwn =
    !directories.length &&
    files.every((name) => name.startsWith(`${stem}.`)) &&
    foldersAround(workspace, file.path).includes(directoryOf(folder));
  return isItsOwn ? directoryOf(folder) : folder;
}

/** The nearest folder for services or for helpers, such as `services` or `shared/utils`. */
export function folderFor(
  { workspace }: ClassGraph,
  { file }: ClassInfo,
  kind: 'service' | 'helper',
): string | undefined {
  const names = words(kind === 'service' ? 'services service' : 'utils util helpers');
  const folders = new Set(workspace.sources.map(({ path }) => directoryOf(path)));
  return foldersAround(workspace, file.path)
    .flatMap((folder) => ['', '/shared', '/common', '/core'].map((inner) => folder + inner))
    .flatMap((folder) => names.map((name) => `${folder}/${name}`))
    .find((folder) => folders.has(folder));
}

/** The folders above a file, as far as they belong to its project and its entry point. */
function foldersAround(
  { projects, libraries, root }: ClassGraph['workspace'],
  path: string,
): string[] {
  const limits = [
    root,
    ...projects.map((each) => each.root),
    ...libraries.map(({ file }) => directoryOf(file)),
  ].filter((limit) => isWithin(limit, path));
  return upwardsFrom(directoryOf(path)).filter((folder) =>
    limits.every((limit) => isWithin(limit, folder) && limit !== folder),
  );
}

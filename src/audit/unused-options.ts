import type { ClassGraph } from '../classes/class-graph';
import { classesIn, isChosenBy } from '../classes/class-info';
import { sourcesWithWord } from '../classes/word-index';
import type { Notice } from './finding';
import { excludeMatcher } from './options';
import type { AuditTarget } from './targets';

/** A note for each entry of an option that matches nothing, as after a typo or a renaming. */
export function unusedOptions(graph: ClassGraph, targets: readonly AuditTarget[]): Notice[] {
  const { workspace } = graph;
  const notices = (
    option: 'exclude' | 'methods' | 'retiredBases',
    what: string,
    isUsed: (entry: string) => boolean,
  ): Notice[] =>
    [
      ...new Map(
        targets.flatMap((target) =>
          ({ ...target, ...target.ruleOptions })[option].map((entry) => [entry, target]),
        ),
      ),
    ]
      .filter(([entry]) => !isUsed(entry))
      .map(([entry, { project, tsConfigs }]) => ({
        kind: 'unused-option',
        file: workspace.relative(project?.file ?? tsConfigs[0] ?? ''),
        message: `The entry "${entry}" of ${option} matches no ${what}.`,
      }));
  const excludesAny = (entry: string): boolean => {
    const matches = excludeMatcher(entry);
    return workspace.sources.some((file) => workspace.namesOf(file).some(matches));
  };
  return [
    ...notices('exclude', 'file that would be audited', excludesAny),
    ...notices('methods', 'method', (entry) => namesAMethod(graph, entry)),
    ...notices('retiredBases', 'class', (entry) => namesAClass(graph, entry)),
  ];
}

function namesAClass(graph: ClassGraph, entry: string): boolean {
  const { root, sources } = graph.workspace;
  // A plain name may be that of a package's class.
  return entry.includes('#')
    ? sources.flatMap(classesIn).some((info) => isChosenBy(info, entry, root))
    : sourcesWithWord(graph, entry).length > 0;
}

function namesAMethod(graph: ClassGraph, entry: string): boolean {
  const [method = '', owner] = entry.split('.').reverse();
  // The method may be a package's, and not yet be overridden.
  return graph.workspace.sources
    .flatMap(classesIn)
    .flatMap((info) => graph.chainOf(info).links)
    .some((link) => (!owner || link.info.name === owner) && link.find(method));
}

import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { hostsOf } from '../providers/provider-index';
import { elementsMatching, type Rendering } from '../templates/matching';

/** Where the application's templates may render a class. */
export function renderingsOf(codebase: Codebase, info: ClassInfo): Rendering[] {
  return elementsMatching(codebase, info).filter(({ host }) => !isSpec(host.file.path));
}

/** A class and its subclasses, with all that provide or render them, at any distance. */
export const surroundingClassesOf = memoized((codebase, info: ClassInfo): ReadonlySet<ClassInfo> =>
  closure([info], (inner) => [
    ...codebase.graph.descendantsOf(inner).filter(({ file }) => !isSpec(file.path)),
    ...hostsOf(codebase, inner).map((link) => link.info),
    ...renderingsOf(codebase, inner).map(({ host }) => host),
  ]),
);

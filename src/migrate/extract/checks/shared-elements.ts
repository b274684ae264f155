/**
 * Can two subclasses be on one element, where they would share one instance of a provider? It
 * compares their selectors with the workspace's templates and host directives. A selector that
 * cannot be read may match anything.
 *
 *     <div appDrag appResize>  // both extend one base, and each had its own state
 */
import { angularDecorator } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import type { Codebase } from '../../../classes/resolver';
import { attachedDirectives, hostsOf } from '../../../model/providers/provider-index';
import { elementsMatching, hasKnownSelector } from '../../../model/templates/matching';
import { append } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';

/** Whether a class has a selector that is computed, or is put on an element by code. */
function isPlacedUnseen(codebase: Codebase, info: ClassInfo): boolean {
  return (
    !hasKnownSelector(codebase, info) ||
    attachedDirectives(codebase).some((link) => link.info === info)
  );
}

/**
 * The classes that may meet another of them on one element. An element has one instance of each
 * provider however many of its directives list it, and a host directive that comes twice is an error or is shared.
 */
export function sharedElements(
  codebase: Codebase,
  classes: readonly ClassInfo[],
): Map<ClassInfo, Obstacle> {
  const { graph } = codebase;
  const directives = new Set(
    classes.filter((info) => angularDecorator(graph, info)?.kind === 'Directive'),
  );
  const found = new Map<ClassInfo, Obstacle>();
  const byPlace = new Map<unknown, ClassInfo[]>();
  const meet = (group: readonly ClassInfo[]): void => {
    const directive = group.find((info) => directives.has(info));
    for (const info of directive ? group : []) {
      const other = info === directive ? group.find((each) => each !== info) : directive;
      if (other && !found.has(info))
        found.set(info, {
          reason: 'shared-element',
          node: info.nameNode,
          detail: `${other.name} and ${info.name}`,
        });
    }
  };

  for (const info of directives.size ? classes : []) {
    const carriers = [info, ...hostsOf(codebase, info).map((host) => host.info)];
    if (carriers.some((carrier) => isPlacedUnseen(codebase, carrier)))
      meet(directives.has(info) ? [info, ...classes] : [info, ...directives]);
    for (const carrier of carriers)
      for (const place of [
        carrier,
        ...elementsMatching(codebase, carrier).map(({ host, element }) => element ?? host),
      ])
        append(byPlace, place, info);
  }
  byPlace.forEach(meet);
  return found;
}

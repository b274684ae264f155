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
import type { TemplateElement } from '../../../model/templates/facts';
import { bindingsOfClass, mergedBindings } from '../../../model/templates/host-bindings';
import {
  directivesOn,
  elementsMatching,
  hasKnownSelector,
  renderingsOf,
  selectorOf,
} from '../../../model/templates/matching';
import { angularCompiler } from '../../../model/templates/read-expression';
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

/**
 * A class in whose template or host a directive may have another beside it. The selectors of
 * packages are not read, so each name on the element must be the directive's own, or HTML's.
 */
export function placeWithNeighbours(codebase: Codebase, info: ClassInfo): ClassInfo | undefined {
  const { graph } = codebase;
  if (isPlacedUnseen(codebase, info)) return info;
  const { inputs, outputs } = mergedBindings(
    graph.chainOf(info).classes.map((each) => bindingsOfClass(graph, each)),
  );
  const own = [
    ...inputs,
    ...outputs,
    ...(selectorOf(codebase, info) ?? []).flatMap(({ attrs }) => attrs),
  ];
  const schema = new (angularCompiler().DomElementSchemaRegistry)();
  const isAlone = (element: TemplateElement): boolean => {
    const { name, selector } = element;
    const plain = [
      'class',
      'style',
      ...own,
      ...schema.allKnownAttributesOfElement(name),
      ...schema.allKnownEventsOfElement(name),
    ];
    return (
      schema.hasElement(name, []) &&
      !['form', 'option'].includes(name) &&
      selector.attrs.every((attribute, index) => index % 2 || plain.includes(attribute)) &&
      directivesOn(codebase, element).every((other) => other === info)
    );
  };
  return (
    hostsOf(codebase, info)[0]?.info ??
    renderingsOf(codebase, info).find(({ element }) => !element || !isAlone(element))?.host
  );
}

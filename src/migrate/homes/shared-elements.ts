import ts from 'typescript';
import { angularDecorator, classListing } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { referencesToClass } from '../../classes/references';
import { tagsMatching } from '../../classes/selectors';
import { propertyValue } from '../../classes/syntax';
import { append, closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Obstacle } from '../outcome';
import { isListing } from '../remove-declaration';

interface Carriers {
  /** The directive, and each class that brings it along as a host directive, at any depth. */
  readonly classes: ReadonlySet<ClassInfo>;
  /** It may also be put on elements that cannot be told. */
  readonly isAnywhere: boolean;
}

/** The classes that list a directive in `hostDirectives`, or inherit such a list. */
export function hostsOf(graph: ClassGraph, info: ClassInfo): ClassInfo[] {
  return referencesToClass(graph, info)
    .flatMap((node) => classListing(node, ['hostDirectives']) ?? [])
    .flatMap((host) => [host, ...graph.descendantsOf(host)]);
}

/** Whether a directive is in a list that may be some `hostDirectives`, or has a selector that is computed. */
export function isPlacedUnseen(graph: ClassGraph, info: ClassInfo): boolean {
  const { kind, metadata } = angularDecorator(graph, info) ?? {};
  const selector = propertyValue(metadata, 'selector');
  const isInOtherList = (node: ts.Node): boolean =>
    (ts.isArrayLiteralExpression(node.parent) ||
      (ts.isPropertyAssignment(node.parent) &&
        /^(directive|type)$/.test(node.parent.name.getText()))) &&
    !isSpec(fileOf(node).path) &&
    !classListing(node, ['hostDirectives']) &&
    !isListing(graph, node);
  return (
    (!!selector && !ts.isStringLiteralLike(selector)) ||
    (kind === 'Directive' && referencesToClass(graph, info).some(isInOtherList))
  );
}

function carriersOf(graph: ClassGraph, info: ClassInfo): Carriers {
  const classes = closure([info], (carried) => hostsOf(graph, carried));
  return { classes, isAnywhere: [...classes].some((each) => isPlacedUnseen(graph, each)) };
}

/**
 * The classes that may meet another of them on one element. An element has one instance of each
 * provider however many of its directives list it, and refuses a host directive that comes twice.
 */
export function sharedElements(
  graph: ClassGraph,
  classes: readonly ClassInfo[],
): Map<ClassInfo, Obstacle> {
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
    const carriers = carriersOf(graph, info);
    if (carriers.isAnywhere)
      meet(directives.has(info) ? [info, ...classes] : [info, ...directives]);
    for (const carrier of carriers.classes)
      for (const place of [carrier, ...tagsMatching(graph, carrier)]) append(byPlace, place, info);
  }
  byPlace.forEach(meet);
  return found;
}

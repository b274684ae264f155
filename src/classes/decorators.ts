import type ts from 'typescript';
import { UNTIL_DESTROY } from '../known/packages';
import { angularDecorators, decoratorCallee } from './angular';
import type { ClassGraph } from './class-graph';
import type { ClassInfo } from './class-info';
import { decoratorsOf } from './syntax';

export function untilDestroyDecorator(
  graph: ClassGraph,
  info: ClassInfo,
): ts.Decorator | undefined {
  return decoratorsOf(info.node).find((node) =>
    graph.packageExport(decoratorCallee(node), UNTIL_DESTROY, ['UntilDestroy']),
  );
}

/** A decorator that may put code of its own into the class's methods. */
export function unknownDecorator(graph: ClassGraph, info: ClassInfo): ts.Decorator | undefined {
  const known = [
    untilDestroyDecorator(graph, info),
    ...angularDecorators(graph, info).map(({ node }) => node),
  ];
  return decoratorsOf(info.node).find((node) => !known.includes(node));
}

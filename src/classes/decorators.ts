import type ts from 'typescript';
import { UNTIL_DESTROY } from '../known/packages';
import { decoratorsOf } from '../syntax/nodes';
import { angularDecorators, decoratorCallee } from './angular';
import type { ClassGraph } from './class-graph';
import type { ClassInfo } from './class-info';

export function untilDestroyDecorators(graph: ClassGraph, info: ClassInfo): ts.Decorator[] {
  return decoratorsOf(info.node).filter((node) =>
    graph.packageExport(decoratorCallee(node), UNTIL_DESTROY, ['UntilDestroy']),
  );
}

export function untilDestroyDecorator(
  graph: ClassGraph,
  info: ClassInfo,
): ts.Decorator | undefined {
  return untilDestroyDecorators(graph, info)[0];
}

/** A decorator that may put code of its own into the class's methods. */
export function unknownDecorator(graph: ClassGraph, info: ClassInfo): ts.Decorator | undefined {
  const known = [
    ...untilDestroyDecorators(graph, info),
    ...angularDecorators(graph, info).map(({ node }) => node),
  ];
  return decoratorsOf(info.node).find((node) => !known.includes(node));
}

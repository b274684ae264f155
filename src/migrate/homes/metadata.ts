import ts from 'typescript';
import { type AngularDecorator, angularDecorator } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { throughConstants } from '../../classes/scope';
import { nameText, propertyOf, propertyValue, unwrap } from '../../classes/syntax';
import type { FileEditor } from '../../edit/file-editor';
import { appendItems } from '../../edit/lists';
import { insertion } from '../../edit/text-edit';
import { wordPattern } from '../../workspace/text';
import type { Obstacle } from '../outcome';

/** Adds an entry to a list of a decorator, whether that is absent, a literal or an expression. */
export function addToMetadata(
  editor: FileEditor,
  { node, metadata }: AngularDecorator,
  key: string,
  entry: string,
): void {
  const property = propertyOf(metadata, key);
  if (!metadata) return editor.add(insertion(node.end - 1, `{ ${key}: [${entry}] }`));
  if (!property)
    return editor.add(...appendItems(metadata, metadata.properties, [`${key}: [${entry}]`]));
  if (!ts.isPropertyAssignment(property))
    return editor.add(insertion(property.end, `: [${key}, ${entry}]`));

  const list = unwrap(property.initializer);
  if (ts.isArrayLiteralExpression(list))
    return editor.add(...appendItems(list, list.elements, [entry]));
  // Angular flattens nested lists of providers.
  editor.add(
    insertion(property.initializer.getStart(), '['),
    insertion(property.end, `, ${entry}]`),
  );
}

/** What a class gets from the decorators of its bases. */
const INHERITED = ['inputs', 'outputs', 'host', 'queries', 'hostDirectives', 'animations'];

export function inheritedMetadata(
  graph: ClassGraph,
  info: ClassInfo,
): ts.ObjectLiteralElementLike[] {
  return INHERITED.flatMap((key) => propertyOf(angularDecorator(graph, info)?.metadata, key) ?? []);
}

/** Metadata that cannot be read to its end, or cannot be added to. */
export function computedMetadata(decorator: AngularDecorator | undefined): Obstacle | undefined {
  if (!decorator) return undefined;
  const { node, metadata } = decorator;
  const argument = ts.isCallExpression(node.expression) ? node.expression.arguments[0] : undefined;
  const isComputed =
    argument !== metadata || metadata?.properties.some(({ name }) => nameText(name) === undefined);
  return isComputed ? { reason: 'computed-metadata', node } : undefined;
}

/** The `inputs`, `outputs` or `queries` of a class that name a member, or may. */
export function listNaming(graph: ClassGraph, info: ClassInfo, name: string): ts.Node | undefined {
  const isPlain = (node: ts.Node): boolean =>
    ts.isArrayLiteralExpression(node)
      ? node.elements.every(
          (entry) => ts.isStringLiteralLike(entry) || ts.isObjectLiteralExpression(entry),
        )
      : ts.isObjectLiteralExpression(node) && !node.properties.some(ts.isSpreadAssignment);
  return ['inputs', 'outputs', 'queries']
    .flatMap((key) => propertyValue(angularDecorator(graph, info)?.metadata, key) ?? [])
    .map(throughConstants)
    .find((list) => !isPlain(list) || wordPattern([name]).test(list.getText()));
}

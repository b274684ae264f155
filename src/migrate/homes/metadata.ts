import ts from 'typescript';
import type { AngularDecorator } from '../../classes/angular';
import { propertyOf, unwrap } from '../../classes/syntax';
import type { FileEditor } from '../../edit/file-editor';
import { appendItems } from '../../edit/lists';
import { insertion } from '../../edit/text-edit';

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

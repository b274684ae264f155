import ts from 'typescript';
import type { AngularDecorator } from '../../../classes/angular';
import type { FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt } from '../../../edit/file-style';
import { appendItems, reindent } from '../../../edit/insert';
import { insertion } from '../../../edit/text-edit';
import type { HostBindings } from '../../../model/templates/host-bindings';
import { nameText, propertyOf, unwrap } from '../../../syntax/nodes';
import type { Obstacle } from '../../outcome';

/** Adds entries to the lists of a decorator, whether those are absent, literals or expressions. */
export function addToMetadata(
  editor: FileEditor,
  { node, metadata }: Pick<AngularDecorator, 'metadata'> & { node: ts.Node },
  lists: ReadonlyMap<string, readonly string[]>,
): void {
  const { text } = editor.file;
  const absent: string[] = [];
  for (const [key, entries] of lists) {
    const property = propertyOf(metadata, key);
    const place =
      property?.getStart() ?? metadata?.properties.at(-1)?.getStart() ?? node.getStart();
    const items = entries.map((entry) =>
      reindent(entry, indentAt(text, place), newlineAt(text, place)),
    );
    const list = property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
    const literal = list && unwrap(list);
    if (!property) absent.push(`${key}: [${items.join(', ')}]`);
    else if (!list) editor.add(insertion(property.end, `: [${key}, ${items.join(', ')}]`));
    else if (literal && ts.isArrayLiteralExpression(literal))
      editor.add(...appendItems(literal, literal.elements, items));
    // Angular flattens nested lists of providers.
    else editor.add(insertion(list.getStart(), '['), insertion(list.end, `, ${items.join(', ')}]`));
  }
  if (!absent.length) return;
  if (metadata) editor.add(...appendItems(metadata, metadata.properties, absent));
  else editor.add(insertion(node.end - 1, `{ ${absent.join(', ')} }`));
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

/** The entry of `hostDirectives` that offers every input and output under the name that it had. */
export function hostDirectiveEntry(
  { style }: FileEditor,
  directive: string,
  { inputs, outputs }: HostBindings,
): string {
  const { quote, indent, bracePadding } = style;
  const lists = Object.entries({ inputs, outputs }).flatMap(([key, names]) =>
    names.length ? [`${key}: [${names.map((name) => quote + name + quote).join(', ')}]`] : [],
  );
  const entries = [`directive: ${directive}`, ...lists];
  if (!lists.length) return directive;
  return entries.join().length < 72
    ? `{${bracePadding}${entries.join(', ')}${bracePadding}}`
    : `{\n${entries.map((entry) => `${indent}${entry},\n`).join('')}}`;
}

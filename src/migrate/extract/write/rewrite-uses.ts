import ts from 'typescript';
import { isSelf, type SelfUse } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import type { FileEditor } from '../../../edit/file-editor';
import { insertion, replacement } from '../../../edit/text-edit';
import { asAccess, isSuper, methodCallOn, unwrap } from '../../../syntax/nodes';
import { groupBy } from '../../../workspace/collections';
import type { Binding } from '../plan/binding-reads';
import type { Uses } from '../plan/uses';

interface Rewriting {
  readonly changes: ChangeSet;
  readonly rewritten: Set<string>;
}

/** Points the uses of the moved members at the service in `field`. */
export function rewriteUses(
  { changes, rewritten }: Rewriting,
  field: string,
  uses: Pick<Uses, 'inCode' | 'inTypes' | 'followed'> & { reads: readonly Binding[] },
): void {
  const inPatterns = uses.inCode.flatMap(({ node }) => (ts.isBindingElement(node) ? [node] : []));
  for (const [pattern, elements] of groupBy(inPatterns, ({ parent }) => parent))
    splitPattern(changes, pattern, elements, field);
  for (const use of uses.inCode) redirectUse(changes.editor(use.node), use, field);

  for (const { right } of uses.inTypes)
    changes.editor(right).add(insertion(right.getStart(), `${field}.`));
  for (const { node, receiver } of uses.followed) {
    const editor = changes.editor(node);
    if (ts.isPropertyAccessExpression(node))
      editor.add(insertion(node.name.getStart(), `${field}.`));
    else if (ts.isElementAccessExpression(node))
      editor.add(
        insertion(
          node.questionDotToken?.end ?? node.expression.end,
          node.questionDotToken ? field : `.${field}`,
        ),
      );
    else editor.add(insertion(receiver.end, `.${field}`));
  }

  rewriteBindings({ changes, rewritten }, uses.reads, (name) => `${field}.${name}`);
}

/** `rewritten` has the places that are done already, as classes may share a template file. */
export function rewriteBindings(
  { changes, rewritten }: Rewriting,
  reads: readonly Binding[],
  pathTo: (name: string) => string,
): void {
  for (const { file, name, position, isShorthand } of reads) {
    if (rewritten.has(`${position} ${file.path}`)) continue;
    rewritten.add(`${position} ${file.path}`);
    const text = (isShorthand ? `${name}: ` : '') + pathTo(name);
    changes.editor(file).add(replacement(position, position + name.length, text));
  }
}

export function redirectUse(editor: FileEditor, { node }: SelfUse, field: string): void {
  const receiver = asAccess(node)?.receiver;
  if (!receiver) return;
  if (isSuper(receiver)) editor.replace(receiver, `this.${field}`);
  else editor.add(insertion(receiver.end, `.${field}`));

  const indirect = methodCallOn(node);
  const [instance] =
    indirect && ['bind', 'call', 'apply'].includes(indirect.name) ? indirect.call.arguments : [];
  if (instance && isSelf(instance)) editor.add(insertion(unwrap(instance).end, `.${field}`));
}

/** `const { moved, own } = this` becomes `const { moved } = this.service, { own } = this`. */
function splitPattern(
  changes: ChangeSet,
  pattern: ts.BindingPattern,
  moved: readonly ts.BindingElement[],
  field: string,
): void {
  const editor = changes.editor(pattern);
  const source = pattern.parent.initializer;
  if (!source) return;
  if (moved.length === pattern.elements.length)
    return editor.add(insertion(unwrap(source).end, `.${field}`));
  moved.forEach((element) => editor.removeItem(element));
  editor.add(
    insertion(
      pattern.getStart(),
      `{ ${moved.map((element) => element.getText()).join(', ')} } = ${unwrap(source).getText()}.${field}, `,
    ),
  );
}

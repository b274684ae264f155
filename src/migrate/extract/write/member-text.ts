import ts from 'typescript';
import { indentAt } from '../../../edit/file-style';
import { dedent, startWithComments } from '../../../edit/insert';
import { insertion } from '../../../edit/text-edit';
import { decoratorsOf, modifierOf } from '../../../syntax/nodes';
import { fileOf } from '../../../workspace/text-file';
import { type Part, tokenOf } from '../plan/parts';
import { rewriteLookups } from './injection';
import type { Adaptation, Transplant } from './transplant';
import type { Writing } from './writing';

const { SyntaxKind } = ts;

/** Edits that any of the base's code needs when it is copied. */
export function adapted(writing: Writing, into: Transplant, part: Part): Adaptation {
  return (draft) => {
    writing.redirect(draft, [part], { importer: into.editor });
    rewriteLookups(draft, part.lookups, () => into.core('inject'));
  };
}

/** What a member is declared as, if not as it was. A public one stays public, unless it is made `readonly` too. */
export type Hidden = `${'private' | 'protected'}${'' | ' readonly'}` | undefined;

export function modifiersOf({ node }: Part, hidden?: Hidden): string {
  if (hidden?.endsWith('readonly')) return `${hidden} `;
  return (ts.canHaveModifiers(node) ? (ts.getModifiers(node) ?? []) : [])
    .filter(({ kind }) => kind !== SyntaxKind.OverrideKeyword)
    .map((word) => word.getText())
    .map((word) => `${/^(private|protected)$/.test(word) ? (hidden ?? word) : word} `)
    .join('');
}

export function isOptional({ node }: Part): boolean {
  return (ts.isPropertyDeclaration(node) || ts.isParameter(node)) && !!node.questionToken;
}

/** `: Type`, unless the value says the same. */
export function annotationOf(
  writing: Writing,
  into: Transplant,
  part: Part,
  hasValue: boolean,
): string {
  const type = part.member?.node.type;
  const token = tokenOf(writing.graph, part);
  const isImplied =
    hasValue && !!token && (!!part.parameter || token.getText() === type?.getText());
  const isCreated =
    hasValue &&
    !!part.statement &&
    !!part.value &&
    ts.isNewExpression(part.value) &&
    part.value.expression.getText() === type?.getText();
  return type && !isImplied && !isCreated
    ? `${isOptional(part) ? '?' : ''}: ${into.text(type)}`
    : '';
}

/** A field with its first value, wherever the base gave it that. */
export function fieldText(
  writing: Writing,
  into: Transplant,
  part: Part,
  hidden?: Hidden,
  value = part.value && into.text(part.value, adapted(writing, into, part)),
): string {
  const { node, parameter } = part;
  const annotation = annotationOf(
    writing,
    into,
    part,
    !parameter || !!value?.startsWith(into.core('inject')),
  );
  const decorators = parameter
    ? []
    : decoratorsOf(node).map((decorator) => `${into.text(decorator)} `);
  return `${decorators.join('')}${modifiersOf(part, hidden)}${part.name}${annotation} = ${value}${into.editor.style.semicolon}`;
}

/** The comment above a member, for a copy of it. */
export function commentOf({ node }: { node: ts.Node }): string {
  const { text } = fileOf(node);
  return dedent(
    text.slice(startWithComments(node), node.getStart()),
    indentAt(text, node.getStart()),
  );
}

/** A member as the base declares it. */
export function copyOf(writing: Writing, into: Transplant, part: Part, hidden: Hidden): string[] {
  return (part.member?.nodes ?? []).map((node) =>
    into.withComments(node, (draft) => {
      adapted(writing, into, part)(draft);
      const keyword = modifierOf(node, SyntaxKind.PrivateKeyword);
      if (keyword && hidden) draft.replace(keyword, hidden);
      if (!ts.isPropertyDeclaration(node) || node.getText().endsWith(';')) return;
      draft.add(insertion(node.end, into.editor.style.semicolon));
    }),
  );
}

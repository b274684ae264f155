import ts from 'typescript';
import type { Member } from '../../../classes/class-info';
import type { FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt, startsLine } from '../../../edit/file-style';
import {
  dedent,
  endWithComment,
  insertItemBefore,
  reindent,
  startWithComments,
} from '../../../edit/insert';
import { insertion } from '../../../edit/text-edit';
import { callOf, type FunctionWithBody, hasModifier } from '../../../syntax/nodes';
import type { Transplant } from './transplant';

/** A method, a getter or a constant of a class, as it stands alone. */
export interface Standalone {
  readonly member: Member;
  readonly name: string;
  /** Declarations of the parameters that come before its own. */
  readonly parameters: readonly string[];
  readonly typeParameters: readonly string[];
}

/** Its text as an exported declaration. `draft` edits the class's file, and holds any other changes to it. */
export function declareStandalone(
  draft: FileEditor,
  { member, name, parameters, typeParameters }: Standalone,
): string {
  const { node, code, kind } = member;
  const isAsync = kind !== 'field' && hasModifier(node, ts.SyntaxKind.AsyncKeyword);
  const keyword =
    kind === 'field'
      ? 'const'
      : `${isAsync ? 'async ' : ''}function${code?.asteriskToken ? '*' : ''}`;
  const mark = ts.isPropertyDeclaration(node)
    ? (node.questionToken ?? node.exclamationToken)
    : undefined;
  draft.add({
    start: node.getStart(),
    end: (mark ?? node.name).end,
    text: `export ${keyword} ${name}`,
  });

  if (code) {
    const { pos, end, length } = code.parameters;
    const isBare = draft.file.text[pos - 1] !== '(';
    const first = code.parameters[0]?.getStart() ?? pos;
    const types = typeParameters.join(', ');
    if (types)
      draft.add(
        code.typeParameters
          ? insertion(code.typeParameters.pos, `${types}, `)
          : insertion(isBare ? first : pos - 1, `<${types}>`),
      );
    if (isBare && (types || parameters.length))
      draft.add(insertion(first, '('), insertion(end, ')'));
    if (parameters.length)
      draft.add(insertion(first, parameters.join(', ') + (length ? ', ' : '')));
  }
  const range = { start: startWithComments(node), end: endWithComment(node) };
  const width = startsLine(draft.file.text, range.start)
    ? indentAt(draft.file.text, range.start).length
    : 0;
  draft.outdent(node, width);
  const comments = dedent(
    draft.file.text.slice(range.start, node.getStart()),
    indentAt(draft.file.text, range.start),
  );
  return (
    reindent(comments, '', newlineAt(draft.file.text, range.start)) +
    draft.render({ ...range, start: node.getStart() })
  );
}

/** What stands for a member: a function or a constant, or else a member of a dependency. */
export interface Target {
  readonly name: string;
  /** The arguments that come before those of the use. */
  readonly given: readonly string[];
  readonly isMember?: boolean;
}

/** Turns a use of the member, such as `this.total(rows)`, into one of what stands alone. */
export function callStandalone(
  editor: FileEditor,
  use: ts.Node,
  member: Member,
  { name, given, isMember }: Target,
): void {
  if (member.kind === 'accessor' && !isMember)
    return editor.replace(use, `${name}(${given.join(', ')})`);
  editor.replace(use, name);
  const values = given.length ? callOf(use)?.arguments : undefined;
  if (values)
    editor.add(
      values[0]
        ? insertItemBefore(values[0], given.join(', '))
        : insertion(values.pos, given.join(', ')),
    );
}

/** The parameters of a method, for one that only passes them on, and the arguments that do so. */
export function signatureOf(
  into: Transplant,
  code: ts.SignatureDeclaration,
): { head: string; passed: string[] } {
  const nameOf = ({ name }: ts.ParameterDeclaration, index: number): string =>
    ts.isIdentifier(name) ? name.text : `argument${index + 1}`;
  const parameters = code.parameters.map((node, index) =>
    into.text(
      node,
      (draft) => ts.isIdentifier(node.name) || draft.replace(node.name, nameOf(node, index)),
    ),
  );
  const types = code.typeParameters?.map((node) => into.text(node)).join(', ');
  return {
    head: `${types ? `<${types}>` : ''}(${parameters.join(', ')})${code.type ? `: ${into.text(code.type)}` : ''}`,
    passed: code.parameters.map(
      (node, index) => (node.dotDotDotToken ? '...' : '') + nameOf(node, index),
    ),
  };
}

/** A member with the signature of one of the base's, which passes its uses on to a target. */
export function forwarderText(
  into: Transplant,
  { name, kind }: Pick<Member, 'name' | 'kind'>,
  code: FunctionWithBody,
  modifiers: string,
  target: Target,
): string {
  const { editor } = into;
  const { head, passed } = signatureOf(into, code);
  const isRead = kind === 'accessor' && target.isMember;
  const values = isRead ? '' : `(${[...target.given, ...passed].join(', ')})`;
  const result = `${target.name}${values}${editor.style.semicolon}`;
  if (kind === 'field') return `${modifiers}readonly ${name} = ${head} => ${result}`;
  const isVoid = code.type?.kind === ts.SyntaxKind.VoidKeyword;
  return methodText(editor, `${modifiers}${kind === 'accessor' ? 'get ' : ''}${name}${head}`, [
    isVoid ? result : `return ${result}`,
  ]);
}

export function methodText(
  { style }: FileEditor,
  head: string,
  statements: readonly string[],
): string {
  const body = statements
    .map((statement) => reindent(`\n${statement}`, style.indent, '\n'))
    .join('');
  return `${head} {${body && `${body}\n`}}`;
}

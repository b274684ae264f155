import ts from 'typescript';
import { type ClassInfo, interfacesOf, superCallOf } from '../classes/class-info';
import { importBehind } from '../syntax/imports';
import { isInstanceField, nameText } from '../syntax/nodes';
import { commentsOf } from './comments';
import { ALL_COMMENTS, type FileEditor } from './file-editor';
import { indentAt, lineStart, newlineAt, spansLines, startsLine } from './file-style';
import { insertAfter, insertBefore, insertFirst, reindent, startWithComments } from './insert';
import { insertion } from './text-edit';

export function removeInterface(editor: FileEditor, info: ClassInfo, name: string): void {
  for (const type of interfacesOf(info)) {
    if ((importBehind(type.expression)?.name ?? nameText(type.expression)) === name)
      editor.removeItem(type);
  }
}

/** Removes `extends` and the call of the base's constructor. */
export function removeExtends(editor: FileEditor, info: ClassInfo): void {
  const [base] = info.extendsClause?.types ?? [];
  if (base) editor.removeItem(base);
  const call = superCallOf(info);
  if (call) editor.remove(call.parent);
}

/** Removes a constructor that edits have left with nothing to do. */
export function removeIdleConstructor(
  editor: FileEditor,
  info: ClassInfo,
  baseTakesArguments: boolean,
): void {
  const node = info.constructorNode;
  if (!node || baseTakesArguments) return;
  if (commentsOf(node).some(({ pos, text }) => pos > node.getStart() || !text.startsWith('/**')))
    return;
  const parts = [...node.parameters, ...node.body.statements];
  const left = parts.filter((part) => !editor.isRemoved(part));
  const call = superCallOf(info);
  const isBareSuper = (part: ts.Node): boolean =>
    part === call?.parent && call.arguments.every((argument) => editor.isRemoved(argument));
  const isRestricted =
    !info.isAbstract && !!node.modifiers?.some(({ kind }) => kind !== ts.SyntaxKind.PublicKeyword);
  if (left.length === parts.length) return;
  if (left.every(isBareSuper) && !isRestricted) editor.remove(node, ALL_COMMENTS);
}

/** Adds a field ahead of every other, so that any initialiser can use it. */
export function addFirstField(
  editor: Pick<FileEditor, 'add' | 'file'> & Partial<FileEditor>,
  { node }: ClassInfo,
  code: string,
  isApart = false,
): void {
  const anchor =
    node.members.find(isInstanceField) ??
    node.members.find((member) => !ts.isPropertyDeclaration(member));
  const remaining = node.members.filter((member) => !editor.isRemoved?.(member));
  if (!anchor) {
    const last = remaining.at(-1);
    return editor.add(last ? insertAfter(last, code) : insertFirst(node, code));
  }
  const next = remaining.find(({ pos }) => pos >= anchor.pos);
  const standsApart =
    next &&
    (isApart ||
      !ts.isPropertyDeclaration(next) ||
      spansLines(editor.file.text, startWithComments(next), next.name.getStart()));
  editor.add(insertBefore(next ?? anchor, standsApart ? `${code}\n` : code));
}

const SAYS_IT_IS_EMPTY = /^\{\s*\/[/*][^\n]*\b(empty|blank|no-?op|nothing)\b[^\n]*\s*\}$/i;

function blockOf({ file: { text }, style }: FileEditor, owner: ts.Node, code: string): string {
  const block = `{${reindent(`\n${code}`, style.indent, '\n')}\n}`;
  return reindent(block, indentAt(text, owner.getStart()), newlineAt(text, owner.getStart()));
}

/** Adds statements to the start of the constructor. A class with none gets one after `lastField`. */
export function addToConstructor(
  editor: FileEditor,
  info: ClassInfo,
  code: string,
  lastField: ts.Node,
): void {
  const node = info.constructorNode;
  const call = superCallOf(info);
  if (node) editor.restore(node);
  if (node && !node.body.statements.length && SAYS_IT_IS_EMPTY.test(node.body.getText()))
    return editor.replace(node.body, blockOf(editor, node, code));
  if (node) return editor.add(call ? insertAfter(call.parent, code) : insertFirst(node.body, code));
  const { indent } = editor.style;
  const hasBase = info.extendsClause?.types.some((type) => !editor.isRemoved(type));
  const body = hasBase ? `super()${editor.style.semicolon}\n${code}` : code;
  const constructor = `constructor() {${reindent(`\n${body}`, indent, '\n')}\n}`;
  const later = info.node.members.filter(
    (member) => member.pos > lastField.pos && !editor.isRemoved(member),
  );
  const next = later.find((member) => !ts.isPropertyDeclaration(member));
  const last = later.at(-1) ?? lastField;
  if (!next && !editor.isRemoved(last)) return editor.add(insertAfter(last, `\n${constructor}`));

  const { text } = editor.file;
  const start = startWithComments(next ?? lastField);
  const followsBlankLine = next && /\n\s*\n/.test(text.slice(next.pos, start));
  if (startsLine(text, start) && !followsBlankLine)
    editor.add(insertion(lineStart(text, start), newlineAt(text, start)));
  if (next) editor.add(insertBefore(next, `${constructor}\n`));
  else editor.replaceRemoved(lastField, constructor);
}

/** Adds a field ahead of the others and methods after the last member. Do so after any removals. */
export function addMembers(
  editor: FileEditor,
  info: ClassInfo,
  field: string | undefined,
  methods: readonly string[],
  isApart = false,
): void {
  const { members } = info.node;
  const last = members.findLast((member) => !editor.isRemoved(member));
  if (last) {
    if (field) addFirstField(editor, info, field, isApart);
    if (methods.length) editor.add(insertAfter(last, `\n${methods.join('\n\n')}`));
    return;
  }
  const code = [...(field ? [field] : []), ...methods].join('\n\n');
  if (code && members[0]) editor.replaceRemoved(members[0], code);
  else if (code) editor.add(insertFirst(info.node, code));
}

/** Where the name of a class ends, with its type parameters. */
export function endOfName(node: ts.ClassLikeDeclaration): number | undefined {
  const { name, typeParameters } = node;
  return typeParameters
    ? node.getSourceFile().text.indexOf('>', typeParameters.end) + 1
    : name?.end;
}

/** Adds the missing names to the `implements` clause. Call it after any removals. */
export function addInterfaces(editor: FileEditor, info: ClassInfo, names: readonly string[]): void {
  const [{ node }, types] = [info, interfacesOf(info)];
  const last = types.findLast((type) => !editor.isRemoved(type));
  const missing = names.filter((name) => !types.some((type) => type.getText() === name)).join(', ');
  const end = node.heritageClauses?.end ?? endOfName(node);
  if (missing && end)
    editor.add(
      last ? insertion(last.end, `, ${missing}`) : insertion(end, ` implements ${missing}`),
    );
}

/** Writes `{}` for the emptied body of a constructor that stays for its parameters. */
export function closeEmptyConstructor(editor: FileEditor, info: ClassInfo): void {
  const body = info.constructorNode?.body;
  if (!body?.statements.length || commentsOf(body).length) return;
  if (body.statements.every((statement) => editor.isRemoved(statement))) editor.replace(body, '{}');
}

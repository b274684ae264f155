import ts from 'typescript';
import { isSelf } from '../classes/self-uses';
import {
  asMethodCall,
  calleeName,
  callTaking,
  findAll,
  isSuper,
  methodCallOn,
} from '../syntax/nodes';
import { closure } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import {
  indentAt,
  lineEnd,
  lineStart,
  newlineAt,
  nextLineStart,
  spansLines,
  startsLine,
  styleOf,
} from './file-style';
import { stringsIn } from './outdent';
import { applyEdits, insertion, type TextEdit, replacement } from './text-edit';

const USUAL_WIDTHS = [80, 100, 120, 140];
/** A file with more of its lines past the configured width does not keep to that. */
const STRAY_SHARE = 0.05;
/** A chain is broken first, then the arguments of its pipe, and then a condition among them. */
const ROUNDS = 3;

function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** The width that a file's lines keep to, leaving out those that could not be broken. */
function widthOf(lines: readonly string[], configured: number | undefined): number {
  const lengths = lines
    .filter((line) => !/^\s*(\/[/*]|\*|\}? ?from\s|import\s*\{?[^,]*$)|['"`][^'"`]{40}/.test(line))
    .map(({ length }) => length);
  const beyond = lengths.filter((length) => length > (configured ?? 0));
  if (configured && beyond.length <= lengths.length * STRAY_SHARE) return configured;
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  return USUAL_WIDTHS.find((width) => width >= longest) ?? longest;
}

/** Breaks the imports, and the lines with a call of some names, that edits have made too long for their file. */
export function breakLongLines(
  before: TextFile,
  edited: string,
  callees: ReadonlySet<string>,
  configuredWidth: number | undefined,
): string {
  const old = new Set(linesOf(before.text));
  const width = widthOf([...old], configuredWidth);
  const isTooLong = (line: string): boolean => line.length > width && !old.has(line);
  const { indent } = styleOf(before);
  let text = edited;
  for (let round = 0; round < ROUNDS && linesOf(text).some(isTooLong); round++) {
    const file = before.withText(text);
    const done = new Set<number>();
    const opensLongLine = (node: ts.Node): boolean => {
      const start = lineStart(file.text, node.getStart());
      const isLong = isTooLong(file.text.slice(start, lineEnd(file.text, start)));
      return isLong && !done.has(start) && !!done.add(start);
    };
    const imports = file.ast.statements
      .filter(ts.isImportDeclaration)
      .flatMap(({ importClause }) => importClause?.namedBindings ?? [])
      .filter(ts.isNamedImports)
      .filter((list) => list.elements.length > 1 && opensLongLine(list));
    const calls = findAll(file.ast, ts.isCallExpression).filter(
      (call) => callees.has(calleeName(call) ?? '') && opensLongLine(call),
    );
    const edits = [
      ...imports.flatMap((list) => oneItemALine(file, list, list.elements, indent)),
      ...calls.flatMap((call) => brokenAround(file, call, indent)),
    ];
    if (!edits.length) break;
    text = applyEdits(text, edits);
  }
  return text;
}

/** An operator breaks the pipe that it stands in, and any other call its own arguments. */
function brokenAround(file: TextFile, call: ts.CallExpression, step: string): TextEdit[] {
  const { text } = file;
  const choice = ts.isConditionalExpression(call.parent) ? call.parent : undefined;
  const pipe = callTaking(choice ?? call);
  if (!pipe || calleeName(pipe) !== 'pipe') return oneItemALine(file, call, call.arguments, step);
  if (!choice || !startsLine(text, choice.getStart()))
    return brokenChain(file, pipe, step) ?? oneItemALine(file, pipe, pipe.arguments, step);
  const lineBreak = newlineAt(text, choice.pos) + indentAt(text, choice.getStart()) + step;
  const tokens = [choice.questionToken, choice.colonToken];
  if (spansLines(text, choice.getStart(), choice.end)) return [];
  return tokens.map((token) => replacement(token.pos, token.getStart(), lineBreak));
}

/** Starts a line at `.pipe` and at each call after it, where the pipe is all on one line. */
function brokenChain(
  file: TextFile,
  pipe: ts.CallExpression,
  step: string,
): TextEdit[] | undefined {
  const { text } = file;
  const calls = [...closure([pipe], (call) => [methodCallOn(call)?.call ?? call])];
  const dotOf = ({ expression }: ts.CallExpression): number[] =>
    ts.isPropertyAccessExpression(expression)
      ? [expression.name.pos - (expression.questionDotToken ? 2 : 1)]
      : [];
  const dots = calls.flatMap(dotOf);
  const [first] = dots;
  if (first === undefined || spansLines(text, first, pipe.end)) return undefined;
  const inline = dots.filter((dot) => !startsLine(text, dot) && !spansLines(text, first, dot));
  const last = calls.findLast((call) => dotOf(call).some((dot) => inline.includes(dot)));
  if (!last) return undefined;
  const isChained = /^\s*\??\./.test(text.slice(lineStart(text, first), first + 2));
  const lineBreak = newlineAt(text, first) + indentAt(text, first) + (isChained ? '' : step);
  const earlier = callsBefore(pipe, step)
    .flatMap(dotOf)
    .filter((dot) => !startsLine(text, dot) && !spansLines(text, dot, first));
  return [
    ...[...earlier, ...inline].map((dot) => insertion(dot, lineBreak)),
    ...(isChained ? [] : indented(file, last, last.arguments.pos, step)),
  ];
}

/** The calls earlier in a chain. As with Prettier, one on `this`, a class or a short name stays with that. */
function callsBefore(last: ts.CallExpression, step: string): ts.CallExpression[] {
  const before = asMethodCall(asMethodCall(last)?.receiver ?? last.expression);
  if (!before || before.call.parent !== last.expression) return [];
  const { call, receiver } = before;
  const isShort =
    isSelf(receiver) ||
    isSuper(receiver) ||
    (ts.isIdentifier(receiver) &&
      (receiver.text.length <= step.length || /^[A-Z]/.test(receiver.text)));
  return isShort ? [] : [...callsBefore(call, step), call];
}

function oneItemALine(
  file: TextFile,
  list: ts.Node,
  items: ts.NodeArray<ts.Node>,
  step: string,
): TextEdit[] {
  const { text } = file;
  const outer = newlineAt(text, items.pos) + indentAt(text, items.pos);
  const isPlain = ({ pos, end }: ts.TextRange): boolean => !text.slice(pos, end).includes('/');
  const gaps = [
    ...items.map((item) => ({ pos: item.pos, end: item.getStart() })),
    { pos: items.end, end: list.end - 1 },
  ];
  if (!gaps.every(isPlain) || items.some((item) => spansLines(text, item.getStart(), item.end)))
    return [];
  // Many keep a comma after the last item of a list, but not after the last argument.
  const usual = ts.isCallExpression(list) ? /,\s*\n\s*\)/ : /,\s*\n\s*[}\]]/;
  const comma = !items.hasTrailingComma && usual.test(text) ? ',' : '';
  return gaps.map(({ pos, end }, at) =>
    replacement(pos, end, at < items.length ? outer + step : comma + outer),
  );
}

/** Moves the later lines of a node to the right, except inside strings. */
function indented({ text }: TextFile, node: ts.Node, from: number, step: string): TextEdit[] {
  const literals = stringsIn(node);
  const edits: TextEdit[] = [];
  for (let at = nextLineStart(text, from); at < node.end; at = nextLineStart(text, at)) {
    const isInString = literals.some((literal) => literal.getStart() < at && at < literal.end);
    if (!isInString && lineEnd(text, at) > at) edits.push(insertion(at, step));
  }
  return edits;
}

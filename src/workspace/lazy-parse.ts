import ts from 'typescript';
import { plainBodiesIn, type Span } from './body-scan';
import { MAX_FILE_CHARACTERS, parse, type Parsed } from './parse';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/**
 * Gives the tree that `parse` gives, but parses a method's body only when its statements are first
 * read. Bodies are most of a source, and the audit looks into few of them.
 */
export function parseLazily(path: string, text: string): Parsed {
  const spans = text.length > MAX_FILE_CHARACTERS ? [] : plainBodiesIn(text);
  if (!spans.length) return parse(path, text);
  const { ast, problem } = parse(path, blanked(text, spans));
  const bodies = spans.map((span) => bodyAt(ast, span));
  if (problem || !bodies.every((body) => body !== undefined)) return parse(path, text);

  ast.text = text;
  const parsed = { ast, isPartial: true, hasBadPart: false };
  bodies.forEach((body, index) =>
    defer(body, () => {
      const part = parseBody(body, spans[index] as Span);
      parsed.hasBadPart ||= !part;
      return part ?? ts.factory.createNodeArray();
    }),
  );
  return parsed;
}

/** The text with spaces for the spans, so that every position stays. */
function blanked(text: string, spans: readonly Span[]): string {
  const pieces: string[] = [];
  let position = 0;
  for (const { start, end } of spans) {
    pieces.push(text.slice(position, start), ' '.repeat(end - start));
    position = end;
  }
  pieces.push(text.slice(position));
  return pieces.join('');
}

function bodyAt(node: ts.Node, span: Span): ts.Block | undefined {
  if (ts.isBlock(node) && node.end === span.end + 1)
    return node.statements.pos === span.start && ts.isFunctionLike(node.parent) ? node : undefined;
  const child = ts.forEachChild(node, (part) => (part.end > span.end ? part : undefined));
  return child && bodyAt(child, span);
}

function defer(body: ts.Block, read: () => ts.NodeArray<ts.Statement>): void {
  Object.defineProperty(body, 'statements', {
    get() {
      const value = read();
      Object.defineProperty(body, 'statements', { value });
      return value;
    },
  });
}

function parseBody(body: ts.Block, { start, end }: Span): ts.NodeArray<ts.Statement> | undefined {
  const { fileName, text } = body.getSourceFile();
  const code = body.parent as ts.FunctionLikeDeclaration;
  const isAsync = ts.getCombinedModifierFlags(code) & ts.ModifierFlags.Async;
  const head = `${isAsync ? 'async ' : ''}function${code.asteriskToken ? '*' : ''} _(){`;
  // `+` would give a string of two parts, which the scanner reads more slowly.
  const { ast, problem } = parse(fileName, [head, text.slice(start, end + 1)].join(''));
  const [first, ...others] = ast.statements;
  const parsed = first && ts.isFunctionDeclaration(first) ? first.body : undefined;
  if (problem || !parsed || others.length) return undefined;
  moveChildren(parsed, start - head.length);
  for (const statement of parsed.statements) (statement as Writable<ts.Node>).parent = body;
  return parsed.statements;
}

function moveChildren(root: ts.Node, offset: number): void {
  const move = (range: ts.TextRange): void => {
    range.pos += offset;
    range.end += offset;
  };
  const moveNode = (node: ts.Node): void => {
    move(node);
    ts.forEachChild(node, moveNode, moveList);
  };
  const moveList = (nodes: ts.NodeArray<ts.Node>): void => {
    move(nodes);
    nodes.forEach(moveNode);
  };
  ts.forEachChild(root, moveNode, moveList);
}

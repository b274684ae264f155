import ts from 'typescript';
import { plainBodiesIn, type Span } from './body-scan';
import { MAX_FILE_CHARACTERS, parse, type Parsed, type Placer } from './parse';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/**
 * Gives the tree that `parse` gives, but parses a method's body only when its statements are first
 * read. Bodies are most of a source, and the audit looks into few of them.
 */
export function parseLazily(path: string, text: string): Parsed {
  const spans = text.length > MAX_FILE_CHARACTERS ? [] : plainBodiesIn(text);
  if (!spans.length) return parse(path, text);
  const { ast, problem } = parse(path, without(text, spans), placerAround(spans));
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

/** Leaves a space for each span, so that its start and its end stay apart. */
function without(text: string, spans: readonly Span[]): string {
  const kept = spans.map(({ start }, index) => text.slice(spans[index - 1]?.end ?? 0, start));
  return [...kept, text.slice(spans.at(-1)?.end)].join(' ');
}

/** Undoes `without`. Positions come nearly in order, so each search starts where the last ended. */
function placerAround(spans: readonly Span[]): Placer {
  const starts = [0];
  const shifts = [0];
  let shift = 0;
  for (const { start, end } of spans) {
    starts.push(start - shift + 1);
    shifts.push((shift += end - start - 1));
  }
  let index = 0;
  return (position) => {
    while (index && position < (starts[index] ?? 0)) index--;
    while (index < spans.length && position >= (starts[index + 1] ?? 0)) index++;
    return position + (shifts[index] ?? 0);
  };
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
  const whole = [head, text.slice(start, end + 1)].join('');
  const { ast, problem } = parse(fileName, whole, (position) => position + start - head.length);
  const [first, ...others] = ast.statements;
  const parsed = first && ts.isFunctionDeclaration(first) ? first.body : undefined;
  if (problem || !parsed || others.length) return undefined;
  for (const statement of parsed.statements) (statement as Writable<ts.Node>).parent = body;
  return parsed.statements;
}

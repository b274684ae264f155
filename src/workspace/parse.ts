import ts from 'typescript';
import { balanceChain } from './operator-chains';

export const MAX_FILE_CHARACTERS = 5_000_000;
const MAX_NESTING = 500;

export interface ParseProblem {
  readonly kind: 'syntax' | 'limit' | 'unreadable';
  readonly position: number;
  readonly message: string;
}

export const TOO_LONG: ParseProblem = {
  kind: 'limit',
  position: 0,
  message: `The file is longer than ${MAX_FILE_CHARACTERS} characters.`,
};

export const TOO_DEEP: ParseProblem = {
  kind: 'limit',
  position: 0,
  message: `The code is nested more than ${MAX_NESTING} levels deep.`,
};

export interface Parsed {
  /** Empty past a limit. After a syntax error, what the parser recovered. */
  readonly ast: ts.SourceFile;
  readonly problem?: ParseProblem;
  /** Some bodies are parsed only when they are read, so there may be a problem yet. */
  readonly isPartial?: boolean;
  /** One of those had a problem, and stays empty. */
  readonly hasBadPart?: boolean;
}

/** The only way to a file's syntax errors that needs no program. */
interface WithParseDiagnostics {
  readonly parseDiagnostics?: readonly ts.DiagnosticWithLocation[];
}

/** Gives the position in a file for one in some text that was taken from it. */
export type Placer = (position: number) => number;

export function parse(path: string, text: string, place?: Placer): Parsed {
  if (text.length > MAX_FILE_CHARACTERS) return unparsed(path, TOO_LONG);
  try {
    const ast = createAst(path, text);
    linkParents(ast, place);
    const error = (ast as WithParseDiagnostics).parseDiagnostics?.[0];
    if (!error) return { ast };
    const message = `Syntax error: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`;
    return { ast, problem: { kind: 'syntax', position: error.start, message } };
  } catch (error) {
    if (!isTooDeep(error)) throw error;
    // An aborted parse leaves state behind that the end of the next one clears.
    createAst(path, '');
    return unparsed(path, TOO_DEEP);
  }
}

function createAst(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(path, text, {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });
}

export function unparsed(path: string, problem: ParseProblem): Parsed {
  return { ast: createAst(path, ''), problem };
}

export function isTooDeep(error: unknown): boolean {
  return error instanceof RangeError && /call stack|Too deep/.test(error.message);
}

/** Measures the depth in the same pass, which makes every later recursion over the tree safe. */
function linkParents(root: ts.SourceFile, place: Placer | undefined): void {
  let parent: ts.Node = root;
  let depth = 0;
  const move = (range: ts.TextRange): void => {
    if (!place) return;
    range.pos = place(range.pos);
    range.end = place(range.end);
  };
  const visit = (node: ts.Node): void => {
    if (++depth > MAX_NESTING) throw new RangeError('Too deep');
    (node as { parent: ts.Node }).parent = parent;
    parent = node;
    if (node.kind === ts.SyntaxKind.BinaryExpression) balanceChain(node as ts.BinaryExpression);
    move(node);
    ts.forEachChild(node, visit, visitList);
    parent = node.parent;
    depth--;
  };
  const visitList = (nodes: ts.NodeArray<ts.Node>): void => {
    move(nodes);
    for (const node of nodes) visit(node);
  };
  move(root);
  ts.forEachChild(root, visit, visitList);
}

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
}

/** The only way to a file's syntax errors that needs no program. */
interface WithParseDiagnostics {
  readonly parseDiagnostics?: readonly ts.DiagnosticWithLocation[];
}

export function parse(path: string, text: string): Parsed {
  if (text.length > MAX_FILE_CHARACTERS) return unparsed(path, TOO_LONG);
  try {
    const ast = createAst(path, text);
    linkParents(ast);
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
function linkParents(root: ts.SourceFile): void {
  let parent: ts.Node = root;
  let depth = 0;
  const visit = (node: ts.Node): void => {
    if (++depth > MAX_NESTING) throw new RangeError('Too deep');
    (node as { parent: ts.Node }).parent = parent;
    parent = node;
    if (node.kind === ts.SyntaxKind.BinaryExpression) balanceChain(node as ts.BinaryExpression);
    ts.forEachChild(node, visit);
    parent = node.parent;
    depth--;
  };
  ts.forEachChild(root, visit);
}

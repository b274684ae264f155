import ts from 'typescript';
import { decode, encode, type Encoding } from './encoding';
import type { FileSystem } from './file-system';
import { scanImports } from './import-scan';
import {
  MAX_FILE_CHARACTERS,
  parse,
  type Parsed,
  type ParseProblem,
  TOO_LONG,
  unparsed,
} from './parse';

/** Lines and columns start at 1. */
export interface LineAndColumn {
  readonly line: number;
  readonly column: number;
}

const filesByAst = new WeakMap<ts.SourceFile, TextFile>();

/** One version of a file. It is parsed only when its syntax tree is asked for. */
export class TextFile {
  private parsed?: Parsed;
  private specifiers?: readonly string[];
  private lines?: ts.SourceMapSource;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly encoding: Encoding,
    /** Why the file was not read. Its text is then empty, and stands for anything. */
    readonly whyUnread?: ParseProblem,
  ) {}

  get ast(): ts.SourceFile {
    return this.parse().ast;
  }

  get problem(): ParseProblem | undefined {
    return this.parse().problem;
  }

  get isParsed(): boolean {
    return this.parsed !== undefined;
  }

  get imports(): readonly string[] {
    return (this.specifiers ??= scanImports(this.path, this.text, () => this.parse()));
  }

  get bytes(): Buffer {
    return encode(this.text, this.encoding);
  }

  locate(position: number): LineAndColumn {
    this.lines ??= ts.createSourceMapSource(this.path, this.text);
    const { line, character } = this.lines.getLineAndCharacterOfPosition(position);
    return { line: line + 1, column: character + 1 };
  }

  withText(text: string): TextFile {
    return new TextFile(this.path, text, this.encoding);
  }

  private parse(): Parsed {
    if (!this.parsed) {
      this.parsed = this.whyUnread
        ? unparsed(this.path, this.whyUnread)
        : parse(this.path, this.text);
      filesByAst.set(this.parsed.ast, this);
    }
    return this.parsed;
  }
}

/** No encoding needs more than three bytes for what counts as a character, or for its BOM. */
const MAX_FILE_BYTES = 3 * (MAX_FILE_CHARACTERS + 1);

export function unreadable(path: string, what: 'file' | 'folder'): TextFile {
  const message = `The ${what} cannot be read.`;
  return new TextFile(path, '', 'utf-8', { kind: 'unreadable', position: 0, message });
}

/** Gives `undefined` only for a file that does not exist. */
export function loadFile(fs: FileSystem, path: string): TextFile | undefined {
  if (fs.size(path) > MAX_FILE_BYTES) return new TextFile(path, '', 'utf-8', TOO_LONG);
  const bytes = fs.read(path);
  if (!bytes) return fs.isFile(path) ? unreadable(path, 'file') : undefined;
  const { text, encoding } = decode(bytes);
  return new TextFile(path, text, encoding);
}

export function fileOf(node: ts.Node): TextFile {
  const file = filesByAst.get(node.getSourceFile());
  if (!file) throw new Error(`${node.getSourceFile().fileName} was not parsed as a TextFile.`);
  return file;
}

export function lineOf(node: ts.Node): number {
  return fileOf(node).locate(node.getStart()).line;
}

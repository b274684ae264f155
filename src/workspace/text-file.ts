import ts from 'typescript';
import type { Encoding } from './encoding';
import { scanImports } from './import-scan';
import { MAX_FILE_CHARACTERS, parse, type Parsed, type ParseProblem } from './parse';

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
    return (this.specifiers ??=
      this.text.length > MAX_FILE_CHARACTERS ? [] : scanImports(this.text));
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
      this.parsed = parse(this.path, this.text);
      filesByAst.set(this.parsed.ast, this);
    }
    return this.parsed;
  }
}

export function fileOf(node: ts.Node): TextFile {
  const file = filesByAst.get(node.getSourceFile());
  if (!file) throw new Error(`${node.getSourceFile().fileName} was not parsed as a TextFile.`);
  return file;
}

export function lineOf(node: ts.Node): number {
  return fileOf(node).locate(node.getStart()).line;
}

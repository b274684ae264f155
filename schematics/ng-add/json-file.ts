import type { Tree } from '@angular-devkit/schematics';
import { applyEdits, type JSONPath, modify } from 'jsonc-parser';
import { decode, encode } from '../../src/workspace/encoding';

/** Sets one value in a JSON file, and keeps its comments, indentation and line ends. */
export function setJsonValue(tree: Tree, file: string, path: JSONPath, value: unknown): void {
  const { text, encoding } = decode(tree.read(file) ?? Buffer.alloc(0));
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const isTab = indent.startsWith('\t');
  const formattingOptions = { insertSpaces: !isTab, tabSize: isTab ? 1 : indent.length };
  const edits = modify(text, path, value, { formattingOptions });
  tree.overwrite(file, encode(applyEdits(text, edits), encoding));
}

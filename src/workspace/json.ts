import { findNodeAtLocation, parse, type ParseError, parseTree } from 'jsonc-parser';
import ts from 'typescript';
import { isRecord } from './collections';
import { decode } from './encoding';
import type { FileSystem } from './file-system';
import { relativePath } from './paths';
import { UsageError } from './usage-error';

export function readText(fs: FileSystem, path: string): string | undefined {
  const bytes = fs.read(path);
  return bytes && decode(bytes).text;
}

/** Accepts comments and trailing commas. Gives `undefined` for anything but a whole object. */
export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  return !errors.length && isRecord(value) ? value : undefined;
}

/** Where and why `parseJsonObject` refuses a text. TypeScript has the words for it, also for a merge conflict. */
export function jsonSyntaxError(text: string): { line: number; message: string } {
  const { error } = ts.parseConfigFileTextToJson('file.json', text);
  const line = error?.file?.getLineAndCharacterOfPosition(error.start ?? 0).line ?? 0;
  const isSyntax = error && /^\s*[{</]/.test(text);
  return {
    line: line + 1,
    message: isSyntax
      ? ts.flattenDiagnosticMessageText(error.messageText, ' ')
      : 'It holds no JSON object.',
  };
}

/** The line of the value under a path of keys, or of the last one on the way that exists. */
export function lineAt(text: string, ...keys: (string | number)[]): number {
  let node = parseTree(text);
  for (const key of keys) node = node && (findNodeAtLocation(node, [key]) ?? node);
  return text.slice(0, node?.offset ?? 0).split('\n').length;
}

export function readJsonObject(fs: FileSystem, path: string): Record<string, unknown> | undefined {
  const text = readText(fs, path);
  return text === undefined ? undefined : parseJsonObject(text);
}

/** The same for a file that has to be there and whole. */
export function readConfiguration(
  fs: FileSystem,
  root: string,
  path: string,
): Record<string, unknown> {
  const text = readText(fs, path);
  const name = relativePath(root, path);
  if (text === undefined) throw new UsageError(`Cannot read ${name}.`);
  const json = parseJsonObject(text);
  if (json) return json;
  const { line, message } = jsonSyntaxError(text);
  throw new UsageError(`Cannot read ${name}:${line}: ${message}`);
}

/** The value under a path of keys, if every step is an object. */
export function valueAt(json: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (isRecord(value) ? value[key] : undefined), json);
}

export function stringAt(json: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(json, ...keys);
  return typeof value === 'string' ? value : undefined;
}

/** The strings of a list, or the one string, under a path of keys. */
export function stringsAt(json: unknown, ...keys: string[]): string[] {
  return [valueAt(json, ...keys)].flat().filter((value) => typeof value === 'string');
}

export function entriesAt(json: unknown, ...keys: string[]): [string, unknown][] {
  const value = valueAt(json, ...keys);
  return isRecord(value) ? Object.entries(value) : [];
}

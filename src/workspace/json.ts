import ts from 'typescript';
import { isRecord } from './collections';
import { decode } from './encoding';
import type { FileSystem } from './file-system';

export function readText(fs: FileSystem, path: string): string | undefined {
  const bytes = fs.read(path);
  return bytes && decode(bytes).text;
}

/** Accepts comments and trailing commas. Gives `undefined` for anything but a whole object. */
export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const lenient = ts.parseConfigFileTextToJson('file.json', text);
    value = lenient.error || !text.trim() ? undefined : lenient.config;
  }
  return isRecord(value) ? value : undefined;
}

/** Where and why `parseJsonObject` refuses a text. */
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
  const file = ts.parseJsonText('file.json', text);
  const childOf = (node: ts.Node, key: string | number): ts.Node | undefined => {
    if (ts.isArrayLiteralExpression(node)) return node.elements[Number(key)];
    const properties = ts.isObjectLiteralExpression(node)
      ? node.properties.filter(ts.isPropertyAssignment)
      : [];
    return properties.find(({ name }) => ts.isStringLiteral(name) && name.text === key)
      ?.initializer;
  };
  let node: ts.Node = file.statements[0]?.expression ?? file;
  for (const key of keys) node = childOf(node, key) ?? node;
  return file.getLineAndCharacterOfPosition(node.getStart(file)).line + 1;
}

export function readJsonObject(fs: FileSystem, path: string): Record<string, unknown> | undefined {
  const text = readText(fs, path);
  return text === undefined ? undefined : parseJsonObject(text);
}

/** The value under a path of keys, if every step is an object. */
export function valueAt(json: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (isRecord(value) ? value[key] : undefined), json);
}

export function stringAt(json: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(json, ...keys);
  return typeof value === 'string' ? value : undefined;
}

export function entriesAt(json: unknown, ...keys: string[]): [string, unknown][] {
  const value = valueAt(json, ...keys);
  return isRecord(value) ? Object.entries(value) : [];
}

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
    value = lenient.error ? undefined : lenient.config;
  }
  return isRecord(value) ? value : undefined;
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

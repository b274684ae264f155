import { cached } from '../workspace/collections';
import { escapeRegExp, indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { Imported } from './imports';

// The keyword, then whatever could stand between it and `extends`. It errs towards matching.
const MAY_EXTEND = /\bclass\b\s*[^\s<{/=]*\s*(?:extends\b|\/[/*]|<)/g;
const TYPE_LIST = String.raw`(?:<[^<>{}]*(?:<[^<>{}]*>[^<>{}]*)*>)?`;
const PLAIN_CLASS = new RegExp(
  String.raw`(?<=^(?:export )?(?:default )?(?:abstract )?)class\s+[\w$]+${TYPE_LIST}\s+(?:extends\s+([\w$.]+)\s*${TYPE_LIST}\s*)?(?:implements\b|\{)`,
  'my',
);

const NAMED_IMPORT = /import(?<=^[ \t]*import)\s*\{([\w$\s,]*)\}\s*from\s*['"]([^'"]+)/gm;

export interface ScannedBases<Base> {
  readonly imported: readonly Base[];
  /** Some class extends another of the same file. */
  readonly hasLocal: boolean;
}

/**
 * What a file's classes extend, read without parsing it. Gives `undefined` unless every subclass
 * is of the plain form `class A extends B`, with B imported or a class of the file.
 */
export function scanBases(file: TextFile): ScannedBases<Imported> | undefined {
  return cached(scans, file, () => scan(file));
}

const scans = new WeakMap<TextFile, ScannedBases<Imported> | undefined>();

function scan(file: TextFile): ScannedBases<Imported> | undefined {
  const imported: Imported[] = [];
  let hasLocal = false;
  if (!file.text.includes('extends')) return { imported, hasLocal };
  for (const { index } of file.text.matchAll(MAY_EXTEND)) {
    PLAIN_CLASS.lastIndex = index;
    const [match, name] = PLAIN_CLASS.exec(file.text) ?? [];
    if (!match) return undefined;
    const base = name && (soleImportOf(file, name) ?? wholeImportOf(file, name));
    if (base) imported.push(base);
    else if (name && declaresClass(file.text.slice(0, index), name)) hasLocal = true;
    else if (name) return undefined;
  }
  return { imported, hasLocal };
}

const exportedByFile = new WeakMap<TextFile, string[]>();

/** Whether a line of a file, outside its comments, starts with `export class Name`. */
export function exportsClass(file: TextFile, name: string): boolean {
  const names = cached(exportedByFile, file, () =>
    [...file.text.matchAll(/\/\*[^]*?\*\/|^export (?:abstract )?class ([\w$]+)/gm)].flatMap(
      ([, found]) => found ?? [],
    ),
  );
  return names.includes(name);
}

/** Whether a file may export a name, or pass on a module that does. */
export function mayExport(file: TextFile, name: string): boolean {
  const { text } = file;
  if (/export\s*\*|__exportStar/.test(text)) return true;
  if (indexOfWord(text, name) < 0) return false;
  // A file cannot declare what it imports, so only a list could pass that on.
  return !soleImportOf(file, name) || /export\s*(?:type\s*)?[{*/]|\bdeclare\s/.test(text);
}

function declaresClass(text: string, name: string): boolean {
  const word = escapeRegExp(name);
  return (
    new RegExp(String.raw`^(?:export )?(?:abstract )?class ${word}[\s<{]`, 'm').test(text) &&
    !new RegExp(String.raw`(?<![\w$])${word}\s*[,}=][^;]*\bfrom\s`).test(text)
  );
}

/** For a default import, and for `Module.Name`. The latter keeps its dot, so no export answers to it. */
function wholeImportOf({ text, imports }: TextFile, name: string): Imported | undefined {
  const [root = '', ...members] = name.split('.');
  const clause = members.length ? String.raw`(?:\* as )?` : '';
  const pattern = String.raw`^import ${clause}${escapeRegExp(root)}(?:,\s*\{[\w$\s,]*\})? from ['"]([^'"]+)`;
  const [match, ...more] = text.matchAll(new RegExp(pattern, 'gm'));
  return match?.[1] && !more.length && imports.includes(match[1])
    ? { specifier: match[1], name: members.length ? name : 'default' }
    : undefined;
}

const importsByFile = new WeakMap<TextFile, RegExpMatchArray[]>();

export function soleImportOf(file: TextFile, name: string): Imported | undefined {
  const [match, ...more] = cached(importsByFile, file, () => [
    ...file.text.matchAll(NAMED_IMPORT),
  ]).filter(
    ([, list = '']) =>
      list.includes(name) && list.split(',').some((entry) => entry.trim() === name),
  );
  // An import inside a comment is not among the file's imports.
  return match?.[2] && !more.length && file.imports.includes(match[2])
    ? { specifier: match[2], name }
    : undefined;
}

import { cached } from '../workspace/collections';
import { escapeRegExp } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { Imported } from './imports';

// The keyword, then whatever could stand between it and `extends`. It errs towards matching.
const MAY_EXTEND = /\bclass\b\s*[^\s<{/=]*\s*(?:extends\b|\/[/*]|<)/g;
const TYPE_LIST = String.raw`(?:<[^<>{}()]*(?:<[^<>{}()]*>[^<>{}()]*)*>)?`;
const PLAIN_CLASS = new RegExp(
  String.raw`(?<=^(?:export )?(?:default )?(?:abstract )?)class\s+[\w$]+${TYPE_LIST}\s+(?:extends\s+([\w$]+)\s*${TYPE_LIST}\s*)?(?:implements\b|\{)`,
  'my',
);

const scans = new WeakMap<TextFile, Imported[] | undefined>();

/**
 * The imports that a file's classes extend, read without parsing it. Gives `undefined` unless
 * every subclass is of the plain form `class A extends B`, with B imported by name.
 */
export function scanBases(file: TextFile): readonly Imported[] | undefined {
  return cached(scans, file, () => {
    const bases: Imported[] = [];
    for (const { index } of file.text.matchAll(MAY_EXTEND)) {
      PLAIN_CLASS.lastIndex = index;
      const match = PLAIN_CLASS.exec(file.text);
      if (!match) return undefined;
      if (!match[1]) continue;
      const imported = soleImportOf(file, match[1]);
      if (!imported) return undefined;
      bases.push(imported);
    }
    return bases;
  });
}

function soleImportOf({ text, imports }: TextFile, name: string): Imported | undefined {
  const pattern = new RegExp(
    String.raw`^import\s*\{(?:[\w$\s,]*,)?\s*${escapeRegExp(name)}\s*(?:,[\w$\s,]*)?\}\s*from\s*['"]([^'"]+)`,
    'gm',
  );
  const [match, ...more] = text.matchAll(pattern);
  // An import inside a comment is not among the file's imports.
  return match?.[1] && !more.length && imports.includes(match[1])
    ? { specifier: match[1], name }
    : undefined;
}

import ts from 'typescript';

const TRIVIA = /\s+|\/\/(?!\/\s*<reference).*|\/\*[^]*?\*\//y;
const PLAIN_IMPORT =
  /(?:import\s*|(?:import|export)\b[\w$\s,*]*(?:\{[\w$\s,]*\}\s*)?\bfrom\s*)(['"])([^'"\\\n]+)\1;?/y;
const ANY_IMPORT = /(?<![\w$'"-])(?:import\s*[('"/]|from\s*['"/]|require\s*\()|<reference\s+path/g;

const MAX_IMPORT_LENGTH = 2000;

/**
 * The modules that a file imports, lazily too, without parsing it. Most files have only a plain
 * header of imports, which a pattern reads many times faster than TypeScript's scanner.
 */
export function scanImports(text: string): string[] {
  const specifiers: string[] = [];
  let position = 0;
  for (;;) {
    TRIVIA.lastIndex = PLAIN_IMPORT.lastIndex = position;
    const match = TRIVIA.exec(text) ?? PLAIN_IMPORT.exec(text);
    if (!match) break;
    if (match[2]) specifiers.push(match[2]);
    position += match[0].length;
  }
  const rest = text.slice(position);
  const last = [...rest.matchAll(ANY_IMPORT)].at(-1);
  if (!last) return specifiers;
  const { importedFiles, referencedFiles } = ts.preProcessFile(
    rest.slice(0, last.index + MAX_IMPORT_LENGTH),
  );
  return [
    ...specifiers,
    ...importedFiles.map(({ fileName }) => fileName),
    ...referencedFiles.map(({ fileName }) =>
      fileName.startsWith('.') ? fileName : `./${fileName}`,
    ),
  ];
}

import ts from 'typescript';

const TRIVIA = /\s+|\/\/(?!\/\s*<reference).*|\/\*[^]*?\*\//y;
const PLAIN_IMPORT =
  /(?:import\s*|(?:import|export)\b[\w$\s,*]*(?:\{[\w$\s,]*\}\s*)?\bfrom\s*)(['"])([^'"\\\n]+)\1;?/y;
const ANY_IMPORT = /\bimport\s*[('"/]|\bfrom\s*['"/]|\brequire\s*\(|<reference\s+path/;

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
  if (!ANY_IMPORT.test(rest)) return specifiers;
  const { importedFiles, referencedFiles } = ts.preProcessFile(rest);
  return [
    ...specifiers,
    ...importedFiles.map(({ fileName }) => fileName),
    ...referencedFiles.map(({ fileName }) =>
      fileName.startsWith('.') ? fileName : `./${fileName}`,
    ),
  ];
}

import ts from 'typescript';
import type { Parsed } from './parse';
import { isJavaScript } from './paths';

const HEADER =
  /\s+|\/\/(?!\/\s*<reference).*|\/\*[^]*?\*\/|(?:import\s*|(?:import|export)\b[\w$\s,*]*(?:\{[\w$\s,]*\}\s*)?\bfrom\s*)(['"])([^'"\\\n]+)\1;?/gy;
const MAY_IMPORT = /\b(?:import\b(?!-|\s+\w+\s*=)|require\s*[(/]|from\s*['"/])|<reference/;

const GAP = String.raw`(?:[\s(]|//.*\n|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/){0,500}`;
const SEEMS_IMPORTED = new RegExp(
  String.raw`\b(?:import|from|require)(?=${GAP}['"\x60]([^'"\x60\n]{1,500}))|<reference\s+path\s*=\s*['"]([^'"\n]+)`,
  'g',
);

/**
 * The modules that a file imports, lazily too. A run on one file needs the imports of all, so a
 * file is not parsed if it has only plain imports at its top, and no word of an import below them.
 */
export function scanImports(path: string, text: string, parse: () => Parsed): string[] {
  if (isJavaScript(path)) return seemingImports(text);
  const header = [...text.matchAll(HEADER)];
  const end = header.reduce((sum, [match]) => sum + match.length, 0);
  if (!MAY_IMPORT.test(text.slice(end)))
    return header.flatMap(([, , specifier]) => specifier ?? []);
  const { ast, problem } = parse();
  return problem ? seemingImports(text) : importsIn(ast);
}

/** Errs towards finding one, for text that is not parsed. */
function seemingImports(text: string): string[] {
  return [...text.matchAll(SEEMS_IMPORTED)].map(
    ([, specifier, reference = '']) => specifier ?? asRelative(reference),
  );
}

function asRelative(path: string): string {
  return /^\.{0,2}\//.test(path) ? path : `./${path}`;
}

function importsIn(ast: ts.SourceFile): string[] {
  const specifiers = [
    ...ast.referencedFiles.map(({ fileName }) => asRelative(fileName)),
    ...ast.typeReferenceDirectives.map(({ fileName }) => fileName),
  ];
  const visit = (node: ts.Node): void => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) specifiers.push(specifier.text);
    ts.forEachChild(node, visit);
  };
  visit(ast);
  return specifiers;
}

function specifierOf(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
    return node.argument.literal;
  const isLazyImport =
    ts.isCallExpression(node) &&
    (node.expression.kind === ts.SyntaxKind.ImportKeyword || ts.isMetaProperty(node.expression));
  return isLazyImport ? node.arguments[0] : undefined;
}

import ts from 'typescript';
import { type Outline, outlineOf } from './outline';
import type { Parsed } from './parse';
import { isJavaScript } from './paths';

const TRIVIA = /\s+|\/\/(?!\/\s*<reference).*|\/\*[^]*?\*\//y;
const PLAIN_IMPORT =
  /(?:import\s*|(?:import|export)\b[\w$\s,*]*(?:\{[\w$\s,]*\}\s*)?\bfrom\s*)(['"])([^'"\\\n]+)\1;?/y;
const MAY_IMPORT =
  /import(?:\s*[('"/]|\.defer)(?<!['"]import.)|from\s*['"/](?<![\w$'"-]from.)|require\s*[(/]|<reference\s/g;

const IMPORT_IN_OUTLINE =
  /(?<![\w$#]|[^.]\.\s*)(?:(?:import|from)\s*"(\d+)"|import(?:\.defer)?\s*\(\s*"(\d+)"\s*[,)]|import\s[\w$\s]+=\s*require\s*\(\s*"(\d+)")/g;

const GAP = String.raw`(?:[\s(]|//.*\n|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/){0,500}`;
const SEEMS_IMPORTED = new RegExp(
  String.raw`\b(?:import|from|require)(?=${GAP}['"\x60]([^'"\x60\n]{1,500}))|<reference\s+path\s*=\s*['"]([^'"\n]+)`,
  'g',
);

/**
 * The modules that a file imports, lazily too. Most files have only a plain header of imports,
 * which a pattern reads. Past that, code has to be told from strings and regular expressions.
 */
export function scanImports(path: string, text: string, parse: () => Parsed): string[] {
  if (isJavaScript(path)) return seemingImports(text);
  const header: string[] = [];
  let position = 0;
  for (;;) {
    TRIVIA.lastIndex = PLAIN_IMPORT.lastIndex = position;
    if (TRIVIA.test(text)) {
      position = TRIVIA.lastIndex;
      continue;
    }
    const specifier = PLAIN_IMPORT.exec(text)?.[2];
    if (!specifier) break;
    header.push(specifier);
    position = PLAIN_IMPORT.lastIndex;
  }
  MAY_IMPORT.lastIndex = position;
  if (!MAY_IMPORT.test(text)) return header;
  const rest = text.slice(position);
  const outline = path.endsWith('x') || rest.includes('<reference') ? undefined : outlineOf(rest);
  if (outline) return [...header, ...importsInOutline(outline)];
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

function importsInOutline({ code, strings }: Outline): string[] {
  return [...code.matchAll(IMPORT_IN_OUTLINE)].flatMap(
    ([, plain, lazy, required]) => strings[Number(plain ?? lazy ?? required)] ?? [],
  );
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

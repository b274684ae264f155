import ts from 'typescript';
import { findAll, type FunctionWithBody, hasBody, nodeAt, walk } from '../classes/syntax';
import { applyEdits, type TextEdit } from '../edit/text-edit';
import { indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import { hasInferredResult } from './surface';

// Most of the time of a type check goes into function bodies, and a change can break few of them.

/** These all have one type, so a body in which one replaces another is typed as before. */
const GUARD = /\b(?:takeUntil(?:Destroyed)?|untilDestroyed)\((?:this[\w$.#[\]]*)?\)/g;

/**
 * A file after a change, without the statements of each body that the change cannot break: one that
 * is as it was but for its guards, and that has none of `names` nor a name that the file redeclares.
 */
export function abridged(before: TextFile, after: TextFile, names: ReadonlySet<string>): TextFile {
  const known = new Set(bodiesIn(before).map(essenceOf));
  const redeclared = redeclaredNames(before, after);
  const isAffected = (word: string): boolean =>
    word === 'super' || names.has(word) || redeclared.has(word);
  const edits = bodiesIn(after).flatMap((code): TextEdit[] => {
    const { body, type } = code;
    const text = body.getText();
    const words = text.replace(GUARD, '').match(/#?[\w$]+/g) ?? [];
    if (!known.has(essenceOf(code)) || words.some(isAffected)) return [];
    const stub = [...(text.match(GUARD) ?? []), ...(type ? ['throw 0'] : [])].join(';');
    return [{ start: body.getStart() + 1, end: body.end - 1, text: stub }];
  });
  return edits.length ? after.withText(applyEdits(after.text, edits)) : after;
}

/** The methods and the callbacks outside classes, whose bodies no type depends on. */
function bodiesIn({ ast }: TextFile): FunctionWithBody[] {
  const found: FunctionWithBody[] = [];
  walk(ast, (node) => {
    if (!hasBody(node)) return !ts.isPropertyDeclaration(node);
    const isStatementArgument =
      ts.isCallExpression(node.parent) && ts.isExpressionStatement(node.parent.parent);
    if (!isStatementArgument && !ts.isMethodDeclaration(node)) return false;
    // A spec's `describe` is a scope for the callbacks in it.
    if (isStatementArgument && node.parent.expression.getText().includes('describe')) return true;
    if (ts.isBlock(node.body) && !hasInferredResult(node) && !node.asteriskToken) found.push(node);
    return false;
  });
  return found;
}

function essenceOf(code: FunctionWithBody): string {
  return code.getText().replace(GUARD, 'guard').replace(/\s+/g, '');
}

/** The imports, and the variables and functions outside classes, that are not declared as they were. */
function redeclaredNames(before: TextFile, after: TextFile): Set<string> {
  if (before === after) return new Set();
  const [old, next] = [declarationsIn(before), declarationsIn(after)];
  const differing = [...old.keys(), ...next.keys()].filter((key) => old.has(key) !== next.has(key));
  return new Set(differing.flatMap((key) => old.get(key) ?? next.get(key) ?? []));
}

function declarationsIn({ ast }: TextFile): Map<string, string[]> {
  const found = new Map<string, string[]>();
  walk(ast, (node) => {
    const imported = ts.findAncestor(node, ts.isImportDeclaration);
    if (imported && ts.isIdentifier(node))
      found.set(`${node.parent.getText()} ${imported.moduleSpecifier.getText()}`, [node.text]);
    else if ((ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) && node.name)
      found.set(node.getText(), node.name.getText().match(/[\w$]+/g) ?? []);
    return !ts.isClassLike(node);
  });
  return found;
}

/** Whether a diagnostic calls something unused, only because its uses were left out. */
export function isDueToAbridging(
  { reportsUnnecessary, file, start = 0, length = 0 }: ts.Diagnostic,
  before: TextFile,
  after: TextFile,
): boolean {
  if (!reportsUnnecessary || !file) return false;
  const span = ts.findAncestor(nodeAt(file, start), ({ end }) => end >= start + length);
  const names = span ? findAll(span, ts.isMemberName).map(({ text }) => text) : [];
  const keepsItsUses = (name: string): boolean =>
    span && ts.findAncestor(span, ts.isImportDeclaration)
      ? countOf(name, after) > countOf(name, file)
      : countOf(name, before) > 0 && countOf(name, after) >= countOf(name, before);
  return names.length > 0 && names.every(keepsItsUses);
}

function countOf(word: string, { text }: { text: string }): number {
  let count = 0;
  for (let at = indexOfWord(text, word); at >= 0; at = indexOfWord(text, word, at + 1)) count++;
  return count;
}

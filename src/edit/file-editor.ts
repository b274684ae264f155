import ts from 'typescript';
import { identifiersNamed } from '../classes/references';
import type { Imported } from '../syntax/imports';
import { declarationOf, isReference } from '../syntax/scope';
import { groupBy } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import { commentsOf } from './comments';
import { type FileStyle, indentAt, newlineAt, startsLine, styleOf } from './file-style';
import { existingImport, updateImports, type WantedImport } from './imports';
import { reindent } from './insert';
import { breakLongLines } from './long-lines';
import { type Outdent, withOutdents } from './outdent';
import { deleteListItems, deleteTidily, listAround } from './removal';
import {
  applyEdits,
  deletion,
  insertion,
  outermost,
  outsideOf,
  type Range,
  replacement,
  type TextEdit,
} from './text-edit';

/** Says which comments are about the removed code, and go with it. */
export type CommentTest = (comment: string) => boolean;

export const ALL_COMMENTS: CommentTest = () => true;

/** Collects edits to one file, all in terms of its original text. */
export class FileEditor {
  private readonly edits: TextEdit[] = [];
  private readonly replaced: TextEdit[] = [];
  private readonly removed = new Map<ts.Node, CommentTest>();
  /** Removed branches of an `if` or a loop, each with the text that takes its place, such as `{}`. */
  private readonly blanked = new Map<ts.Node, string>();
  private readonly successors = new Map<ts.Node, string>();
  private readonly removedItems = new Set<ts.Node>();
  private readonly outdents: Outdent[] = [];
  private readonly wanted: WantedImport[] = [];
  private readonly dropped: string[] = [];
  private readonly addedCalls = new Set<string>();
  private configuredWidth?: number;

  constructor(
    readonly file: TextFile,
    private readonly hasEffect: (specifier: string) => boolean = () => false,
  ) {}

  get style(): FileStyle {
    return styleOf(this.file);
  }

  add(...edits: TextEdit[]): void {
    this.edits.push(...edits);
  }

  /** Edits inside the node are dropped. */
  replace(node: ts.Node, text: string): void {
    this.replaced.push(replacement(node.getStart(), node.end, text));
  }

  /** Removes a statement, a member or a decorator. Comments that fail the test stay in its place. */
  remove(node: ts.Node, goesWithIt: CommentTest = () => false): void {
    const { parent } = node;
    const needsStandIn = ts.isStatement(node) && !('statements' in parent);
    if (!needsStandIn) this.removed.set(node, goesWithIt);
    else if (!this.blanked.has(node)) this.blanked.set(node, '{}');
  }

  /** Removes an `else` with its branch. */
  removeElse({ thenStatement, elseStatement }: ts.IfStatement): void {
    if (!elseStatement) return;
    this.add(deletion(thenStatement.end, elseStatement.getStart()));
    this.blanked.set(elseStatement, '');
  }

  get removedNodes(): ts.Node[] {
    return [...this.removed.keys(), ...this.removedItems, ...this.blanked.keys()];
  }

  /** Removes a parameter, an argument, an element, a property, or a type of a heritage clause. */
  removeItem(item: ts.Node): void {
    this.removedItems.add(item);
  }

  /** Puts other code in the place of a node that is removed. */
  replaceRemoved(node: ts.Node, code: string): void {
    const first = this.successors.get(node);
    this.successors.set(node, first ? `${first}\n\n${code}` : code);
  }

  /** Takes back `remove`, for a node that turns out to be needed. */
  restore(node: ts.Node): void {
    this.removed.delete(node);
  }

  removeModifier(modifier: ts.Node | undefined): void {
    if (!modifier) return;
    const space = /^\s*/.exec(this.file.text.slice(modifier.end))?.[0] ?? '';
    this.add(deletion(modifier.getStart(), modifier.end + space.length));
  }

  isRemoved(node: ts.Node): boolean {
    return !!ts.findAncestor(
      node,
      (outer) => this.removed.has(outer) || this.removedItems.has(outer) || this.blanked.has(outer),
    );
  }

  /** Moves the second and later lines of a node to the left. */
  outdent(node: ts.Node, width: number): void {
    if (width > 0) this.outdents.push({ start: node.getStart(), end: node.end, width });
  }

  /** The text of a range with the edits made in it so far, for putting somewhere else. */
  render({ start, end }: Range): string {
    const shifted = this.allEdits({ start, end })
      .filter((edit) => edit.start >= start && edit.end <= end)
      .map((edit) => replacement(edit.start - start, edit.end - start, edit.text));
    return applyEdits(this.file.text.slice(start, end), shifted);
  }

  /** The name by which code in this file can use an export. It is imported if need be. */
  importName(imported: Imported, preferred = imported.name): string {
    const known =
      existingImport(this.file, imported) ??
      this.wanted.find(
        ({ specifier, name }) => specifier === imported.specifier && name === imported.name,
      )?.local;
    if (known && !this.isDeclaredTwice(known)) return known;
    let local = preferred;
    const isTaken = (name: string): boolean =>
      this.declarationCount(name) > 0 ||
      // An import would hide a global that the file uses.
      identifiersNamed(this.file, name).some((node) => isReference(node) && !declarationOf(node)) ||
      this.wanted.some((entry) => entry.local === name && entry.name !== imported.name);
    for (let attempt = 1; isTaken(local); attempt++) {
      const prefix = imported.specifier.startsWith('@angular/') && attempt === 1;
      local = prefix
        ? (/^[A-Z]/.test(preferred) ? 'Ng' : 'ng') +
          preferred.replace(/^./, (first) => first.toUpperCase())
        : `${preferred}${attempt + 1}`;
    }
    if (!this.wanted.some((entry) => entry.local === local))
      this.wanted.push({ ...imported, local });
    return local;
  }

  /** Removes an import that nothing uses, even if no edit took its last use away. */
  dropImport(local: string): void {
    this.dropped.push(local);
  }

  /** Asks for the imports and the calls of `callee` to be wrapped, where edits make their lines too long. */
  keepWidth(callee: string, configured?: number): void {
    this.addedCalls.add(callee);
    this.configuredWidth ??= configured;
  }

  result(): string {
    const { file, addedCalls } = this;
    const edited = applyEdits(file.text, this.allEdits());
    if ((edited === file.text && !this.dropped.length) || !/\.[cm]?tsx?$/.test(file.path))
      return edited;
    const text = updateImports(file, edited, this.wanted, this.hasEffect, this.dropped);
    return addedCalls.size ? breakLongLines(file, text, addedCalls, this.configuredWidth) : text;
  }

  private isDeclaredTwice(name: string): boolean {
    return this.declarationCount(name.replace(/\..*/, '')) > 1;
  }

  declarationCount(name: string): number {
    const declares = ({ parent }: ts.Node): boolean =>
      ts.isVariableDeclaration(parent) ||
      ts.isParameter(parent) ||
      ts.isBindingElement(parent) ||
      ts.isImportSpecifier(parent) ||
      ts.isImportClause(parent) ||
      ts.isNamespaceImport(parent) ||
      (ts.isDeclarationStatement(parent) && !ts.isClassElement(parent));
    return identifiersNamed(this.file, name).filter(
      (node) =>
        (node.parent as ts.NamedDeclaration).name === node &&
        declares(node) &&
        !this.isRemoved(node),
    ).length;
  }

  /** The edits that take effect, or only those inside a range. */
  private allEdits(range: Range = { start: 0, end: Infinity }): TextEdit[] {
    const isInRange = ({ start, end }: Range): boolean => start >= range.start && end <= range.end;
    const rangeOf = (node: ts.Node): Range => ({ start: node.getStart(), end: node.end });
    const gone = [...this.removed.keys(), ...this.removedItems]
      .filter(({ pos, end }) => pos <= range.end && end >= range.start)
      .map(rangeOf);
    const standIns = [...this.blanked].map(([node, text]) => ({ ...rangeOf(node), text }));
    const replaced = outermost([...this.replaced, ...standIns].filter(isInRange)).filter(
      outsideOf(gone),
    );
    const kept = this.edits.filter(isInRange).filter(outsideOf([...gone, ...replaced]));
    return withOutdents(this.file, this.outdents, [
      ...kept,
      ...replaced,
      ...(gone.length ? [...this.nodeRemovals(replaced), ...this.itemRemovals()] : []),
    ]);
  }

  private nodeRemovals(replaced: readonly Range[]): TextEdit[] {
    const { text } = this.file;
    const isUntouched = outsideOf(replaced);
    const ranges: Range[] = [];
    const standIns: TextEdit[] = [];
    for (const [node, goesWithIt] of this.removed) {
      const [start, end] = [node.getStart(), this.endOfRemoved(node)];
      if (!isUntouched({ start: start - 1, end }) || this.isRemoved(node.parent)) continue;
      const inner: string[] = [];
      for (const comment of commentsOf(node)) {
        if (goesWithIt(comment.text)) ranges.push({ start: comment.pos, end: comment.end });
        else if (comment.pos > start && comment.end <= end) inner.push(comment.text);
      }
      const [indent, newline] = [indentAt(text, start), newlineAt(text, start)];
      const successor = this.successors.get(node);
      if (successor) standIns.push(replacement(start, end, reindent(successor, indent, newline)));
      else if (inner.length) {
        const lines = /^[ \t]*[\r\n]/.test(text.slice(end)) ? inner : [...inner, ''];
        standIns.push(replacement(start, end, lines.join(newline + indent)));
      } else ranges.push({ start, end });
    }
    return [...standIns, ...deleteTidily(text, ranges)];
  }

  /** In code without semicolons, TypeScript counts the `;` of a following `;[a, b] = …` as part of this statement. */
  private endOfRemoved(node: ts.Node): number {
    const lead = ts.isStatement(node) ? /\s*[\r\n]\s*;$/.exec(node.getText())?.[0] : undefined;
    const opensNext = lead && /^[ \t]*[([`]/.test(this.file.text.slice(node.end));
    return node.end - (opensNext ? lead.length : 0);
  }

  private itemRemovals(): TextEdit[] {
    const { text } = this.file;
    const items = [...this.removedItems].filter((item) => !this.isRemoved(item.parent));
    return [...groupBy(items, listAround)].flatMap(([list, group]) => {
      const clause = group[0]?.parent;
      if (!list || !clause) return [];
      if (!ts.isHeritageClause(clause) || group.length < list.length)
        return deleteListItems(text, list, this.removedItems);
      const beforeBrace = /^\s*[\r\n]\s*(?=\{)/.exec(text.slice(clause.end))?.[0];
      const wasWrapped =
        beforeBrace &&
        startsLine(text, clause.getStart()) &&
        clause.parent.heritageClauses?.every(({ types }) =>
          types.every((type) => this.removedItems.has(type)),
        );
      return wasWrapped
        ? [deletion(clause.pos, clause.end + beforeBrace.length), insertion(clause.end, ' ')]
        : [deletion(clause.pos, clause.end)];
    });
  }
}

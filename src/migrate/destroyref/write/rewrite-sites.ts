import ts from 'typescript';
import { commentsOf } from '../../../edit/comments';
import type { FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt, startsLine } from '../../../edit/file-style';
import { dedent } from '../../../edit/insert';
import { insertion, replacement } from '../../../edit/text-edit';
import { contains, enclosingFunction, isInlineFunction, unwrap } from '../../../syntax/nodes';
import { declarationOf, isConstant, lookUp, referencesTo } from '../../../syntax/scope';
import { append } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import type { ContainerEntry, KeptSite, Site } from '../resource';
import type { OperatorEdits } from './operator-edits';
import { OperatorWriter } from './write-operators';

/** Rewrites the sites of one class to use the DestroyRef in its member `field`. */
export class SiteWriter {
  /** The names that have been declared, each with the blocks that hold one. */
  private readonly variables = new Map<string, ts.Node[]>();
  private readonly pipes: OperatorWriter;

  constructor(
    readonly editor: FileEditor,
    readonly field: string,
    operators: OperatorEdits,
    late: ReadonlySet<Site>,
  ) {
    this.pipes = new OperatorWriter(editor, field, operators, late);
  }

  rewrite(sites: readonly Site[]): void {
    const distinct = [...new Map(sites.map((site) => [site.node, site])).values()];
    for (const site of distinct.sort((a, b) => a.node.pos - b.node.pos)) {
      if (site.kind === 'operator') this.pipes.rewrite(site);
      else this.rewriteKept(site);
    }
  }

  private rewriteKept(site: KeptSite): void {
    const { editor } = this;
    const { node, entries } = site;
    for (const entry of entries) {
      if (entry.form === 'callback') this.dropParameters(unwrap(entry.value));
      if (entry.form !== 'operator') continue;
      this.pipes.addTo(site, entry.stream);
      if (entry.returned) this.dropResult(entry.returned);
      if (entry.local?.initializer) this.dropUpTo(entry.local.parent, entry.local.initializer);
    }
    const shown = entries.filter((entry) => !(entry.form === 'operator' && entry.local));
    if (ts.isPropertyDeclaration(node)) return;
    if (site.extensions) return this.unwrap(site, entries.slice(0, 1));
    if (shown.length) this.unwrap(site, shown);
    else editor.remove(node.parent);
  }

  /** DestroyRef gives its callback no value. */
  private dropParameters(callback: ts.Expression): void {
    if (!isInlineFunction(callback)) return;
    const { parameters } = callback;
    const [first] = parameters;
    if (!first || parameters.some((each) => referencesTo(each).length)) return;
    const isBare = !callback
      .getChildren()
      .some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
    this.editor.add(replacement(first.getStart(), parameters.end, isBare ? '()' : ''));
  }

  /** Drops the `return` of a helper whose subscription is no longer used, unless its doc comment has `@return`. */
  private dropResult(statement: ts.ReturnStatement): void {
    const { expression } = statement;
    const helper = enclosingFunction(statement);
    if (!expression || !helper || commentsOf(helper).some(({ text }) => /@return/.test(text)))
      return;
    this.dropUpTo(statement, expression);
    if (helper.type) this.editor.replace(helper.type, 'void');
  }

  /** Drops the `const name =` or the `return` before a value. */
  private dropUpTo(outer: ts.Node, value: ts.Expression): void {
    this.editor.add(replacement(outer.getStart(), value.getStart(), this.guard(value)));
  }

  /** After a statement with no semicolon, a line that opens with a bracket would continue it. */
  private guard(value: ts.Expression): string {
    if (!/^[([`]/.test(value.getText())) return '';
    const statement = ts.findAncestor(
      value,
      (node) => ts.isStatement(node) || ts.isArrowFunction(node),
    );
    if (statement && !('statements' in statement.parent)) return '';
    const isOpen = !!statement && !/[;{}:]/.test(this.editor.file.text.charAt(statement.pos - 1));
    return isOpen || !this.editor.style.semicolon ? ';' : '';
  }

  /** What goes before and after an entry to make statements of it. `\n` separates them. */
  private frameOf(site: KeptSite, entry: ContainerEntry): [before: string, after: string] {
    const onDestroy = `${site.self}.${this.field}.onDestroy(`;
    if (entry.form !== 'held')
      return entry.form === 'callback' ? [onDestroy, ')'] : [this.guard(entry.value), ''];
    const end = `${entry.mayBeMissing ? '?' : ''}.unsubscribe())`;
    if (isSteady(entry.value)) return [`${onDestroy}() => `, end];

    // What a field held moves into the constructor.
    const block = ts.findAncestor(site.node, ts.isBlock);
    const scope =
      block && !ts.isPropertyDeclaration(site.node) && !ts.isConstructorDeclaration(block.parent)
        ? block
        : site.owner.node;
    const overlaps = (other: ts.Node): boolean =>
      other === scope ||
      (ts.isBlock(other) && contains(other, scope)) ||
      (ts.isBlock(scope) && contains(scope, other));
    const isTaken = (name: string): boolean =>
      !!this.variables.get(name)?.some(overlaps) ||
      (site.extensions ?? []).some((use) => lookUp(name, use)) ||
      !!lookUp(name, site.node) ||
      new RegExp(`(?<![.\\w$])${name}(?![\\w$])`).test(
        (site.extensions ? site.node.parent.parent : site.node).getText(),
      );
    const name = firstFree(['subscription'], (candidate) => !isTaken(candidate));
    append(this.variables, name, scope);
    for (const use of site.extensions ?? []) this.editor.replace(use, name);
    return [`const ${name} = `, `\n${onDestroy}() => ${name}${end}`];
  }

  /** Replaces only the text around the entries, so that their own layout and edits stay. */
  private unwrap(site: KeptSite, entries: readonly ContainerEntry[]): void {
    const { editor } = this;
    const { text } = editor.file;
    const { node } = site;
    const start = node.getStart();
    const indent = indentAt(text, start);
    const lineBreak = newlineAt(text, start) + indent;
    const separator = startsLine(text, start) ? editor.style.semicolon + lineBreak : '; ';
    const frames = entries.map((entry) => this.frameOf(site, entry));
    const needsBlock =
      ts.isExpressionStatement(node.parent) &&
      !('statements' in node.parent.parent && !ts.isCaseOrDefaultClause(node.parent.parent)) &&
      (frames.length > 1 || frames.some(([, after]) => after.includes('\n')));

    let position = start;
    let closing = needsBlock ? '{ ' : '';
    entries.forEach(({ value }, index) => {
      const [before = '', after = ''] = frames[index] ?? [];
      const gap = text.slice(position, value.getStart());
      const [, sameLine = '', below = ''] = (index && startsLine(text, start)
        ? /^(.*)([^]*)/.exec(gap)
        : undefined) ?? ['', '', gap];
      const above = commentsIn(below).map((comment) => comment + lineBreak);
      const between = index
        ? separator.replace(/(?=[\r\n])/, () => trailingCommentsIn(sameLine))
        : '';
      editor.add(
        replacement(position, value.getStart(), closing + between + above.join('') + before),
      );
      editor.outdent(value, indentAt(text, value.getStart()).length - indent.length);
      [position, closing] = [value.end, after.replace('\n', separator)];
    });
    editor.add(replacement(position, node.end, closing));
    const { end } = node.parent;
    const trailing = trailingCommentsIn(text.slice(position, node.end));
    if (needsBlock) editor.add(insertion(end, ' }'));
    if (trailing)
      editor.add(
        insertion(end, /^[ \t]*[\r\n]/.test(text.slice(end)) ? trailing : trailing + lineBreak),
      );
  }

  /** The statements that replace a field in the constructor. */
  statementsFor(site: KeptSite, field: ts.PropertyDeclaration): string[] {
    const { editor } = this;
    const { text } = editor.file;
    const { semicolon } = editor.style;
    const statements = site.entries.map((entry) => {
      const [before, after] = this.frameOf(site, entry);
      const start = entry.value.getStart();
      const code = dedent(editor.render({ start, end: entry.value.end }), indentAt(text, start));
      return before + code + after.replace('\n', `${semicolon}\n`) + semicolon;
    });
    const comments = commentsOf(field)
      .filter(
        ({ pos }) => !site.entries.some(({ value }) => pos > value.getStart() && pos < value.end),
      )
      .filter((comment) => !comment.text.startsWith('/**'));
    return [
      ...comments.map((comment) => dedent(comment.text, indentAt(text, field.getStart()))),
      ...statements,
    ];
  }
}

/** Whether a value is a variable that is never reassigned, so that a callback can read it at destruction. */
function isSteady(value: ts.Expression): boolean {
  const declaration = ts.isIdentifier(value) ? declarationOf(value) : undefined;
  if (!declaration) return false;
  // All iterations of a loop share a `var`.
  const isShared =
    ts.isVariableDeclaration(declaration) && !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
  return !isShared && isConstant(declaration as ts.NamedDeclaration);
}

function commentsIn(gap: string): string[] {
  return gap.match(/\/\/.*|\/\*[^]*?\*\//g) ?? [];
}

function trailingCommentsIn(gap: string): string {
  return ['', ...commentsIn(gap)].join(' ');
}

import ts from 'typescript';
import { ownerOf } from '../../../classes/class-info';
import type { FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt, startsLine } from '../../../edit/file-style';
import { appendItems, insertItemBefore } from '../../../edit/lists';
import { removeOperands } from '../../../edit/operands';
import { listAround } from '../../../edit/removal';
import { insertion } from '../../../edit/text-edit';
import { RXJS, RXJS_INTEROP } from '../../../known/packages';
import type { Stream } from '../../../model/streams/stream';
import { importBehind } from '../../../syntax/imports';
import {
  asMethodCall,
  contains,
  enclosingFunction,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import type { OperatorSite, Site } from '../resource';
import type { OperatorEdits } from './operator-edits';

/** Writes `takeUntilDestroyed` into the pipes of one class, with the DestroyRef in its member `field`. */
export class OperatorWriter {
  constructor(
    private readonly editor: FileEditor,
    private readonly field: string,
    private readonly operators: OperatorEdits,
    private readonly late: ReadonlySet<Site>,
  ) {}

  rewrite(site: OperatorSite): void {
    const { editor } = this;
    const { replaced, followed, operands } = this.operators;
    const node = [site.node, site.operand].find((each) => each && replaced.has(each));
    if (node) return editor.replace(node, this.operator(site, node));
    if (!followed.has(site.node)) return;
    removeOperands(editor, operands.get(site.node) ?? []);
    const item = withWrappers(site.node);
    const list = listAround(item);
    const next = list?.[list.indexOf(item) + 1];
    if (next && this.isOwnGuard(site, next)) return;
    if (next) editor.add(insertItemBefore(next, this.operator(site)));
    else if (list) editor.add(...appendItems(item.parent, list, [this.operator(site)]));
  }

  /** Whether a node is a `takeUntilDestroyed` that certainly uses the class's own DestroyRef. */
  private isOwnGuard({ self }: Site, node: ts.Node): boolean {
    if (!ts.isCallExpression(node) || importBehind(node.expression)?.name !== 'takeUntilDestroyed')
      return false;
    const [given] = node.arguments;
    const code = enclosingFunction(node);
    return given
      ? given.getText() === `${self}.${this.field}`
      : !code || ts.isConstructorDeclaration(code) || !contains(ownerOf(node).node, code);
  }

  private operator(site: Site, replaced?: ts.Expression): string {
    const types =
      replaced && ts.isCallExpression(replaced) && replaced.typeArguments?.length === 1
        ? `<${replaced.typeArguments[0]?.getText()}>`
        : '';
    const name = this.editor.importName({ specifier: RXJS_INTEROP, name: 'takeUntilDestroyed' });
    this.editor.keepWidth(name);
    const ref = `${site.self}.${this.field}`;
    const operator = `${name}${types}(${ref})`;
    if (!this.late.has(site)) return operator;
    const identity = this.editor.importName({ specifier: RXJS, name: 'identity' });
    return `${ref}.destroyed ? ${identity} : ${operator}`;
  }

  addTo(site: Site, { observable, subscribe, operators }: Stream): void {
    const last = operators.at(-1);
    const { replaced, followed } = this.operators;
    if (last && (replaced.has(last) || followed.has(last) || this.isOwnGuard(site, last))) return;
    const { editor } = this;
    const { text } = editor.file;
    const pipe = asMethodCall(observable);
    // Past nine operators, `pipe` loses the type of the values.
    if (pipe?.name === 'pipe' && pipe.call.arguments.length < 9) {
      return editor.add(...appendItems(pipe.call, pipe.call.arguments, [this.operator(site)]));
    }
    const access = subscribe && unwrap(subscribe.expression);
    if (!access || !ts.isPropertyAccessExpression(access))
      return editor.add(insertion(observable.end, `.pipe(${this.operator(site)})`));
    const start = access.name.getStart();
    const dot = access.name.pos - (access.questionDotToken ? 2 : 1);
    const lineBreak = startsLine(text, dot) ? newlineAt(text, dot) + indentAt(text, dot) : '';
    editor.add(insertion(start, `pipe(${this.operator(site)})${lineBreak}.`));
  }
}

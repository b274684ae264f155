import ts from 'typescript';
import { selfMemberName } from '../../../classes/self-uses';
import { isInConstruction, appendOperator } from '../../../edit/destroy-ref';
import type { FileEditor } from '../../../edit/file-editor';
import { appendItems, insertItemBefore } from '../../../edit/insert';
import { listAround } from '../../../edit/removal';
import { removeOperands } from '../../../edit/statements';
import { RXJS, RXJS_INTEROP } from '../../../known/packages';
import type { Stream } from '../../../model/streams/stream';
import { importBehind } from '../../../syntax/imports';
import { withWrappers } from '../../../syntax/nodes';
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
    const { replaced, followed } = this.operators;
    const node = [site.node, site.operand].find((each) => each && replaced.has(each));
    if (node) return editor.replace(node, this.operator(site, node));
    if (!followed.has(site.node)) return;
    removeOperands(editor, followed.get(site.node) ?? []);
    const item = withWrappers(site.node);
    const list = listAround(item);
    const next = list?.[list.indexOf(item) + 1];
    if (next && this.isOwnGuard(next)) return;
    if (next) editor.add(insertItemBefore(next, this.operator(site)));
    else if (list) editor.add(...appendItems(item.parent, list, [this.operator(site)]));
  }

  /** Whether a node is a `takeUntilDestroyed` that certainly uses the class's own DestroyRef. */
  private isOwnGuard(node: ts.Node): boolean {
    if (!ts.isCallExpression(node) || importBehind(node.expression)?.name !== 'takeUntilDestroyed')
      return false;
    const [given] = node.arguments;
    return given ? selfMemberName(given) === this.field : isInConstruction(node);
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

  addTo(site: Site, stream: Stream): void {
    const last = stream.operators.at(-1);
    const { replaced, followed } = this.operators;
    if (last && (replaced.has(last) || followed.has(last) || this.isOwnGuard(last))) return;
    this.editor.add(...appendOperator(stream, this.operator(site)));
  }
}

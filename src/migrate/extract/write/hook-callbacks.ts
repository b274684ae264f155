import ts from 'typescript';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { selfMemberName, usesOf } from '../../../classes/self-uses';
import { ChangeSet, type FileChange } from '../../../edit/change-set';
import { addMembers } from '../../../edit/class-edits';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { insertAfter, insertFirst } from '../../../edit/insert';
import { isAngularHook } from '../../../known/hooks';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import {
  decoratorsOf,
  expressionOf,
  findImmediate,
  hasModifier,
  modifierOf,
  statementsOf,
} from '../../../syntax/nodes';
import type { Migration } from '../../migration';
import { directSubclassesOf } from '../hierarchy';
import { statementOf } from '../plan/hooks';
import { methodText } from './function-target';

/**
 * A hook that ends by calling a method for subclasses to fill in, such as `onInit()`, only stands in
 * for their own hook. So each subclass gets that hook, and the base loses the method.
 */
export function writeOutCallbacks(migration: Migration, bases: readonly ClassInfo[]): FileChange[] {
  const { graph } = migration;
  const changes = new ChangeSet();
  for (const base of bases) {
    const classes = [base, ...graph.descendantsOf(base)];
    const isEditable = classes.every(({ file }) => migration.mayEdit(file));
    for (const hook of isEditable ? base.members.values() : []) {
      const statement = lastStatementOf(hook);
      const callback = statement && callbackOf(migration, hook, statement);
      if (!callback) continue;
      changes.editor(base.file).remove(statement);
      changes.editor(base.file).remove(callback.node, ALL_COMMENTS);
      for (const info of directSubclassesOf(graph, base))
        moveToHook(migration, changes, info, hook, callback.name);
    }
  }
  return changes.changes();
}

function lastStatementOf({ name, kind, code }: Member): ts.Node | undefined {
  const isPlain =
    isAngularHook(name) &&
    kind === 'method' &&
    code &&
    !code.parameters.length &&
    !hasModifier(code, ts.SyntaxKind.AsyncKeyword) &&
    !findImmediate(code.body, ts.isReturnStatement).length;
  return isPlain ? statementsOf(code.body).at(-1) : undefined;
}

/** An abstract or empty method that only this statement calls, and only direct subclasses declare again. */
function callbackOf(
  migration: Migration,
  { owner: base, name }: Member,
  statement: ts.Node,
): Member | undefined {
  const { graph } = migration;
  const call = expressionOf(statement);
  const isBare = call && ts.isCallExpression(call) && !call.arguments.length;
  const callback = base.members.get((isBare && selfMemberName(call.expression)) || '');
  if (callback?.kind !== 'method' || graph.chainOf(base).parent?.find(callback.name))
    return undefined;
  const direct = directSubclassesOf(graph, base);
  const fits = (info: ClassInfo): boolean => {
    const own = info.members.get(callback.name);
    return (
      usesOf(info, callback.name).every((use) => (use.viaSuper ? statementOf(use) : own)) &&
      (!own ||
        (direct.includes(info) &&
          graph.chainOf(info).parent?.info === base &&
          own.kind === 'method' &&
          usesOf(info, name).every(
            (use) => !use.viaSuper || 'statements' in (statementOf(use)?.parent ?? {}),
          )))
    );
  };
  const isEmpty =
    callback.isAbstract || (!!callback.code && !statementsOf(callback.code.body).length);
  return isEmpty &&
    !decoratorsOf(callback.node).length &&
    usesOf(base, callback.name).length === 1 &&
    !hierarchyMemberOf(migration, callback).otherUses().length &&
    graph.descendantsOf(base).every(fits)
    ? callback
    : undefined;
}

function moveToHook(
  { graph }: Migration,
  changes: ChangeSet,
  info: ClassInfo,
  hook: Member,
  name: string,
): void {
  const own = info.members.get(name);
  if (!own) return;
  const editor = changes.editor(info.file);
  const { semicolon } = editor.style;
  const [call, superCall] = [`this.${name}()${semicolon}`, `super.${hook.name}()${semicolon}`];
  const uses = usesOf(info, name);
  for (const use of uses.filter(({ viaSuper }) => viaSuper))
    editor.remove(statementOf(use) ?? use.node);
  const { node, code } = own;
  const isIdle = !!code && statementsOf(code.body).every((each) => editor.isRemoved(each));
  if (isIdle && !decoratorsOf(node).length && uses.every(({ viaSuper }) => viaSuper))
    return editor.remove(node, ALL_COMMENTS);
  const becomesTheHook =
    !info.members.has(hook.name) &&
    !!code &&
    ts.isBlock(code.body) &&
    !code.parameters.length &&
    !decoratorsOf(node).length &&
    !hasModifier(node, ts.SyntaxKind.AsyncKeyword) &&
    !graph.descendantsOf(info).length &&
    uses.every(({ viaSuper }) => viaSuper);
  if (becomesTheHook) {
    editor.add({ start: node.getStart(), end: node.name.end, text: `override ${hook.name}` });
    return editor.add(insertFirst(code.body, superCall));
  }
  editor.removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword));
  for (const use of usesOf(info, hook.name).filter(({ viaSuper }) => viaSuper))
    editor.add(insertAfter(statementOf(use) ?? use.node, call));
  if (!info.members.has(hook.name))
    addMembers(editor, info, undefined, [
      methodText(editor, `override ${hook.name}(): void`, [superCall, call]),
    ]);
}

import ts from 'typescript';
import { bindingText } from '../../classes/angular';
import { referencesTo } from '../../classes/scope';
import { usesOf } from '../../classes/self-uses';
import { isParameterProperty, modifierOf, statementsOf } from '../../classes/syntax';
import type { ChangeSet } from '../../edit/change-set';
import { removeExtends, removeInterface } from '../../edit/class-edits';
import { ALL_COMMENTS } from '../../edit/file-editor';
import { hookInterface } from '../../known/hooks';
import { parameterHasEffect } from '../../model/lifetimes/building';
import { dropArguments } from '../homes/constructor-arguments';
import { statementOf } from '../homes/hooks';
import type { Migration } from '../migration';
import type { Move } from './move';

/** Takes a base that moves as a whole away from its subclasses. */
export function detachFromBase(
  migration: Migration,
  changes: ChangeSet,
  move: Move,
  field: string,
): void {
  const { graph } = migration;
  const family = graph.descendantsOf(move.selection.base);
  const { base, parameters } = move.selection;
  const heirs = new Set(move.uses.heirs);
  for (const parameter of parameters) dropArguments(migration, changes, parameter);
  for (const info of move.uses.heirs) removeExtends(changes.editor(info.file), info);

  for (const { hook, kind, name, superUses } of move.hooks) {
    for (const use of superUses) {
      const editor = changes.editor(use.node);
      if (kind === 'forwarded') editor.replace(use.node, `this.${field}.${name}`);
      else editor.remove(statementOf(use) ?? use.node);
    }
    for (const info of kind === 'forwarded' ? [] : family) {
      const editor = changes.editor(info.file);
      const own = info.members.get(hook.name);
      const statements = own?.code ? statementsOf(own.code.body) : [];
      const hasNoOverride = !graph
        .descendantsOf(info)
        .some(({ members }) => members.has(hook.name));
      if (
        own &&
        statements.length &&
        statements.every((node) => editor.isRemoved(node)) &&
        hasNoOverride
      )
        editor.remove(own.node);
      if (
        graph
          .lineageOf(info)
          .classes.every(
            (above) =>
              above === base ||
              changes.isRemoved(above.members.get(hook.name)?.node ?? above.node) ||
              !above.members.has(hook.name),
          )
      )
        removeInterface(editor, info, hookInterface(hook.name));
    }
  }
  for (const info of family) {
    const isForwardedAbove = (name: string): boolean =>
      !heirs.has(info) &&
      move.hooks.some(({ hook, kind }) => hook.name === name && kind === 'forwarded');
    for (const { name, nodes } of info.members.values()) {
      if (graph.lineageOf(info).parent?.find(name)?.link.info !== base || isForwardedAbove(name))
        continue;
      nodes.forEach((node) =>
        changes.editor(node).removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword)),
      );
    }
  }
}

/** Takes the moved members out of a base that stays. */
export function removeFromBase(migration: Migration, changes: ChangeSet, move: Move): void {
  const { graph, outsideUses } = migration;
  const { base, moved, copied, statements, parameters } = move.selection;
  const editor = changes.editor(base.file);
  for (const node of [...[...moved].flatMap(({ nodes }) => nodes), ...statements])
    editor.remove(node, ALL_COMMENTS);

  const isIdle = (name: string): boolean =>
    base.members.get(name)?.visibility === 'private' &&
    usesOf(base, name).every(({ node }) => editor.isRemoved(node)) &&
    !bindingText(graph, base).includes(name) &&
    !outsideUses.of(base, name).length;
  for (const { name, node } of copied)
    if (!ts.isParameter(node) && isIdle(name)) editor.remove(node, ALL_COMMENTS);
  // Subclasses that do not get the service may give the base anything, and are left as they are.
  const isEverywhere =
    move.holders.includes(base) ||
    !graph.descendantsOf(base).some(({ constructorNode }) => constructorNode);
  for (const node of isEverywhere ? parameters : []) {
    const isProperty = isParameterProperty(node);
    if (
      parameterHasEffect(migration, node) ||
      (isProperty && !isIdle(node.name.getText())) ||
      !referencesTo(node).every((use) => editor.isRemoved(use))
    )
      continue;
    editor.removeItem(node);
    dropArguments(migration, changes, node);
  }
}

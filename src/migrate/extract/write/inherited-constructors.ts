import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { ChangeSet, type FileChange } from '../../../edit/change-set';
import { addMembers } from '../../../edit/class-edits';
import type { Migration } from '../../migration';
import { directSubclassesOf } from '../hierarchy';
import { otherArguments } from './constructor-arguments';
import { methodText } from './function-target';
import { Transplant } from './transplant';

/** A class between a base and the subclasses that give it arguments needs a constructor of its own, to take the base's place. */
export function writeOutConstructors(
  migration: Migration,
  bases: readonly ClassInfo[],
): FileChange[] {
  const { graph } = migration;
  const changes = new ChangeSet();
  for (const base of bases) {
    const parameters = base.constructorNode?.parameters ?? ([] as ts.ParameterDeclaration[]);
    const callers = parameters.flatMap((parameter) => otherArguments(graph, base, parameter));
    const between = directSubclassesOf(graph, base).filter(
      (info) =>
        !info.constructorNode &&
        migration.isInScope(info.file.path) &&
        migration.mayEdit(info.file) &&
        callers.some(({ caller }) => graph.descendantsOf(info).includes(caller)),
    );
    for (const info of between) {
      const editor = changes.editor(info.file);
      const into = new Transplant(migration, changes, editor);
      const declared = parameters.map((node) =>
        into.text(node, (draft) =>
          ts.getModifiers(node)?.forEach((word) => draft.removeModifier(word)),
        ),
      );
      const passed = parameters.map(({ name }) => name.getText()).join(', ');
      addMembers(editor, info, undefined, [
        methodText(editor, `constructor(${declared.join(', ')})`, [
          `super(${passed})${editor.style.semicolon}`,
        ]),
      ]);
    }
  }
  return changes.changes();
}

import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { ChangeSet, type FileChange } from '../../../edit/change-set';
import { addMembers } from '../../../edit/class-edits';
import { nameText } from '../../../syntax/nodes';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { statementDeclaring } from '../../remove-declaration';

/** The interfaces and namespaces that share the name of a class, and so add to it. */
function mergedWith({ file, name }: ClassInfo): (ts.InterfaceDeclaration | ts.ModuleDeclaration)[] {
  return file.ast.statements
    .filter((node) => ts.isInterfaceDeclaration(node) || ts.isModuleDeclaration(node))
    .filter((node) => node.name.text === name);
}

/** Declares in each class what an interface of its name did, so that those members move like any other. */
export function foldMergedInterfaces(
  migration: Migration,
  bases: readonly ClassInfo[],
): FileChange[] {
  const changes = new ChangeSet();
  for (const base of bases.filter(({ file }) => migration.mayEdit(file))) {
    const editor = changes.editor(base.file);
    const fields = mergedWith(base).flatMap((node) => {
      if (
        !ts.isInterfaceDeclaration(node) ||
        node.heritageClauses ||
        !node.members.every(ts.isPropertySignature)
      )
        return [];
      editor.remove(node);
      return node.members
        .filter(({ name }) => !base.members.has(nameText(name) ?? ''))
        .map(
          (member) => `declare ${member.getText().replace(/[,;]$/, '')}${editor.style.semicolon}`,
        );
    });
    if (fields.length) addMembers(editor, base, fields.join('\n'), []);
  }
  return changes.changes();
}

export function notAPlainClass(base: ClassInfo): Obstacle | undefined {
  const isPlain = statementDeclaring(base.node) === base.node && base.node.name;
  const node = isPlain ? mergedWith(base)[0] : base.nameNode;
  return node && { reason: 'not-a-plain-class', node };
}

import ts from 'typescript';
import { referencesToClass } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import {
  closeEmptyConstructor,
  removeIdleConstructor,
  removeInterface,
} from '../../../edit/class-edits';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { hookInterface } from '../../../known/hooks';
import { contains } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { fileOf, type TextFile } from '../../../workspace/text-file';
import { isListing, removeDeclaration } from '../../remove-declaration';
import { goesWithBase } from '../checks/base-specs';
import { assetsOf } from '../hierarchy';
import type { Plan } from '../plan/plan';
import { makePublic } from './class-target';
import { callTargetsFromBase } from './delegate';
import { callStandalone } from './function-target';
import { dropBaseArguments } from './leave-base';
import { importPipesInModules } from './pipe-target';
import type { TargetNames } from './target-names';
import { writeBranch } from './write-branch';
import { writeTargets } from './write-targets';
import { Writing } from './writing';

/** Makes all the edits of one plan. Removals come first, since additions are placed around them. */
export function writePlan<P extends Plan>(
  plan: P,
  names: TargetNames,
  changes: ChangeSet,
): Writing<P> {
  const writing = new Writing(plan, names, changes);
  if (!plan.changesAnything) return writing;
  if (plan.isRemoved) changes.editor(plan.base.file).remove(plan.base.node, ALL_COMMENTS);
  else removeWhatLeaves(writing);
  writeTargets(writing);
  callTargetsFromBase(writing);
  dropBaseArguments(writing);
  for (const branch of plan.branches) {
    const isAffected = !plan.staying.has(branch) || plan.kept.size < plan.groups.length;
    if (isAffected) writeBranch(writing, branch);
  }
  importPipesInModules(writing);
  redirectStatics(writing);
  return writing;
}

function removeWhatLeaves({ plan, changes }: Writing): void {
  const { base, groups, kept } = plan;
  const editor = changes.editor(base.file);
  for (const part of groups.flatMap((group) => (kept.has(group) ? [] : group.parts))) {
    const item = part.parameter ?? part.metadata;
    if (item) editor.removeItem(item);
    else part.code.forEach((node) => editor.remove(node, ALL_COMMENTS));
    if (part.isHook && !plan.branchOf.has(base) && !plan.anatomy.overriddenBy(part))
      removeInterface(editor, base, hookInterface(part.name));
  }
  removeIdleConstructor(editor, base, !!base.extendsClause);
  closeEmptyConstructor(editor, base);
}

function redirectStatics(writing: Writing): void {
  const { plan, names, changes, graph, migration } = writing;
  const { base, anatomy } = plan;
  for (const part of anatomy.parts) {
    const { member } = part;
    if (!member || !part.isStatic) continue;
    const group = plan.groupOf(part);
    const isKept = plan.kept.has(group);
    const isUsedFromAfar =
      plan.staying.size < plan.branches.length ||
      names.written.some(({ needs }) => needs.has(group));
    if (isKept && isUsedFromAfar) makePublic(changes.editor(base.file), member);

    for (const node of anatomy.staticUsesOf(part).filter((use) => !contains(base.node, use))) {
      const editor = changes.editor(node);
      const through = graph.classNamedBy(node.expression)?.info;
      const branch = through && plan.branchOf.get(through);
      const target =
        migration.mayEdit(editor.file) && writing.targetOf(group, { importer: editor });
      if (target) callStandalone(editor, node, member, target);
      else if (!isKept) editor.replace(node.expression, writing.classIn(editor, group));
      else if (branch && !plan.staying.has(branch))
        editor.replace(node.expression, writing.nameIn(editor, base.name, base.file.path));
    }
  }
}

/** Deletes a base. `migrate-base` also deletes what the CLI generated for it: its template, its styles and its spec. */
export function deleteBase({ plan: { base, anatomy }, graph, migration, changes }: Writing): void {
  const { workspace } = graph;
  const references = referencesToClass(graph, base);
  const specs = unique(references.map(fileOf)).filter((file) =>
    goesWithBase(migration, file, base),
  );
  const isOnlyTheBases = (asset: TextFile): boolean => {
    const name = asset.path.split('/').at(-1) ?? '';
    // A style sheet with rules may be imported by another.
    const mayBeImported = !name.endsWith('.html') && asset.text.trim() !== '';
    return (
      !mayBeImported &&
      workspace.sources.every(
        (file) => file.text.split(name).length === (file === base.file ? 2 : 1),
      )
    );
  };
  for (const file of [...specs, ...assetsOf(graph, base).filter(isOnlyTheBases)])
    if (migration.mayEdit(file) && !anatomy.planner.chosenScope) changes.delete(file);
  const listings = references.filter(
    (node) => !specs.includes(fileOf(node)) && isListing(graph, node),
  );
  removeDeclaration(migration, changes, base.node as ts.Statement, listings);
}

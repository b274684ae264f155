import ts from 'typescript';
import { staticsOf, staticUses } from '../../../classes/statics';
import type { ChangeSet } from '../../../edit/change-set';
import type { FileEditor } from '../../../edit/file-editor';
import { insertion } from '../../../edit/text-edit';
import { ANGULAR_CORE } from '../../../known/packages';
import { assignmentTo, contains, modifierOf } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { ServicePlan } from '../plan/service-plan';
import { codeOfTarget, makePublic, shapeClass } from './class-target';
import type { ClassNames } from './names';
import { NewFiles, siblingsUsedBy } from './new-files';

/** Writes the service, and returns the path of the file that has it. */
export function writeService(
  { graph }: Migration,
  changes: ChangeSet,
  plan: ServicePlan,
  names: ClassNames,
): string {
  const { selection, hooks, uses } = plan;
  const { base, isWhole } = selection;
  const code = codeOfTarget(selection);
  const isInService = (node: ts.Node): boolean => code.some((part) => contains(part, node));
  // Static members go along with the whole, and stay behind when only some members move.
  const acrossTheBorder = staticUses(graph, base)
    .filter((node) => isInService(node) !== isWhole)
    .flatMap(({ name }) => staticsOf(base).get(name.text) ?? []);
  if (!isWhole)
    unique(acrossTheBorder).forEach((member) => makePublic(changes.editor(base.file), member));

  const files = new NewFiles(changes, {
    base,
    targets: [code],
    rest: isWhole ? [] : base.node.members.filter((member) => !changes.isRemoved(member)),
    isImportedBack: [...plan.holders, ...plan.providers].some(({ file }) => file === base.file),
    mustStay:
      !isWhole && code.some((part) => siblingsUsedBy(part).some((node) => node === base.node)),
  });
  files.write(names.path, code, isWhole, (draft, importer) => {
    shapeClass(draft, {
      selection,
      hooks,
      name: names.service,
      exposed: new Set([...uses.members, ...(isWhole ? acrossTheBorder : [])]),
      decorator: `@${importer.importName({ specifier: ANGULAR_CORE, name: 'Injectable' })}()`,
    });
    allowAssignmentsByBase(draft, plan);
  });
  return files.pathOf(names.path);
}

/** The base's constructor goes on assigning some fields. */
function allowAssignmentsByBase(draft: FileEditor, { selection, uses }: ServicePlan): void {
  const assigned = uses.inCode.filter(
    ({ host, node }) => host === selection.base.constructorNode && assignmentTo(node),
  );
  for (const { node, name, initializer } of selection.moved) {
    if (!assigned.some((use) => use.name === name) || !ts.isPropertyDeclaration(node)) continue;
    draft.removeModifier(modifierOf(node, ts.SyntaxKind.ReadonlyKeyword));
    if (!initializer && !node.questionToken && !node.exclamationToken && node.type)
      draft.add(insertion(node.name.end, '!'));
  }
}

import ts from 'typescript';
import { bindingText } from '../../../classes/angular';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { selfUses, usesOf } from '../../../classes/self-uses';
import { staticUses } from '../../../classes/statics';
import { ChangeSet } from '../../../edit/change-set';
import { removeExtends } from '../../../edit/class-edits';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { parameterHasEffect } from '../../../model/injectors/construction-effects';
import { contains, isParameterProperty } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { isListing, removeDeclaration } from '../../remove-declaration';
import type { ServicePlan } from '../plan/service-plan';
import { isGeneric } from './class-target';
import { dropArguments } from './constructor-arguments';
import { Forwarders } from './forwarders';
import type { ClassNames } from './names';
import { TargetImports } from './specifiers';
import { SubclassEdits } from './subclass-edits';
import { writeTargetField } from './target-field';
import { writeService } from './write-service';

/** Makes all the edits of a plan with one service. Removals come first, since additions are placed around them. */
export function writeServicePlan(
  migration: Migration,
  plan: ServicePlan,
  names: ClassNames,
): { changes: ChangeSet; servicePath: string } {
  const { graph } = migration;
  const { selection, uses, hooks } = plan;
  const { base, isWhole } = selection;
  const changes = new ChangeSet();
  const classes = [...(isWhole ? [] : [base]), ...graph.descendantsOf(base)];
  const editable = classes.filter(({ file }) => migration.mayEdit(file));
  const edits = new SubclassEdits(migration, changes, base, editable);
  if (isWhole) {
    for (const parameter of selection.parameters) dropArguments(migration, changes, parameter);
    for (const info of uses.subclasses) removeExtends(changes.editor(info.file), info);
  } else removeFromBase(migration, changes, plan);

  const servicePath = writeService(migration, changes, plan, names);
  const imports = new TargetImports(migration, changes, base);
  const nameIn = ({ file }: Pick<ClassInfo, 'file'>): string =>
    imports.nameIn(file, names.service, servicePath);
  const typeIn = (info: ClassInfo): string => nameIn(info) + typeArgumentsIn(migration, plan, info);
  for (const { expression } of isWhole ? staticUses(graph, base) : []) {
    if (!contains(base.node, expression))
      changes.editor(expression).replace(expression, nameIn({ file: fileOf(expression) }));
  }

  writeHooks(edits, plan, names.field, typeIn);
  const isInherited = (info: ClassInfo, member: Member): boolean =>
    graph
      .chainOf(info)
      .classes.slice(1)
      .some((other) => uses.accessors.get(other)?.includes(member));
  const moved = new Set([...uses.members].map(({ name }) => name));
  writeTargetField(edits, {
    field: names.field,
    uses,
    accessors: [...uses.accessors].flatMap(([info, members]) =>
      members
        .filter((member) => !isInherited(info, member))
        .map((member) => [info, member] as const),
    ),
    holders: plan.holders,
    nameIn,
    typeIn,
    isReadBy: (info) =>
      selfUses(info).all.some(({ name }) => moved.has(name) && !info.members.has(name)) ||
      hooks.some(({ kind }) => kind === 'forwarded'),
  });
  for (const info of plan.providers) edits.of(info).list(plan.scope, nameIn(info));
  const losesMember = (name: string): boolean => isWhole && base.members.has(name);
  edits.finish({ leavesBase: isWhole, losesMember }, 'Directive');

  const listings = referencesToClass(graph, base).filter((node) => isListing(graph, node));
  if (isWhole) removeDeclaration(migration, changes, base.node as ts.Statement, listings);
  return { changes, servicePath };
}

/** Has the service called wherever a moved hook ran, unless Angular does that or the hook is empty. */
function writeHooks(
  edits: SubclassEdits,
  { hooks, uses }: ServicePlan,
  field: string,
  typeIn: (info: ClassInfo) => string,
): void {
  const { changes } = edits;
  for (const { hook, kind, name, superUses } of hooks) {
    if (kind !== 'forwarded') {
      edits.removeSuperCalls(hook);
      continue;
    }
    for (const { node } of superUses) changes.editor(node).replace(node, `this.${field}.${name}`);
    for (const info of uses.subclasses) {
      if (hook.owner !== info && info.members.has(hook.name)) continue;
      const [editor, additions] = [changes.editor(info.file), edits.of(info)];
      const method = new Forwarders(editor, field, () => typeIn(info)).hook(hook, name);
      additions.needsDecorator = true;
      if (hook.owner === info) editor.replaceRemoved(hook.node, method);
      else {
        additions.methods.push(method);
        additions.addHook(hook.name, editor);
      }
    }
  }
}

function typeArgumentsIn(
  { graph }: Migration,
  { selection }: ServicePlan,
  info: ClassInfo,
): string {
  const { base } = selection;
  if (!isGeneric(selection)) return '';
  const isDirect = graph.chainOf(info).parent?.info === base;
  const given = isDirect ? info.extendsClause?.types[0]?.typeArguments : undefined;
  const types = info === base ? base.node.typeParameters?.map(({ name }) => name) : given;
  return types ? `<${types.map((type) => type.getText()).join(', ')}>` : '';
}

/** Takes the moved members out of a base that stays. */
function removeFromBase(migration: Migration, changes: ChangeSet, plan: ServicePlan): void {
  const { graph, outsideUses } = migration;
  const { base, moved, copied, statements, parameters } = plan.selection;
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
    plan.holders.includes(base) ||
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

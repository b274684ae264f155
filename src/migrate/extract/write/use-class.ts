import type { ClassInfo, Member } from '../../../classes/class-info';
import { mergedBindings } from '../../../model/templates/host-bindings';
import { inheritsHostDirectives } from '../../../workspace/angular-version';
import { append } from '../../../workspace/collections';
import { concreteClasses, sharersOfTemplate, topmost } from '../hierarchy';
import type { Binding } from '../plan/binding-reads';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type MemberGroup, selectionOf } from '../plan/member-group';
import type { Provisions } from '../plan/provisions';
import { isGeneric } from './class-target';
import { usesInBranch } from './holders';
import { hostDirectiveEntry } from './metadata';
import type { SubclassEdits } from './subclass-edits';
import { writeTargetField } from './target-field';
import type { Writing } from './writing';

export interface Taking {
  readonly group: MemberGroup;
  readonly holders: readonly ClassInfo[];
  /** It can be built only in the constructor. */
  readonly isLate: boolean;
}

/** Gives the classes of a branch a service or the host directive, and points their uses at it. */
export function useClass(
  writing: Writing,
  provisions: Provisions,
  branch: Branch,
  taking: Taking,
  edits: SubclassEdits,
): void {
  const { plan, names, graph, changes } = writing;
  const { group, holders, isLate } = taking;
  const { field } = names.ofClass(group);
  const all = group.parts.flatMap((part) =>
    [usesInBranch(plan, part, branch)].flatMap((uses) =>
      uses && part.member ? [{ member: part.member, uses }] : [],
    ),
  );
  const inBindings = new Map<ClassInfo, Binding[]>();
  const accessors: [ClassInfo, Member][] = [];

  for (const { member, uses } of all) {
    // A template file that other components have too is left as it is.
    const sharers = [...uses.inBindings.keys()].filter(
      (info) => sharersOfTemplate(graph, info).length,
    );
    for (const [info, reads] of uses.inBindings)
      if (!sharers.includes(info)) reads.forEach((read) => append(inBindings, info, read));
    for (const info of topmost(graph, [...uses.accessors.keys(), ...sharers]))
      accessors.push([info, member]);
  }
  const uses = {
    inBindings,
    inCode: all.flatMap((each) => each.uses.inCode),
    inTypes: all.flatMap((each) => each.uses.inTypes),
    followed: all.flatMap((each) => each.uses.followed),
  };

  const provision = group.target === 'service' ? provisions.of(group, branch) : 'provided';
  const forwardsHooks = group.hooks.some(
    (hook) => provisions.hookOf(group, hook).kind === 'forwarded',
  );
  writeTargetField(edits, {
    field,
    uses,
    accessors,
    holders: group.target === 'directive' && !all.length && !forwardsHooks ? [] : holders,
    nameIn: (info) => writing.classIn(changes.editor(info.file), group),
    typeIn: (info) => typeIn(writing, branch, group, info),
    isReadBy: (info) => uses.inCode.some(({ owner }) => owner === info),
    valueIn: provision === 'owned' ? (info) => creation(writing, branch, group, info) : undefined,
    isLate,
  });

  if (group.target === 'directive') return listHostDirective(writing, branch, group, edits);
  for (const info of provision === 'owned' ? [] : concreteClasses(graph, holders)) {
    const editor = changes.editor(info.file);
    const [service, pad] = [writing.classIn(editor, group), editor.style.bracePadding];
    const entry =
      provision === 'factory'
        ? `{${pad}provide: ${service}, useFactory: () => ${creation(writing, branch, group, info)}${pad}}`
        : service;
    edits.of(info).list('providers', entry);
  }
}

function typeIn(writing: Writing, { root }: Branch, group: MemberGroup, info: ClassInfo): string {
  const name = writing.classIn(writing.changes.editor(info.file), group);
  const types =
    info === root && isGeneric(selectionOf(writing.plan.base, group))
      ? root.extendsClause?.types[0]?.typeArguments
      : undefined;
  return types ? `${name}<${types.map((type) => type.getText()).join(', ')}>` : name;
}

function creation(writing: Writing, branch: Branch, group: MemberGroup, info: ClassInfo): string {
  const into = writing.transplantInto(info, branch);
  const values = group.withDependencies.flatMap(({ parameter }) =>
    parameter ? [writing.valueOf(parameter, branch, into)] : [],
  );
  return `new ${typeIn(writing, branch, group, info)}(${values.join(', ').replace(/(^|, )undefined(, undefined)*$/, '')})`;
}

/** Host directives are inherited from Angular 17.0.5 on, and one that comes twice is an error. */
function listHostDirective(
  writing: Writing,
  branch: Branch,
  group: MemberGroup,
  edits: SubclassEdits,
): void {
  const { graph, changes, migration } = writing;
  const bindings = mergedBindings(group.parts.map((part) => bindingsOfPart(graph, part)));
  for (const info of inheritsHostDirectives(migration.angular)
    ? topmost(graph, branch.instances)
    : branch.instances) {
    const editor = changes.editor(info.file);
    edits
      .of(info)
      .list('hostDirectives', hostDirectiveEntry(editor, writing.classIn(editor, group), bindings));
  }
}

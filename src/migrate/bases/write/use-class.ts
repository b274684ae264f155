import type { ClassInfo, Member } from '../../../classes/class-info';
import { mergedBindings } from '../../../classes/host-bindings';
import { inheritsHostDirectives } from '../../../workspace/angular-version';
import { append } from '../../../workspace/collections';
import type { Binding } from '../../homes/bindings';
import { isGeneric } from '../../homes/class-home';
import { concreteClasses, sharersOfTemplate, topmost } from '../../homes/family';
import { hostDirectiveEntry } from '../../homes/metadata';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type Concern, selectionOf } from '../plan/concern';
import { usesInBranch } from './holders';
import type { Provisions } from './provisions';
import type { SubclassEdits } from './subclass-edits';
import { writeTargetField } from './target-field';
import type { Writing } from './writing';

export interface Taking {
  readonly concern: Concern;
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
  const { concern, holders, isLate } = taking;
  const { field } = names.ofClass(concern);
  const all = concern.parts.flatMap((part) =>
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

  const provision = concern.home === 'service' ? provisions.of(concern, branch) : 'provided';
  const forwardsHooks = concern.hooks.some(
    (hook) => provisions.hookOf(concern, hook).kind === 'forwarded',
  );
  writeTargetField(edits, {
    field,
    uses,
    accessors,
    holders: concern.home === 'directive' && !all.length && !forwardsHooks ? [] : holders,
    nameIn: (info) => writing.classIn(changes.editor(info.file), concern),
    typeIn: (info) => typeIn(writing, branch, concern, info),
    isReadBy: (info) => uses.inCode.some(({ owner }) => owner === info),
    valueIn: provision === 'owned' ? (info) => creation(writing, branch, concern, info) : undefined,
    isLate,
  });

  if (concern.home === 'directive') return listHostDirective(writing, branch, concern, edits);
  for (const info of provision === 'owned' ? [] : concreteClasses(graph, holders)) {
    const editor = changes.editor(info.file);
    const [service, pad] = [writing.classIn(editor, concern), editor.style.bracePadding];
    const entry =
      provision === 'factory'
        ? `{${pad}provide: ${service}, useFactory: () => ${creation(writing, branch, concern, info)}${pad}}`
        : service;
    edits.of(info).list('providers', entry);
  }
}

function typeIn(writing: Writing, { root }: Branch, concern: Concern, info: ClassInfo): string {
  const name = writing.classIn(writing.changes.editor(info.file), concern);
  const types =
    info === root && isGeneric(selectionOf(writing.plan.base, concern))
      ? root.extendsClause?.types[0]?.typeArguments
      : undefined;
  return types ? `${name}<${types.map((type) => type.getText()).join(', ')}>` : name;
}

function creation(writing: Writing, branch: Branch, concern: Concern, info: ClassInfo): string {
  const into = writing.transplantInto(info, branch);
  const values = concern.withDependencies.flatMap(({ parameter }) =>
    parameter ? [writing.valueOf(parameter, branch, into)] : [],
  );
  return `new ${typeIn(writing, branch, concern, info)}(${values.join(', ').replace(/(^|, )undefined(, undefined)*$/, '')})`;
}

/** Host directives are inherited from Angular 17.0.5 on, and one that comes twice is an error. */
function listHostDirective(
  writing: Writing,
  branch: Branch,
  concern: Concern,
  edits: SubclassEdits,
): void {
  const { graph, changes, migration } = writing;
  const bindings = mergedBindings(concern.parts.map((part) => bindingsOfPart(graph, part)));
  for (const info of inheritsHostDirectives(migration.angular)
    ? topmost(graph, branch.instances)
    : branch.instances) {
    const editor = changes.editor(info.file);
    edits
      .of(info)
      .list(
        'hostDirectives',
        hostDirectiveEntry(editor, writing.classIn(editor, concern), bindings),
      );
  }
}

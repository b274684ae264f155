import type { ClassInfo } from '../../../classes/class-info';
import { mergedBindings } from '../../../classes/host-bindings';
import { inheritsHostDirectives } from '../../../workspace/angular-version';
import { append } from '../../../workspace/collections';
import type { Binding } from '../../homes/bindings';
import { isGeneric } from '../../homes/class-home';
import { concreteClasses, sharersOfTemplate, topmost } from '../../homes/family';
import { Forwarders } from '../../homes/forwarders';
import { hostDirectiveEntry } from '../../homes/metadata';
import { rewriteUses } from '../../homes/rewrite-uses';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type Concern, selectionOf } from '../plan/concern';
import type { Additions } from './additions';
import { usesInBranch } from './holders';
import type { Provisions } from './provisions';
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
  additionsOf: (info: ClassInfo) => Additions,
): void {
  const { plan, names, graph, changes } = writing;
  const { concern, holders } = taking;
  const { field } = names.ofClass(concern);
  const all = concern.parts.flatMap((part) =>
    [usesInBranch(plan, part, branch)].flatMap((uses) =>
      uses && part.member ? [{ member: part.member, uses }] : [],
    ),
  );
  const inBindings = new Map<ClassInfo, Binding[]>();

  for (const { member, uses } of all) {
    // A template file that other components have too is left as it is.
    const sharers = [...uses.inBindings.keys()].filter(
      (info) => sharersOfTemplate(graph, info).length,
    );
    for (const [info, reads] of uses.inBindings)
      if (!sharers.includes(info)) reads.forEach((read) => append(inBindings, info, read));
    for (const info of topmost(graph, [...uses.accessors.keys(), ...sharers])) {
      const forwarders = new Forwarders(changes.editor(info.file), field, () =>
        typeIn(writing, branch, concern, info),
      );
      additionsOf(info).methods.push(...forwarders.accessor(member));
      additionsOf(info).names.add(member.name);
    }
  }
  const uses = {
    inBindings,
    inCode: all.flatMap((each) => each.uses.inCode),
    inTypes: all.flatMap((each) => each.uses.inTypes),
    followed: all.flatMap((each) => each.uses.followed),
  };
  rewriteUses(changes, uses, field);

  const provision = concern.home === 'service' ? provisions.of(concern, branch) : 'provided';
  const forwardsHooks = concern.hooks.some(
    (hook) => provisions.hookOf(concern, hook).kind === 'forwarded',
  );
  for (const info of concern.home === 'directive' && !all.length && !forwardsHooks ? [] : holders) {
    const below = graph.descendantsOf(info);
    const isPublic = uses.followed.some(({ classes }) =>
      classes.some((other) => other === info || below.includes(other)),
    );
    const isPrivate =
      !inBindings.has(info) && !below.length && uses.inCode.some(({ owner }) => owner === info);
    const head = `${isPublic ? '' : isPrivate ? 'private ' : 'protected '}readonly ${field}`;
    declareField(
      writing,
      branch,
      { ...taking, info, head, isOwned: provision === 'owned' },
      additionsOf(info),
    );
  }

  if (concern.home === 'directive') return listHostDirective(writing, branch, concern, additionsOf);
  for (const info of provision === 'owned' ? [] : concreteClasses(graph, holders)) {
    const editor = changes.editor(info.file);
    const [service, pad] = [writing.classIn(editor, concern), editor.style.bracePadding];
    const entry =
      provision === 'factory'
        ? `{${pad}provide: ${service}, useFactory: () => ${creation(writing, branch, concern, info)}${pad}}`
        : service;
    additionsOf(info).list('providers', entry);
  }
}

function declareField(
  writing: Writing,
  branch: Branch,
  field: Taking & { info: ClassInfo; head: string; isOwned: boolean },
  additions: Additions,
): void {
  const { concern, info, head, isOwned, isLate } = field;
  const into = writing.transplantInto(info, branch);
  const { semicolon } = into.editor.style;
  const [name, type] = [
    writing.classIn(into.editor, concern),
    typeIn(writing, branch, concern, info),
  ];
  const value = isOwned
    ? creation(writing, branch, concern, info)
    : `${into.core('inject')}${type === name ? '' : `<${type}>`}(${name})`;
  additions.fields.push(isLate ? `${head}: ${type}${semicolon}` : `${head} = ${value}${semicolon}`);
  if (isLate)
    additions.statements.push(
      `this.${writing.names.ofClass(concern).field} = ${value}${semicolon}`,
    );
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
  additionsOf: (info: ClassInfo) => Additions,
): void {
  const { graph, changes, migration } = writing;
  const bindings = mergedBindings(concern.parts.map((part) => bindingsOfPart(graph, part)));
  for (const info of inheritsHostDirectives(migration.angular)
    ? topmost(graph, branch.instances)
    : branch.instances) {
    const editor = changes.editor(info.file);
    additionsOf(info).list(
      'hostDirectives',
      hostDirectiveEntry(editor, writing.classIn(editor, concern), bindings),
    );
  }
}

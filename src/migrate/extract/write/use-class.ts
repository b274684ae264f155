import ts from 'typescript';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { ANGULAR_CORE } from '../../../known/packages';
import { mergedBindings } from '../../../model/templates/host-bindings';
import { hasModifier } from '../../../syntax/nodes';
import { inheritsHostDirectives } from '../../../workspace/angular-version';
import { setsDefault } from '../checks/group-obstacles';
import { concreteClasses, sharersOfTemplate, topmost } from '../hierarchy';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { isGeneric } from './class-target';
import { forwarderText, methodText } from './function-target';
import { usesInBranch } from './holders';
import { commentOf, isOptional, modifiersOf } from './member-text';
import { hostDirectiveEntry } from './metadata';
import { rewriteUses } from './rewrite-uses';
import type { SubclassEdits } from './subclass-edits';
import type { Transplant } from './transplant';
import type { Writing } from './writing';

/** Gives the classes of a branch a service or the host directive, and points their uses at it. `isLate`: it can be built only in the constructor. */
export function useClass(
  writing: Writing,
  branch: Branch,
  group: MemberGroup,
  holders: readonly ClassInfo[],
  isLate: boolean,
  edits: SubclassEdits,
): void {
  const { plan, names, graph, changes, provisions } = writing;
  const { field } = names.ofClass(group);
  const { chosenScope } = plan.anatomy.planner;
  const all = group.parts.flatMap((part) => usesInBranch(plan, part, branch) ?? []);
  // A template file that other components have too is left as it is, unless all are known to get the field.
  const isShared = (info: ClassInfo): boolean =>
    !chosenScope && sharersOfTemplate(graph, info).length > 0;
  for (const part of group.parts) {
    const uses = usesInBranch(plan, part, branch);
    if (!uses || !part.member) continue;
    const sharers = [...uses.inBindings.keys()].filter(isShared);
    for (const info of topmost(graph, [...uses.accessors, ...sharers])) {
      const type = typeIn(writing, branch, group, info);
      const into = writing.transplantInto(info, branch);
      edits.of(info).methods.push(...accessorsFor(into, part, part.member, field, type));
      edits.of(info).names.add(part.name);
    }
  }
  const inCode = all.flatMap((uses) => uses.inCode);
  const inBindings = all
    .flatMap((uses) => [...uses.inBindings])
    .filter(([info]) => !isShared(info));
  rewriteUses(writing, field, {
    inCode,
    inTypes: all.flatMap((uses) => uses.inTypes),
    followed: all.flatMap((uses) => uses.followed),
    reads: inBindings.flatMap(([, reads]) => reads),
  });

  const provision = group.isService ? provisions.of(group, branch) : 'provided';
  const needsField =
    group.isService ||
    all.length > 0 ||
    group.hooks.some((hook) => provisions.hookOf(group, hook).kind === 'forwarded');
  const usedFromOutside = group.parts
    .flatMap((part) => plan.anatomy.usesOf(part)?.followed ?? [])
    .flatMap(({ classes }) => classes);
  for (const info of needsField ? holders : []) {
    const below = graph.descendantsOf(info);
    const isPublic = usedFromOutside.some((other) => other === info || below.includes(other));
    // The compiler may refuse a private field that nothing reads.
    const isPrivate =
      !below.length &&
      !inBindings.some(([reader]) => reader === info) &&
      (inCode.some(({ owner }) => owner === info) ||
        all.some(({ accessors }) => accessors.has(info)) ||
        group.target === 'root-service');
    const head = `${isPublic ? '' : isPrivate ? 'private ' : 'protected '}readonly ${field}`;

    const editor = changes.editor(info.file);
    const { semicolon } = editor.style;
    const [name, type] = [writing.classIn(editor, group), typeIn(writing, branch, group, info)];
    const value =
      provision === 'owned'
        ? creation(writing, branch, group, info)
        : `${editor.importName({ specifier: ANGULAR_CORE, name: 'inject' })}${type === name ? '' : `<${type}>`}(${name})`;
    const { fields, statements } = edits.of(info);
    fields.push(isLate ? `${head}: ${type}${semicolon}` : `${head} = ${value}${semicolon}`);
    if (isLate) statements.push(`this.${field} = ${value}${semicolon}`);
  }

  for (const part of group.parts) {
    const own = setsDefault(plan.anatomy, group, part, branch.root);
    if (!own?.initializer) continue;
    const into = writing.transplantInto(branch.root, branch);
    const value = into.text(own.initializer);
    into.editor.remove(own.node, ALL_COMMENTS);
    edits
      .of(branch.root)
      .statements.push(
        `${commentOf(own)}this.${field}.${own.name} = ${value}${into.editor.style.semicolon}`,
      );
  }

  if (group.target === 'directive') return listHostDirective(writing, branch, group, edits);
  for (const info of provision === 'owned' || provision === 'root'
    ? []
    : concreteClasses(graph, holders)) {
    const editor = changes.editor(info.file);
    const [service, pad] = [writing.classIn(editor, group), editor.style.bracePadding];
    const entry =
      provision === 'factory'
        ? `{${pad}provide: ${service}, useFactory: () => ${creation(writing, branch, group, info)}${pad}}`
        : service;
    edits.of(info).list(chosenScope ?? 'providers', entry);
  }
}

/** Members of the old name, which pass a use on to the class in `field`. */
function accessorsFor(
  into: Transplant,
  part: Part,
  member: Member,
  field: string,
  holder: string,
): string[] {
  const { name, kind, nodes, node, code } = member;
  const { editor } = into;
  const { quote, semicolon } = editor.style;
  const modifiers = modifiersOf(part, 'protected').replace(/(readonly|async|declare) /g, '');
  const target = `this.${field}.${name}`;
  // Overloads are typed by the method itself.
  if (kind === 'method')
    return code && nodes.length === 1
      ? [forwarderText(into, member, code, modifiers, { name: target, given: [] })]
      : [
          methodText(editor, `${modifiers}get ${name}(): ${holder}[${quote}${name}${quote}]`, [
            `return ${target}.bind(this.${field})${semicolon}`,
          ]),
        ];
  const declared =
    node.type && !isOptional(part) && !ts.isSetAccessor(node) && into.text(node.type);
  const type = declared || `${holder}[${quote}${name}${quote}]`;
  const isWritable = nodes.some(
    (each) =>
      ts.isSetAccessor(each) ||
      (kind === 'field' && !hasModifier(each, ts.SyntaxKind.ReadonlyKeyword)),
  );
  return [
    methodText(editor, `${modifiers}get ${name}(): ${type}`, [`return ${target}${semicolon}`]),
    ...(isWritable
      ? [
          methodText(editor, `${modifiers}set ${name}(value: ${type})`, [
            `${target} = value${semicolon}`,
          ]),
        ]
      : []),
  ];
}

function typeIn(
  writing: Writing,
  { root, typeArguments }: Branch,
  group: MemberGroup,
  info: ClassInfo,
): string {
  const name = writing.classIn(writing.changes.editor(info.file), group);
  const types = info === root && isGeneric(writing.plan.base, group) ? typeArguments : undefined;
  return types ? `${name}<${types.map((type) => type.getText()).join(', ')}>` : name;
}

function creation(writing: Writing, branch: Branch, group: MemberGroup, info: ClassInfo): string {
  const into = writing.transplantInto(info, branch);
  const values = group.parameters.map((parameter) => writing.valueOf(parameter, branch, into));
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

import ts from 'typescript';
import { addFirstField } from '../../../edit/class-edits';
import { FileEditor } from '../../../edit/file-editor';
import { newlineAt } from '../../../edit/file-style';
import { reindent } from '../../../edit/insert';
import { insertion } from '../../../edit/text-edit';
import { tokenAskedFor } from '../../../model/providers/entries';
import { assignmentTo, decoratorsOf, findAll, modifierOf, unwrap } from '../../../syntax/nodes';
import { isReference } from '../../../syntax/scope';
import { firstFree } from '../../../workspace/text';
import { borrowedBy } from '../checks/group-obstacles';
import type { Anatomy } from '../plan/anatomy';
import type { MemberGroup } from '../plan/member-group';
import { type Part, superStatementOf } from '../plan/parts';
import { typeOf } from '../plan/stateless';
import { shapeClass } from './class-target';
import { declareStandalone } from './function-target';
import { injectionOf, rewriteLookups } from './injection';
import { fieldText, isOptional } from './member-text';
import { Transplant } from './transplant';
import { codeOfGroup, type Writing } from './writing';

/** Writes the functions, the services and the host directive of one base. */
export function writeTargets(writing: Writing): void {
  const { written } = writing.names;
  writeFunctions(
    writing,
    written.filter(({ isClass }) => !isClass),
  );
  for (const group of written.filter(({ isClass }) => isClass)) writeClass(writing, group);
}

function writeFunctions(writing: Writing, groups: readonly MemberGroup[]): void {
  const { plan, names, files, graph } = writing;
  const { base } = plan;
  const parts = groups.flatMap((group) => group.parts).sort((a, b) => a.node.pos - b.node.pos);
  if (!parts.length) return;
  const typeText = (part: Part): string => {
    const type = typeOf(graph, part) ?? 'unknown';
    return (
      (typeof type === 'string' ? type : type.getText()) + (isOptional(part) ? ' | undefined' : '')
    );
  };
  const types = groups
    .flatMap(({ given }) => given.flatMap((part) => typeOf(graph, part) ?? []))
    .filter((type) => typeof type !== 'string');

  files.write(
    names.functionsPath,
    [...parts.flatMap(({ code }) => code), ...types],
    false,
    (draft, importer) => {
      const texts = parts.flatMap((part) => {
        const { member, node } = part;
        const { given } = plan.groupOf(part);
        const taken = new Set(
          findAll(node, ts.isIdentifier)
            .filter((name) => !ts.isPropertyAccessExpression(name.parent) || isReference(name))
            .map(({ text }) => text),
        );
        const argumentFor = ({ name }: Part): string =>
          firstFree([name.replace(/^#/, '')], (candidate) => !taken.has(candidate));
        const parameters = given.map((each) => `${argumentFor(each)}: ${typeText(each)}`);
        const words = wordsIn([node.getText(), ...parameters].join());
        const typeParameters = (base.node.typeParameters ?? ([] as ts.TypeParameterDeclaration[]))
          .filter(
            ({ name }) =>
              words.has(name.text) &&
              !member?.code?.typeParameters?.some((own) => own.name.text === name.text),
          )
          .map(
            ({ name, constraint }) =>
              name.text + (constraint ? ` extends ${constraint.getText()}` : ''),
          );

        const editor = new FileEditor(base.file);
        writing.redirect(editor, [part], { target: 'function', importer, argumentFor });
        for (const use of part.uses)
          for (const each of given)
            if (each.name === use.name) editor.replace(use.node, argumentFor(each));
        return member
          ? [
              declareStandalone(editor, {
                member,
                name: names.ofFunction(part) ?? part.name,
                parameters,
                typeParameters,
              }),
            ]
          : [];
      });
      draft.replace(base.node, texts.join(newlineAt(base.file.text, base.node.end).repeat(2)));
    },
  );
}

function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\w$]+/g));
}

function writeClass(writing: Writing, group: MemberGroup): void {
  const { plan, names, files, graph, migration, changes, provisions } = writing;
  const { base, anatomy } = plan;
  const { service: name, path } = names.ofClass(group);
  const parts = group.withDependencies;
  const hoisted = hoistedDependencies(anatomy, parts);
  const metadata = group.parts.flatMap((part) => part.metadata ?? []);

  files.write(path, codeOfGroup(anatomy, group), group.isWhole, (draft, importer) => {
    const into = new Transplant(migration, changes, importer);
    const options = [
      // Directives are standalone by default from Angular 19 on.
      ...(migration.angular[0] < 19 ? ['standalone: true'] : []),
      ...metadata.map((node) => into.text(node)),
    ];
    const argument = options.length
      ? `{${reindent(`\n${options.join(',\n')},`, draft.style.indent, '\n')}\n}`
      : '';
    const isInjectable = provisions.isInjectable(group);
    const decorator =
      group.target === 'directive'
        ? `@${into.core('Directive')}(${argument})`
        : isInjectable
          ? `@${into.core('Injectable')}()`
          : undefined;
    shapeClass(draft, provisions, group, name, decorator, hoisted);
    for (const node of group.hooks.flatMap((hook) => superStatementOf(hook) ?? []))
      draft.remove(node);
    for (const node of isInjectable ? [] : group.parameters.flatMap(decoratorsOf))
      draft.removeModifier(node);
    writing.redirect(draft, parts, { target: group.target, importer });
    rewriteLookups(
      draft,
      parts.flatMap(({ lookups }) => lookups),
      () => into.core('inject'),
    );
    for (const part of hoisted) draft.replace(part.node, fieldText(writing, into, part));

    for (const part of group.parts) allowAssignmentByBase(draft, anatomy, part);

    const borrowed = borrowedBy(anatomy, parts).map(({ name: field, node, initializer }) => {
      const value = ts.isParameter(node)
        ? injectionOf(graph, into, node)
        : initializer && into.text(initializer);
      return `private readonly ${field} = ${value}${draft.style.semicolon}`;
    });
    if (borrowed.length) addFirstField(draft, base, borrowed.join('\n'));
  });
}

/** The constructor of a base that holds the service may go on assigning a field of it. */
function allowAssignmentByBase(draft: FileEditor, anatomy: Anatomy, part: Part): void {
  const { node, base } = part;
  const isAssigned = anatomy
    .usesOf(part)
    ?.inCode.some((use) => use.host === base.constructorNode && assignmentTo(use.node));
  if (!isAssigned || !ts.isPropertyDeclaration(node)) return;
  draft.removeModifier(modifierOf(node, ts.SyntaxKind.ReadonlyKeyword));
  if (!node.initializer && !node.questionToken && !node.exclamationToken && node.type)
    draft.add(insertion(node.name.end, '!'));
}

/** The dependencies that the constructor assigns or a getter looks up, and that can be injected where they are declared. */
function hoistedDependencies(anatomy: Anatomy, parts: readonly Part[]): Part[] {
  const steps = parts.filter((part) => !anatomy.isTimeless(part));
  const assigned = parts.filter(
    (part) =>
      part.member &&
      (part.statement ?? part.lookedUp) &&
      part.value &&
      !part.needs.size &&
      tokenAskedFor(anatomy.graph, unwrap(part.value)),
  );
  return assigned.filter((part) => !anatomy.acts(part) || steps[0] === part);
}

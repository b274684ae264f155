import ts from 'typescript';
import { addFirstField } from '../../../edit/class-edits';
import { FileEditor } from '../../../edit/file-editor';
import { newlineAt } from '../../../edit/file-style';
import { reindent } from '../../../edit/insert';
import { insertion } from '../../../edit/text-edit';
import { tokenAskedFor } from '../../../model/providers/entries';
import { assignmentTo, decoratorsOf, findAll, modifierOf, unwrap } from '../../../syntax/nodes';
import { isReference } from '../../../syntax/scope';
import { unique } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import { borrowedBy } from '../checks/group-obstacles';
import type { Anatomy } from '../plan/anatomy';
import { isOtherDefault } from '../plan/defaults';
import type { MemberGroup } from '../plan/member-group';
import { type Part, superStatementOf } from '../plan/parts';
import { typeOf } from '../plan/stateless';
import { shapeClass } from './class-target';
import { declareStandalone } from './function-target';
import { injectionOf, rewriteLookups } from './injection';
import { fieldText, isOptional } from './member-text';
import { pipeText } from './pipe-target';
import type { PipeNames } from './target-names';
import { Transplant } from './transplant';
import { codeOfGroup, type Writing } from './writing';

const NOT_A_SINGLETON = '/** Not provided in root: each class needs an instance of its own. */\n';

/** Writes the functions, the services and the host directive of one base. */
export function writeTargets(writing: Writing): void {
  const { written } = writing.names;
  const functions = written.filter(({ isClass }) => !isClass);
  const pipes = [...writing.names.pipes].filter(([, { exists }]) => !exists);
  const paths = [
    ...functions.flatMap((group) => writing.names.pathOf(group) ?? []),
    ...pipes.map(([, { path }]) => path),
  ];
  for (const path of unique(paths))
    writeFunctions(
      writing,
      path,
      functions.filter((group) => writing.names.pathOf(group) === path),
      pipes.filter(([, names]) => names.path === path),
    );
  for (const group of written.filter(({ isClass }) => isClass)) writeClass(writing, group);
}

function writeFunctions(
  writing: Writing,
  path: string,
  groups: readonly MemberGroup[],
  pipes: readonly [Part, PipeNames][],
): void {
  const { plan, names, files, graph } = writing;
  const { base } = plan;
  const parts = groups.flatMap((group) => group.parts).sort((a, b) => a.node.pos - b.node.pos);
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
    path,
    [...groups.flatMap((group) => codeOfGroup(plan.anatomy, group)), ...types],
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
        writing.redirect(editor, [part], { path, importer, argumentFor });
        for (const use of part.uses) {
          const used = plan.anatomy.named(use.name);
          if (used && given.includes(used)) editor.replace(use.node, argumentFor(used));
          else if (used?.value && plan.groupOf(used).target === 'inject')
            editor.replace(use.node, used.value.getText());
        }
        return member
          ? [
              declareStandalone(editor, {
                member,
                name: names.ofFunction(part)?.name ?? part.name,
                parameters,
                typeParameters,
              }),
            ]
          : [];
      });
      const lineBreak = newlineAt(base.file.text, base.node.end);
      for (const [part, pipe] of pipes)
        texts.push(reindent(pipeText(writing, importer, part, pipe), '', lineBreak));
      draft.replace(base.node, texts.join(lineBreak.repeat(2)));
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
    const { quote, bracePadding: pad } = draft.style;
    const inRoot = `{${pad}providedIn: ${quote}root${quote}${pad}}`;
    const isInjectable = provisions.isInjectable(group);
    const decorator =
      group.target === 'directive'
        ? `@${into.core('Directive')}(${argument})`
        : isInjectable
          ? `@${into.core('Injectable')}(${group.target === 'root-service' ? inRoot : ''})`
          : undefined;
    const note =
      group.target === 'service' && isInjectable && !anatomy.planner.chosenScope
        ? NOT_A_SINGLETON
        : '';
    shapeClass(draft, provisions, group, name, decorator && note + decorator, hoisted);
    for (const node of group.hooks.flatMap((hook) => superStatementOf(hook) ?? []))
      draft.remove(node);
    for (const node of isInjectable ? [] : group.parameters.flatMap(decoratorsOf))
      draft.removeModifier(node);
    writing.redirect(draft, parts, { group, importer });
    rewriteLookups(
      draft,
      parts.flatMap(({ lookups }) => lookups),
      () => into.core('inject'),
    );
    const isHidden = (part: Part): boolean =>
      !anatomy.planner.chosenScope &&
      !group.parts.includes(part) &&
      group.parts.some(({ needs }) => needs.has(part));
    for (const part of hoisted)
      draft.replace(
        part.node,
        fieldText(writing, into, part, isHidden(part) ? 'private readonly' : undefined),
      );

    for (const part of group.parts) allowAssignment(draft, anatomy, part);

    const borrowed = borrowedBy(anatomy, parts).map(({ name: field, node, initializer }) => {
      const value = ts.isParameter(node)
        ? injectionOf(graph, into, node)
        : initializer && into.text(initializer);
      return `private readonly ${field} = ${value}${draft.style.semicolon}`;
    });
    const services = [...group.needs]
      .filter(({ isClass }) => isClass)
      .map(
        (other) =>
          `private readonly ${names.ofClass(other).field} = ${into.core('inject')}(${writing.classIn(importer, other)})${draft.style.semicolon}`,
      );
    const fields = [...borrowed, ...services];
    if (fields.length) addFirstField(draft, base, fields.join('\n'));
  });
}

/** The constructor of a base that holds the service, or of a subclass, may assign a field of it. */
function allowAssignment(draft: FileEditor, anatomy: Anatomy, part: Part): void {
  const { node, base } = part;
  const isAssigned = anatomy
    .usesOf(part)
    ?.inCode.some((use) => use.host === base.constructorNode && assignmentTo(use.node));
  const hasDefaults = anatomy
    .redeclarationsOf(part)
    .some((own) => isOtherDefault(anatomy.migration, own));
  if (!(isAssigned || hasDefaults) || !ts.isPropertyDeclaration(node)) return;
  draft.removeModifier(modifierOf(node, ts.SyntaxKind.ReadonlyKeyword));
  if (isAssigned && !node.initializer && !node.questionToken && !node.exclamationToken && node.type)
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
      (tokenAskedFor(anatomy.graph, unwrap(part.value)) ?? anatomy.isSetting(part)),
  );
  return assigned.filter((part) => !anatomy.acts(part) || steps[0] === part);
}

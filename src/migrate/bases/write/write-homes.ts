import ts from 'typescript';
import { isReference } from '../../../classes/scope';
import { contains, decoratorsOf, findAll, unwrap } from '../../../classes/syntax';
import { addFirstField } from '../../../edit/class-edits';
import { FileEditor } from '../../../edit/file-editor';
import { newlineAt } from '../../../edit/file-style';
import { reindent } from '../../../edit/insert';
import { tokenAskedFor } from '../../../model/lifetimes/building';
import { firstFree } from '../../../workspace/text';
import { shapeClass } from '../../homes/class-home';
import { declareStandalone } from '../../homes/function-home';
import { injectionOf, rewriteLookups } from '../../homes/injection';
import { Transplant } from '../../homes/transplant';
import type { Anatomy } from '../plan/anatomy';
import { type Concern, selectionOf } from '../plan/concern';
import { borrowedBy } from '../plan/concern-obstacles';
import { type Part, superStatementOf } from '../plan/parts';
import { typeOf } from '../plan/stateless';
import { fieldText, isOptional } from './member-text';
import type { Provisions } from './provisions';
import { codeOfConcern, type Writing } from './writing';

/** Writes the functions, the services and the host directive of one base. */
export function writeHomes(writing: Writing, provisions: Provisions): void {
  const { written } = writing.names;
  writeFunctions(
    writing,
    written.filter(({ isClass }) => !isClass),
  );
  for (const concern of written.filter(({ isClass }) => isClass))
    writeClass(writing, provisions, concern);
}

function writeFunctions(writing: Writing, concerns: readonly Concern[]): void {
  const { plan, names, files, graph } = writing;
  const { base } = plan;
  const parts = concerns
    .flatMap((concern) => concern.parts)
    .sort((a, b) => a.node.pos - b.node.pos);
  if (!parts.length) return;
  const typeText = (part: Part): string => {
    const type = typeOf(graph, part) ?? 'unknown';
    return (
      (typeof type === 'string' ? type : type.getText()) + (isOptional(part) ? ' | undefined' : '')
    );
  };
  const types = concerns
    .flatMap(({ given }) => given.flatMap((part) => typeOf(graph, part) ?? []))
    .filter((type) => typeof type !== 'string');

  files.write(
    names.functionsPath,
    [...parts.flatMap(({ code }) => code), ...types],
    false,
    (draft, importer) => {
      const texts = parts.flatMap((part) => {
        const { member, node } = part;
        const { given } = plan.concernOf(part);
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
        writing.redirect(editor, [part], { home: 'function', importer, argumentFor });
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

function writeClass(writing: Writing, provisions: Provisions, concern: Concern): void {
  const { plan, names, files, graph, migration, changes } = writing;
  const { base, anatomy } = plan;
  const { service: name, path } = names.ofClass(concern);
  const parts = concern.withDependencies;
  const hoisted = hoistedDependencies(anatomy, parts);
  const whole = selectionOf(base, concern);
  const selection = {
    ...whole,
    statements: whole.statements.filter(
      (node) => !hoisted.some(({ statement }) => statement === node),
    ),
  };
  const metadata = concern.parts.flatMap((part) => part.metadata ?? []);
  const isUsedOutside = (part: Part): boolean =>
    !!anatomy.usesOf(part)?.classes.size ||
    anatomy.staticUsesOf(part).some((node) => !contains(base.node, node));

  files.write(path, codeOfConcern(anatomy, concern), false, (draft, importer) => {
    const into = new Transplant(migration, changes, importer);
    const options = [
      // Directives are standalone by default from Angular 19 on.
      ...(migration.angular[0] < 19 ? ['standalone: true'] : []),
      ...metadata.map((node) => into.text(node)),
    ];
    const argument = options.length
      ? `{${reindent(`\n${options.join(',\n')},`, draft.style.indent, '\n')}\n}`
      : '';
    const isInjectable = provisions.isInjectable(concern);
    shapeClass(draft, {
      selection,
      name,
      hooks: concern.hooks.flatMap((hook) =>
        hook.member ? [{ hook: hook.member, ...provisions.hookOf(concern, hook) }] : [],
      ),
      exposed: new Set(
        concern.parts.flatMap((part) => (part.member && isUsedOutside(part) ? [part.member] : [])),
      ),
      decorator:
        concern.home === 'directive'
          ? `@${into.core('Directive')}(${argument})`
          : isInjectable
            ? `@${into.core('Injectable')}()`
            : undefined,
    });
    for (const node of concern.hooks.flatMap((hook) => superStatementOf(hook) ?? []))
      draft.remove(node);
    for (const node of isInjectable ? [] : selection.parameters.flatMap(decoratorsOf))
      draft.removeModifier(node);
    writing.redirect(draft, parts, { home: concern.home, importer });
    rewriteLookups(
      draft,
      parts.flatMap(({ lookups }) => lookups),
      () => into.core('inject'),
    );
    for (const part of hoisted) draft.replace(part.node, fieldText(writing, into, part));

    const borrowed = borrowedBy(anatomy, parts).map(({ name: field, node, initializer }) => {
      const value = ts.isParameter(node)
        ? injectionOf(graph, into, node)
        : initializer && into.text(initializer);
      return `private readonly ${field} = ${value}${draft.style.semicolon}`;
    });
    if (borrowed.length) addFirstField(draft, base, borrowed.join('\n'));
  });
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

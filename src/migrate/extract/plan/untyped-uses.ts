/**
 * Can a member be reached in a way that the compiler does not check? It looks for `useExisting`
 * tokens, components that are handed out as `any`, optional members of other types, and computed
 * keys. A possible use counts as one. A way that is not listed here is missed.
 *
 *     dialog.open(Editor).componentInstance.title = 'New';
 */
import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { memoized, once } from '../../../classes/memo';
import { referencesToClass } from '../../../classes/references';
import { isSelf } from '../../../classes/self-uses';
import { sourcesWithWord, templatesWithWord } from '../../../classes/word-index';
import { READ_BY_KEY_MANAGERS } from '../../../known/hooks';
import { tagsMatching } from '../../../model/templates/selectors';
import { importBehind } from '../../../syntax/imports';
import {
  calleeName,
  findAll,
  nameText,
  propertyValue,
  findAllWith,
  asAccess,
  unwrap,
} from '../../../syntax/nodes';
import { isSpec } from '../../../workspace/paths';
import { escapeRegExp } from '../../../workspace/text';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { createdByCode } from '../hierarchy';

/** With `useExisting`, others get the component under a type of their own. */
export function standsInForToken(graph: ClassGraph, info: ClassInfo, base: ClassInfo): boolean {
  // The forms, and a token that the class implements, need only its interfaces.
  const isAccountedFor = (token: ts.Expression): boolean => {
    const specifier = importBehind(token)?.specifier ?? '';
    const isImplemented = info.node.heritageClauses?.some(({ types }) =>
      types.some(({ expression }) => expression.getText() === token.getText()),
    );
    return (
      specifier === '@angular/forms' ||
      (specifier.startsWith('@angular/') && !!isImplemented) ||
      graph.classNamedBy(token)?.info === base
    );
  };
  return referencesToClass(graph, info).some((reference) => {
    const call = ts.findAncestor(
      reference,
      (node): node is ts.CallExpression =>
        ts.isCallExpression(node) && calleeName(node) !== 'forwardRef',
    );
    const helper = call && graph.functionNamedBy(call.expression);
    const aliases = [
      ts.findAncestor(reference, ts.isPropertyAssignment) ?? [],
      helper ? findAll(helper, ts.isPropertyAssignment) : [],
    ].flat();
    return aliases
      .filter(({ name }) => nameText(name) === 'useExisting')
      .flatMap(({ parent }) => propertyValue(parent, 'provide') ?? [])
      .some((token) => !isAccountedFor(token));
  });
}

/** The subclasses on whose objects a public member may be reached in such a way. */
export function reachedUntyped(migration: Migration, base: ClassInfo, member: Member): ClassInfo[] {
  const { graph } = migration;
  const { name } = member;
  const isRead = isReadFromUntypedInstance(migration, name);
  const isManaged = READ_BY_KEY_MANAGERS.includes(name) && hasKeyManager(migration);
  const mayBeFilled = member.kind === 'field' && fillsInstances(migration);
  const key = new RegExp(String.raw`[{,]\s*${escapeRegExp(name)}\s*[:,}]`);
  const isOptional = isOptionalInATemplate(migration, name);
  return graph.descendantsOf(base).filter((info) => {
    const isFilled =
      mayBeFilled && sourcesWithWord(graph, info.name).some(({ text }) => key.test(text));
    return (
      isManaged ||
      ((isRead || isFilled) && createdByCode(graph, info)) ||
      (isOptional &&
        tagsMatching(graph, info).some((tag) => [...tag].some((word) => word.startsWith('#')))) ||
      keysAskedOf(migration, info).some((names) => names?.includes(name) ?? true)
    );
  });
}

/** Dialogs and outlets hand out the component that they create as `any`. */
function isReadFromUntypedInstance({ outsideUses, resolver }: Migration, name: string): boolean {
  return outsideUses
    .named(name)
    .some(
      ({ node, receiver }) =>
        /(instance|component)$/i.test(receiver.getText()) &&
        !isSpec(fileOf(node).path) &&
        resolver.isUntyped(receiver),
    );
}

/** An object that loses an optional member still fits the type, so the type check would not report it. */
function isOptionalInATemplate({ graph }: Migration, name: string): boolean {
  const word = escapeRegExp(name);
  const [declared, read] = [
    new RegExp(String.raw`\b${word}\?\s*[:(]`),
    new RegExp(String.raw`\w[?!]?\.${word}\b`),
  ];
  return (
    sourcesWithWord(graph, name).some(({ text }) => declared.test(text)) &&
    templatesWithWord(graph, name).some(({ text }) => read.test(text.replaceAll('this.', '')))
  );
}

const hasKeyManager = once(({ graph }) =>
  graph.workspace.sources.some(({ text }) => /new \w*KeyManager\b/.test(text)),
);

const fillsInstances = once(({ graph }) =>
  sourcesWithWord(graph, 'assign').some(
    ({ path, text }) => !isSpec(path) && /\bassign\([^,]*(instance|component)\b/i.test(text),
  ),
);

/** For each `object[key]` on an object of a class, the names that the key may be. */
const keysAskedOf = memoized(({ graph, resolver }, info: ClassInfo): (string[] | undefined)[] =>
  sourcesWithWord(graph, info.name)
    .filter(({ path }) => !isSpec(path))
    .flatMap(({ ast }) => findAllWith(ast, /[\w)]\[/g, ts.isElementAccessExpression))
    .filter((node) => !asAccess(node) && !isSelf(node.expression))
    .filter(({ expression }) => resolver.classesOf(unwrap(expression))?.includes(info))
    .map(({ argumentExpression }) => resolver.stringsOf(argumentExpression)),
);

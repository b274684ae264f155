import type { CssSelector, SelectorMatcher } from '@angular-eslint/bundled-angular-compiler';
import { angularDecorator, isView } from '../../classes/angular';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import { classesWithWords } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { holdsWord, sourcesWithWord } from '../../classes/word-index';
import { SUBSCRIBING_INPUTS, SUBSCRIBING_PIPES } from '../../known/sources';
import { propertyValue } from '../../syntax/nodes';
import { groupBy, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import type { TextFile } from '../../workspace/text-file';
import { constantText } from '../providers/static-values';
import type { TemplateBinding, TemplateElement, TemplateLocal, TemplateUse } from './facts';
import { bindingsOf, declaredBindings, UNKNOWN_NAME } from './host-bindings';
import { angularCompiler } from './read-expression';
import { componentsWithText, templateFactsOf } from './template-facts';

// Which of the workspace's components and directives are on an element? Angular's own matcher
// compares the selectors. What a template imports is not looked at, and a selector that cannot be
// read matches everything, so this errs towards too many. Host directives are not added.

/** `undefined` where it is computed in a way that cannot be followed. */
function metadataText(codebase: Codebase, info: ClassInfo, key: string): string | undefined {
  const node = propertyValue(angularDecorator(codebase.graph, info)?.metadata, key);
  return node ? constantText(codebase, node) : '';
}

function parseSelector(text: string | undefined): CssSelector[] | undefined {
  try {
    return text ? angularCompiler().CssSelector.parse(text) : text === '' ? [] : undefined;
  } catch {
    return undefined;
  }
}

export const selectorOf = memoized((codebase, info: ClassInfo) =>
  parseSelector(metadataText(codebase, info, 'selector')),
);

const matcherOf = memoized((codebase, info: ClassInfo): SelectorMatcher => {
  const matcher = new (angularCompiler().SelectorMatcher)();
  matcher.addSelectables(selectorOf(codebase, info) ?? []);
  return matcher;
});

export function hasKnownSelector(codebase: Codebase, info: ClassInfo): boolean {
  return !!selectorOf(codebase, info);
}

/** Whether a class may be on the element of another. A component is taken to have one of its own. */
export function mayShareElement(codebase: Codebase, info: ClassInfo, other: ClassInfo): boolean {
  const namesOf = (one: ClassInfo): (string | null)[] =>
    selectorOf(codebase, one)?.map(({ element }) => element) ?? [];
  const names = namesOf(info);
  return (
    angularDecorator(codebase.graph, info)?.kind !== 'Component' &&
    (!names.length || names.some((name) => !name || namesOf(other).includes(name)))
  );
}

export function mayMatch(codebase: Codebase, info: ClassInfo, element: TemplateElement): boolean {
  return !selectorOf(codebase, info) || matcherOf(codebase, info).match(element.selector, null);
}

const SELECTOR = /\bselector\b['"]?\s*(?::\s*(['"`])((?:(?!\1)[^$\\])*)\1\s*[,}]|(?=[:,}]))/g;

/** Chooses the files to parse for an element. One with a computed selector is always parsed. */
const filesBySelector = once(({ graph }) => {
  const matcher = new (angularCompiler().SelectorMatcher)<TextFile>();
  const computed = new Set<TextFile>();
  for (const file of sourcesWithWord(graph, 'selector')) {
    if (isSpec(file.path) || !(holdsWord(file, 'Component') || holdsWord(file, 'Directive')))
      continue;
    for (const [, , text] of file.text.matchAll(SELECTOR)) {
      const selector = parseSelector(text);
      if (selector) matcher.addSelectables(selector, file);
      else computed.add(file);
    }
  }
  return { matcher, computed };
});

export const directivesOn = memoized((codebase, element: TemplateElement): readonly ClassInfo[] => {
  const { matcher, computed } = filesBySelector(codebase);
  const files = new Set(computed);
  matcher.match(element.selector, (_, file) => files.add(file));
  return [...files].flatMap(classesIn).filter((info) => mayMatch(codebase, info, element));
});

/** The classes of the workspace whose instance a `#ref` may be. */
export function directivesBehind(
  codebase: Codebase,
  { element, exportAs }: TemplateLocal,
): ClassInfo[] {
  const isMeant = (info: ClassInfo): boolean =>
    exportAs
      ? codebase.graph.chainOf(info).classes.some((each) => {
          const names = metadataText(codebase, each, 'exportAs')?.split(',');
          return names?.some((name) => name.trim() === exportAs) ?? true;
        })
      : angularDecorator(codebase.graph, info)?.kind === 'Component';
  if (!element) return [];
  // A host directive is exported too, and needs no selector.
  const exported = exportAs ? classesWithWords(codebase.graph, [exportAs.split('-')[0] ?? '']) : [];
  const hosts = directivesOn(codebase, element);
  const hasMore = hosts.some(({ file }) => holdsWord(file, 'hostDirectives'));
  return unique([...hosts, ...(hasMore ? exported : [])]).filter(isMeant);
}

/** The inputs or outputs of the workspace's classes that a binding is connected to. */
export function membersBoundBy(
  codebase: Codebase,
  { kind, name, element }: TemplateBinding,
): Member[] {
  const { graph } = codebase;
  const key = kind === 'input' ? 'inputs' : 'outputs';
  const isMeant = (alias: string): boolean => alias === name || alias === UNKNOWN_NAME;
  return (element ? directivesOn(codebase, element) : []).flatMap((directive) => {
    const chain = graph.chainOf(directive);
    const names = chain.classes.flatMap((info) => [
      ...[...info.members.values()].filter((each) => bindingsOf(graph, each)[key].some(isMeant)),
      ...declaredBindings(graph, info, key).filter(({ alias }) => isMeant(alias)),
    ]);
    return unique(names.flatMap((each) => chain.find(each.name)?.member ?? []));
  });
}

/** A place where a class may be rendered. There is no `element` where the template cannot be read. */
export interface Rendering {
  readonly host: ClassInfo;
  readonly element?: TemplateElement;
}

/** A template in which a selector matches has one of these texts. */
function textsNeededBy({ element, attrs: [name = ''], classNames }: CssSelector): string[] {
  if (element && element !== 'ng-template' && element !== '*') return [element];
  if (!name) return classNames.length ? classNames : [''];
  // `*list="let a of b"` sets `listOf`, and `[(a)]` binds `aChange`.
  const stems = [...name.matchAll(/[A-Z]/g)].map(({ index }) => name.slice(0, index));
  return [name, ...stems.flatMap((stem) => [`*${stem}`, `[(${stem})]`])];
}

/** Every place in a template, those of specs too, where a class may be rendered. */
export const elementsMatching = memoized((codebase, info: ClassInfo): readonly Rendering[] => {
  const { graph } = codebase;
  if (!isView(angularDecorator(graph, info))) return [];
  const texts = selectorOf(codebase, info)?.flatMap(textsNeededBy) ?? [''];
  const hosts = texts.flatMap((text) => componentsWithText(codebase, text));
  return unique(hosts).flatMap((host): Rendering[] => {
    const facts = templateFactsOf(codebase, host);
    if (facts?.problem) return [{ host }];
    const elements = facts?.elements.filter((element) => mayMatch(codebase, info, element));
    return elements?.map((element) => ({ host, element })) ?? [];
  });
});

/** Those in the application's templates. */
export function renderingsOf(codebase: Codebase, info: ClassInfo): Rendering[] {
  return elementsMatching(codebase, info).filter(({ host }) => !isSpec(host.file.path));
}

/** Whether the template of `host` is sure to have an element that a class matches. */
export function isRenderedBy(codebase: Codebase, host: ClassInfo, info: ClassInfo): boolean {
  return (
    !!selectorOf(codebase, info)?.length &&
    !!templateFactsOf(codebase, host)?.elements.some((each) => mayMatch(codebase, info, each))
  );
}

const pipesByName = once((codebase) =>
  groupBy(
    classesWithWords(codebase.graph, ['Pipe']).filter(
      (info) => angularDecorator(codebase.graph, info)?.kind === 'Pipe',
    ),
    (info) => metadataText(codebase, info, 'name'),
  ),
);

/** The workspace's pipes that may have a name. */
export function pipesNamed(codebase: Codebase, name: string): ClassInfo[] {
  return [name, undefined].flatMap((key) => pipesByName(codebase).get(key) ?? []);
}

/** Whether the template subscribes to a value, with a package's pipe or directive, for as long as its view lives. */
export function isSubscribedByView(
  codebase: Codebase,
  { pipe, binding, isBound }: TemplateUse,
): boolean {
  if (pipe)
    return (
      pipe === 'async' || (SUBSCRIBING_PIPES.includes(pipe) && !pipesNamed(codebase, pipe).length)
    );
  return (
    isBound &&
    SUBSCRIBING_INPUTS.includes(binding.name) &&
    !membersBoundBy(codebase, binding).length
  );
}

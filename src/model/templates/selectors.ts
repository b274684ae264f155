import { angularDecorator, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { templateFiles } from '../../classes/template-files';
import { propertyValue, stringValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { cached } from '../../workspace/collections';

// Selectors and tags are compared as sets of words, which errs towards a match.

/** The words of each alternative of a class's `selector` or `exportAs`. */
export function selectorsOf(
  graph: ClassGraph,
  info: ClassInfo,
  key: 'selector' | 'exportAs',
): string[][] {
  const node = propertyValue(angularDecorator(graph, info)?.metadata, key);
  return wordsOfSelector(stringValue(node && throughConstants(node)) ?? '');
}

export function wordsOfSelector(text: string): string[][] {
  return text
    .replace(/:not\([^)]*\)/g, '')
    .split(',')
    .flatMap((alternative) => [alternative.match(/[\w-]+/g) ?? []].filter(({ length }) => length));
}

/** The words of each opening tag. A template reference keeps its `#`. */
export function openingTags(text: string): Set<string>[] {
  return [...text.matchAll(/<[a-zA-Z](?:[^<>"]|"[^"]*")*>/g)].map(
    ([tag]) => new Set([...(tag.match(/#?[\w$-]+/g) ?? []), ...impliedBindingsIn(tag)]),
  );
}

/** `[(value)]` also binds `valueChange`, and `*can="a; else: b"` binds `canElse`. */
function impliedBindingsIn(tag: string): string[] {
  const [, directive = '', clauses = ''] = /\s\*(\w+)\s*=\s*"([^"]*)/.exec(tag) ?? [];
  return [
    ...[...tag.matchAll(/\[\((\w+)\)\]/g)].map(([, name]) => `${name}Change`),
    ...(clauses.match(/\w+/g) ?? []).map(
      (key) => directive + key.charAt(0).toUpperCase() + key.slice(1),
    ),
  ];
}

const tagsByGraph = new WeakMap<ClassGraph, Set<string>[]>();

/** The tags, in all templates, that a class's selector may match. */
export function tagsMatching(graph: ClassGraph, info: ClassInfo): Set<string>[] {
  const selectors = selectorsOf(graph, info, 'selector');
  if (!selectors.length) return [];
  const tags = cached(tagsByGraph, graph, () =>
    [
      ...graph.workspace.sources.filter(({ text }) => /\btemplate\s*:/.test(text)),
      ...templateFiles(graph),
    ].flatMap(({ text }) => openingTags(text)),
  );
  return tags.filter((tag) => selectors.some((words) => words.every((word) => tag.has(word))));
}

export function mayBeRendered(graph: ClassGraph, info: ClassInfo): boolean {
  return tagsMatching(graph, info).length > 0;
}

/** Whether the template of `host` has a tag that a component or a directive matches. */
export function renders(graph: ClassGraph, host: ClassInfo, info: ClassInfo): boolean {
  const template = templateOf(graph, host);
  const tags = template && template.kind !== 'unreadable' ? openingTags(template.text) : [];
  return selectorsOf(graph, info, 'selector').some((words) =>
    tags.some((tag) => words.every((word) => tag.has(word))),
  );
}

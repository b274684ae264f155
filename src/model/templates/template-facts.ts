import ts from 'typescript';
import { angularDecorator, bindersOf, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import type { Classes } from '../../classes/resolver';
import { sourcesWithWord, templatesOf } from '../../classes/word-index';
import { nameText, propertyOf, propertyValue, stringValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { cached, unique } from '../../workspace/collections';
import { indexOfWord } from '../../workspace/text';
import type { TextFile } from '../../workspace/text-file';
import { constantText } from '../providers/static-values';
import type { TemplateFacts, TemplateUse, TemplateView } from './facts';
import { readHostBinding, readTemplate, unreadableTemplate } from './read-template';

// What is in a class's template and host bindings? Angular's own parser reads them, on demand, and
// `facts.ts` describes the result. Text only chooses what to parse. What cannot be read or parsed
// has a `problem`, and a rewrite must take it to hold anything.

/** A template, or one expression on the host element. */
export interface TemplateSource {
  readonly in: 'template' | 'host';
  /** What a report points at. */
  readonly node: ts.Node;
  /** Missing where it is computed, or its file is not found. */
  readonly text: string | undefined;
  /** What the text is written in, unless it is put together from parts. */
  readonly origin?: TextFile | ts.StringLiteralLike;
  /** Its key in `host`, such as `(click)`. */
  readonly key?: string;
}

function sourceAt(codebase: Classes, value: ts.Expression, key?: string): TemplateSource {
  const node = throughConstants(value);
  const origin = ts.isStringLiteralLike(node) ? node : undefined;
  return { in: key ? 'host' : 'template', node, origin, key, text: constantText(codebase, node) };
}

function templateSource(codebase: Classes, info: ClassInfo): TemplateSource[] {
  const template = templateOf(codebase.graph, info);
  if (!template) return [];
  const metadata = angularDecorator(codebase.graph, info)?.metadata;
  const inline = propertyValue(metadata, 'template');
  // JIT allows a component with no template, as specs have them.
  const isAbsent = ({ name }: ts.ObjectLiteralElementLike): boolean =>
    !!name && !nameText(name)?.startsWith('template');
  if (metadata?.properties.every(isAbsent)) return [];
  // The parser no longer takes other delimiters than `{{` and `}}`.
  const isPlain = !propertyOf(metadata, 'interpolation');
  if (isPlain && inline) return [sourceAt(codebase, inline)];
  const origin = isPlain && template.kind === 'file' ? template.file : undefined;
  const node = template.kind === 'unreadable' ? template.node : info.nameNode;
  return [{ in: 'template', node, origin, text: origin?.text }];
}

function hostSources(codebase: Classes, info: ClassInfo): TemplateSource[] {
  const { graph } = codebase;
  const value = propertyValue(angularDecorator(graph, info)?.metadata, 'host');
  const unknown = (node: ts.Node): TemplateSource[] => [{ in: 'host', node, text: undefined }];
  const entriesOf = (expression: ts.Expression): TemplateSource[] => {
    const host = throughConstants(expression);
    if (!ts.isObjectLiteralExpression(host)) return unknown(host);
    return host.properties.flatMap((entry) => {
      if (ts.isSpreadAssignment(entry)) return unknown(entry);
      const key = nameText(entry.name);
      if (key !== undefined && !['(', '['].includes(key.charAt(0))) return [];
      return key && ts.isPropertyAssignment(entry)
        ? [sourceAt(codebase, entry.initializer, key)]
        : unknown(entry);
    });
  };
  const listenerArguments = [...info.members.values()]
    .flatMap((member) => bindersOf(graph, member))
    .filter(({ role }) => role === 'host-listener')
    .flatMap(({ call }) => {
      const [event, given] = call.arguments;
      const list = given && throughConstants(given);
      if (!list || !ts.isArrayLiteralExpression(list)) return list ? unknown(list) : [];
      return list.elements.map((node) => sourceAt(codebase, node, `(${stringValue(event) ?? ''})`));
    });
  return [...(value ? entriesOf(value) : []), ...listenerArguments];
}

const sourcesOf = memoized((graph: ClassGraph, info: ClassInfo): TemplateSource[] =>
  info.isOwn ? [...templateSource({ graph }, info), ...hostSources({ graph }, info)] : [],
);

/** The template and the host bindings that a class itself declares. */
export function templateSourcesOf({ graph }: Classes, info: ClassInfo): readonly TemplateSource[] {
  return sourcesOf(graph, info);
}

const parsed = new WeakMap<object, TemplateFacts>();

export function factsIn(source: TemplateSource): TemplateFacts {
  const { key, text, origin } = source;
  // Components that share a template share its facts, and so do the rounds of a migration.
  return cached(parsed, (!key && origin) || source, () => {
    if (text === undefined)
      return unreadableTemplate('its text is computed, or its file is missing');
    return key ? readHostBinding(key, text) : readTemplate(text);
  });
}

/** The facts of a component's template, without its host bindings. */
export function templateFactsOf(codebase: Classes, info: ClassInfo): TemplateFacts | undefined {
  const [first] = templateSourcesOf(codebase, info);
  return first?.in === 'template' ? factsIn(first) : undefined;
}

export function mayHoldWord({ text }: TemplateSource, word: string): boolean {
  return text === undefined || indexOfWord(text, word) >= 0;
}

/** A use of a member. There is no `use` where the source cannot be read. */
export interface MemberInTemplate {
  readonly source: TemplateSource;
  readonly use?: TemplateUse;
}

/** Chooses the templates that may use `this` as a value, or with a key. */
const BARE_THIS = /\bthis\b(?!\.|\s+(?!as\b)[a-z])/;

/** Each way in which the template and the host bindings of a class may use one of its members. */
export function templateUsesOf(
  codebase: Classes,
  info: ClassInfo,
  name: string,
): MemberInTemplate[] {
  return templateSourcesOf(codebase, info)
    .filter(
      (source) =>
        (name !== 'this' && mayHoldWord(source, name)) || BARE_THIS.test(source.text ?? 'this'),
    )
    .flatMap((source): MemberInTemplate[] => {
      const { uses, problem } = factsIn(source);
      if (problem) return [{ source }];
      return uses
        .filter((use) => use.receiver === 'this' && (use.name ?? name) === name)
        .map((use) => ({ source, use }));
    });
}

/** The member of its own class that a name in the template of `host` stands for. */
export function memberNamedBy(
  graph: ClassGraph,
  host: ClassInfo,
  { receiver, name = '' }: TemplateUse,
): Member | undefined {
  return receiver === 'this' ? graph.chainOf(host).find(name)?.member : undefined;
}

/** A view, and those around it from the inside out. */
export function viewsAround(view: TemplateView | undefined): TemplateView[] {
  return view ? [view, ...viewsAround(view.parent)] : [];
}

const PLAIN_TEMPLATE =
  /\btemplate(?:Url)?\s*:\s*(?:'[^'\\]*'|"[^"\\]*"|`[^`$\\]*(?:\$(?!\{)[^`$\\]*)*`)\s*[,}]/g;

/** Each source with the templates that it names, and whether only parsing can find them all. */
const templateOwners = once((graph: ClassGraph) =>
  unique(['Component', 'Directive'].flatMap((word) => sourcesWithWord(graph, word))).map((file) => {
    const count = (pattern: RegExp): number => file.text.match(pattern)?.length ?? 0;
    const isComputed = count(PLAIN_TEMPLATE) < count(/\bComponent\s*(?:\(|as\b)/g);
    return { file, isComputed, texts: [file, ...templatesOf(graph, file)] };
  }),
);

/** The classes whose template or host bindings may hold some text, those of specs too. */
export const componentsWithText = memoized((codebase, part: string): readonly ClassInfo[] => {
  const mayHold = ({ text }: { text?: string }): boolean => text?.includes(part) ?? true;
  return componentsIn(codebase.graph, mayHold).filter((info) =>
    templateSourcesOf(codebase, info).some(mayHold),
  );
});

/** The classes that may have a template or a host binding in a file that passes a test. */
export function componentsIn(graph: ClassGraph, test: (file: TextFile) => boolean): ClassInfo[] {
  return templateOwners(graph)
    .filter(({ isComputed, texts }) => isComputed || texts.some(test))
    .flatMap(({ file }) => classesIn(file));
}

import ts from 'typescript';
import {
  angularDecorator,
  decoratorArgument,
  decoratorCallee,
  templateOf,
} from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { filesWithWord, sourcesWithWord } from '../../classes/word-index';
import { USER_EVENTS } from '../../known/calls';
import { ANGULAR_CORE } from '../../known/packages';
import { decoratorsOf, propertyValue, stringValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp, wordPattern } from '../../workspace/text';
import { escapingTemplates } from '../templates/escaping-templates';
import { selectorsOf } from '../templates/selectors';

// How do templates, host metadata and decorators use a member? This reads the decorators, and
// searches the template's text for the name, telling the uses apart by the text around each. A
// template that cannot be read counts as using every member.
//
//   {{ items$ | async }}        via: 'async'
//   <a (click)="save()">        via: 'user'

/** A use of a member that is not written in TypeScript. */
export interface BindingUse {
  /**
   * `async`: its own template subscribes to it.
   * `user`: its own template uses it in a listener for a user event, such as a click.
   * `template`: its own template uses it in another way.
   * `host`: a listener or binding on its host element.
   * `outside`: another class's template.
   */
  readonly via:
    'async' | 'user' | 'template' | 'host' | 'outside' | 'input' | 'output' | 'decorator';
  readonly node: ts.Node;
  readonly owner: ClassInfo;
  /** A host listener for a user event, such as a click. */
  readonly isFromTheUser?: boolean;
  /** A listener for a user event, in an `<ng-template>` that other code shows, such as a dialog. */
  readonly isInEscapingTemplate?: boolean;
  /** The template names it without calling it, as when it gives a method to a child. */
  readonly isHandedOn?: boolean;
  /** The workspace's inputs that it is bound to, if the template passes it nowhere else. */
  readonly givenTo?: readonly Member[];
}

const DECORATOR_USES: Readonly<Record<string, BindingUse['via'] | undefined>> = {
  Input: 'input',
  ViewChild: 'input',
  ViewChildren: 'input',
  ContentChild: 'input',
  ContentChildren: 'input',
  Output: 'output',
  HostListener: 'host',
  HostBinding: 'template',
};

export function decoratorUses(graph: ClassGraph, { nodes, owner }: Member): BindingUse[] {
  return nodes
    .flatMap((node) => (ts.isParameter(node) ? [] : decoratorsOf(node)))
    .map((node) => {
      const names = Object.keys(DECORATOR_USES);
      const name = graph.packageExport(decoratorCallee(node), ANGULAR_CORE, names);
      const event = name === 'HostListener' ? stringValue(decoratorArgument(node)) : undefined;
      const isFromTheUser = USER_EVENTS.test(event?.replace(/^(document|window|body):/, '') ?? '');
      return { via: DECORATOR_USES[name ?? ''] ?? 'decorator', node, owner, isFromTheUser };
    });
}

const METADATA_USES = [
  ['host', 'host'],
  ['inputs', 'input'],
  ['queries', 'input'],
  ['outputs', 'output'],
] as const;

/** What the `host`, `inputs`, `outputs` and `queries` of a class's decorator do with a name. */
export function metadataUses(graph: ClassGraph, owner: ClassInfo, name: string): BindingUse[] {
  const metadata = angularDecorator(graph, owner)?.metadata;
  return METADATA_USES.flatMap(([key, via]) => {
    const node = propertyValue(metadata, key);
    return node && wordPattern([name]).test(throughConstants(node).getText())
      ? [{ via, node, owner }]
      : [];
  });
}

/** A string such as a translation's key, unless it is an attribute's value or an index. */
const QUOTED_WORD = /(?<![=[]\s*)'[\w.-]+'/g;

export function bindingUses(graph: ClassGraph, owner: ClassInfo, name: string): BindingUse[] {
  const template = templateOf(graph, owner);
  const node = owner.nameNode;
  const inMetadata = metadataUses(graph, owner, name);
  if (template?.kind === 'unreadable') return [...inMetadata, { via: 'template', node, owner }];
  if (!template?.text.includes(name)) return inMetadata;
  // A name before `=` or `]` is that of an attribute, and one after a dot is another object's.
  const read = new RegExp(
    String.raw`(?<![\w$-]|(?<!\bthis)\.)${escapeRegExp(name)}(?![\w$-]|\)?\]?=["'])((?:\([^()|]*\))?!?\s*\|\s*(?:async|ngrxPush)\b)?`,
    'g',
  );
  const text = template.text.replace(/<!--[^]*?-->/g, '').replace(QUOTED_WORD, "''");
  const reads = [...text.matchAll(read)];
  const isOnlyTested = ({ index }: RegExpExecArray): boolean =>
    /^\s*([!=]==?|&&)/.test(text.slice(index + name.length)) ||
    (/(!|ngIf="|@if \()\s*$/.test(text.slice(Math.max(0, index - 12), index)) &&
      /^\s*("|\)|&&|\|\||;\s*else)/.test(text.slice(index + name.length)));
  const isField = owner.members.get(name)?.kind === 'field';
  const vias = reads
    .filter((match) => !(isField && isOnlyTested(match)))
    .map(({ 1: piped, index }): BindingUse['via'] =>
      piped ? 'async' : isInUserListener(text, index) ? 'user' : 'template',
    );
  const escaping = vias.includes('user') ? escapingTemplates(owner, text) : [];
  const isInLentTemplate = reads.some(
    ({ index }) =>
      escaping.some(({ start, end }) => start < index && index < end) &&
      isInUserListener(text, index),
  );
  const inputs = reads
    .filter((match) => !isOnlyTested(match))
    .filter(
      ({ index }) =>
        !/^\s*(\?\.)?\(/.test(text.slice(index + name.length)) && isInBinding(text, index),
    )
    .map(({ index }) => inputAt(graph, text, index));
  const givenTo = inputs.every((input) => input !== undefined) ? inputs : undefined;
  return [
    ...inMetadata,
    ...unique(vias).map((via) => ({
      via,
      node,
      owner,
      isHandedOn: inputs.length > 0,
      givenTo,
      isInEscapingTemplate: isInLentTemplate && via === 'user',
    })),
  ];
}

function isInUserListener(text: string, index: number): boolean {
  const listener = /\(([\w.]+)\)\s*=\s*"[^"]*$/.exec(text.slice(Math.max(0, index - 300), index));
  return USER_EVENTS.test(listener?.[1] ?? '');
}

/** Whether an index is in a binding, and not in plain text or a plain attribute. */
function isInBinding(text: string, index: number): boolean {
  return !/(>[^<{@]*|\s[\w-]+="[^"{]*)$/.test(
    `>${text}`.slice(Math.max(0, index - 300), index + 1).replace(/=>|\s>\s/g, ''),
  );
}

/**
 * The input that is bound to the value at an index, as `pick` is in `[pick]="choose.bind(this)"`.
 */
function inputAt(graph: ClassGraph, text: string, index: number): Member | undefined {
  const [, tag, input] =
    /<([\w-]+)(?:[^<>"]|"[^"]*")*\[([\w$]+)\]="\s*$/.exec(
      text.slice(Math.max(0, index - 2000), index),
    ) ?? [];
  if (!tag || !input || !/^[\w$]+(\.bind\(this\))?\s*"/.test(text.slice(index, index + 200)))
    return undefined;
  const [component, ...others] = sourcesWithWord(graph, tag.split('-').at(-1) ?? tag)
    .filter((file) => file.text.includes(tag) && !isSpec(file.path))
    .flatMap(classesIn)
    .filter((info) => selectorsOf(graph, info, 'selector').some((words) => words.join() === tag));
  const member =
    component && !others.length ? graph.chainOf(component).find(input)?.member : undefined;
  return member?.kind === 'field' && !member.initializer?.getText().startsWith('input')
    ? member
    : undefined;
}

export const isAssignedInTemplates = memoized(({ graph }, name: string): boolean => {
  const word = escapeRegExp(name);
  const assigned = new RegExp(String.raw`\)\]?="[^"]*\.${word}\s*=(?!=)|\)\]="[^"]*\.${word}"`);
  return filesWithWord(graph, name).some(({ text }) => assigned.test(text));
});

/** A decorator that is not Angular's may replace its member with any code. */
export function hasForeignDecorator(graph: ClassGraph, member: Member): boolean {
  return decoratorUses(graph, member).some(({ via }) => via === 'decorator');
}

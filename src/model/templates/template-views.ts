import type ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { words } from '../../known/rows';
import { propertyValue } from '../../syntax/nodes';
import { append, unique } from '../../workspace/collections';
import { openingTags, wordsOfSelector } from './selectors';

// Which elements of a template does Angular create and destroy together? This scans the text for
// tags and braces, and starts a new view at each structural directive, `<ng-template>` and block.
// Where they do not pair up, or the template has `@let`, all of it counts as one inexact view. That
// errs towards elements being destroyed together.
//
//   <app-header />                  the root view
//   @if (isOpen) { <app-menu /> }   a view of its own

/** The part of a template that Angular creates and destroys as one view. */
export interface TemplateView {
  /** The words of each opening tag, in the order in which the elements end, as that is the order of their hooks. */
  readonly tags: Set<string>[];
  /** The text of each opening tag. */
  readonly openings: string[];
  /** The structures that enclose it, outermost first, such as `*ngIf="isOpen"` or `@for (…)`. */
  readonly within: readonly string[];
  /** Each word that follows a `|`. */
  readonly pipes: string[];
  /** The paths, such as `cart.items$`, that the async pipe subscribes to. */
  readonly awaited: string[];
  /** False where the template could not be divided, so that nothing is known of the order. */
  readonly isExact: boolean;
}

const TOKEN =
  /<!--[^]*?-->|\{\{[^]*?\}\}|<(\/?)([a-zA-Z][\w:.-]*)((?:[^<>"']|"[^"]*"|'[^']*')*)>|(@[a-z][^{}<@]*)?\{|\}/g;
const VOID_ELEMENTS = words('area base br col embed hr img input link meta source track wbr');

export function viewsIn(text: string): TemplateView[] {
  const views: TemplateView[] = [];
  const newView = (outer?: TemplateView, opener = ''): TemplateView => {
    const within = outer ? [...outer.within, opener.trim()] : [];
    const view = { within, openings: [], tags: [], pipes: [], awaited: [], isExact: true };
    views.push(view);
    return view;
  };
  const root: Open = { name: '', inner: newView() };
  const open = [root];
  let isPlain = true;
  for (const { 0: token, 1: closes, 2: name, 3: attributes = '', 4: block } of text.matchAll(
    TOKEN,
  )) {
    const outer = (open.at(-1) ?? root).inner;
    if (token.startsWith('<!--')) continue;
    if (closes || token === '}') {
      const ended = open.pop();
      ended?.end?.();
      isPlain &&= ended?.name === (name ?? '{');
      continue;
    }
    // A structural directive lives in the outer view, and the rest of its element in the inner one.
    const structural = /\s\*[\w-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'))?/.exec(attributes)?.[0];
    const view = structural ? newView(outer, structural) : outer;
    if (structural) add(outer, `<ng-template ${structural} ${inputsOf(structural)}>`);
    const end = (): void => add(view, structural ? token.replace(structural, '') : token);
    const isEmpty = attributes.endsWith('/') || VOID_ELEMENTS.includes(name ?? '');
    if (name && !isEmpty)
      open.push({ name, inner: name === 'ng-template' ? newView(view, name) : view, end });
    else end();
    if (!name && !token.startsWith('{{'))
      open.push({ name: '{', inner: block ? newView(view, block) : view });
  }
  if (isPlain && open.length === 1 && !/@let\b/.test(text)) return views;
  const whole = {
    within: [],
    openings: text.match(/<[a-zA-Z](?:[^<>"]|"[^"]*")*>/g) ?? [],
    tags: openingTags(text),
    pipes: [],
    awaited: [],
    isExact: false,
  };
  add(whole, ` ${text}`);
  return [whole];
}

interface Open {
  readonly name: string;
  /** The view of its content. */
  readonly inner: TemplateView;
  readonly end?: () => void;
}

/** `*a="let x of y"` also sets the input `aOf`. */
function inputsOf(attribute: string): string {
  const [name = '', ...keys] = attribute.match(/[\w-]+/g) ?? [];
  return keys.map((key) => name + key.charAt(0).toUpperCase() + key.slice(1)).join(' ');
}

function add({ tags, openings, pipes, awaited }: TemplateView, token: string): void {
  const captured = (pattern: RegExp): string[] =>
    [...token.matchAll(pattern)].map(([, found = '']) => found);
  pipes.push(...captured(/(?<!\|)\|\s*([\w$]+)/g));
  awaited.push(...captured(/(?<![\w$.])([\w$.?!]+)(?:\([^()]*\))?\s*\|\s*async\b/g));
  if (!token.startsWith('<')) return;
  tags.push(new Set(token.match(/[\w$-]+/g)));
  openings.push(token);
}

/** Finds the classes whose selector or name a template may match. */
export class SelectorMatcher {
  private readonly byFirstWord = new Map<string, { info: ClassInfo; words: string[] }[]>();
  private readonly byPipeName = new Map<string, ClassInfo[]>();

  private readonly anywhere: ClassInfo[] = [];

  /** `textOf` gives the string that an expression stands for, if that can be told. */
  constructor(
    graph: ClassGraph,
    classes: readonly ClassInfo[],
    textOf: (node: ts.Expression) => string | undefined,
  ) {
    for (const info of classes) {
      const decorator = angularDecorator(graph, info);
      const name =
        decorator?.kind === 'Pipe' ? propertyValue(decorator.metadata, 'name') : undefined;
      if (name) append(this.byPipeName, textOf(name) ?? '', info);
      const selector = propertyValue(decorator?.metadata, 'selector');
      const text = selector && textOf(selector);
      if (selector && text === undefined) this.anywhere.push(info);
      for (const words of wordsOfSelector(text ?? ''))
        append(this.byFirstWord, words[0] ?? '', { info, words });
    }
  }

  onTag(tag: ReadonlySet<string>): ClassInfo[] {
    return unique(
      [...tag]
        .flatMap((word) => this.byFirstWord.get(word) ?? [])
        .filter(({ words }) => words.every((word) => tag.has(word)))
        .map(({ info }) => info)
        .concat(this.anywhere),
    );
  }

  pipes(name: string): readonly ClassInfo[] {
    return this.byPipeName.get(name) ?? [];
  }
}

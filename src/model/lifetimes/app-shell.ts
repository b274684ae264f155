import ts from 'typescript';
import { templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { filesWithWord } from '../../classes/word-index';
import { calleeName, findAll, nameText } from '../../syntax/nodes';
import { append, closure, unique } from '../../workspace/collections';
import { isSpec, isTypeScriptSource } from '../../workspace/paths';
import type { TextFile } from '../../workspace/text-file';
import { selectorsOf } from '../templates/selectors';
import { viewsIn } from '../templates/template-views';

// Which components last as long as the application? The app shell is the bootstrapped component
// and, recursively, what its template always shows. A component that any other template also uses
// is not in it. In doubt a condition is taken to stay true, which errs towards reporting no leak.
//
//   <app-header />                   in the shell
//   @if (isOpen) { <app-menu /> }    comes and goes

const BOOTSTRAP = /\bbootstrap(?:Application)?\s*(?:\(|:\s*\[)/;
const SELECTOR = /\bselector\s*:\s*['"`]([^'"`]+)/g;

/** A member of the component itself, as in `isOpen`, `!isOpen()` and `tab === 'a'`. */
const OWN_SWITCH = /^[\s!(]*(?:this\.)?([\w$]+)(?:\(\))?\s*(?:$|[;=!<>&)]|\|\||\.length\b)/;
const START_UP = /ready|load|init|start|boot|config|browser|server/i;

const bootstrapped = once(({ graph }): ClassInfo[] =>
  graph.workspace.sources
    .filter(({ text, path }) => text.includes('bootstrap') && BOOTSTRAP.test(text) && !isSpec(path))
    .flatMap(({ ast }) => [
      ...findAll(ast, ts.isCallExpression).flatMap((call) =>
        /^bootstrap(Application)?$/.test(calleeName(call) ?? '') ? call.arguments.slice(0, 1) : [],
      ),
      ...findAll(ast, ts.isPropertyAssignment).flatMap(({ name, initializer }) =>
        nameText(name) === 'bootstrap' && ts.isArrayLiteralExpression(initializer)
          ? [...initializer.elements]
          : [],
      ),
    ])
    .flatMap((name) => graph.classNamedBy(name)?.info ?? []),
);

/** The files that declare a selector, by each of its words. */
const filesBySelectorWord = once(({ graph }) => {
  const files = new Map<string, TextFile[]>();
  for (const file of graph.workspace.sources) {
    for (const [, selector = ''] of file.text.matchAll(SELECTOR))
      for (const word of new Set(selector.match(/[\w-]+/g))) append(files, word, file);
  }
  return files;
});

/** An element by its name and those of its attributes, and the structures around it. */
interface TemplateTag {
  readonly words: ReadonlySet<string>;
  readonly within: readonly string[];
}

function tagsIn(template: string): TemplateTag[] {
  return viewsIn(template).flatMap(({ openings, within }) =>
    openings.map((tag) => ({
      words: new Set(tag.replace(/"[^"]*"|'[^']*'/g, '').match(/[\w-]+/g)),
      within,
    })),
  );
}

function matches(graph: ClassGraph, info: ClassInfo, { words }: TemplateTag): boolean {
  return selectorsOf(graph, info, 'selector').some((selector) =>
    selector.every((word) => words.has(word)),
  );
}

const tagsOf = memoized(({ graph }, host: ClassInfo): TemplateTag[] => {
  const template = templateOf(graph, host);
  return template && template.kind !== 'unreadable' ? tagsIn(template.text) : [];
});

/**
 * Whether an element is shown to be created and destroyed repeatedly. A condition on a service or
 * on start-up usually becomes true once, and stays so.
 */
function comesAndGoes({ within }: TemplateTag): boolean {
  return within.some((opener) => {
    const condition = /^(?:\*ngIf\s*=\s*["']|@(?:else )?if\s*\()([^]*).$/.exec(opener)?.[1];
    if (condition === undefined) return /^(\*ng|@)(for|switch|case|default)/i.test(opener);
    const member = OWN_SWITCH.exec(condition)?.[1];
    return !!member && !START_UP.test(member);
  });
}

const shellOf = once((codebase) => {
  const { graph } = codebase;
  const shell = new Set<ClassInfo>();
  closure(bootstrapped(codebase), (host) => {
    shell.add(host);
    const tags = tagsOf(codebase, host).filter((tag) => !comesAndGoes(tag));
    const words = unique(tags.flatMap((tag) => [...tag.words])).filter(
      (word) =>
        /-|[a-z][A-Z]/.test(word) ||
        (filesBySelectorWord(codebase).get(word)?.length ?? 0) < MAX_FILES_OF_A_PLAIN_WORD,
    );
    return unique(words.flatMap((word) => filesBySelectorWord(codebase).get(word) ?? []))
      .flatMap(classesIn)
      .filter((info) => tags.some((tag) => matches(graph, info, tag)));
  });
  return shell;
});

/** A word such as `input` or `button` only narrows the selectors that it is part of. */
const MAX_FILES_OF_A_PLAIN_WORD = 4;

/** Whether every object of a component or directive lasts as long as the application. */
export const isInAppShell = memoized((codebase, info: ClassInfo): boolean => {
  const { graph } = codebase;
  if (bootstrapped(codebase).includes(info)) return true;
  const shell = shellOf(codebase);
  if (!shell.has(info)) return false;
  const ofShell = [...shell]
    .flatMap((host) => tagsOf(codebase, host))
    .filter((tag) => matches(graph, info, tag));
  const rarest = selectorsOf(graph, info, 'selector').map((words) =>
    words.reduce((a, b) => (b.length > a.length ? b : a)),
  );
  const everywhere = unique(rarest.flatMap((word) => filesWithWord(graph, word)))
    .filter(
      ({ path, text }) =>
        !isSpec(path) && (!isTypeScriptSource(path) || /\btemplate\s*:/.test(text)),
    )
    .flatMap(({ text }) => tagsIn(text.replace(/\/\*[^]*?\*\//g, '')))
    .filter((tag) => matches(graph, info, tag));
  return !ofShell.some(comesAndGoes) && everywhere.length <= ofShell.length;
});

/** Whether a component's template makes and destroys objects of a class while the component lives on. */
export function comesAndGoesIn(codebase: Codebase, host: ClassInfo, info: ClassInfo): boolean {
  return tagsOf(codebase, host).some(
    (tag) => matches(codebase.graph, info, tag) && comesAndGoes(tag),
  );
}

import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import {
  classesWithWords,
  identifiersInApplication,
  identifiersNamed,
} from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { sourcesWithWord } from '../../classes/word-index';
import { words } from '../../known/rows';
import { asAccess, callOf } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { entriesOf, isRoute } from '../providers/injectors';
import type { TemplateElement, TemplateBinding } from '../templates/facts';
import { directivesOn, renderingsOf } from '../templates/matching';
import { templateFactsOf, viewsAround } from '../templates/template-facts';
import { routesTo } from './view-tree';

// Which components last as long as the application? The app shell is the bootstrapped component,
// an only page and, recursively, what its template always shows. A component that any other template also uses
// is not in it. In doubt a condition is taken to stay true, which errs towards reporting no leak.
//
//   <app-header />                   in the shell
//   @if (isOpen) { <app-menu /> }    comes and goes

export const bootstrapped = once((codebase): ClassInfo[] => {
  const { graph } = codebase;
  const given = ['bootstrap', 'bootstrapApplication']
    .flatMap((name) => identifiersInApplication(graph, name))
    .flatMap((node) => callOf(asAccess(node.parent) ? node.parent : node)?.arguments[0] ?? [])
    .flatMap((name) => graph.classNamedBy(name)?.info ?? []);
  const listed = classesWithWords(graph, ['bootstrap'])
    .flatMap((info) => entriesOf(codebase, info, 'bootstrap'))
    .flatMap(({ classes }) => classes);
  const roots = [...given, ...listed];
  return roots.length ? [...roots, ...soleRoutedComponents(codebase)] : [];
});

/** The router never leaves an application's only page. The search ends at a second one. */
function soleRoutedComponents({ graph }: Codebase): ClassInfo[] {
  const pages: ts.Node[] = [];
  for (const file of sourcesWithWord(graph, 'path').filter(({ path }) => !isSpec(path))) {
    const keys = words('component loadComponent loadChildren children').flatMap((key) =>
      identifiersNamed(file, key),
    );
    pages.push(
      ...keys.filter((key) => ts.isPropertyAssignment(key.parent) && isRoute(key.parent.parent)),
    );
    if (pages.length > 1) return [];
  }
  return pages.flatMap(
    ({ parent }) => graph.classNamedBy((parent as ts.PropertyAssignment).initializer)?.info ?? [],
  );
}

/** Such a name only holds back a warning. */
export const START_UP = /ready|load|init|start|boot|config|browser|server/i;

/**
 * Whether an element is shown to be created and destroyed repeatedly. A condition on a service or
 * on start-up usually becomes true once, and stays so.
 */
function comesAndGoes({ view }: TemplateElement): boolean {
  const isOwnSwitch = ({ uses: [use] }: TemplateBinding): boolean =>
    use?.receiver === 'this' &&
    !use.pipe &&
    (use.selected?.name ?? 'length') === 'length' &&
    !START_UP.test(use.name ?? '');
  return viewsAround(view).some(({ kind, conditions }) =>
    kind === 'if' ? conditions.some(isOwnSwitch) : kind === 'for' || kind === 'switch',
  );
}

function elementsOf(codebase: Codebase, host: ClassInfo): TemplateElement[] {
  return templateFactsOf(codebase, host)?.elements ?? [];
}

const shellOf = once((codebase) =>
  closure(bootstrapped(codebase), (host) =>
    elementsOf(codebase, host)
      .filter((element) => !comesAndGoes(element))
      .flatMap((element) => directivesOn(codebase, element)),
  ),
);

/** Whether every object of a component or directive lasts as long as the application. */
export const isInAppShell = memoized((codebase, info: ClassInfo): boolean => {
  if (bootstrapped(codebase).includes(info)) return true;
  return (
    shellOf(codebase).has(info) &&
    !routesTo(codebase, info).length &&
    renderingsOf(codebase, info).every(
      ({ host, element }) => !element || (shellOf(codebase).has(host) && !comesAndGoes(element)),
    )
  );
});

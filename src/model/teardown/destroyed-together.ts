import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import { type ClassInfo, classInfo, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { classesWithWords, identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { callOf, propertyValue } from '../../syntax/nodes';
import { append, groupBy, unique } from '../../workspace/collections';
import { valuesOf } from '../flow/values';
import { instancesOf } from '../injectors/instances';
import { isInRoute } from '../lifetimes/view-tree';
import { handOversOf } from '../providers/class-values';
import { entriesOf, injectorsOf, isOpen } from '../providers/injectors';
import {
  attachedDirectives,
  elementProvidersOf,
  hostsOf,
  injectorsCreating,
  listedProviders,
  mayBeInEnvironment,
} from '../providers/provider-index';
import { membersBehind } from '../references/template-receivers';
import { directivesOn, isSubscribedByView, pipesNamed } from '../templates/matching';
import { templateFactsOf } from '../templates/template-facts';
import { hasTeardown } from './clean-ups';

// Which objects are destroyed together with an instance of a class, and in what order? These are
// the other directives and pipes of each view that shows it, their element providers, and for a
// service the others of its environment injector. An object counts as `earlier` only where the
// order is sure, and otherwise as `later`.
//
//   <app-list /> <app-detail />   // the list's ngOnDestroy runs before the detail's

export interface DestroyedTogether {
  /** Those whose hooks are sure to run before its own. */
  readonly earlier: readonly InheritanceChain[];
  readonly later: readonly InheritanceChain[];
  /** The members that the async pipes of those views subscribe to. */
  readonly awaited: readonly Member[];
  /** A template shows it, so that template's listeners may receive its outputs. */
  readonly isInTemplate: boolean;
}

export const destroyedTogetherWith = memoized(
  (codebase, link: InheritanceChain): DestroyedTogether => {
    const hosts = hostsOf(codebase, link.info);
    const own = possibleElementProvidersOf(codebase, link);
    const withElementProviders = (links: readonly InheritanceChain[]): InheritanceChain[] =>
      links.flatMap((other) => [other, ...possibleElementProvidersOf(codebase, other)]);
    const views = unique(
      [link, ...hosts].flatMap(({ info }) => viewsByClass(codebase).get(info) ?? []),
    );
    const earlier = new Set(own);
    const later = new Set(withElementProviders(hosts).filter((other) => other !== link));
    for (const { elements, pipes, isExact } of views) {
      const isOurs = (element: readonly InheritanceChain[]): boolean =>
        [link, ...hosts].some((one) => element.includes(one));
      const [first, ...more] = [...elements, ...pipes].filter(isOurs);
      // A provider's hook is ordered by where its element starts, and a pipe's by its binding, so
      // neither has a sure place among the elements.
      const turn = isExact && !hosts.length && first ? Math.max(elements.indexOf(first), 0) : 0;
      withElementProviders(elements.slice(0, turn).flat()).forEach((other) => earlier.add(other));
      const rest = [...elements.slice(turn), ...pipes].flatMap((element) =>
        element === first && !more.length
          ? element.filter((one) => one !== link && !hosts.includes(one))
          : element,
      );
      withElementProviders(rest).forEach((other) => later.add(other));
    }
    if (mayBeInEnvironment(codebase, link.info))
      for (const other of servicesWithTeardown(codebase))
        if (other !== link && mayBeInEnvironment(codebase, other.info)) later.add(other);
    return {
      earlier: [...earlier],
      later: [...later],
      awaited: views.flatMap(({ awaited }) => awaited),
      isInTemplate: views.length > 0,
    };
  },
);

/** An entry that cannot be followed may be any service that code can get hold of. */
const possibleElementProvidersOf = memoized((codebase, link: InheritanceChain) => {
  const seen = elementProvidersOf(codebase, link);
  const open = [link, ...seen].flatMap(({ info }) => injectorsOf(codebase, info)).filter(isOpen);
  const others = (open.length ? servicesWithTeardown(codebase) : []).filter(({ info }) =>
    injectorsCreating(codebase, info).some((injector) => open.includes(injector)),
  );
  return unique([...seen, ...others]);
});

/** What one view creates. */
interface View {
  /** For each element that has any, its component and directives. */
  readonly elements: readonly (readonly InheritanceChain[])[];
  readonly pipes: readonly (readonly InheritanceChain[])[];
  readonly awaited: readonly Member[];
  readonly isExact: boolean;
}

const viewsByClass = once((codebase) => {
  const { graph } = codebase;
  const classes = classesWithWords(graph, ['Component', 'Directive', 'Pipe']).filter((info) =>
    angularDecorator(graph, info),
  );
  const views = new Map<ClassInfo, View[]>();
  for (const owner of classes) {
    const facts = templateFactsOf(codebase, owner);
    if (!facts) continue;
    const canSee = scopeOf(codebase, owner);
    const created = (groups: readonly (readonly ClassInfo[])[]): InheritanceChain[][] =>
      groups
        .map((group) => group.filter(canSee).map((info) => graph.chainOf(info)))
        .filter(({ length }) => length);
    const elements = groupBy(facts.elements, ({ view }) => view);
    const awaited = facts.uses.filter((use) => isSubscribedByView(codebase, use));
    const read = facts.views.map((view) => ({
      elements: created((elements.get(view) ?? []).map((one) => directivesOn(codebase, one))),
      pipes: created(view.pipes.map((name) => pipesNamed(codebase, name))),
      awaited: awaited.flatMap((use) =>
        use.binding.view === view ? membersBehind(codebase, owner, use) : [],
      ),
      isExact: true,
    }));
    // A template that cannot be read may show anything.
    const unread = (): View => ({
      elements: created([classes]),
      pipes: [],
      awaited: [],
      isExact: false,
    });
    for (const view of facts.problem ? [unread()] : read)
      for (const { info } of unique([...view.elements, ...view.pipes].flat()))
        append(views, info, view);
  }
  for (const element of elementsMadeInCode(codebase))
    for (const { info } of element)
      append(views, info, { elements: [element], pipes: [], awaited: [], isExact: false });
  return views;
});

/** `createComponent` can put directives on the component's element. Each such call may get any of them. */
function elementsMadeInCode(codebase: Codebase): InheritanceChain[][] {
  const { graph } = codebase;
  const directives = attachedDirectives(codebase);
  const mentions = directives.length ? identifiersInApplication(graph, 'createComponent') : [];
  return mentions.flatMap(({ parent: node }) => {
    const [type, options] = (ts.isCallExpression(node) ? node : callOf(node))?.arguments ?? [];
    if (!type || !options) return [];
    const values = valuesOf(codebase, type).map((value) => value.node);
    const components = values.every(ts.isClassLike)
      ? values.map(classInfo)
      : classesWithWords(graph, ['Component']);
    return [[...components.map((info) => graph.chainOf(info)), ...directives]];
  });
}

/** A standalone component sees only what it imports. Through a module it may see anything. */
function scopeOf(codebase: Codebase, owner: ClassInfo): (info: ClassInfo) => boolean {
  const { graph } = codebase;
  const imports = entriesOf(codebase, owner, 'imports');
  const seen = imports.flatMap(({ classes }) => classes);
  const seesAll =
    !propertyValue(angularDecorator(graph, owner)?.metadata, 'imports') ||
    imports.some(({ recipe }) => recipe === 'unknown') ||
    seen.some((info) => angularDecorator(graph, info)?.kind === 'NgModule');
  return (info) => seesAll || info === owner || seen.includes(info);
}

const servicesWithTeardown = once((codebase): InheritanceChain[] => {
  const { graph } = codebase;
  const listed = listedProviders(codebase).flatMap(({ classes }) => classes);
  return unique([...classesWithWords(graph, ['Injectable', 'Service', 'NgModule']), ...listed])
    .map((info) => graph.chainOf(info))
    .filter((link) => hasTeardown(codebase, link));
});

/** Whether only the router creates the objects of a class. */
export const isOnlyRouted = memoized((codebase, info: ClassInfo): boolean => {
  const { graph } = codebase;
  return instancesOf(graph, info).every((link) => {
    const uses = handOversOf(codebase, link.info);
    return uses.length > 0 && uses.every(isInRoute) && !viewsByClass(codebase).has(link.info);
  });
});

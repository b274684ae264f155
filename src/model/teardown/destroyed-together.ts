import ts from 'typescript';
import { angularDecorator, memberToken, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, classInfo, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import {
  classesWithWords,
  identifiersInApplication,
  referencesToClass,
} from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { callOf, nameText, propertyValue, stringValue } from '../../syntax/nodes';
import { append, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { valuesOf } from '../flow/values';
import { instancesOf } from '../injectors/instances';
import { entriesOf } from '../providers/injectors';
import {
  attachedDirectives,
  elementProvidersOf,
  hostsOf,
  mayBeInEnvironment,
} from '../providers/provider-index';
import { SelectorMatcher, viewsIn } from '../templates/template-views';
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
    const own = elementProvidersOf(codebase, link);
    const withElementProviders = (links: readonly InheritanceChain[]): InheritanceChain[] =>
      links.flatMap((other) => [other, ...elementProvidersOf(codebase, other)]);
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
      for (const other of environmentServices(codebase)) if (other !== link) later.add(other);
    return {
      earlier: [...earlier],
      later: [...later],
      awaited: views.flatMap(({ awaited }) => awaited),
      isInTemplate: views.length > 0,
    };
  },
);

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
  const classes = classesWithWords(graph, ['Component', 'Directive', 'Pipe']);
  const textOf = (node: ts.Node): string | undefined => {
    const [value, ...others] = valuesOf(codebase, node as ts.Expression);
    return others.length ? undefined : stringValue(value?.node as ts.Expression | undefined);
  };
  const matcher = new SelectorMatcher(graph, classes, textOf);
  const views = new Map<ClassInfo, View[]>();
  for (const owner of classes) {
    const template = templateOf(graph, owner);
    if (!template) continue;
    const canSee = scopeOf(codebase, owner);
    const created = (groups: readonly (readonly ClassInfo[])[]): InheritanceChain[][] =>
      groups
        .map((group) => group.filter(canSee).map((info) => graph.chainOf(info)))
        .filter(({ length }) => length);
    const text =
      template.kind === 'unreadable'
        ? (textOf(template.node) ?? template.node.getText())
        : template.text;
    for (const part of viewsIn(text)) {
      const view: View = {
        elements: created(part.tags.map((tag) => matcher.onTag(tag))),
        pipes: created(part.pipes.map((name) => matcher.pipes(name))),
        awaited: part.awaited.flatMap((path) => memberAt(graph, owner, path) ?? []),
        isExact: part.isExact,
      };
      for (const { info } of unique([...view.elements, ...view.pipes].flat()))
        append(views, info, view);
    }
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

/** The member at the end of a path such as `cart.items$`, which leads through injected services. */
function memberAt(graph: ClassGraph, owner: ClassInfo, path: string): Member | undefined {
  let link: InheritanceChain | undefined = graph.chainOf(owner);
  let member: Member | undefined;
  for (const name of path.split(/[.?!]+/).filter((part) => part && part !== 'this')) {
    member = link?.find(name)?.member;
    const token: ts.Node | undefined = member && memberToken(graph, member);
    link = token && graph.classNamedBy(token);
  }
  return member?.owner.isOwn ? member : undefined;
}

/** A standalone component sees only what it imports. Through a module it may see anything. */
function scopeOf(codebase: Codebase, owner: ClassInfo): (info: ClassInfo) => boolean {
  const { graph } = codebase;
  const imports = entriesOf(codebase, owner, 'imports');
  const seen = imports.flatMap(({ classes }) => classes);
  const isOpen =
    !propertyValue(angularDecorator(graph, owner)?.metadata, 'imports') ||
    imports.some(({ recipe }) => recipe === 'unknown') ||
    seen.some((info) => angularDecorator(graph, info)?.kind === 'NgModule');
  return (info) => isOpen || info === owner || seen.includes(info);
}

const environmentServices = once((codebase): InheritanceChain[] => {
  const { graph } = codebase;
  return classesWithWords(graph, ['Injectable', 'Service', 'NgModule'])
    .map((info) => graph.chainOf(info))
    .filter((link) => hasTeardown(codebase, link) && mayBeInEnvironment(codebase, link.info));
});

/** Whether only the router creates the objects of a class. */
export const isOnlyRouted = memoized((codebase, info: ClassInfo): boolean => {
  const { graph } = codebase;
  return instancesOf(graph, info).every((link) => {
    const uses = referencesToClass(graph, link.info).filter(
      (node) =>
        !isSpec(fileOf(node).path) &&
        !ts.isPartOfTypeNode(node) &&
        !ts.isArrayLiteralExpression(node.parent) &&
        !ts.isExportSpecifier(node),
    );
    const isRoute = (node: ts.Node): boolean =>
      ['component', 'loadComponent'].includes(
        nameText(ts.findAncestor(node, ts.isPropertyAssignment)?.name) ?? '',
      );
    return uses.length > 0 && uses.every(isRoute) && !viewsByClass(codebase).has(link.info);
  });
});

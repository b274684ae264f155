import ts from 'typescript';
import {
  angularDecorator,
  angularDecorators,
  classListing,
  isRootService,
  isService,
  isView,
} from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classInfo, type ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import {
  classesWithWords,
  identifiersInApplication,
  referencesToClass,
} from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { BUILT_IN } from '../../known/packages';
import { asMethodCall, hasBody, nameText, propertyOf, propertyValue } from '../../syntax/nodes';
import { append, closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Value } from '../flow/frame';
import { returnedValues, valuesOf } from '../flow/values';

// Which classes does a component, directive or injector provide? This traces `providers`,
// `viewProviders` and `hostDirectives` through constants, functions and spreads. `classesListedIn`
// reports an entry that it cannot follow as `unknown`. The queries built on it skip such an entry.
//
//   @Component({ providers: [Draft, { provide: Api, useClass: MockApi }] })   // Draft and MockApi

/** The workspace's classes that a list of providers, imports or host directives names. */
export interface Listed {
  readonly classes: readonly InheritanceChain[];
  /** An entry that cannot be followed. */
  readonly unknown?: ts.Node;
}

/** Follows a list through constants, functions, spreads and nested lists. */
export function classesListedIn(codebase: Codebase, list: ts.Expression): Listed {
  const { graph } = codebase;
  const classes: InheritanceChain[] = [];
  let unknown: ts.Node | undefined;
  const [seen, open] = [new Set<ts.Node>(), new Set<ts.Node>()];
  const visit = (value: Value): void => {
    const { node, frame } = value;
    const follow = (part: ts.Expression | undefined): void =>
      part && valuesOf(codebase, part, frame).forEach(visit);

    if (open.has(node) || (!frame.arguments && seen.has(node))) return;
    seen.add(node);
    open.add(node);
    if (ts.isClassLike(node)) classes.push(graph.chainOf(classInfo(node)));
    else if (ts.isNewExpression(node)) follow(node.expression);
    else if (ts.isArrayLiteralExpression(node))
      node.elements.forEach((part) => follow(ts.isSpreadElement(part) ? part.expression : part));
    else if (ts.isObjectLiteralExpression(node)) {
      const keys = ['useClass', 'useFactory', 'directive', 'type', 'providers'];
      const isAlias = propertyOf(node, 'useExisting') ?? propertyOf(node, 'useValue');
      const makers = keys.flatMap((key) => propertyValue(node, key) ?? []);
      if (makers.length || isAlias) makers.forEach(follow);
      else follow(propertyValue(node, 'provide'));
    } else if (value.kind === 'function')
      returnedValues(codebase, value.node, frame).forEach(visit);
    else if (value.kind === 'library' && ts.isCallExpression(node)) {
      // `forwardRef`, and functions of packages that may provide the classes that they are given.
      node.arguments.filter((part) => hasBody(part) || graph.classNamedBy(part)).forEach(follow);
      const receiver = value.name.library === BUILT_IN ? asMethodCall(node)?.receiver : undefined;
      [receiver, ...(receiver ? node.arguments : [])].forEach(follow);
    } else if (value.kind === 'unknown') unknown ??= node;
    open.delete(node);
  };
  valuesOf(codebase, list).forEach(visit);
  return { classes: unique(classes), unknown };
}

/** The services and host directives that an element gets with a component or directive. */
export const elementProvidersOf = memoized(
  (codebase, link: InheritanceChain): InheritanceChain[] => {
    const listed = (info: ClassInfo, keys: readonly string[]): readonly InheritanceChain[] => {
      const decorator = angularDecorator(codebase.graph, info);
      return (isView(decorator) ? keys : [])
        .flatMap((key) => propertyValue(decorator?.metadata, key) ?? [])
        .flatMap((list) => classesListedIn(codebase, list).classes);
    };
    const reached = closure([link], (host) => [
      ...listed(host.info, ['providers', 'viewProviders']),
      ...host.classes
        .filter(({ isOwn }) => isOwn)
        .flatMap((info) => listed(info, ['hostDirectives'])),
    ]);
    return [...reached].slice(1);
  },
);

/** The components and directives that bring a service or a host directive onto their element. */
export function hostsOf(codebase: Codebase, info: ClassInfo): readonly InheritanceChain[] {
  return hostsByElementProvider(codebase).get(info) ?? [];
}

const hostsByElementProvider = once((codebase) => {
  const { graph } = codebase;
  const hosts = new Map<ClassInfo, InheritanceChain[]>();
  const classes = classesWithWords(graph, ['providers', 'viewProviders', 'hostDirectives']);
  const subclasses = classesWithWords(graph, ['hostDirectives']).flatMap((info) =>
    graph.descendantsOf(info),
  );
  for (const link of unique([...classes, ...subclasses]).map((info) => graph.chainOf(info)))
    for (const { info } of elementProvidersOf(codebase, link)) append(hosts, info, link);
  return hosts;
});

/** Whether an environment injector may create a service: the root's, a module's, a route's or one made by hand. */
export const mayBeInEnvironment = memoized((codebase, info: ClassInfo): boolean => {
  const { graph } = codebase;
  const decorator = angularDecorator(graph, info);
  if (!isService(decorator)) return decorator?.kind === 'NgModule';
  const isListedElsewhere = (node: ts.Node): boolean => {
    const host = classListing(node, ['providers', 'viewProviders']);
    const isEntry =
      ts.isArrayLiteralExpression(node.parent) ||
      (ts.isPropertyAssignment(node.parent) && nameText(node.parent.name) === 'useClass');
    return (
      isEntry && !isSpec(fileOf(node).path) && !(host && isView(angularDecorator(graph, host)))
    );
  };
  return isRootService(decorator) || referencesToClass(graph, info).some(isListedElsewhere);
});

/** Whether an injector may create a class as a service, whatever else it is. */
export function isProvided(codebase: Codebase, info: ClassInfo): boolean {
  return (
    angularDecorators(codebase.graph, info).some(isRootService) ||
    listedProviders(codebase).has(info)
  );
}

const listedProviders = once((codebase) => {
  const lists = ['providers', 'viewProviders'].flatMap((key) => valuesGivenTo(codebase.graph, key));
  return new Set(
    lists.flatMap((list) => classesListedIn(codebase, list).classes.map(({ info }) => info)),
  );
});

/** The directives that code may put on the element of a component that it creates. */
export const attachedDirectives = once((codebase): InheritanceChain[] =>
  valuesGivenTo(codebase.graph, 'directives').flatMap(
    (list) => classesListedIn(codebase, list).classes,
  ),
);

/** What the application's object literals have under a key. */
function valuesGivenTo(graph: ClassGraph, key: string): ts.Expression[] {
  return identifiersInApplication(graph, key).flatMap(({ parent: { parent } }) =>
    parent && ts.isObjectLiteralExpression(parent) ? (propertyValue(parent, key) ?? []) : [],
  );
}

import ts from 'typescript';
import { angularDecorator, decoratorArgument, isView } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import { classesWithWords, identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { ANGULAR_CORE } from '../../known/packages';
import { words } from '../../known/rows';
import { asAccess, callOf, propertyOf } from '../../syntax/nodes';
import { isReference, referencesTo } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { entriesIn, entriesUnder, type Entry } from './entries';
import { staticValuesOf } from './static-values';

// Which injectors does the application configure, and with what? A list under `providers` whose
// use is not recognised gets an injector of the kind `unknown`.
//
//   { path: 'cart', providers: [Cart] }         // 'route'
//   createEnvironmentInjector([Cart], parent)   // 'manual'

export interface Injector {
  /**
   * `element`: `providers` or `hostDirectives` of a component or directive. `view`: its
   * `viewProviders`. `root`: the application's or the platform's. `manual`: code creates it, and may
   * destroy it at any time.
   */
  readonly kind: 'element' | 'view' | 'root' | 'module' | 'route' | 'manual' | 'unknown';
  readonly node: ts.Node;
  /** The component or directive, for `element` and `view`. */
  readonly host?: ClassInfo;
  readonly entries: readonly Entry[];
}

export function isRoute(options: ts.ObjectLiteralExpression): boolean {
  return words('path matcher loadChildren loadComponent').some((key) => propertyOf(options, key));
}

/** Whether it has an entry that cannot be followed. */
export function isOpen({ entries }: Injector): boolean {
  return entries.some(({ recipe }) => recipe === 'unknown');
}

/** The entries that a class's own decorator has under a key. */
export function entriesOf(codebase: Codebase, info: ClassInfo, key: string): Entry[] {
  const decorator = angularDecorator(codebase.graph, info);
  return entriesUnder(codebase, decorator && decoratorArgument(decorator.node), key);
}

/** The injectors of a component or directive. It inherits host directives, and no providers. */
export const injectorsOf = memoized((codebase, host: ClassInfo): Injector[] => {
  const { graph } = codebase;
  const node = host.nameNode;
  const decorator = angularDecorator(graph, host);
  const listed = (key: string): Entry[] => entriesOf(codebase, host, key);
  if (decorator?.kind === 'NgModule')
    return [{ kind: 'module', node, entries: listed('providers') }];
  if (!isView(decorator)) return [];
  const directives = graph
    .chainOf(host)
    .classes.flatMap((info) => (info.isOwn ? entriesOf(codebase, info, 'hostDirectives') : []));
  return [
    { kind: 'element', node, host, entries: [...listed('providers'), ...directives] },
    { kind: 'view', node, host, entries: listed('viewProviders') },
  ];
});

/** Each use of a package's export, under any local name. */
export function usesOfExport(codebase: Codebase, library: string, name: string): ts.Node[] {
  return identifiersInApplication(codebase.graph, name)
    .flatMap((node): readonly ts.Node[] => {
      const { parent } = node;
      if (ts.isImportSpecifier(parent))
        return parent.propertyName === node ? referencesTo(parent) : [];
      return ts.isIdentifier(node) && isReference(node) ? [node] : [parent];
    })
    .filter((node) => {
      const found = codebase.graph.declarationOf(node);
      return (
        found?.kind === 'library' &&
        found.library.split(' ').includes(library) &&
        found.name === name
      );
    });
}

const manualInjectors = once((codebase): Injector[] => {
  const { graph } = codebase;
  const factories = words('createEnvironmentInjector createNgModule createNgModuleRef').flatMap(
    (name) => usesOfExport(codebase, ANGULAR_CORE, name),
  );
  const statics = identifiersInApplication(graph, 'create').flatMap(({ parent }) => {
    const type = asAccess(parent)?.receiver;
    return type && graph.packageExport(type, ANGULAR_CORE, ['Injector']) ? parent : [];
  });
  return [...factories, ...statics].map((callee) => {
    const node = callOf(callee)?.arguments[0] ?? callee.parent;
    const entries = [
      ...entriesIn(codebase, staticValuesOf(codebase, { node })),
      ...entriesUnder(codebase, node, 'providers'),
    ];
    return { kind: 'manual', node, entries };
  });
});

export const allInjectors = once((codebase): Injector[] => {
  const { graph } = codebase;
  const listing = classesWithWords(graph, ['providers', 'viewProviders', 'hostDirectives']);
  const subclasses = classesWithWords(graph, ['hostDirectives']).flatMap((info) =>
    graph.descendantsOf(info),
  );
  const known = [
    ...unique([...listing, ...subclasses]).flatMap((info) => injectorsOf(codebase, info)),
    ...manualInjectors(codebase),
  ];
  const taken = new Set<ts.Node | undefined>([
    ...listing.map((info) => angularDecorator(graph, info)?.metadata),
    ...manualInjectors(codebase).flatMap((injector) =>
      staticValuesOf(codebase, { node: injector.node }).map(({ node }) => node),
    ),
  ]);
  const others = identifiersInApplication(graph, 'providers')
    .flatMap((name) =>
      (name.parent as ts.NamedDeclaration).name === name ? name.parent.parent : [],
    )
    .filter(ts.isObjectLiteralExpression)
    .filter((node) => !taken.has(node))
    .map((node) => ({
      kind: kindOf(codebase, node),
      node,
      entries: entriesUnder(codebase, node, 'providers'),
    }));
  return [...known, ...others];
});

function kindOf(codebase: Codebase, options: ts.ObjectLiteralExpression): Injector['kind'] {
  if (propertyOf(options, 'ngModule')) return 'module';
  if (isRoute(options)) return 'route';
  return applicationConfigs(codebase).has(options) ? 'root' : 'unknown';
}

const applicationConfigs = once((codebase): Set<ts.Node> => {
  const calls = [
    ...usesOfExport(codebase, '@angular/platform-browser', 'bootstrapApplication'),
    ...usesOfExport(codebase, '@angular/platform-browser', 'createApplication'),
    ...usesOfExport(codebase, ANGULAR_CORE, 'mergeApplicationConfig'),
  ];
  return new Set(
    calls
      .flatMap((callee) => callOf(callee)?.arguments ?? [])
      .flatMap((node) => staticValuesOf(codebase, { node }))
      .map(({ node }) => node),
  );
});

/** Whether an injector is destroyed only with the application. */
export function lastsAsTheApplication(codebase: Codebase, { kind }: Injector): boolean {
  const isLazy = kind === 'module' || kind === 'route';
  return kind === 'root' || (isLazy && !cleansUpRoutes(codebase) && !createsModules(codebase));
}

/** This feature makes the router destroy the injectors of a route and its lazy module once it is left. */
const cleansUpRoutes = once((codebase) =>
  words('withAutoCleanupInjectors withExperimentalAutoCleanupInjectors').some(
    (name) => usesOfExport(codebase, '@angular/router', name).length,
  ),
);

/** An entry that cannot be followed may be a module, or the list of a route. */
const createsModules = once((codebase) =>
  manualInjectors(codebase)
    .flatMap(({ entries }) => entries)
    .some(
      ({ recipe, classes }) =>
        recipe === 'unknown' ||
        classes.some((info) => angularDecorator(codebase.graph, info)?.kind === 'NgModule'),
    ),
);

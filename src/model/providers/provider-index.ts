import ts from 'typescript';
import {
  angularDecorator,
  angularDecorators,
  decoratorArgument,
  isRootService,
  isService,
} from '../../classes/angular';
import { classInfo, type ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { holdsWord, sourcesWithWord } from '../../classes/word-index';
import { ANGULAR_CORE } from '../../known/packages';
import { findAll, hasBody, nameText } from '../../syntax/nodes';
import { isReference } from '../../syntax/scope';
import { append, closure, unique } from '../../workspace/collections';
import { handOversOf } from './class-values';
import { entriesIn, entriesUnder, type Entry, entryFor, type Token } from './entries';
import {
  allInjectors,
  type Injector,
  injectorsOf,
  isOpen,
  lastsAsTheApplication,
} from './injectors';
import { staticValuesOf, valuesUnder } from './static-values';

// Who provides what? This indexes the entries of every injector, and `providedIn`, from syntax
// alone. Nothing is skipped: a provider that no known list reaches has an `unknown` injector, and
// an entry that cannot be followed may be any provider that code can get hold of.

export interface Provider extends Entry {
  readonly injector: Injector;
}

const index = once((codebase) => {
  const listed = allInjectors(codebase).flatMap((injector) =>
    injector.entries.map((entry) => ({ ...entry, injector })),
  );
  const reached = new Set(listed.map(({ node }) => node));
  const stray = identifiersInApplication(codebase.graph, 'provide')
    .map(({ parent }) => parent.parent)
    .filter((node) => node && ts.isObjectLiteralExpression(node) && !reached.has(node))
    .flatMap((node) => {
      const entries = entriesIn(codebase, staticValuesOf(codebase, { node }));
      const injector: Injector = { kind: 'unknown', node, entries };
      return entries.map((entry) => ({ ...entry, injector }));
    });
  const all: Provider[] = [...listed, ...stray];
  const [byToken, byClass] = [new Map<Token, Provider[]>(), new Map<ClassInfo, Provider[]>()];
  for (const provider of all) {
    if (provider.token) append(byToken, provider.token, provider);
    for (const info of provider.classes) append(byClass, info, provider);
  }
  const open = allInjectors(codebase).filter(isOpen);
  return { all, byToken, byClass, open };
});

/** The providers in all lists. Those of `providedIn` are not among them. */
export function listedProviders(codebase: Codebase): readonly Provider[] {
  return index(codebase).all;
}

export const providersFor = memoized((codebase, token: Token): Provider[] => [
  ...(typeof token === 'string' ? [] : ownProvidersOf(codebase, token)),
  ...(index(codebase).byToken.get(token) ?? []),
]);

/** What `providedIn`, `@Service()` or the options of an `InjectionToken` say. */
function ownProvidersOf(codebase: Codebase, node: ts.Node): Provider[] {
  const { graph } = codebase;
  const decorator = ts.isClassLike(node)
    ? angularDecorators(graph, classInfo(node)).find(isRootService)
    : undefined;
  const isToken =
    ts.isNewExpression(node) &&
    graph.packageExport(node.expression, ANGULAR_CORE, ['InjectionToken']);
  const options = isToken ? node.arguments?.[1] : decorator && decoratorArgument(decorator.node);
  if (!decorator && !options) return [];
  const token = { kind: 'known', node } as const;
  return staticValuesOf(codebase, { node: options ?? node }).flatMap((source) => {
    const [scope, ...others] = valuesUnder(codebase, source, 'providedIn') ?? [];
    // With 'any', each environment injector that is asked creates an object of its own.
    const isRoot = !scope || ['root', 'platform'].includes(nameText(scope.node) ?? '');
    const isOfModule = scope && ts.isClassLike(scope.node);
    const kind = others.length ? 'unknown' : isRoot ? 'root' : isOfModule ? 'module' : 'unknown';
    const entries = entryFor(codebase, source, [token]);
    return entries.map((entry) => ({ ...entry, injector: { kind, node, entries } }));
  });
}

/** The classes of the objects that an injector may hand out for a token, through any aliases. */
export const classesProvidedFor = memoized((codebase, token: Token): ClassInfo[] => {
  const tokens = closure([token], (one) => providersFor(codebase, one).flatMap((p) => p.aliases));
  return unique(
    [...tokens].flatMap((one) => [
      // A component or directive can be injected with no provider.
      ...(typeof one !== 'string' && ts.isClassLike(one) ? [classInfo(one)] : []),
      ...providersFor(codebase, one).flatMap(({ classes }) => classes),
    ]),
  );
});

/** The providers that hand out objects of a class, whether they create them or are aliases. */
export const providersOffering = memoized((codebase, info: ClassInfo): Provider[] =>
  index(codebase).all.filter(
    ({ classes, aliases }) =>
      classes.includes(info) ||
      aliases.some((token) => classesProvidedFor(codebase, token).includes(info)),
  ),
);

/** The injectors that are seen to create objects of a class. */
export const injectorsListing = memoized((codebase, info: ClassInfo): Injector[] =>
  unique(
    [...ownProvidersOf(codebase, info.node), ...(index(codebase).byClass.get(info) ?? [])].map(
      ({ injector }) => injector,
    ),
  ),
);

/** Every injector that may create an object of a class. Only this one is fit for a proof. */
export const injectorsCreating = memoized((codebase, info: ClassInfo): Injector[] => {
  const { graph } = codebase;
  const listing = injectorsListing(codebase, info);
  const isProvidable = isService(angularDecorator(graph, info)) || listing.length > 0;
  const shared = isProvidable ? handOversOf(codebase, info)[0] : undefined;
  if (!shared) return listing;
  const isListed = index(codebase).byClass.has(info);
  const lost: Injector[] = isListed ? [] : [{ kind: 'unknown', node: shared, entries: [] }];
  return unique([...listing, ...lost, ...index(codebase).open]);
});

/** The services and host directives that an element is seen to get with a component or directive. */
export const elementProvidersOf = memoized(
  (codebase, link: InheritanceChain): InheritanceChain[] => {
    const reached = closure([link.info], (host) =>
      injectorsOf(codebase, host).flatMap((injector) =>
        injector.host ? injector.entries.flatMap(({ classes }) => classes) : [],
      ),
    );
    return [...reached].slice(1).map((info) => codebase.graph.chainOf(info));
  },
);

/** The components and directives that may bring a service or a host directive onto their element. */
export const hostsOf = memoized((codebase, info: ClassInfo): InheritanceChain[] => {
  const reached = closure([info], (one) =>
    injectorsCreating(codebase, one).flatMap(({ host }) => host ?? []),
  );
  return [...reached].slice(1).map((host) => codebase.graph.chainOf(host));
});

/** Whether an environment injector may create it: the root's, a module's, a route's or one made by hand. */
export function mayBeInEnvironment(codebase: Codebase, info: ClassInfo): boolean {
  return (
    angularDecorator(codebase.graph, info)?.kind === 'NgModule' ||
    injectorsCreating(codebase, info).some(({ host }) => !host)
  );
}

/** Whether it is a service whose every object is destroyed only with the application. */
export function isApplicationWide(codebase: Codebase, info: ClassInfo): boolean {
  const injectors = injectorsCreating(codebase, info);
  return injectors.length > 0 && injectors.every((one) => lastsAsTheApplication(codebase, one));
}

/** The directives that code may put on the element of a component that it creates. */
export const attachedDirectives = once((codebase): InheritanceChain[] =>
  identifiersInApplication(codebase.graph, 'directives')
    .map(({ parent }) => parent.parent)
    .filter((node) => node && ts.isObjectLiteralExpression(node))
    .flatMap((node) => entriesUnder(codebase, node, 'directives'))
    .flatMap(({ classes }) => classes.map((info) => codebase.graph.chainOf(info))),
);

/** The classes that any injector may put in the place of a token. Each that a factory names counts. */
export const substitutesFor = memoized((codebase, token: ClassInfo): InheritanceChain[] => {
  const { graph, staysNear } = codebase;
  if (staysNear && !sourcesWithWord(graph, token.name).some((file) => holdsWord(file, 'provide')))
    return [];
  const inFactories = providersFor(codebase, token.node)
    .flatMap(({ values }) => values.map(({ node }) => node).filter(hasBody))
    .flatMap((code) => findAll(code, ts.isIdentifier).filter(isReference))
    .flatMap((name) => graph.classNamedBy(name)?.info ?? []);
  return unique([...classesProvidedFor(codebase, token.node), ...inFactories])
    .filter((info) => info !== token && info.isOwn)
    .map((info) => graph.chainOf(info));
});

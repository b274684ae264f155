import ts from 'typescript';
import { angularDecorator, injectedToken, parameterToken } from '../../classes/angular';
import { classInfo, type ClassInfo, ownerOf } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import {
  classesWithWords,
  identifiersInApplication,
  referencesToClass,
} from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { ROOT_TOKENS } from '../../known/services';
import {
  asAccess,
  callOf,
  callTaking,
  contains,
  decoratorsOf,
  findAll,
  nameText,
  propertyValue,
} from '../../syntax/nodes';
import { isReference, referencesTo } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { entriesUnder, type Token, tokenNamedBy } from './entries';
import { allInjectors, type Injector, usesOfExport } from './injectors';
import { injectorsCreating, providersFor } from './provider-index';

// Does a token give the same object wherever it is injected? Only the root injector may provide it:
// no view, route or lazy module, and no module of its package that one of those imports.
//
//   @Injectable({ providedIn: 'root' }) class Tongue {}   // yes, until some `providers` lists Tongue

/** `unused` is a class that is only extended, and whose `providers` therefore never apply. */
export function isRootOnly(codebase: Codebase, name: ts.Node, unused?: ClassInfo): boolean {
  const { graph } = codebase;
  const token = tokenNamedBy(codebase, name);
  if (!token) return false;
  const link = graph.classNamedBy(name);
  const injectors = [
    ...providersFor(codebase, token).map(({ injector }) => injector),
    ...(link?.info.isOwn ? injectorsCreating(codebase, link.info) : []),
  ].filter(({ host }) => !host || host !== unused);
  if (!injectors.every((injector) => isRoot(codebase, injector))) return false;
  if (typeof token !== 'string') return injectors.length > 0;
  if (ROOT_TOKENS.includes(token)) return true;
  const shipped = link?.shipped?.()?.info;
  return (
    !!shipped &&
    (injectors.length > 0 || isProvidedInRoot(shipped)) &&
    exportsListing(shipped).every((listing) => isUsedOnlyAtRoot(codebase, listing))
  );
}

/** Whether only the root injector creates a service, and so gives it all its dependencies. */
export function isCreatedAtRoot(codebase: Codebase, info: ClassInfo): boolean {
  const injectors = injectorsCreating(codebase, info);
  return injectors.length > 0 && injectors.every((injector) => isRoot(codebase, injector));
}

function isRoot(codebase: Codebase, { kind, node }: Injector): boolean {
  return kind === 'root' || (kind === 'module' && isAtRoot(codebase, node));
}

/** Whether code stands in the application's configuration, or in a module that only that imports. */
function isAtRoot(codebase: Codebase, node: ts.Node, within: readonly ClassInfo[] = []): boolean {
  const { graph } = codebase;
  if (allInjectors(codebase).some((each) => each.kind === 'root' && contains(each.node, node)))
    return true;
  const holder = ts.findAncestor(node, ts.isClassLike);
  const module = holder && classInfo(holder);
  if (!module || angularDecorator(graph, module)?.kind !== 'NgModule') return false;
  return (
    within.includes(module) ||
    rootModules(codebase).includes(module) ||
    referencesToClass(graph, module)
      .filter((use) => !isSpec(fileOf(use).path) && !ts.isExportSpecifier(use))
      .every((use) => isAtRoot(codebase, use, [...within, module]))
  );
}

const rootModules = once(({ graph }) =>
  classesWithWords(graph, ['bootstrap']).filter((info) =>
    propertyValue(angularDecorator(graph, info)?.metadata, 'bootstrap'),
  ),
);

/** Angular's compiler leaves `providedIn` in a static member of the class. */
function isProvidedInRoot({ node }: ClassInfo): boolean {
  return findAll(node, ts.isPropertyAssignment).some(
    ({ name, initializer }) => nameText(name) === 'providedIn' && nameText(initializer) === 'root',
  );
}

interface Listing {
  /** The class, function or constant that has the list. */
  readonly name: string;
  /** The static method that has it, such as `forChild`. */
  readonly method?: string;
}

/** The declarations of a package's file that put a class in a list of providers, or use one that does. */
function exportsListing({ node }: ClassInfo): Listing[] {
  const isListed = (use: ts.Node): boolean =>
    ts.isArrayLiteralExpression(use.parent)
      ? nameText((use.parent.parent as ts.NamedDeclaration).name) !== 'deps'
      : ts.isPropertyAssignment(use.parent) && nameText(use.parent.name) === 'provide';
  const holderOf = (use: ts.Node): ts.NamedDeclaration[] => {
    const holder = ts.findAncestor(
      use,
      (each) =>
        ts.isMethodDeclaration(each) ||
        (ts.isVariableDeclaration(each) && ts.isSourceFile(each.parent.parent.parent)) ||
        ts.isSourceFile(each.parent),
    );
    return holder ? [holder as ts.NamedDeclaration] : [];
  };
  const holders = closure(referencesTo(node).filter(isListed).flatMap(holderOf), (holder) =>
    holder.name && !ts.isMethodDeclaration(holder) ? referencesTo(holder).flatMap(holderOf) : [],
  );
  return [...holders].flatMap((holder): Listing | Listing[] => {
    const name = nameText(holder.name);
    if (!name || !ts.isMethodDeclaration(holder)) return name ? { name } : [];
    return { name: ownerOf(holder).name, method: name };
  });
}

function isUsedOnlyAtRoot(codebase: Codebase, { name, method }: Listing): boolean {
  return identifiersInApplication(codebase.graph, name)
    .filter((use) => ts.isIdentifier(use) && isReference(use))
    .filter((use) => !method || asAccess(use.parent)?.name === method)
    .every((use) => isAtRoot(codebase, use));
}

/** The components that the application starts with. */
export const rootComponents = once((codebase): ClassInfo[] => [
  ...rootModules(codebase)
    .map((module) => angularDecorator(codebase.graph, module)?.metadata)
    .flatMap((metadata) => entriesUnder(codebase, metadata, 'bootstrap'))
    .flatMap(({ classes }) => classes),
  ...usesOfExport(codebase, '@angular/platform-browser', 'bootstrapApplication')
    .flatMap((callee) => callOf(callee)?.arguments[0] ?? [])
    .flatMap((type) => codebase.graph.classNamedBy(type)?.info ?? []),
]);

/** The tokens that creating a class asks for in any event, and those that their classes do. */
export const tokensCreatedWith = memoized((codebase, start: ClassInfo): Set<Token> => {
  const { graph } = codebase;
  // Angular fills only the first constructor of a chain. With options, a request may find nothing.
  const askedBy = (classes: readonly ClassInfo[]): ts.Node[] => [
    ...(classes.find(({ constructorNode }) => constructorNode)?.constructorNode?.parameters ?? [])
      .filter((node) => !decoratorsOf(node).length)
      .flatMap((node) => parameterToken(graph, node) ?? []),
    ...classes
      .flatMap(({ members }) => [...members.values()])
      .flatMap(({ initializer }) => injectedToken(graph, initializer) ?? [])
      .filter((name) => callTaking(name)?.arguments.length === 1),
  ];
  const isPlainClass = (token: Token): boolean =>
    providersFor(codebase, token).every(({ values }) => values.every(({ node }) => node === token));
  const tokensOf = (info: ClassInfo): Token[] =>
    askedBy(graph.chainOf(info).classes).flatMap((name) => tokenNamedBy(codebase, name) ?? []);
  return closure(tokensOf(start), (token) =>
    typeof token !== 'string' && ts.isClassLike(token) && isPlainClass(token)
      ? tokensOf(classInfo(token))
      : [],
  );
});

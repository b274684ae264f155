import ts from 'typescript';
import { angularDecorator, angularDecorators, isService } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { classExtending, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE, BUILT_IN, RXJS } from '../../known/packages';
import {
  asAccess,
  calleeName,
  decoratorsOf,
  hasModifier,
  findAll,
  stringValue,
  isAssignment,
  isNullish,
  resultsOf,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, referencesTo } from '../../syntax/scope';
import { closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { isOwnSource } from '../../workspace/workspace';
import { type Answer, NO, unknown, yes } from '../flow/answer';
import { type Destination, destinationsOf } from '../flow/destinations';
import { valuesOf } from '../flow/values';
import { providersFor } from '../providers/provider-index';
import { libraryNameOf } from '../references/targets';
import { dynamicInstantiations, isReflectConstruct } from './dynamic-instantiation';

// Does the workspace create a class with `new`? Angular then gives it no injection context of its
// own, and calls no hook. This follows the class, as a value, to each `new`. If the class escapes,
// a `new` of an unknown class whose type fits makes the answer unknown.
//
//   new Poller(http);                                 // yes
//   registry.set('poll', Poller); new (find(key))();  // yes if it can be traced, or else unknown

export const isInstantiatedManually = memoized((codebase, info: ClassInfo): Answer => {
  // A view does not call the hook of what `{ provide: Type, deps: […] }` makes.
  const built =
    instantiationsOf(codebase, info)[0] ??
    providersFor(codebase, info.node).find(
      ({ recipe, values }) => recipe === 'factory' && values[0]?.node === info.node,
    )?.node;
  if (built) return yes(built);
  const [suspect] = possibleInstantiationsOf(codebase, info);
  return suspect ? unknown(suspect) : NO;
});

/** Each `new` of a class that is not known and may be this one, or a use of its prototype. */
export const possibleInstantiationsOf = memoized((codebase, info: ClassInfo): ts.Node[] => {
  const { graph } = codebase;
  const destinations = destinationsOfClass(codebase, info);
  // Other code may run the methods of a prototype on an object that Angular did not create from this class.
  const borrowed = destinations.find(
    (use) => use.kind === 'member' && use.name === 'prototype' && !isSpec(fileOf(use.node).path),
  );
  if (borrowed && !reshapingDecorators(codebase, info).length) return [borrowed.node];
  const escapes = destinations.filter((destination) => isLost(codebase, destination));
  const hasEscaped = escapes.length > 0;
  // On a module that is imported whole, a class is found by its own name or by a computed key.
  const names = [
    info.name,
    ...(hasModifier(info.node, ts.SyntaxKind.DefaultKeyword) ? ['default'] : []),
  ];
  const mayFind = ({ type }: { type: ts.Node }): boolean =>
    hasEscaped ||
    (modulesAsValues(codebase).has(info.file.path) &&
      names.includes(asAccess(type)?.name ?? info.name));
  const link = graph.chainOf(info);
  const holders = new Set(
    [info.file, ...escapes.map(({ node }) => fileOf(node))].map(({ path }) => path),
  );
  // Most applications call `new` on some untyped plug-in. For a component, that counts only in a
  // file that holds the class, or imports one that does.
  const countsUntyped = (file: TextFile): boolean =>
    isService(angularDecorator(graph, info)) ||
    [file.path, ...graph.workspace.ownImportsOf(file)].some((path) => holders.has(path));
  const { open, ofSameClass } = dynamicInstantiations(codebase);
  return [
    ...ofSameClass.filter(({ classes }) => classes.some((other) => link.includes(other))),
    ...open.filter(
      (creation) =>
        mayFind(creation) &&
        (mayGive(codebase, creation.node, link) ?? countsUntyped(fileOf(creation.node))),
    ),
  ].map(({ node }) => node);
});

/** Each `new` and `Reflect.construct` that is known to build a class. */
export const instantiationsOf = memoized((codebase, info: ClassInfo): ts.Node[] =>
  unique([
    ...destinationsOfClass(codebase, info).flatMap((destination): ts.Node[] => {
      if (destination.kind === 'built') return [destination.node];
      const call = destination.kind === 'argument' ? destination.call : undefined;
      return call && isReflectConstruct(call) ? [call] : [];
    }),
    ...(dynamicInstantiations(codebase).byClass.get(info.node) ?? []),
  ]),
);

const destinationsOfClass = memoized((codebase, info: ClassInfo): Destination[] => {
  const { graph } = codebase;
  const references = referencesToClass(graph, info).filter(
    (node) => ts.isExpression(node) && !ts.isPartOfTypeNode(node) && !classExtending(node),
  );
  return [
    ...[...references, ...(ts.isClassExpression(info.node) ? [info.node] : [])].flatMap((node) =>
      isReturnedByMixin(node) ? [] : destinationsOf(codebase, node),
    ),
    ...decoratorsOf(info.node).flatMap((node) => destinationsInDecorator(codebase, node) ?? []),
  ];
});

/** The files that are imported with `* as`, whose classes can be reached without being named. */
const modulesAsValues = once(({ graph: { workspace } }): Set<string> => {
  const whole = workspace.sources.flatMap((file) =>
    file.ast.statements
      .filter(ts.isImportDeclaration)
      .filter(
        ({ importClause }) => importClause?.namedBindings?.kind === ts.SyntaxKind.NamespaceImport,
      )
      .flatMap((node) => workspace.resolve(stringValue(node.moduleSpecifier) ?? '', file) ?? []),
  );
  return closure(whole.filter(isOwnSource), (path) => {
    const file = workspace.file(path);
    return file?.ast.statements.some(ts.isExportDeclaration) ? workspace.ownImportsOf(file) : [];
  });
});

function isReturnedByMixin(node: ts.Node): boolean {
  const { parent } = withWrappers(node);
  return (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) && ts.isClassExpression(node);
}

/**
 * Whether a class escapes. A package is taken to have Angular create it, but a container only
 * stores it.
 */
function isLost(codebase: Codebase, destination: Destination): boolean {
  if (destination.kind !== 'argument' && destination.kind !== 'result-of-argument')
    return destination.kind === 'unknown' || destination.kind === 'elements';
  const name = libraryNameOf(codebase, destination.call.expression);
  return (
    !name ||
    name.library === BUILT_IN ||
    name.library === RXJS ||
    name.name === 'InjectionToken' ||
    !!destination.keys?.some((key) => key === 'useValue' || key === 'useFactory')
  );
}

/** Whether the type of a `new` expression fits a class. `undefined` if it fits anything. */
function mayGive(
  { resolver }: Codebase,
  node: ts.Node,
  link: InheritanceChain,
): boolean | undefined {
  const classes = resolver.classesOf(node);
  if (classes) return classes.some((info) => link.includes(info));
  const shapes = resolver.isUntyped(node) ? [[]] : resolver.shapeOf(node);
  if (shapes.some(({ length }) => !length)) return undefined;
  return shapes.some((shape) => shape.every((name) => link.find(name)));
}

/** Where a decorator of the workspace sends the class. `undefined` if it cannot be read, or may replace the class. */
function destinationsInDecorator(
  codebase: Codebase,
  { expression }: ts.Decorator,
): Destination[] | undefined {
  const found = valuesOf(codebase, expression).map((value) => {
    if (value.kind !== 'function') return undefined;
    const [target] = value.node.parameters;
    const replaces = resultsOf(value.node).some(
      (result) =>
        result &&
        !isNullish(result) &&
        !(ts.isIdentifier(result) && declarationOf(result) === target) &&
        !isAssignment(unwrap(result)),
    );
    const uses = target ? referencesTo(target) : [];
    return replaces ||
      target?.dotDotDotToken ||
      findAll(value.node, ts.isIdentifier).some(({ text }) => text === 'arguments')
      ? undefined
      : uses
          .filter(({ parent }) => !ts.isReturnStatement(parent))
          .flatMap((use) => destinationsOf(codebase, use));
  });
  return found.length && found.every((list) => list !== undefined) ? found.flat() : undefined;
}

/**
 * The decorators that may instantiate the class or change its members, and do not only register it.
 */
export function reshapingDecorators(codebase: Codebase, info: ClassInfo): ts.Decorator[] {
  const { graph } = codebase;
  if (!unknownDecorator(graph, info)) return [];
  const known = [
    untilDestroyDecorator(graph, info),
    ...angularDecorators(graph, info).map(({ node }) => node),
  ];
  const onlyRegisters = (destination: Destination): boolean => {
    if (destination.kind === 'member')
      return !['prototype', 'ɵcmp', 'ɵdir', 'ɵfac'].includes(destination.name);
    if (destination.kind !== 'argument')
      return destination.kind === 'unknown' || destination.kind === 'elements';
    const name = calleeName(destination.call) ?? '';
    const library = libraryNameOf(codebase, destination.call.expression)?.library;
    // The language and RxJS may copy, lock or pass on an object, but leave the class in it alone.
    const isHeld = !!destination.keys && (library === BUILT_IN || library === RXJS);
    return (
      isHeld ||
      library === ANGULAR_CORE ||
      [...Object.keys(CONTAINER_ADDERS), 'get', 'has', 'includes', 'defineMetadata'].includes(name)
    );
  };
  return decoratorsOf(info.node).filter(
    (node) =>
      !known.includes(node) &&
      (!destinationsInDecorator(codebase, node)?.every(onlyRegisters) ||
        hasPatchingReader(codebase, node)),
  );
}

/** Whether a file that can reach a decorator's registry replaces the ngOnDestroy of some class. */
function hasPatchingReader(codebase: Codebase, { expression }: ts.Decorator): boolean {
  const { graph } = codebase;
  const homes = valuesOf(codebase, expression).map(({ node }) => fileOf(node).path);
  const patchesTheHook = ({ left }: ts.BinaryExpression): boolean => {
    const hook = asAccess(left);
    return hook?.name === ON_DESTROY && !isSelf(hook.receiver);
  };
  return sourcesWithWord(graph, 'prototype').some(
    (file) =>
      !isSpec(file.path) &&
      [file.path, ...graph.workspace.ownImportsOf(file)].some((path) => homes.includes(path)) &&
      findAll(file.ast, isAssignment).some(patchesTheHook),
  );
}

import ts from 'typescript';
import { angularDecorator, angularDecorators, isService } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { Lineage } from '../../classes/lineage';
import { classExtending, identifiersNamed, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { declarationOf, referencesTo } from '../../classes/scope';
import { isSelf } from '../../classes/self-uses';
import {
  asAccess,
  assignmentTo,
  calleeName,
  decoratorsOf,
  hasModifier,
  isAssignment,
  isNullish,
  resultsOf,
  unwrap,
  walk,
  withWrappers,
} from '../../classes/syntax';
import { sourcesWithWord } from '../../classes/word-index';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { ANGULAR_CORE, BUILT_IN, RXJS } from '../../known/packages';
import { append, closure, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { isOwnSource } from '../../workspace/workspace';
import { type Answer, NO, unknown, yes } from '../flow/answer';
import { type Destination, destinationsOf } from '../flow/destinations';
import { memoized, once } from '../flow/memo';
import { libraryNameOf } from '../flow/targets';
import { valuesOf } from '../flow/values';

/** Whether code of the workspace builds a class with `new`, where Angular gives it no injection context. */
export const isBuiltByHand = memoized((codebase, info: ClassInfo): Answer => {
  const { graph } = codebase;
  const references = referencesToClass(graph, info).filter(
    (node) => ts.isExpression(node) && !ts.isPartOfTypeNode(node) && !classExtending(node),
  );
  const destinations = [
    ...[...references, ...(ts.isClassExpression(info.node) ? [info.node] : [])].flatMap((node) =>
      isReturnedByMixin(node) ? [] : destinationsOf(codebase, node),
    ),
    ...decoratorsOf(info.node).flatMap((node) => destinationsInDecorator(codebase, node) ?? []),
  ];
  const built = destinations.find(
    (destination) =>
      destination.kind === 'built' ||
      (destination.kind === 'argument' &&
        destination.call.expression.getText() === 'Reflect.construct'),
  );
  if (built) return yes(built.kind === 'argument' ? built.call : built.node);
  const escapes = destinations.filter((destination) => isLost(codebase, destination));
  const isAtLarge = escapes.length > 0;
  // In a module, a class is found under its own name or by a computed one.
  const names = [
    info.name,
    ...(hasModifier(info.node, ts.SyntaxKind.DefaultKeyword) ? ['default'] : []),
  ];
  const mayFind = ({ type }: { type: ts.Node }): boolean =>
    isAtLarge ||
    (modulesAsValues(codebase).has(info.file.path) &&
      names.includes(asAccess(type)?.name ?? info.name));
  const link = graph.lineageOf(info);
  const holders = new Set(
    [info.file, ...escapes.map(({ node }) => fileOf(node))].map(({ path }) => path),
  );
  // Most applications have some `new` on an untyped plug-in, which says nothing of their components.
  const countsUntyped = (file: TextFile): boolean =>
    isService(angularDecorator(graph, info)) ||
    [file.path, ...graph.workspace.ownImportsOf(file)].some((path) => holders.has(path));
  const { byClass, open, ofSameClass } = creationsByValue(codebase);
  const [traced] = byClass.get(info.node) ?? [];
  const suspect =
    ofSameClass.find(({ classes }) => classes.some((other) => link.includes(other)))?.node ??
    open.find(
      (creation) =>
        mayFind(creation) &&
        (mayGive(codebase, creation.node, link) ?? countsUntyped(fileOf(creation.node))),
    )?.node;
  return traced ? yes(traced) : suspect ? unknown(suspect) : NO;
});

/** The files that are imported whole, so that their classes can be had with no mention of a name. */
const modulesAsValues = once(({ graph: { workspace } }): Set<string> => {
  const whole = workspace.sources.flatMap((file) =>
    [...file.text.matchAll(/\bimport\s*\*\s*as\s+[\w$]+\s+from\s*['"]([^'"]+)/g)].flatMap(
      ([, specifier = '']) => workspace.resolve(specifier, file) ?? [],
    ),
  );
  return closure(whole.filter(isOwnSource), (path) => {
    const file = workspace.file(path);
    return file && /\bexport\s*[*{]/.test(file.text) ? workspace.ownImportsOf(file) : [];
  });
});

function isReturnedByMixin(node: ts.Node): boolean {
  const { parent } = withWrappers(node);
  return (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) && ts.isClassExpression(node);
}

/** A package that is handed one of Angular's classes has Angular create it. A built-in container only keeps it. */
function isLost(codebase: Codebase, destination: Destination): boolean {
  if (destination.kind !== 'argument' && destination.kind !== 'result-of-argument')
    return destination.kind === 'unknown' || destination.kind === 'elements';
  const name = libraryNameOf(codebase, destination.call.expression);
  return (
    !name ||
    name.library === BUILT_IN ||
    name.library === RXJS ||
    name.name === 'InjectionToken' ||
    /\buse(Value|Factory)\b/.test(destination.node.getText())
  );
}

/** Each `new` and `Reflect.construct` that does not simply name its class. */
const creationsByValue = once((codebase) => {
  const { graph, resolver } = codebase;
  const byClass = new Map<ts.Node, ts.Node[]>();
  /** `type` is the place past which the class cannot be followed. */
  const open: { node: ts.Node; type: ts.Node }[] = [];
  /** `new this()` and `new other.constructor()`. */
  const ofSameClass: { node: ts.Node; classes: readonly ClassInfo[] }[] = [];
  const files = unique(['new', 'construct'].flatMap((word) => sourcesWithWord(graph, word)));
  for (const { ast } of files.filter(({ path }) => !isSpec(path))) {
    walk(ast, (node) => {
      const type = builtType(node);
      if (!type) return;
      const original =
        asAccess(type)?.name === 'constructor' ? asAccess(type)?.receiver : undefined;
      if (original ?? isSelf(type)) {
        const owner = isSelf(original ?? type) ? enclosingClass(node) : undefined;
        ofSameClass.push({
          node,
          classes: owner ? [owner] : (resolver.classesOf(original ?? type) ?? []),
        });
        return;
      }
      for (const { kind, node: made } of valuesOf(codebase, type)) {
        if (ts.isClassLike(made)) append(byClass, made, node);
        else if (
          kind === 'injected' ||
          kind === 'bound' ||
          (kind === 'unknown' && !isGlobal(made) && !isForeignProperty(graph, made))
        )
          open.push({ node, type: made });
      }
    });
  }
  return { byClass, open, ofSameClass };
});

function builtType(node: ts.Node): ts.Expression | undefined {
  if (ts.isCallExpression(node) && asAccess(node.expression)?.name === 'construct')
    return node.expression.getText() === 'Reflect.construct' ? node.arguments[0] : undefined;
  const type = ts.isNewExpression(node) ? unwrap(node.expression) : undefined;
  const declaration = type && ts.isIdentifier(type) ? declarationOf(type) : type;
  const isPlain =
    !declaration || ts.isClassDeclaration(declaration) || ts.isImportSpecifier(declaration);
  return isPlain ? undefined : type;
}

/** `other.Name`, where the workspace only ever reads that name, and so has put no class under it. */
function isForeignProperty(graph: ClassGraph, node: ts.Node): boolean {
  const name = asAccess(node)?.name ?? 'default';
  return (
    name !== 'default' &&
    sourcesWithWord(graph, name)
      .flatMap((file) => identifiersNamed(file, name))
      .every(({ parent }) => ts.isPropertyAccessExpression(parent) && !assignmentTo(parent))
  );
}

/** `window.Plugin`, `google.maps.Map` and the like, which a script or a package has put there. */
function isGlobal(node: ts.Node): boolean {
  const inner = ts.isElementAccessExpression(node)
    ? unwrap(node.expression)
    : asAccess(node)?.receiver;
  if (inner) return isGlobal(inner);
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : node;
  return (
    !declaration ||
    ts.isNamespaceImport(declaration) ||
    (ts.isVariableDeclaration(declaration) &&
      !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient))
  );
}

/** Whether the type of what a `new` gives allows an object of a class. `undefined` if it allows anything. */
function mayGive({ resolver }: Codebase, node: ts.Node, link: Lineage): boolean | undefined {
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
    return replaces || target?.dotDotDotToken || /\barguments\b/.test(value.node.getText())
      ? undefined
      : uses
          .filter(({ parent }) => !ts.isReturnStatement(parent))
          .flatMap((use) => destinationsOf(codebase, use));
  });
  return found.length && found.every((list) => list !== undefined) ? found.flat() : undefined;
}

/** A decorator that may build the class or change its members, as opposed to only noting it somewhere. */
export function reshapingDecorator(codebase: Codebase, info: ClassInfo): ts.Decorator | undefined {
  const { graph } = codebase;
  if (!unknownDecorator(graph, info)) return undefined;
  const known = [
    untilDestroyDecorator(graph, info),
    ...angularDecorators(graph, info).map(({ node }) => node),
  ];
  const onlyNotes = (destination: Destination): boolean => {
    if (destination.kind === 'member')
      return !['prototype', 'ɵcmp', 'ɵdir', 'ɵfac'].includes(destination.name);
    if (destination.kind !== 'argument')
      return destination.kind === 'unknown' || destination.kind === 'elements';
    const name = calleeName(destination.call) ?? '';
    const library = libraryNameOf(codebase, destination.call.expression)?.library;
    return (
      library === ANGULAR_CORE ||
      [...Object.keys(CONTAINER_ADDERS), 'get', 'has', 'includes', 'defineMetadata'].includes(name)
    );
  };
  return decoratorsOf(info.node).find(
    (node) => !known.includes(node) && !destinationsInDecorator(codebase, node)?.every(onlyNotes),
  );
}

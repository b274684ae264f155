/**
 * Which members of a class can others reach without the compiler's knowing? The uses of its objects
 * that name a member, only store the object, or only print it are known. Every other is a promise
 * of all that it could reach, and the class then keeps those members under their names.
 *
 *     { provide: TranslateLoader, useClass: Loader }   // the package may call any method
 *     http.post(url, query);                           // every field is sent
 */
import ts from 'typescript';
import { angularDecorator, isView, memberToken } from '../../../classes/angular';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { memoized } from '../../../classes/memo';
import { nodesInApplication } from '../../../classes/references';
import { isSelf, usesOf } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { CONTAINER_ADDERS } from '../../../known/container-methods';
import { FRAMEWORK_METHODS, KEY_MANAGERS, READ_BY_KEY_MANAGERS } from '../../../known/hooks';
import { ANGULAR_CORE, BUILT_IN, RXJS, UNTIL_DESTROY } from '../../../known/packages';
import { words } from '../../../known/rows';
import { destinationsOf } from '../../../model/flow/destinations';
import type { Value } from '../../../model/flow/frame';
import { valuesOf } from '../../../model/flow/values';
import { tokenAskedFor } from '../../../model/providers/entries';
import { providersFor, providersOffering } from '../../../model/providers/provider-index';
import { computedAccessAt, listsFields } from '../../../model/references/computed-keys';
import { type OutsideUse, outsideUsesIn } from '../../../model/references/outside-uses';
import { libraryNameOf } from '../../../model/references/targets';
import { importBehind } from '../../../syntax/imports';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callTaking,
  findAll,
  nameText,
  propertyValue,
  withWrappers,
} from '../../../syntax/nodes';
import { isWritten } from '../../../syntax/writes';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { handOversToCode } from '../hierarchy';
import { foreignDecoratorsOf, Instances } from './instances';

export interface Promised {
  readonly node: ts.Node;
  /** Its own fields are listed, so it must not even gain one. */
  readonly lists?: boolean;
  reaches(member: Member): boolean;
  /** Whether it may put another function in the place of a method. */
  replaces?(name: string): boolean;
}

/** These only keep an object, or hand it back to the workspace's code. */
const KEEPING_PACKAGES = [ANGULAR_CORE, RXJS, '@angular/cdk', '@angular/material'];
const KEEPING_CALLS = [
  ...Object.keys(CONTAINER_ADDERS),
  ...words('bind call apply forEach map then resolve next emit'),
];
/** These only compare or print it. */
const IDLE_CALLS = words('includes indexOf has get delete');

const isVisible = ({ visibility }: Member): boolean => visibility !== 'private';
const named = (node: ts.Node, names: readonly unknown[]): Promised => ({
  node,
  reaches: ({ name }) => names.includes(name),
});
const framework = (node: ts.Node): Promised => ({
  node,
  reaches: ({ name, visibility }) => visibility === 'public' && FRAMEWORK_METHODS.includes(name),
});
const everything = (node: ts.Node): Promised => ({
  node,
  lists: true,
  reaches: (member) => member.kind === 'field' || isVisible(member),
});

/** What one class promises, without its bases and subclasses. */
export const promisesOf = memoized((migration: Migration, info: ClassInfo): Promised[] => {
  const { graph } = migration;
  const instances = new Instances(migration, info);
  const { places, destinations, inTemplates } = instances;
  const promises: Promised[] = [
    ...foreignDecoratorsOf(migration, info).map((node) => named(node, stringsIn(migration, node))),
    ...[...places].flatMap((place) => promisesAt(migration, place)),
    ...[...inTemplates].flatMap(([{ pipe, selected }, { nameNode: node }]): Promised | [] => {
      if (pipe) return everything(node);
      return selected ? { node, reaches: ({ name }) => (selected.name ?? name) === name } : [];
    }),
    ...promisesAsProvider(migration, info, instances),
    ...handOversToCode(graph, info).flatMap((node) =>
      promisesAsClass(migration, info, node, instances),
    ),
    named(info.nameNode, [
      'toString',
      'toJSON',
      'valueOf',
      'then',
      angularDecorator(graph, info)?.kind === 'Pipe' && 'transform',
    ]),
  ];
  for (const destination of destinations) {
    if (destination.kind !== 'argument' && destination.kind !== 'result-of-argument') continue;
    const { node, call, keys = [] } = destination;
    const fate = fateIn(migration, call, node);
    if (fate === 'kept') instances.lost ??= node;
    const isFitted =
      !keys.length &&
      graph
        .chainOf(info)
        .classes.some(({ members }) =>
          [...members.keys()].some((name) => migration.resolver.isExpectedToHave(node, name)),
        );
    const isRead = !keys.length && computedAccessAt(migration.resolver, withWrappers(node));
    if (keys.includes('useValue')) promises.push({ node, reaches: isVisible });
    else if (fate === 'any' && !isFitted && !isRead) promises.push(everything(node));
  }
  const { lost } = instances;
  const isManaged = KEY_MANAGERS.some((name) => sourcesWithWord(graph, name).length);
  return [
    ...promises,
    {
      node: info.nameNode,
      reaches: ({ name }) =>
        uncheckedUses(migration, info, name).some(({ receiver }) => places.has(receiver)),
    },
    ...(lost
      ? [
          framework(lost),
          named(lost, isManaged ? READ_BY_KEY_MANAGERS : []),
          { node: lost, reaches: (member: Member) => isUsedLoosely(migration, info, member) },
        ]
      : []),
  ];
});

/** Where the fields of a class are listed, as by `JSON.stringify(this)`. */
export function listingOf(migration: Migration, info: ClassInfo): ts.Node | undefined {
  return promisesOf(migration, info).find(({ lists }) => lists)?.node;
}

function promisesAt(migration: Migration, place: ts.Node): Promised[] {
  const { resolver } = migration;
  const object = withWrappers(place);
  const node = object.parent;
  if (listsFields(object)) return [{ node, lists: true, reaches: ({ kind }) => kind === 'field' }];
  if (asAccess(node)) return [];
  const computed = computedAccessAt(resolver, object);
  // An accessor that stands for a field could not be deleted.
  const lists = !!computed && ts.isDeleteExpression(node.parent);
  const reaches = (member: Member): boolean => {
    const { name, kind, code } = member;
    const isInjected = holdsAService(migration, member);
    const isOpen =
      (ts.isExpression(place) && isSelf(place) && isVisible(member)) ||
      (kind === 'field' && !isInjected);
    // Data that is copied onto an object holds no services.
    if (computed && isInjected && ts.isCallExpression(node)) return false;
    return computed
      ? computed.mayReach({ name, kind, code, visibility: isOpen ? 'public' : member.visibility })
      : resolver.isExpectedToHave(place, name);
  };
  const replaces = (name: string): boolean => {
    const answer = computed?.mayWrite?.(name);
    return answer === 'surely' || (!!answer && isKeyOfAFunction(migration, name));
  };
  return [{ node, lists, reaches, replaces }];
}

/** Data from a server holds no functions, so only an object that the application fills can bring one. */
function isKeyOfAFunction({ graph, resolver }: Migration, name: string): boolean {
  return nodesInApplication(graph, [name]).some((key) => {
    if (nameText(key) !== name) return false;
    const { parent } = key;
    const isFilled =
      ts.isObjectLiteralExpression(parent.parent) || ts.isPropertyDeclaration(parent)
        ? (parent as ts.NamedDeclaration).name === key
        : asAccess(parent)?.name === name && isWritten(parent);
    return isFilled && (resolver.isCallable(parent) || resolver.isUntyped(parent));
  });
}

function holdsAService({ graph }: Migration, member: Member): boolean {
  const assigned = usesOf(member.owner, member.name).map(({ node }) => assignmentTo(node)?.right);
  return (
    !!memberToken(graph, member) ||
    [member.initializer, ...assigned].some((value) => value && tokenAskedFor(graph, value))
  );
}

/** What a call that cannot be followed may do with an object. */
function fateIn(
  migration: Migration,
  call: ts.CallExpression | ts.NewExpression,
  argument: ts.Node,
): 'idle' | 'kept' | 'any' {
  const { resolver } = migration;
  const callee = libraryNameOf(migration, call.expression);
  const name = calleeName(call) ?? '';
  if (
    callee?.library === UNTIL_DESTROY ||
    callee?.holder === 'Console' ||
    isIgnoredReceiver(migration, argument)
  )
    return 'idle';
  if (callee && callee.library !== BUILT_IN)
    return KEEPING_PACKAGES.includes(callee.library) ? 'kept' : 'any';
  if (callee && IDLE_CALLS.includes(name)) return 'idle';
  // A function that only has a type is the workspace's own.
  return KEEPING_CALLS.includes(name) || (!callee && !resolver.isUntyped(call.expression))
    ? 'kept'
    : 'any';
}

/** `fn.apply(this, …)`, where `fn` is a declared function that cannot have a use for `this`. */
export function isIgnoredReceiver({ resolver }: Migration, self: ts.Node): boolean {
  const taker = callTaking(self);
  const call = taker?.arguments[0] === self ? asMethodCall(taker) : undefined;
  const usesThis = (code: ts.Node): boolean => findAll(code, ts.isExpression).some(isSelf);
  if (!call || !['call', 'apply'].includes(call.name) || usesThis(call.receiver)) return false;
  const declarations = resolver.declarationsOf(call.receiver);
  return (
    declarations.length > 0 &&
    declarations.every((found) =>
      found.kind === 'own'
        ? ts.isFunctionDeclaration(found.node) && !usesThis(found.node)
        : !found.holder,
    )
  );
}

/** Whoever injects another token gets the object under a type of their own. */
function promisesAsProvider(
  migration: Migration,
  info: ClassInfo,
  instances: Instances,
): Promised[] {
  const { graph } = migration;
  const { classes } = graph.chainOf(info);
  const implemented = classes
    .flatMap(({ node }) => node.heritageClauses ?? [])
    .flatMap(({ types }) =>
      types.flatMap(({ expression }) => importBehind(expression)?.name ?? []),
    );
  return providersOffering(migration, info).flatMap(({ node, token }): Promised | [] => {
    if (classes.some((each) => each.node === token)) return [];
    if (typeof token === 'object') {
      instances.lost ??= node;
      return { node, reaches: ({ name }) => !!graph.classNamedBy(token)?.find(name) };
    }
    // The forms, and a token of a package that the class implements, need only its interfaces.
    const isKnown =
      token?.startsWith('@angular/forms') ||
      implemented.some((name) => token?.endsWith(`#${name}`));
    return isKnown ? named(node, FRAMEWORK_METHODS) : { node, reaches: isVisible };
  });
}

/** A package that is given a component may set the fields that its options name, and hand the object back. */
function promisesAsClass(
  migration: Migration,
  info: ClassInfo,
  handOver: ts.Node,
  instances: Instances,
): Promised[] {
  const { graph, resolver } = migration;
  const isShown = isView(angularDecorator(graph, info));
  const given = destinationsOf(migration, handOver).flatMap((destination): Promised | [] => {
    const { node, keys = [], call } = { keys: undefined, call: undefined, ...destination };
    // A service that is asked for in a roundabout way comes without its type.
    const isAskedFor = call ? !keys.length && node !== handOver : destination.kind !== 'built';
    if (keys.includes('deps') || (isAskedFor && !isShown)) instances.lost ??= node;
    if (!call) return [];
    const { library = BUILT_IN, name } = libraryNameOf(migration, call.expression) ?? {};
    const isProvided =
      name === 'forwardRef' || ['useClass', 'useExisting'].includes(keys.at(-1) ?? '');
    if (isProvided && !providersOffering(migration, info).length) instances.lost ??= node;
    if (
      isProvided ||
      library === BUILT_IN ||
      KEEPING_PACKAGES.includes(library) ||
      library.startsWith('@angular/')
    )
      return [];
    if (!isShown) return everything(node);
    const options = (call.arguments ?? ([] as ts.Expression[])).filter(
      (each) => keys.length || each !== node,
    );
    const values = options.flatMap((option) => [option, ...entriesOf(migration, option)]);
    return {
      node,
      reaches: (member) =>
        FRAMEWORK_METHODS.includes(member.name) ||
        resolver.isExpectedToHave(node, member.name) ||
        resolver.isExpectedToHave(handOver, member.name) ||
        isUsedLoosely(migration, info, member, [fileOf(call), fileOf(handOver)]) ||
        (member.kind !== 'method' &&
          isVisible(member) &&
          !holdsAService(migration, member) &&
          values.some(
            (value) => resolver.isUntyped(value) || resolver.hasMember(value, member.name),
          )),
    };
  });
  return isShown ? given : [...given, framework(handOver)];
}

/** The values of an object of options. Dialogs deliver `data` by injection. */
function entriesOf(migration: Migration, options: ts.Expression): ts.Expression[] {
  return valuesOf(migration, options).flatMap(({ node }) =>
    ts.isObjectLiteralExpression(node)
      ? node.properties.flatMap(
          ({ name }) =>
            (nameText(name) !== 'data' && propertyValue(node, nameText(name) ?? '')) || [],
        )
      : [],
  );
}

/** The strings and keys that a decorator is given. */
function stringsIn({ resolver }: Migration, { expression }: ts.Decorator): unknown[] {
  return [
    ...findAll(expression, ts.isExpression).flatMap((node) => resolver.stringsOf(node)),
    ...findAll(expression, ts.isObjectLiteralElement).map(({ name }) => nameText(name)),
  ];
}

/** The uses of a name in the application, on objects whose type is not one of a hierarchy. */
function uncheckedUses(migration: Migration, info: ClassInfo, name: string): OutsideUse[] {
  const { graph, resolver } = migration;
  const isRelated = (other: ClassInfo): boolean =>
    graph.hierarchyOf(info).includes(other) && !!graph.chainOf(other).find(name);
  return outsideUsesIn(migration)
    .named(name)
    .filter(
      ({ node, receiver }) =>
        !isSpec(fileOf(node).path) && !resolver.classesOf(receiver)?.some(isRelated),
    );
}

/** Whether a member is selected from some value that could be an object of the class. */
function isUsedLoosely(
  migration: Migration,
  info: ClassInfo,
  member: Member,
  files?: readonly unknown[],
): boolean {
  const { graph, resolver } = migration;
  const chains = graph.chainsWith(info);
  const fits = (receiver: ts.Node): boolean =>
    resolver.isUntyped(receiver) ||
    resolver
      .shapeOf(receiver)
      .some((shape) => chains.some((chain) => shape.every((name) => chain.find(name))));
  // The service of an earlier stage has the very shape of the class.
  const isUnrelated = (value: Value): boolean => {
    const other = value.kind === 'injected' ? graph.classNamedBy(value.token)?.info : undefined;
    if (!other || graph.hierarchyOf(info).includes(other)) return false;
    return providersFor(migration, other.node).every(({ classes }) => classes[0] === other);
  };
  const isAnother = (receiver: ts.Node): boolean =>
    ts.isExpression(receiver) &&
    valuesOf(migration, receiver).every(
      (value) => ts.isObjectLiteralExpression(value.node) || isUnrelated(value),
    );
  return (
    isVisible(member) &&
    (uncheckedUses(migration, info, member.name).some(
      ({ node, receiver }) =>
        (files?.includes(fileOf(node)) ?? true) &&
        !ts.isStringLiteralLike(node) &&
        fits(receiver) &&
        !isAnother(receiver),
    ) ||
      outsideUsesIn(migration)
        .inTemplates(info, member.name)
        .some(({ isCertain, owner }) => !isCertain && (files?.includes(owner.file) ?? true)))
  );
}

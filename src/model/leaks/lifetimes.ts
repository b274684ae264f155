import ts from 'typescript';
import { angularDecorator, isRootService, isService, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember } from '../../classes/self-uses';
import { words } from '../../known/rows';
import {
  findAll,
  hasModifier,
  nameText,
  propertyOf,
  propertyValue,
  stringValue,
} from '../../syntax/nodes';
import { restOfList } from '../../syntax/text-lists';
import { append, closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { LiveCode } from '../calls/live-code';
import { elementProvidersOf } from '../injectors/provided-classes';
import { comesAndGoesIn, isInAppShell, isShownBy } from './app-shell';

// Is an object destroyed while the application goes on, and does what it injects outlive it?
// Components, directives and pipes are short-lived unless they are in the app shell, and a service
// is if a short-lived component provides it. An injected class outlives its user if no component
// provides it, or one does that stays. Where that depends on the page, it cannot tell.
//
//   @Component({ providers: [Draft] })   // Draft is destroyed with the component
//   inject(Session)                      // a root service outlives it

const PROVIDERS = /\b(?:providers|viewProviders|hostDirectives)\b\s*:?\s*/g;
/** A constant or a function that may stand for a list of providers. */
const LIST_NAME = /^(?:[a-z]|[A-Z_\d]+$)|Providers?$/;
const NO_PROVIDER =
  /'[^']*'|"[^"]*"|\/\/.*|\b(?:provide\s*:\s*[A-Z_\d]+\b|useExisting\s*:[^,}]*|useValue\s*:\s*(?:\{[^{}]*\}|[\w.]+)|deps\s*:\s*\[[^\]]*\])|\w+\s*:/g;
const PLAIN_WORDS = new Set(words('forwardRef true false new inject null'));

/** The names that the components and directives of each file list as providers, read from the text. */
const listedWords = once((codebase) =>
  codebase.graph.workspace.sources.flatMap((file) => {
    const { text, path } = file;
    if (
      !/roviders\b|hostDirectives/.test(text) ||
      !/\b(Component|Directive)\s*\(/.test(text) ||
      isSpec(path)
    )
      return [];
    const lists = [...text.matchAll(PROVIDERS)].map(
      ({ 0: key, index }) => restOfList(text, index + key.length)?.items[0] ?? key,
    );
    const names = new Set(
      lists
        .join()
        .replace(NO_PROVIDER, '')
        .match(/[\w$]+/g),
    );
    const lister = (name: string): boolean => LIST_NAME.test(name) && !PLAIN_WORDS.has(name);
    const indirect = [
      ...names,
      ...lists.flatMap((list) => /^(?:providers|viewProviders)/.exec(list) ?? []),
    ].filter(lister);
    return {
      file,
      names: new Set([...names, ...indirect.flatMap((name) => wordsBehind(codebase, name))]),
    };
  }),
);

/** The names in the declaration of a constant or a function, and in those of the lists that it names. */
const wordsBehind = memoized((codebase, start: string): string[] => [
  ...closure([start], (name) =>
    LIST_NAME.test(name) ? (declaredLists(codebase).get(name) ?? []).flatMap((read) => read()) : [],
  ),
]);

const declaredLists = once(({ graph }) => {
  const lists = new Map<string, (() => string[])[]>();
  for (const { text } of graph.workspace.sources) {
    for (const { 1: name = '', index } of text.matchAll(
      /^(?:export )?(?:const|let|function) ([\w$]+)/gm,
    ))
      append(
        lists,
        name,
        () => /^[^]*?(?=\n[a-z@]|$)/.exec(text.slice(index))?.[0].match(/[\w$]+/g) ?? [],
      );
  }
  return lists;
});

/** The components and directives that provide their own instance of a class. */
const viewsProviding = memoized((codebase, token: ClassInfo): InheritanceChain[] =>
  listedWords(codebase)
    .filter(({ names }) => names.has(token.name))
    .flatMap(({ file }) => classesIn(file).map((info) => codebase.graph.chainOf(info)))
    .filter((view) => provides(codebase, view, token)),
);

function provides(codebase: Codebase, view: InheritanceChain, token: ClassInfo): boolean {
  const { graph } = codebase;
  const decorator = angularDecorator(graph, view.info);
  const lists = isView(decorator)
    ? ['providers', 'viewProviders'].flatMap((key) => propertyValue(decorator?.metadata, key) ?? [])
    : [];
  const isToken = ({ name, initializer }: ts.PropertyAssignment): boolean =>
    nameText(name) === 'provide' && initializer.getText().endsWith(token.name);
  return (
    elementProvidersOf(codebase, view).some((elementProvider) => elementProvider.includes(token)) ||
    lists.some((list) => findAll(list, ts.isPropertyAssignment).some(isToken))
  );
}

/** Whether objects of a class are destroyed while the application goes on. */
const isShortLived = memoized((codebase, { info }: InheritanceChain): boolean => {
  const decorator = angularDecorator(codebase.graph, info);
  if (!decorator || info.isAbstract || decorator.kind === 'NgModule') return false;
  if (isService(decorator))
    return viewsProviding(codebase, info).some(
      (view) => view.info !== info && isShortLived(codebase, view),
    );
  return decorator.kind === 'Pipe' || !isInAppShell(codebase, info);
});

/**
 * The short-lived classes whose instances run a piece of code: its own class first, then
 * subclasses.
 */
export function* shortLivedRunners(codebase: Codebase, node: ts.Node): Generator<InheritanceChain> {
  const { graph } = codebase;
  const owner = enclosingClass(node);
  if (
    !owner ||
    !enclosingMember(node) ||
    hasModifier(enclosingMember(node) ?? node, ts.SyntaxKind.StaticKeyword)
  )
    return;
  const runs = (link: InheritanceChain): boolean =>
    !isOnlyBase(graph, link.info) &&
    isShortLived(codebase, link) &&
    LiveCode.of(graph, link).includes(node);
  if (runs(graph.chainOf(owner))) yield graph.chainOf(owner);
  for (const link of graph.linksBelow(owner))
    if (!link.isAppliedMixin && !isSpec(link.info.file.path) && runs(link)) yield link;
}

/** A component or directive that has subclasses, and no selector or template of its own. */
function isOnlyBase(graph: ClassGraph, info: ClassInfo): boolean {
  const decorator = angularDecorator(graph, info);
  const hasNoView =
    decorator?.kind === 'Directive' ||
    !stringValue(
      propertyValue(decorator?.metadata, 'template') ??
        propertyValue(decorator?.metadata, 'templateUrl'),
    );
  return (
    isView(decorator) &&
    hasNoView &&
    !propertyOf(decorator?.metadata, 'selector') &&
    graph.linksBelow(info).length > 0
  );
}

/** Whether an object outlives another. `why` is a clause for the message. */
export type Outliving =
  { readonly is: 'yes'; readonly why: string } | { readonly is: 'no' | 'unknown' };

export const DIES_WITH_IT: Outliving = { is: 'no' };
export const CANNOT_TELL: Outliving = { is: 'unknown' };

/** Whether the object that `user` is given for a class lives on once `user` is destroyed. */
export function injectedOutlives(
  codebase: Codebase,
  token: ClassInfo,
  user: InheritanceChain,
): Outliving {
  const { graph } = codebase;
  const decorator = angularDecorator(graph, token);
  const isViewToken = isView(decorator);
  const hosts = isService(angularDecorator(graph, user.info))
    ? viewsProviding(codebase, user.info)
    : [user];
  const providers = [
    ...(isViewToken ? [graph.chainOf(token)] : []),
    ...viewsProviding(codebase, token),
  ];
  const isOwn = (host: InheritanceChain): boolean =>
    providers.some(
      (provider) =>
        provider.info === host.info ||
        (!isViewToken &&
          host.includes(provider.info) &&
          !propertyOf(angularDecorator(graph, host.info)?.metadata, 'providers')),
    );
  if (hosts.length && hosts.every(isOwn)) return DIES_WITH_IT;

  const parent = providers.find(
    ({ info }) =>
      isInAppShell(codebase, info) ||
      hosts.some((host) => comesAndGoesIn(codebase, info, host.info)),
  );
  if (parent && (isViewToken || !isRootService(decorator))) {
    const subject =
      parent.info === token ? token.name : `${parent.info.name}, which provides ${token.name},`;
    return { is: 'yes', why: `${subject} lives on when ${user.info.name} is destroyed` };
  }
  // An instance that a parent component provides may be destroyed together with its user.
  const mayBeAbove = ({ info }: InheritanceChain): boolean =>
    !isRootService(decorator) || hosts.some((host) => isShownBy(codebase, info, host.info));
  if (providers.some(mayBeAbove))
    return parent
      ? { is: 'yes', why: `${token.name} lives on when ${user.info.name} is destroyed` }
      : CANNOT_TELL;
  return {
    is: 'yes',
    why: isRootService(decorator)
      ? `${token.name} is a root service`
      : `no component provides ${token.name}, so it lasts as long as the application`,
  };
}

import ts from 'typescript';
import { angularDecorator, isRootService, isService, isView } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { callTaking } from '../../syntax/nodes';
import { closure, unique, firstResult } from '../../workspace/collections';
import { tokenAskedFor, tokenNamedBy } from '../providers/entries';
import { injectorsOf, isOpen, lastsAsTheApplication } from '../providers/injectors';
import {
  classesProvidedFor,
  elementProvidersOf,
  injectorsCreating,
  injectorsListing,
  isApplicationWide,
  providersFor,
} from '../providers/provider-index';
import { isRenderedBy, renderingsOf } from '../templates/matching';
import { isInAppShell } from './app-shell';
import { ancestorOutliving } from './passing-views';
import { mayBeDetached } from './view-tree';

// Does an object of one class outlive an object of another? It compares the injectors that create
// them, and where their elements are shown. A yes may raise an alarm, and only a no may allow a
// rewrite.
//
//   outlives(codebase, Session, Page)   // yes: Session is a root service

/** `why` is a clause for a message. What `isAssumed` may give a warning, and never an error. */
export type Outliving =
  | { readonly is: 'yes'; readonly why: string; readonly isAssumed?: boolean }
  | { readonly is: 'no' | 'unknown' };

export const DIES_WITH_IT: Outliving = { is: 'no' };
export const CANNOT_TELL: Outliving = { is: 'unknown' };

/**
 * `serves`: the second injects the first, or shows it in its template. `injects`: the first has
 * injected the second. Each class stands for its own objects, and not for those of its subclasses.
 */
export function outlives(
  codebase: Codebase,
  first: ClassInfo,
  second: ClassInfo,
  link: 'serves' | 'injects' = 'serves',
): Outliving {
  return link === 'serves'
    ? outlivesItsUser(codebase, first, second)
    : outlivesItsDependency(codebase, first, second);
}

/** Whether `user` may still run once the object that it gets from an injection is destroyed. */
export function mayOutliveInjected(
  codebase: Codebase,
  user: ClassInfo | undefined,
  name: ts.Node,
): boolean {
  const { graph } = codebase;
  const token = tokenNamedBy(codebase, name);
  const call = callTaking(name);
  // Another's injector may have any place in the tree.
  const isForeign = !!call && !tokenAskedFor(graph, call) && !ts.isDecorator(call.parent);
  const users = user && !isForeign ? graph.chainsWith(user) : undefined;
  return (token ? classesProvidedFor(codebase, token) : [])
    .filter((info) => info.isOwn && !isApplicationWide(codebase, info))
    .some(
      (info) =>
        users?.some((link) => outlives(codebase, link.info, info, 'injects').is !== 'no') ?? true,
    );
}

/** Whether objects of a class are seen to be destroyed while the application goes on. */
export const isShortLived = memoized((codebase, info: ClassInfo): boolean => {
  const decorator = angularDecorator(codebase.graph, info);
  if (!decorator || info.isAbstract || decorator.kind === 'NgModule') return false;
  if (!isService(decorator)) return decorator.kind === 'Pipe' || !isInAppShell(codebase, info);
  return viewsProviding(codebase, info).some((view) => isShortLived(codebase, view));
});

/** The components and directives that are seen to provide a class, a subclass or a substitute for it. */
const viewsProviding = memoized((codebase, info: ClassInfo): ClassInfo[] => {
  const carriers = closure([info], (one) =>
    [
      ...providersFor(codebase, one.node).map(({ injector }) => injector),
      ...codebase.graph.chainsWith(one).flatMap((link) => injectorsListing(codebase, link.info)),
    ].flatMap(({ host }) => host ?? []),
  );
  return [...carriers].slice(1);
});

function outlivesItsUser(codebase: Codebase, token: ClassInfo, user: ClassInfo): Outliving {
  const { graph } = codebase;
  const decorator = angularDecorator(graph, token);
  const [isViewToken, isRoot] = [isView(decorator), isRootService(decorator)];
  const isUserService = isService(angularDecorator(graph, user));
  const hosts = isUserService ? viewsProviding(codebase, user) : [user];
  const providers = [...(isViewToken ? [token] : []), ...viewsProviding(codebase, token)];
  if (hosts.length && hosts.every((host) => providers.includes(host))) {
    const isOnlyThere =
      !isUserService || injectorsCreating(codebase, user).every((one) => one.host);
    // An entry of its own may still hand out what another injector has created.
    const isBorrowed = providersFor(codebase, token.node).some(
      ({ injector: { host }, classes, aliases }) =>
        host &&
        hosts.includes(host) &&
        (aliases.includes(token.node) || !(classes.length + aliases.length)),
    );
    return isOnlyThere && !isBorrowed ? DIES_WITH_IT : CANNOT_TELL;
  }
  if (isViewToken && isRenderedBy(codebase, user, token) && !isRenderedBy(codebase, token, user))
    return mayBeDetached(codebase, token) ? CANNOT_TELL : DIES_WITH_IT;
  // An instance that a parent component provides may be destroyed together with its user.
  const mayBeAbove = (info: ClassInfo): boolean =>
    !isRoot ||
    hosts.some((host) => graph.chainOf(host).includes(info) || isRenderedBy(codebase, info, host));
  if (providers.some(mayBeAbove)) {
    const inShell = providers.find((info) => isInAppShell(codebase, info));
    const { ancestor, isAssumed } = firstResult(inShell ? [] : hosts, (host) =>
      providers.some((info) => graph.chainOf(host).includes(info))
        ? undefined
        : ancestorOutliving(codebase, host, providers),
    ) ?? { ancestor: inShell };
    // A leak that a skipped hook leaves is an error.
    if (!ancestor || (isAssumed && codebase.skipped)) return CANNOT_TELL;
    const subject =
      ancestor === token || isRoot ? token.name : `${ancestor.name}, which provides ${token.name},`;
    return { is: 'yes', why: `${subject} lives on when ${user.name} is destroyed`, isAssumed };
  }
  const open = hosts.flatMap((host) => injectorsOf(codebase, host)).filter(isOpen);
  if (open.some((injector) => injectorsCreating(codebase, token).includes(injector)))
    return CANNOT_TELL;
  if (!isRoot && injectorsListing(codebase, token).some(({ kind }) => kind === 'manual'))
    return CANNOT_TELL;
  const why = isRoot
    ? `${token.name} is a root service`
    : `no component provides ${token.name}, so it lasts as long as the application`;
  return { is: 'yes', why };
}

/** An object is destroyed with the injectors above it, unless code has given it another's injector. */
function outlivesItsDependency(codebase: Codebase, user: ClassInfo, info: ClassInfo): Outliving {
  const { graph } = codebase;
  const isUserService = isService(angularDecorator(graph, user));
  const own = injectorsCreating(codebase, user);
  const injectors = injectorsCreating(codebase, info);
  // An environment injector does not destroy the components, or the injectors, that are made with it.
  const mayEndFirst = injectors.some(
    (injector) =>
      !injector.host &&
      !lastsAsTheApplication(codebase, injector) &&
      !(isUserService && own.every((one) => one === injector || one.kind === 'root')),
  );
  if (mayEndFirst) return CANNOT_TELL;
  if (!isView(angularDecorator(graph, info)) && !injectors.some(({ host }) => host))
    return DIES_WITH_IT;
  const lacksIt = (view: ClassInfo): boolean =>
    view !== info &&
    !elementProvidersOf(codebase, graph.chainOf(view)).some((link) => link.info === info);
  const start = unique([user, ...own.flatMap(({ host }) => host ?? [])]);
  const below = closure(start.filter(lacksIt), (view) =>
    renderingsOf(codebase, view)
      .map(({ host }) => host)
      .filter(lacksIt),
  );
  return [...below].some((view) => mayBeDetached(codebase, view)) ? CANNOT_TELL : DIES_WITH_IT;
}

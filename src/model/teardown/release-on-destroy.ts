import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type Member, type MemberNode, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf, memberAround, type SelfUse, selfUses } from '../../classes/self-uses';
import { FRAMEWORK_METHODS, isHook, ON_DESTROY } from '../../known/hooks';
import { asAccess, callOf, findAll, hasBody, isSuper } from '../../syntax/nodes';
import { append, cached, closure, groupBy, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { isCalledByBase } from '../calls/call-graph';
import { placesReachedBy } from '../flow/destinations';
import {
  type PossibleUse,
  type HierarchyMember,
  hierarchyMemberOf,
} from '../references/hierarchy-member';
import { type HookStep, teardownOf } from './hook-run';
import { type Release, releaseAround } from './releases';

// Does ngOnDestroy always release a field, and what else runs that release? This looks for the
// release among the hook's steps, for each class of instance. A release that is conditional, or
// that the hook may reach in a way that the steps do not show, gives `unknown`.
//
//   ngOnDestroy() { this.destroy$.next(); }                // 'always'
//   ngOnDestroy() { if (this.done) this.destroy$.next(); } // 'unknown'

/** Whether ngOnDestroy releases a field, and the steps that follow the release. */
export type ReleaseOnDestroy =
  | { readonly kind: 'always'; readonly stepsAfter: readonly HookStep[] }
  | { readonly kind: 'never' }
  | { readonly kind: 'unknown'; readonly node: ts.Node };

/** Given the releases of one field so far, says whether the last one ends it. */
export type EndTest = (releases: readonly Release[]) => boolean;

/** Tells when the teardown of an instance ends a field. `nodes` is all the code that releases it. */
export function releaseOnDestroyOf(
  graph: ClassGraph,
  nodes: readonly ts.Node[],
  ends: EndTest = () => true,
): (instance: InheritanceChain) => ReleaseOnDestroy {
  const all = new Set(nodes);
  const byOwner = groupBy(all, ownerOf);
  const byInstance = new Map<InheritanceChain, ReleaseOnDestroy>();
  // A finally block runs even where the hook throws, and DestroyRef's callbacks do not.
  const isSure = ({ node, isConditional }: HookStep): boolean =>
    !isConditional && !ts.isTryStatement(node.parent.parent);
  const endsLast = (releases: readonly Release[], count: number): boolean =>
    Array.from({ length: count || 1 }).some((_, back) =>
      ends(releases.slice(0, releases.length - back)),
    );

  const find = (instance: InheritanceChain): ReleaseOnDestroy => {
    const { steps } = teardownOf(graph, instance);
    const [sure, possible]: [Release[], Release[]] = [[], []];
    let first: number | undefined;
    for (const [index, step] of steps.entries()) {
      if (!all.has(step.node)) continue;
      const { releases = [] } = step;
      possible.push(...releases);
      if (isSure(step)) sure.push(...releases);
      const mayEnd = endsLast(possible, releases.length);
      const doesEnd = isSure(step) && endsLast(sure, releases.length);
      if (mayEnd || doesEnd) first ??= index;
      if (mayEnd && doesEnd) return { kind: 'always', stepsAfter: steps.slice((first ?? 0) + 1) };
    }
    const seen = new Set(steps.filter(isSure).map(({ node }) => node));
    let reached: Set<ts.Node> | undefined;
    const mayRun = (node: ts.Node): boolean =>
      isWithinAny(
        (reached ??= codeReachedFrom(
          instance,
          steps.map((step) => step.node),
        )),
        node,
      );
    const hidden =
      steps[first ?? -1]?.node ??
      instance.classes
        .flatMap((info) => byOwner.get(info) ?? [])
        .find((node) => !seen.has(node) && mayRun(node) && mayEndAlone(node));
    return hidden ? { kind: 'unknown', node: hidden } : { kind: 'never' };
  };
  const mayEndAlone = (node: ts.Node): boolean =>
    releaseAround(graph, node)?.releases.some(({ action }) => action !== 'complete') ?? true;
  return (instance) => cached(byInstance, instance, () => find(instance));
}

/** Some code, and the code of each member that it names on the instance, however it uses that. */
export function codeReachedFrom(
  instance: InheritanceChain,
  start: readonly ts.Node[],
): Set<ts.Node> {
  const links = new Map(instance.links.map((link) => [link.info, link]));
  return closure(start, (code) => {
    const link = links.get(ownerOf(code));
    return findAll(code, ts.isPropertyAccessExpression).flatMap(({ expression, name }) => {
      const isBase = isSuper(expression) || asAccess(expression)?.name === 'prototype';
      const own = ts.isPrivateIdentifier(name) ? link : instance;
      const holder = isBase ? link?.parent : isSelf(expression) ? own : undefined;
      return holder?.find(name.text)?.member.nodes.filter(holdsCode) ?? [];
    });
  });
}

function holdsCode(node: MemberNode): boolean {
  return hasBody(node) || !!memberAround(node)?.code;
}

export function isWithinAny(places: ReadonlySet<ts.Node>, node: ts.Node): boolean {
  return !!ts.findAncestor(node, (holder) => places.has(holder));
}

export interface ReleaseCallers {
  /** ngOnDestroy leads to it, in some class. */
  readonly isTeardown: boolean;
  /** The other places that do. */
  readonly otherCallers: readonly PossibleUse[];
}

/** Who runs the code that ends a resource. */
export function callersOfRelease(codebase: Codebase, node: ts.Node): ReleaseCallers {
  const member = memberAround(node);
  if (member?.name === ON_DESTROY && member.kind === 'method')
    return { isTeardown: true, otherCallers: [] };
  const callers =
    member?.code && !isHook(member.name) ? callersOfHelper(codebase, member) : undefined;
  return callers?.isTeardown
    ? callers
    : { isTeardown: false, otherCallers: [{ kind: 'code', node, scope: ownerOf(node) }] };
}

const callersOfHelper = memoized((codebase, start: Member): ReleaseCallers => {
  const helpers = new Map<Member, HierarchyMember>([[start, hierarchyMemberOf(codebase, start)]]);
  const callees = new Map<Member | undefined, Member[]>();
  const calls: { use: SelfUse; callee: Member; caller: Member | undefined }[] = [];
  for (const [callee, hierarchy] of helpers) {
    for (const use of hierarchy.uses) {
      const caller = callOf(use.node) && memberAround(use.node);
      calls.push({ use, callee, caller });
      append(callees, caller, callee);
      if (caller?.code && !isHook(caller.name) && !helpers.has(caller))
        helpers.set(caller, hierarchyMemberOf(codebase, caller));
    }
  }
  const hooks = [...callees.keys()].filter(
    (caller) => caller?.name === ON_DESTROY && caller.kind === 'method',
  );
  const inTeardown = closure(hooks, (caller) => callees.get(caller) ?? []);
  if (!inTeardown.has(start)) return { isTeardown: false, otherCallers: [] };
  return {
    isTeardown: true,
    otherCallers: [
      ...calls
        .filter(({ callee, caller }) => inTeardown.has(callee) && !inTeardown.has(caller))
        .map(({ use }): PossibleUse => ({ kind: 'code', node: use.node, scope: use.owner })),
      ...unique(
        [...helpers].flatMap(([member, hierarchy]) => (inTeardown.has(member) ? [hierarchy] : [])),
      ).flatMap((hierarchy) => [...hierarchy.otherUses(), ...callsByPackages(codebase, hierarchy)]),
    ],
  };
});

/** The methods that a package may call. A table calls `disconnect` on any object with `connect`. */
function callsByPackages(codebase: Codebase, { declarations }: HierarchyMember): PossibleUse[] {
  return declarations
    .filter(({ owner }) => owner.isOwn)
    .filter(
      (member) =>
        isCalledByBase(codebase, member) ||
        FRAMEWORK_METHODS.includes(member.name) ||
        (member.name === 'disconnect' && member.owner.members.has('connect')) ||
        (member.visibility === 'public' && isHandedToPackage(codebase, member)),
    )
    .map(({ node, owner, name }) => ({
      kind: 'code',
      node,
      scope: owner,
      detail: `a package may call \`${name}\``,
    }));
}

/** Whether an object goes where a package wants that method of it, as in `subscription.add(channel)`. */
function isHandedToPackage(codebase: Codebase, { owner, name }: Member): boolean {
  const { graph, resolver } = codebase;
  const isHolder = (node: ts.Node): boolean =>
    (ts.isCallOrNewExpression(node) && !ts.isDecorator(node.parent)) ||
    ts.isParameter(node) ||
    ts.isPropertyDeclaration(node);
  return graph
    .hierarchyOf(owner)
    .filter(({ isOwn }) => isOwn)
    .flatMap((info) => [
      ...selfUses(info).handedOut,
      ...referencesToClass(graph, info).flatMap((node) => ts.findAncestor(node, isHolder) ?? []),
    ])
    .filter((node) => !isSpec(fileOf(node).path))
    .some((object) =>
      [...placesReachedBy(codebase, object)].some((place) =>
        resolver.isExpectedToHave?.(place, name),
      ),
    );
}

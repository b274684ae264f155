import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { memberAround, type SelfUse, selfUses, usesOf } from '../../classes/self-uses';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { contains, methodCallOn } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isDead, isUsedUnseen, mayBeDead } from '../calls/reachability';
import { type HookStep, teardownOf } from '../teardown/hook-run';
import { type ClassifiedUse, emits, holdsSubject, notifierUses } from '../teardown/notifiers';

// Does `takeUntil` wait for a subject that never emits? For each concrete subclass, this looks for
// a use that may fire the subject, leaving out dead code and a `next()` after `complete()`. A
// subject that may be fired from outside the class is not reported.
//
//   source.pipe(takeUntil(this.destroy$)).subscribe();
//   ngOnDestroy() { this.destroy$.complete(); }   // completing does not trigger takeUntil

export interface SilentNotifier {
  /** The classes in which it never emits. `kinds` counts all the classes that were checked. */
  readonly instances: readonly InheritanceChain[];
  readonly kinds: number;
  readonly guards: readonly ts.CallExpression[];
  /** Code that would fire it, but is never called or comes after `complete()`. */
  readonly voidFirings: readonly { readonly node: ts.Node; readonly why: 'dead' | 'late' }[];
  readonly isCompleted: boolean;
}

export const silentNotifier = memoized((codebase, field: Member) =>
  holdsSubject(codebase.graph, field) ? judge(codebase, field) : undefined,
);

function judge(codebase: Codebase, field: Member): SilentNotifier | undefined {
  const { graph } = codebase;
  const { owner, name } = field;
  const usesIn = (classes: readonly ClassInfo[]): ClassifiedUse[] =>
    notifierUses(graph, name.startsWith('#') ? [owner] : classes, name);
  const whyVoid = (
    link: InheritanceChain,
    { use, role }: ClassifiedUse,
  ): 'dead' | 'late' | undefined => {
    if (role.kind === 'release' && followsCompletion(graph, link, name, role.statement))
      return 'late';
    const member = doubtfulMemberAround(use);
    return member && isDead(codebase, link.info, member) ? 'dead' : undefined;
  };
  const fires = (link: InheritanceChain, use: ClassifiedUse): boolean =>
    mayEmit(use) && !whyVoid(link, use);
  const own = usesIn([owner]);
  const firesInOwner = (use: ClassifiedUse): boolean => fires(graph.chainOf(owner), use);
  if (own.some((use) => !doubtfulMemberAround(use.use) && firesInOwner(use))) return undefined;

  const leaves = graph
    .chainsWith(owner)
    .filter(({ info }) => !info.isAbstract && !graph.linksBelow(info).length);
  const silent = leaves
    .filter((link) => name.startsWith('#') || link.find(name)?.member === field)
    .map((link) => ({ link, uses: usesIn(link.classes) }))
    .filter(
      ({ link, uses }) =>
        uses.some(({ role }) => role.kind === 'take-until') &&
        !own.some(firesInOwner) &&
        !uses.some((use) => fires(link, use)),
    )
    .filter(({ link, uses }) => !mayBeFiredFromOutside(codebase, link, field, uses));
  if (!silent.length) return undefined;

  const uses = silent.flatMap((entry) => entry.uses);
  const firings = silent.flatMap(({ link, uses: all }) =>
    all.filter(mayEmit).map((use) => [use.use.node, whyVoid(link, use) ?? 'dead'] as const),
  );
  return {
    instances: silent.map(({ link }) => link),
    kinds: leaves.length,
    guards: unique(uses.flatMap(({ role }) => (role.kind === 'take-until' ? [role.call] : []))),
    voidFirings: [...new Map(firings)].map(([node, why]) => ({ node, why })),
    isCompleted: uses.some((use) => use.role.kind === 'release' && !mayEmit(use)),
  };
}

/** The method around a use, if only a search for its callers can tell whether it runs. */
function doubtfulMemberAround({ node }: SelfUse): Member | undefined {
  const member = memberAround(node);
  return member && !isHook(member.name) && mayBeDead(member) ? member : undefined;
}

function mayEmit({ role }: ClassifiedUse): boolean {
  if (role.kind === 'release') return emits(role.releases);
  return (
    role.kind === 'other' &&
    !(role.view && ['pipe', 'subscribe'].includes(methodCallOn(role.view)?.name ?? ''))
  );
}

/** Whether a statement runs only in the destroy hook, and there only once the subject is closed. */
export function followsCompletion(
  graph: ClassGraph,
  instance: InheritanceChain,
  field: string,
  statement: ts.Node,
): boolean {
  const { steps, methods } = teardownOf(graph, instance);
  const position = steps.findIndex(({ node }) => contains(node, statement));
  const closes = ({ releases, isConditional }: HookStep, index: number): boolean => {
    const [first] = releases ?? [];
    return (
      index <= position &&
      !isConditional &&
      first?.field === field &&
      (first.action === 'complete' || first.action === 'unsubscribe')
    );
  };
  if (!steps.some(closes)) return false;
  const name = memberAround(statement)?.name ?? '';
  const isInHook = ({ node }: SelfUse): boolean =>
    [...methods].some(({ code }) => code && contains(code, node));
  return (
    name === ON_DESTROY || instance.classes.every((info) => usesOf(info, name).every(isInHook))
  );
}

function mayBeFiredFromOutside(
  codebase: Codebase,
  link: InheritanceChain,
  field: Member,
  uses: readonly ClassifiedUse[],
): boolean {
  const aliases = uses.flatMap(({ role }) => (role.kind === 'alias' ? [role.member] : []));
  const isHandedOut =
    field.visibility === 'public' &&
    link.classes.some((info) =>
      selfUses(info).handedOut.some(({ parent }) => ts.isCallExpression(parent)),
    );
  return (
    isHandedOut ||
    !!link.top.gap ||
    [field, ...aliases].some((member) => isUsedUnseen(codebase, link.info, member))
  );
}

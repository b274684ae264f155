/**
 * Which subclasses need each member group? Those that use a member need its group, and the groups
 * that it needs. All need a group whose construction or hook does something. It errs towards a
 * need.
 *
 *     add() { this.count++; }     // only its callers need it
 *     ngOnInit() { track(); }     // every subclass needs it
 */
import type { ClassInfo } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { usesOf } from '../../../classes/self-uses';
import { append, cached, closure, unique } from '../../../workspace/collections';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import { isDormant } from './dormant-hooks';
import { isRunByOthers } from './grouping';
import { statementOf } from './hooks';
import type { MemberGroup } from './member-group';
import { ownStatementsOf, type Part, superStatementOf } from './parts';

export class Demand {
  private readonly users = new Map<MemberGroup, Map<Branch, ClassInfo[]>>();
  private readonly needs = new Map<Branch, Set<MemberGroup>>();
  private readonly handCallers = new Map<Part, Set<Branch | undefined>>();

  constructor(
    private readonly anatomy: Anatomy,
    groups: readonly MemberGroup[],
    private readonly branchOf: ReadonlyMap<ClassInfo, Branch>,
  ) {
    const branches = unique(branchOf.values());
    for (const group of groups) {
      const callers = group.hooks.flatMap((hook) => [...this.callersByHand(hook)]);
      const roots = (this.isNeededByAll(group) ? branches : callers).flatMap(
        (branch) => branch?.root ?? [],
      );
      const classes = unique([
        ...roots,
        ...group.parts.flatMap((part) => [...(anatomy.usesOf(part)?.classes ?? [])]),
      ]);
      const byBranch = new Map<Branch, ClassInfo[]>();
      for (const info of classes) {
        const branch = branchOf.get(info);
        if (branch) append(byBranch, branch, info);
      }
      this.users.set(group, byBranch);
    }
    for (const branch of branches) {
      const direct = groups.filter((group) => this.users.get(group)?.has(branch));
      this.needs.set(
        branch,
        closure(direct, ({ needs }) => needs),
      );
    }
  }

  /** The classes of a branch that need a member group for themselves. */
  usersOf(group: MemberGroup, branch: Branch): readonly ClassInfo[] {
    return this.users.get(group)?.get(branch) ?? [];
  }

  /** Those that the branch uses, and those that they need in turn. */
  neededBy(branch: Branch): ReadonlySet<MemberGroup> {
    return this.needs.get(branch) ?? new Set();
  }

  /** The branches in which code other than Angular's relies on a hook's being there. */
  callersByHand(hook: Part): ReadonlySet<Branch | undefined> {
    return cached(this.handCallers, hook, () => {
      const { graph, base, planner } = this.anatomy;
      const reachesIt = (link: InheritanceChain | undefined): boolean =>
        link?.find(hook.name)?.member === hook.member;
      const inside = graph
        .descendantsOf(base)
        .filter((info) =>
          usesOf(info, hook.name).some((use) =>
            use.viaSuper
              ? reachesIt(graph.chainOf(info).parent) && !statementOf(use)
              : reachesIt(graph.chainOf(info)),
          ),
        );
      const outside = planner.migration.outsideUses
        .of(base, hook.name)
        .flatMap(({ classes }) => classes)
        .filter((info) => reachesIt(graph.chainOf(info)));
      return new Set([...inside, ...outside].map((info) => this.branchOf.get(info)));
    });
  }

  private isNeededByAll(group: MemberGroup): boolean {
    const { anatomy } = this;
    const { parts, hooks, isWhole, target } = group;
    if (isWhole || this.branchOf.has(anatomy.base)) return target === 'service';
    const isStirred =
      parts.some((part) => !part.member && part.statement) ||
      parts.some((part) => part.value && part.uses.length > 0 && !anatomy.isTimeless(part));
    return (
      parts.some((part) => anatomy.acts(part) || isRunByOthers(anatomy, part)) ||
      hooks.some(
        (hook) =>
          hidesAnotherHook(anatomy, hook) ||
          (ownStatementsOf(hook).length > 0 && (isStirred || !isDormant(anatomy, hook))),
      )
    );
  }
}

/** A hook that does not call super keeps the one above it from running. */
function hidesAnotherHook(anatomy: Anatomy, hook: Part): boolean {
  return !!anatomy.overriddenBy(hook) && !superStatementOf(hook);
}

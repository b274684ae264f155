/**
 * Which subclasses need each member group? Those that use a member need its group, and the groups
 * that it needs. All need a group whose construction or hook does something. It errs towards a
 * need.
 *
 *     add() { this.count++; }     // only its callers need it
 *     ngOnInit() { track(); }     // every subclass needs it
 */
import type ts from 'typescript';
import { angularDecorator } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { usesOf } from '../../../classes/self-uses';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { tokenNamedBy } from '../../../model/providers/entries';
import {
  isRootOnly,
  rootComponents,
  tokensCreatedWith,
} from '../../../model/providers/root-services';
import { libraryNameOf } from '../../../model/references/targets';
import { asMethodCall, expressionOf } from '../../../syntax/nodes';
import { append, cached, closure, unique } from '../../../workspace/collections';
import type { Anatomy } from './anatomy';
import type { Branch } from './branches';
import { isDormant } from './dormant-hooks';
import { isRunByOthers } from './grouping';
import { statementOf } from './hooks';
import type { MemberGroup } from './member-group';
import { ownStatementsOf, type Part, superStatementOf, tokenOf } from './parts';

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
      const all = this.isNeededByAll(group) ? branches : [];
      const roots = [
        ...all.filter((branch) => !isCreatedBefore(anatomy, group, branch)),
        ...callers,
      ].flatMap((branch) => branch?.root ?? []);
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
    const working = hooks.filter((hook) => ownStatementsOf(hook).length > 0);
    const isStirred =
      parts.some((part) => !part.member && part.statement) ||
      parts.some((part) => part.value && part.uses.length > 0 && !anatomy.isTimeless(part));
    return (
      parts.some((part) => anatomy.acts(part) || isRunByOthers(anatomy, part)) ||
      hooks.some((hook) => hidesAnotherHook(anatomy, hook)) ||
      (working.some((hook) => isStirred || !isDormant(anatomy, hook)) &&
        !working.every((hook) => onlyFillsFields(anatomy, hook)))
    );
  }
}

/** A hook that does not call super keeps the one above it from running. */
function hidesAnotherHook(anatomy: Anatomy, hook: Part): boolean {
  return !!anatomy.overriddenBy(hook) && !superStatementOf(hook);
}

/** Its work is lost on a subclass that never reads those fields, and so are the lines that it logs. */
function onlyFillsFields(anatomy: Anatomy, hook: Part): boolean {
  const { migration } = anatomy;
  const work = ownStatementsOf(hook).filter((statement) => !isLogStatement(anatomy, statement));
  const isOwnField = (part: Part): boolean =>
    part.member?.kind === 'field' && !part.member.code && !anatomy.overridesOf(part).length;
  return (
    !hook.inherited.length &&
    [...hook.needs].every(isOwnField) &&
    work.length > 0 &&
    !work.some((statement) => hasEffect(migration, statement))
  );
}

export function isLogStatement({ migration }: Anatomy, statement: ts.Node): boolean {
  const log = asMethodCall(expressionOf(statement) ?? statement);
  return (
    !!log &&
    libraryNameOf(migration, log.node)?.holder === 'Console' &&
    !log.call.arguments.some((value) => hasEffect(migration, value))
  );
}

/** Whether a group is a root service that the root component has had created, before any of these views. */
export function isCreatedBefore(
  { migration, graph, base }: Anatomy,
  { target, parts: [part] }: MemberGroup,
  { instances }: Branch,
): boolean {
  const name = target === 'inject' && part && tokenOf(graph, part);
  const token = name && tokenNamedBy(migration, name);
  const roots = token ? rootComponents(migration) : [];
  const isInAView = (info: ClassInfo): boolean =>
    angularDecorator(graph, info)?.kind === 'Component' && !roots.includes(info);
  return (
    !!token &&
    roots.length > 0 &&
    roots.every((root) => tokensCreatedWith(migration, root).has(token)) &&
    instances.every(isInAView) &&
    isRootOnly(migration, name, base)
  );
}

import ts from 'typescript';
import { type Member, ownerOf } from '../../classes/class-info';
import { FamilyMember } from '../../classes/family-member';
import type { Lineage } from '../../classes/lineage';
import { memberAround } from '../../classes/self-uses';
import { callOf, contains, enclosingFunction } from '../../classes/syntax';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { type HookRun, hookRun, type Step } from '../../model/lifetimes/hook-run';
import { cached } from '../../workspace/collections';
import type { Migration } from '../migration';
import type { Reason } from '../reasons';
import { exposureObstacles, type ScopedObstacle, type Trigger } from './resource';

const runs = new WeakMap<Lineage, HookRun>();

export function teardownOf(instance: Lineage): HookRun {
  return cached(runs, instance, () => hookRun(instance, instance.find(ON_DESTROY)));
}

/** The trigger of a resource that any one of some statements ends. */
export function triggerBy(statements: readonly ts.Node[]): (instance: Lineage) => Trigger {
  const all = new Set(statements);
  return (instance) => {
    const { steps } = teardownOf(instance);
    const first = steps.findIndex(({ node }) => all.has(node));
    // A finally block runs even where the hook throws, and DestroyRef's callbacks do not.
    const isSure = ({ node, isConditional }: Step): boolean =>
      all.has(node) && !isConditional && !ts.isTryStatement(node.parent.parent);
    const field = steps[first]?.releases?.[0]?.field;
    const isSpent = steps
      .slice(0, first)
      .some(({ releases }) =>
        releases?.some(
          (release) => release.field === field && ['complete', 'reset'].includes(release.action),
        ),
      );
    if (steps.some(isSure) && !isSpent) {
      return { kind: 'always', stepsAfter: steps.slice(first + 1) };
    }
    const classes = new Set(instance.classes);
    const hidden = statements.find(
      (statement) => classes.has(ownerOf(statement)) && mayRun(instance, statement),
    );
    return hidden
      ? { kind: 'blocked', obstacle: { reason: 'fires-conditionally', node: hidden } }
      : { kind: 'never' };
  };
}

/** Whether teardown holds a statement, or names its method in a way that the steps do not show. */
function mayRun(instance: Lineage, statement: ts.Node): boolean {
  const { steps, methods } = teardownOf(instance);
  const seen = new Set<Member>(methods);
  const reaches = (node: ts.Node, link: Lineage | undefined): boolean =>
    contains(node, statement) ||
    [...node.getText().matchAll(/\b(this|super|prototype)\s*[?!]?\.\s*(#?[\w$]+)/g)].some(
      ([, receiver, name = '']) => {
        const found = (
          receiver === 'this' ? (name.startsWith('#') ? link : instance) : link?.parent
        )?.find(name);
        const code = found?.member.code;
        return (
          !!code && !seen.has(found.member) && !!seen.add(found.member) && reaches(code, found.link)
        );
      },
    );
  return steps.some(({ node, owner }) =>
    reaches(
      node,
      instance.links.find(({ info }) => info === owner),
    ),
  );
}

export interface ReleaseCallers {
  /** Teardown leads to it, in some class. */
  readonly isTeardown: boolean;
  /** What else does. */
  readonly strays: ScopedObstacle[];
}

/** Who runs a statement that ends a resource. */
export function callersOfRelease(
  migration: Migration,
  statement: ts.Node,
  reason: Reason,
): ReleaseCallers {
  const seen = new Set<Member>();
  const visit = (node: ts.Node): ReleaseCallers => {
    const member = memberAround(node);
    const stray = { reason, node, scope: ownerOf(node) };
    if (member?.name === ON_DESTROY && member.kind === 'method')
      return { isTeardown: true, strays: [] };
    if (!member?.code || isHook(member.name) || !enclosingFunction(node))
      return { isTeardown: false, strays: [stray] };
    if (seen.has(member)) return { isTeardown: false, strays: [] };
    seen.add(member);

    const family = new FamilyMember(migration, member);
    const callers = family.uses.map((use) =>
      callOf(use.node)
        ? visit(use.node)
        : { isTeardown: false, strays: [{ reason, node: use.node, scope: use.owner }] },
    );
    if (!callers.some(({ isTeardown }) => isTeardown))
      return { isTeardown: false, strays: [stray] };
    return {
      isTeardown: true,
      strays: [...callers.flatMap(({ strays }) => strays), ...exposureObstacles(family, reason)],
    };
  };
  return visit(statement);
}

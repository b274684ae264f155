/**
 * What becomes of a hook that moves to a service? Angular calls only a service's `ngOnDestroy`, and
 * calls it before the component's. That is left to Angular where the base's code ran first anyway.
 * In doubt, the component calls the service where the hook ran.
 *
 *     ngOnDestroy() { this.save(); super.ngOnDestroy(); }  // becomes `this.service.destroy()`
 */
import ts from 'typescript';
import { angularDecorator, bindingText, isService } from '../../../classes/angular';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { InheritanceChain } from '../../../classes/inheritance-chain';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { hookInterface, isAngularHook, ON_DESTROY } from '../../../known/hooks';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { hasTeardown } from '../../../model/teardown/clean-ups';
import { destroyedTogetherWith } from '../../../model/teardown/destroyed-together';
import { callOf, propertyOf, statementsOf } from '../../../syntax/nodes';
import type { Migration } from '../../migration';
import type { Selection } from './selection';

/** What becomes of one of the base's hooks. */
export interface HookMove {
  readonly hook: Member;
  /**
   * `forwarded`: the component calls the service where the hook ran. `automatic`: Angular calls
   * the service's own ngOnDestroy. `dropped`: the hook is empty.
   */
  readonly kind: 'forwarded' | 'automatic' | 'dropped';
  /** Its name in the service. */
  readonly name: string;
  /** The calls of super that reach it, and that will have nothing to reach. */
  readonly superUses: readonly SelfUse[];
}

export function hookMoves(migration: Migration, { base, moved, isWhole }: Selection): HookMove[] {
  const { graph } = migration;
  const descendants = graph.descendantsOf(base);
  return [...moved]
    .filter(({ name }) => isAngularHook(name))
    .map((hook): HookMove => {
      const uses = [base, ...descendants].flatMap((info) => usesOf(info, hook.name));
      const superUses = uses.filter(
        ({ viaSuper, owner }) =>
          viaSuper && graph.chainOf(owner).parent?.find(hook.name)?.member === hook,
      );
      const isOnlyAngulars =
        isWhole &&
        uses.every(({ viaSuper }) => viaSuper) &&
        superUses.every((use) => statementOf(use)) &&
        !hierarchyMemberOf(migration, hook).otherUses().length;
      if (isOnlyAngulars && !(hook.code && statementsOf(hook.code.body).length))
        return { hook, kind: 'dropped', name: hook.name, superUses };
      if (
        isOnlyAngulars &&
        hook.name === ON_DESTROY &&
        descendants.every((info) => tearsDownBaseFirst(migration, info))
      )
        return { hook, kind: 'automatic', name: hook.name, superUses };

      const name = plainHookName(base, hook.name);
      const direct = superUses.filter(
        ({ owner }) => isWhole && graph.chainOf(owner).parent?.info === base,
      );
      return { hook, kind: 'forwarded', name, superUses: direct };
    });
}

/** `init` for `ngOnInit`: what a hook is called in a class whose hooks Angular must not call. */
export function plainHookName(base: ClassInfo, hook: string): string {
  const plain = hookInterface(hook)
    .replace(/^On(?=Init|Destroy)/, '')
    .replace(/^./, (first) => first.toLowerCase());
  return (
    [plain, `run${hookInterface(hook)}`].find((candidate) => !base.members.has(candidate)) ??
    `${plain}Hook`
  );
}

export function statementOf({ node }: SelfUse): ts.ExpressionStatement | undefined {
  const parent = callOf(node)?.parent;
  return parent && ts.isExpressionStatement(parent) ? parent : undefined;
}

/** A provider's hook runs before its component's and those of its content, and among those of the other providers. */
export function tearsDownBaseFirst(migration: Migration, info: ClassInfo): boolean {
  const { graph } = migration;
  const { kind, metadata } = angularDecorator(graph, info) ?? {};
  if (
    propertyOf(metadata, 'selector') &&
    (kind === 'Directive' ||
      /ng-content|[cC]ontentChild/.test(bindingText(graph, info) + info.node.getText()))
  )
    return false;
  if (['providers', 'viewProviders', 'hostDirectives'].some((key) => propertyOf(metadata, key)))
    return false;
  const isProvider = (link: InheritanceChain): boolean =>
    isService(angularDecorator(graph, link.info)) && hasTeardown(migration, link);
  if (destroyedTogetherWith(migration, graph.chainOf(info)).later.some(isProvider)) return false;
  const code = info.members.get(ON_DESTROY)?.code;
  const [call, ...more] = usesOf(info, ON_DESTROY);
  return !code || (!!call && !more.length && statementOf(call) === statementsOf(code.body)[0]);
}

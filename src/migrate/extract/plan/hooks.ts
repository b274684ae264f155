/**
 * What becomes of a hook that moves to a service? Angular calls only a service's `ngOnDestroy`, and
 * calls it before the component's. That is left to Angular where the base's code ran first anyway.
 * In doubt, the component calls the service where the hook ran.
 *
 *     ngOnDestroy() { this.save(); super.ngOnDestroy(); }  // becomes `this.service.destroy()`
 */
import ts from 'typescript';
import { angularDecorator, isService } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import { InheritanceChain } from '../../../classes/inheritance-chain';
import { identifiersNamed } from '../../../classes/references';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { hookInterface, ON_DESTROY } from '../../../known/hooks';
import { words } from '../../../known/rows';
import { hasTeardown } from '../../../model/teardown/clean-ups';
import { destroyedTogetherWith } from '../../../model/teardown/destroyed-together';
import { templateFactsOf } from '../../../model/templates/template-facts';
import { callOf, propertyOf, statementsOf } from '../../../syntax/nodes';
import type { Migration } from '../../migration';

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

function takesContent(migration: Migration, info: ClassInfo): boolean {
  const facts = templateFactsOf(migration, info);
  return (
    !!facts?.problem ||
    !!facts?.views.some(({ kind }) => kind === 'fallback') ||
    words('ContentChild ContentChildren contentChild contentChildren').some(
      (name) => identifiersNamed(info.file, name).length,
    )
  );
}

/** A provider's hook runs before its component's and those of its content, and among those of the other providers. */
export function tearsDownBaseFirst(migration: Migration, info: ClassInfo): boolean {
  const { graph } = migration;
  const { kind, metadata } = angularDecorator(graph, info) ?? {};
  if (propertyOf(metadata, 'selector') && (kind === 'Directive' || takesContent(migration, info)))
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

// Recognises `@ngneat/until-destroy`: the operator `untilDestroyed(this)`, and the fields that the
// decorator unsubscribes. They are ended only if the class or a base has the decorator, and each
// `ngOnDestroy` below that class calls super. A conditional super call is an obstacle.
//   @UntilDestroy({ checkProperties: true })
//   class A { sub = a$.subscribe(); c$ = b$.pipe(untilDestroyed(this)); }

import ts from 'typescript';
import { angularDecorator, decoratorArgument, decoratorOptions } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../../classes/class-info';
import { untilDestroyDecorators } from '../../../classes/decorators';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { hasInstanceAsThis, isSelf } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { ON_DESTROY } from '../../../known/hooks';
import { UNTIL_DESTROY } from '../../../known/packages';
import { SuperCalls } from '../../../model/calls/super-calls';
import { metadataUsesOf } from '../../../model/references/binding-uses';
import type { HierarchyMember } from '../../../model/references/hierarchy-member';
import { assignedValues } from '../../../model/references/member-uses';
import { packageCall } from '../../../model/streams/stream';
import { isPlainData } from '../../../model/streams/subscription-values';
import { containerIn } from '../../../model/teardown/containers';
import { teardownOf } from '../../../model/teardown/hook-run';
import { findAll, nameText, propertyValue, stringValue, unwrap } from '../../../syntax/nodes';
import { throughConstants } from '../../../syntax/scope';
import { groupBy } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { merged, type Resource, type Trigger, blockedAt } from '../resource';
import { operatorSites } from './operator-sites';
import { mayBeSubscription } from './subscription-types';

interface Options {
  readonly checkProperties: boolean;
  readonly arrayName: string | undefined;
  readonly blackList: readonly (string | undefined)[];
}

/** The options of each `@UntilDestroy` on a class: `undefined` for those that are not plain literals. */
export function untilDestroyOptions(graph: ClassGraph, info: ClassInfo): (Options | undefined)[] {
  return untilDestroyDecorators(graph, info).map(optionsOf);
}

function optionsOf(decorator: ts.Decorator): Options | undefined {
  const options = decoratorOptions(decorator);
  if (decoratorArgument(decorator) && !options) return undefined;
  if (options?.properties.some(({ name }) => !nameText(name))) return undefined;
  const [check, array, list] = ['checkProperties', 'arrayName', 'blackList'].map((key) =>
    propertyValue(options, key),
  );
  if (list && !ts.isArrayLiteralExpression(list)) return undefined;
  const blackList = list?.elements.map(stringValue) ?? [];
  const isPlain =
    (!check || ['true', 'false'].includes(check.getText())) &&
    (!array || stringValue(array)) &&
    !blackList.includes(undefined);
  return isPlain
    ? { checkProperties: check?.getText() === 'true', arrayName: stringValue(array), blackList }
    : undefined;
}

export function untilDestroyedCalls(graph: ClassGraph): ts.CallExpression[] {
  return sourcesWithWord(graph, 'untilDestroyed')
    .flatMap(({ ast }) => findAll(ast, ts.isCallExpression))
    .filter((call) => packageCall(graph, call, UNTIL_DESTROY, ['untilDestroyed']));
}

/** Whether an expression is the instance of the class around it, and not another `this`. */
export function isOwnInstance(expression: ts.Expression): boolean {
  return isSelf(expression) && hasInstanceAsThis(throughConstants(expression));
}

/** The `untilDestroyed(this)` of each class. The decorator goes in a later step. */
export function untilDestroyedResources(migration: Migration): Resource[] {
  const { graph } = migration;
  const calls = untilDestroyedCalls(graph).filter(
    ({ arguments: [target] }) => target && isOwnInstance(target),
  );
  return [...groupBy(calls, enclosingClass)].flatMap(([root, own]) => {
    if (!root) return [];
    const found = own.flatMap((call) => [
      operatorSites(migration, call, unwrap(call.arguments[0] ?? call).getText()),
      // With a method's name, the stream ends when that method runs and not on destruction.
      call.arguments.length > 1 ? blockedAt(call, 'fires-elsewhere') : {},
    ]);
    const trigger = (instance: InheritanceChain): Trigger =>
      triggerOf(migration, instance, (info) => untilDestroyDecorators(graph, info).length > 0);
    const traits = { needsDecorator: true, allowsLateStart: true };
    return [{ name: 'untilDestroyed', root, ...merged(found), ...traits, trigger }];
  });
}

/** The trigger of a field that `checkProperties` or `arrayName` unsubscribes. */
export function decoratorTrigger(
  migration: Migration,
  field: HierarchyMember,
): Resource['trigger'] | undefined {
  const { graph } = migration;
  if (field.name.startsWith('#') || !sourcesWithWord(graph, 'UntilDestroy').length)
    return undefined;
  let holdsOne: boolean | undefined;
  const covers = (info: ClassInfo): boolean =>
    untilDestroyOptions(graph, info).some(
      (options) =>
        (options?.arrayName === field.name && mayBeArray(graph, field)) ||
        (options?.checkProperties &&
          !options.blackList.includes(field.name) &&
          (holdsOne ??= mayHoldSubscription(migration, field))),
    );
  return graph.hierarchyOf(field.root).some(covers)
    ? (instance) => triggerOf(migration, instance, covers)
    : undefined;
}

/** `arrayName` has no effect on a field that is not an array. */
function mayBeArray(graph: ClassGraph, { nodes: [node], name }: HierarchyMember): boolean {
  return ((node && containerIn(graph, node, name)?.kind) ?? 'array') === 'array';
}

/** Whether a field's type lets it hold a subscription, and something may give it one. */
function mayHoldSubscription(migration: Migration, field: HierarchyMember): boolean {
  const { declarations } = field;
  const isTypedForIt = declarations.some(
    ({ node, kind }) => kind === 'field' && mayBeSubscription(migration, node.name),
  );
  if (!isTypedForIt) return false;
  const values = declarations.flatMap(({ initializer, node }) => [
    initializer,
    ...assignedValues(migration, node),
  ]);
  const isInput = declarations.some((member) =>
    metadataUsesOf(migration.graph, member).some(({ via }) => via === 'input'),
  );
  const isNamedForIt = declarations.some(
    ({ node }) => migration.resolver.typeName(node.name) === 'Subscription',
  );
  return (
    isNamedForIt ||
    isInput ||
    values.some(
      (value) => value && mayBeSubscription(migration, value) && !isPlainData(migration, value),
    )
  );
}

/** The decorator wraps the hook of its class, so overrides below it must call super. */
function triggerOf(
  migration: Migration,
  instance: InheritanceChain,
  isDecorated: (info: ClassInfo) => boolean,
): Trigger {
  const { links } = instance;
  const decorated = links.find(({ info }) => isDecorated(info));
  if (!decorated) return { kind: 'never' };
  const below = links.slice(0, links.indexOf(decorated));
  // On a pipe it wraps the definition's hook, which a subclass does not inherit.
  if (below.length && angularDecorator(migration.graph, decorated.info)?.kind === 'Pipe')
    return { kind: 'never' };
  for (const link of below) {
    const code = link.info.members.get(ON_DESTROY)?.code;
    const verdict = code && new SuperCalls(migration, link, ON_DESTROY).verdictOf(code).kind;
    if (verdict === 'never') return { kind: 'never' };
    if (code && verdict !== 'always')
      return { kind: 'blocked', obstacle: { reason: 'fires-conditionally', node: code } };
  }
  const { steps } = teardownOf(migration.graph, instance);
  const stepsAfter = steps.filter(({ owner }) => below.some(({ info }) => info === owner));
  return { kind: 'always', stepsAfter };
}

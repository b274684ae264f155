import ts from 'typescript';
import { decoratorArgument, decoratorOptions } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../../../classes/class-info';
import { untilDestroyDecorator } from '../../../classes/decorators';
import type { FamilyMember } from '../../../classes/family-member';
import type { Lineage } from '../../../classes/lineage';
import { isSelf } from '../../../classes/self-uses';
import {
  assignmentTo,
  findAll,
  nameText,
  propertyValue,
  stringValue,
  unwrap,
} from '../../../classes/syntax';
import { sourcesWithWord } from '../../../classes/word-index';
import { ON_DESTROY } from '../../../known/hooks';
import { UNTIL_DESTROY } from '../../../known/packages';
import { SuperCalls } from '../../../model/callers/super-calls';
import { packageCall, subscribedStream } from '../../../model/streams/stream';
import { groupBy } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { merged, operatorSites } from '../operator-sites';
import type { Resource, Trigger } from '../resource';
import { teardownOf } from '../triggers';

interface Options {
  readonly checkProperties: boolean;
  readonly arrayName: string | undefined;
  readonly blackList: readonly (string | undefined)[];
}

/** Gives `undefined` where the decorator is absent, or its options are not plain literals. */
export function untilDestroyOptions(graph: ClassGraph, info: ClassInfo): Options | undefined {
  const decorator = untilDestroyDecorator(graph, info);
  const options = decorator && decoratorOptions(decorator);
  if (
    !decorator ||
    (decoratorArgument(decorator) && !options) ||
    options?.properties.some(({ name }) => !nameText(name))
  )
    return undefined;
  const [check, array, list] = ['checkProperties', 'arrayName', 'blackList'].map((key) =>
    propertyValue(options, key),
  );
  const blackList = list
    ? ts.isArrayLiteralExpression(list)
      ? list.elements.map(stringValue)
      : [undefined]
    : [];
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

/** The `untilDestroyed(this)` of each class. The decorator goes in a later step. */
export function untilDestroyedResources(migration: Migration): Resource[] {
  const { graph } = migration;
  const calls = untilDestroyedCalls(graph).filter(
    ({ arguments: [target] }) => target && isSelf(target),
  );
  return [...groupBy(calls, enclosingClass)].flatMap(([root, own]) => {
    if (!root) return [];
    const found = own.flatMap((call) => [
      operatorSites(migration, call, unwrap(call.arguments[0] ?? call).getText()),
      // With a method's name, the stream ends when that method runs and not on destruction.
      {
        obstacles:
          call.arguments.length > 1
            ? [{ reason: 'fires-elsewhere' as const, node: call, scope: root }]
            : [],
      },
    ]);
    const trigger = (instance: Lineage): Trigger =>
      triggerOf(graph, instance, (info) => !!untilDestroyDecorator(graph, info));
    return [{ name: 'untilDestroyed', root, ...merged(found), trigger, needsDecorator: true }];
  });
}

/** The trigger of a field that `checkProperties` or `arrayName` unsubscribes. */
export function decoratorTrigger(
  migration: Migration,
  field: FamilyMember,
): Resource['trigger'] | undefined {
  const { graph } = migration;
  if (field.name.startsWith('#') || !sourcesWithWord(graph, 'UntilDestroy').length)
    return undefined;
  let holdsOne: boolean | undefined;
  const covers = (info: ClassInfo): boolean => {
    const options = untilDestroyOptions(graph, info);
    if (options?.arrayName === field.name) return true;
    return (
      !!options?.checkProperties &&
      !options.blackList.includes(field.name) &&
      (holdsOne ??= holdsSubscription(migration, field))
    );
  };
  return graph.relativesOf(field.root).some(covers)
    ? (instance) => triggerOf(graph, instance, covers)
    : undefined;
}

function holdsSubscription({ resolver }: Migration, { declarations, uses }: FamilyMember): boolean {
  const values = [
    ...declarations.map(({ initializer }) => initializer),
    ...uses.map(({ node }) => assignmentTo(node)?.right),
  ];
  const isUnannotated = declarations.some(
    ({ node }) => !node.type || node.type.kind === ts.SyntaxKind.AnyKeyword,
  );
  return (
    declarations.some(
      ({ node, kind }) =>
        kind === 'field' &&
        /(^|\|)\s*(\w+\.)?(Subscription(Like)?|Unsubscribable)\s*($|\|)/.test(
          node.type?.getText() ?? '',
        ),
    ) ||
    values.some(
      (value) =>
        value &&
        (subscribedStream(value) ||
          (isUnannotated &&
            !ts.isLiteralExpression(value) &&
            (resolver.typeName(value) === 'Subscription' ||
              (ts.isCallExpression(value) && resolver.isUntyped(value))))),
    )
  );
}

/** The decorator wraps the hook of its class, so overrides below it must call super. */
function triggerOf(
  graph: ClassGraph,
  instance: Lineage,
  isDecorated: (info: ClassInfo) => boolean,
): Trigger {
  const { links } = instance;
  const below = links.slice(
    0,
    links.findIndex(({ info }) => isDecorated(info)),
  );
  if (!links.some(({ info }) => isDecorated(info))) return { kind: 'never' };
  for (const link of below) {
    const code = link.info.members.get(ON_DESTROY)?.code;
    const verdict = code && new SuperCalls(graph, link, ON_DESTROY).verdictOf(code).kind;
    if (verdict === 'never') return { kind: 'never' };
    if (code && verdict !== 'always')
      return { kind: 'blocked', obstacle: { reason: 'fires-conditionally', node: code } };
  }
  return {
    kind: 'always',
    stepsAfter: teardownOf(instance).steps.filter(({ owner }) =>
      below.some(({ info }) => info === owner),
    ),
  };
}

import ts from 'typescript';
import { ownerOf } from '../../../classes/class-info';
import { FamilyMember } from '../../../classes/family-member';
import { declarationOf, declaredIn, isReference, referencesTo } from '../../../classes/scope';
import { memberAround, selfMemberName, selfUses } from '../../../classes/self-uses';
import {
  calleeName,
  callOf,
  findAll,
  findImmediate,
  isInlineFunction,
  isInstanceField,
  isNullish,
  nameText,
  unwrap,
} from '../../../classes/syntax';
import { timingOf } from '../../../model/streams/callbacks';
import { type Stream, subscribedStream } from '../../../model/streams/stream';
import type { Migration } from '../../migration';
import type { Entry, KeptSite } from '../resource';

export interface Keeping {
  readonly node: KeptSite['node'];
  readonly values: readonly ts.Expression[];
  readonly self: string;
  /** Only `Subscription.add` runs a function that it is given. */
  readonly takesFunctions: boolean;
}

export function keptSite(
  migration: Migration,
  { node, values: given, self, takesFunctions }: Keeping,
): KeptSite {
  const values = given.filter((value) => !isNullish(value));
  const read = values.map((value) => entryOf(migration, value, node, takesFunctions));
  const entries = read.filter((entry) => entry !== undefined);
  const site = { kind: 'kept' as const, node, owner: ownerOf(node), self, entries };
  const odd = values[read.indexOf(undefined)];
  if (odd) return { ...site, obstacle: { reason: 'unsupported-form', node: odd } };

  const isOneExpression =
    entries.length === 1 &&
    entries.every(
      (entry) => entry.form === 'callback' || (entry.form === 'operator' && !entry.local),
    );
  if (ts.isPropertyDeclaration(node)) {
    return entries.every(({ form }) => form === 'operator') || canMoveToConstructor(node)
      ? site
      : { ...site, obstacle: { reason: 'unsupported-form', node } };
  }
  const isResultUnused =
    ts.isExpressionStatement(node.parent) || (isOneExpression && isBodyOfVoidCallback(node));
  return isResultUnused
    ? site
    : { ...site, obstacle: { reason: 'subscription-read', node: node.parent } };
}

/** A value that is emitted at once must still find the other fields as it does today. */
export function canMoveToConstructor(field: ts.PropertyDeclaration): boolean {
  const owner = ownerOf(field);
  const later = owner.node.members
    .filter(isInstanceField)
    .filter(({ pos, initializer }) => pos > field.pos && initializer);
  const touchesThem = (): boolean =>
    selfUses(owner)
      .all.filter(({ host }) => host === field)
      .some(({ name }) => {
        const member = owner.members.get(name);
        return !member || !!member.code || later.some((other) => other === member.node);
      }) ||
    later.some((other) =>
      findImmediate(other, ts.isCallExpression).some(
        (call) => !['inject', 'signal', 'input', 'output'].includes(calleeName(call) ?? ''),
      ),
    );
  const isOvertaken = later.length > 0 && touchesThem();
  const names = owner.constructorNode?.body && new Set(field.getText().match(/[\w$]+/g));
  const isShadowed =
    owner.constructorNode &&
    [
      ...declaredIn(owner.constructorNode).keys(),
      ...declaredIn(owner.constructorNode.body).keys(),
    ].some(
      (name) =>
        names?.has(name) &&
        findAll(field, ts.isIdentifier).some((word) => word.text === name && isReference(word)),
    );
  return !isOvertaken && !isShadowed && (!!owner.constructorNode || !owner.extendsClause);
}

function isBodyOfVoidCallback({ parent }: ts.Node): boolean {
  if (!ts.isArrowFunction(parent)) return false;
  const timing = timingOf(parent);
  const callee = ts.isCallExpression(parent.parent) ? calleeName(parent.parent) : undefined;
  return (
    callee === 'forEach' ||
    callee === 'subscribe' ||
    callee === 'tap' ||
    (timing.kind === 'later' && callee?.startsWith('set') === true)
  );
}

function entryOf(
  migration: Migration,
  value: ts.Expression,
  keeper: ts.Node,
  takesFunctions: boolean,
): Entry | undefined {
  const { resolver } = migration;
  const node = unwrap(value);
  if (ts.isSpreadElement(node)) return undefined;
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  const local =
    declaration && ts.isVariableDeclaration(declaration) && isPassedStraightOn(declaration, keeper)
      ? declaration
      : undefined;
  const stream = subscribedStream(local?.initializer ?? node);
  if (stream && takesOperator(migration, stream))
    return { form: 'operator', value, streams: [stream], local };
  if (isInlineFunction(node) || (!stream && resolver.isCallable(node))) {
    return takesFunctions &&
      (isInlineFunction(node) || !resolver.mayBeMissing(node) || ts.isCallExpression(node))
      ? { form: 'callback', value, streams: [] }
      : undefined;
  }
  if (!['Subscription', 'OutputRefSubscription'].includes(resolver.typeName(node) ?? ''))
    return undefined;
  const mayBeMissing = stream
    ? ts.isOptionalChain(local?.initializer ?? node)
    : resolver.mayBeMissing(node);
  return {
    form: 'held',
    value,
    streams: stream ? [stream] : streamsBehind(migration, declaration),
    mayBeMissing,
  };
}

/** Whether a variable exists only to carry a subscription to the statement that keeps it. */
function isPassedStraightOn(variable: ts.VariableDeclaration, keeper: ts.Node): boolean {
  const list = variable.parent;
  if (
    !ts.isVariableDeclarationList(list) ||
    list.declarations.length > 1 ||
    referencesTo(variable).length > 1
  )
    return false;
  const block = list.parent.parent;
  if (!ts.isBlock(block) || keeper.parent.parent !== block) return false;
  const between = block.statements.filter(
    ({ pos }) => pos > list.parent.pos && pos < keeper.parent.pos,
  );
  return !between.some(
    (statement) =>
      findImmediate(
        statement,
        (node): node is ts.Node =>
          ts.isReturnStatement(node) ||
          ts.isBreakOrContinueStatement(node) ||
          ts.isAwaitExpression(node),
      ).length,
  );
}

/** Unlike `unsubscribe()`, the operator completes the stream, so nothing may listen for that. */
function takesOperator(
  { graph, resolver }: Migration,
  { subscribe, observable, operators }: Stream,
): boolean {
  // A pipe would go round the delay that an asynchronous emitter puts in its own `subscribe`.
  const emitter = graph.lineageOf(ownerOf(observable)).find(selfMemberName(observable) ?? '')
    ?.member.initializer;
  if (emitter && /^new EventEmitter\b.*\(true\)$/.test(emitter.getText())) return false;
  const [first, , onComplete] = subscribe?.arguments ?? [];
  const observer = first && unwrap(first);
  const ignoresCompletion =
    !observer ||
    isInlineFunction(observer) ||
    (ts.isObjectLiteralExpression(observer)
      ? observer.properties.every(({ name }) => ['next', 'error'].includes(nameText(name) ?? ''))
      : resolver.isCallable(observer));
  return (
    !onComplete &&
    ignoresCompletion &&
    (operators.length > 0 || resolver.hasMember(observable, 'pipe'))
  );
}

/** The streams whose subscriptions a variable or a method's parameter is known to get. */
function streamsBehind(migration: Migration, declaration: ts.Node | undefined): Stream[] {
  if (declaration && ts.isVariableDeclaration(declaration))
    return [declaration.initializer].flatMap((value) => (value && subscribedStream(value)) ?? []);
  const member = declaration && ts.isParameter(declaration) ? memberAround(declaration) : undefined;
  return (member ? new FamilyMember(migration, member).uses : [])
    .flatMap(({ node }) => callOf(node)?.arguments ?? [])
    .flatMap((value) => subscribedStream(value) ?? []);
}

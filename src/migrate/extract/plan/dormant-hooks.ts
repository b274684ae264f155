/**
 * Does a hook do nothing for a subclass that never uses the rest of its member group? Each
 * statement must be one that is idle while the fields still have their first, empty values. Any
 * other statement counts as work, and every subclass then gets the hook.
 *
 *     ngOnDestroy() { if (this.timer) clearInterval(this.timer); }  // idle until `timer` is set
 */
import ts from 'typescript';
import { selfMemberName, type SelfUse } from '../../../classes/self-uses';
import { CALLS } from '../../../known/calls';
import { rowFor } from '../../../known/rows';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { libraryNameOf } from '../../../model/references/targets';
import { createsSubject } from '../../../model/streams/stream';
import { truthWhileMissing } from '../../../model/teardown/release-conditions';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  expressionOf,
  type FunctionWithBody,
  isBinary,
  isNullish,
  methodCallOn,
  soleResult,
  statementsOf,
  stringValue,
  unwrap,
} from '../../../syntax/nodes';
import { closure } from '../../../workspace/collections';
import type { Anatomy } from './anatomy';
import { ownStatementsOf, type Part } from './parts';

/** `false` is any value that fails a test. `held` is one in a signal or a `BehaviorSubject`. */
type Emptiness = 'unset' | 'false' | 'list' | 'held' | 'container';

const MADE_EMPTY = new Map<string, Emptiness>([
  ['Map', 'list'],
  ['Set', 'list'],
  ['Subscription', 'container'],
  ['SubSink', 'container'],
  ['signal', 'held'],
  ['BehaviorSubject', 'held'],
]);

function emptinessOf(anatomy: Anatomy, value: ts.Expression | undefined): Emptiness | undefined {
  const node = value && unwrap(value);
  if (!node) return 'unset';
  if (ts.isArrayLiteralExpression(node)) return node.elements.length ? undefined : 'list';
  if (ts.isCallOrNewExpression(node)) {
    const kind = MADE_EMPTY.get(libraryNameOf(anatomy.migration, node.expression)?.name ?? '');
    const [given] = node.arguments ?? [];
    return emptinessOf(anatomy, given) === (kind === 'held' ? 'false' : 'unset') ? kind : undefined;
  }
  const isFalse =
    isNullish(node) ||
    node.kind === ts.SyntaxKind.FalseKeyword ||
    (ts.isNumericLiteral(node) ? node.text === '0' : stringValue(node) === '');
  return isFalse ? 'false' : undefined;
}

export function isDormant(anatomy: Anatomy, hook: Part): boolean {
  const entered = new Set<Part>();
  const partOf = (node: ts.Node | undefined): Part | undefined =>
    anatomy.named((node && selfMemberName(node)) ?? '');
  const inside = (part: Part | undefined, test: (code: FunctionWithBody) => boolean): boolean => {
    const code = part?.member?.code;
    if (!part || !code || entered.has(part)) return false;
    entered.add(part);
    const result = test(code);
    entered.delete(part);
    return result;
  };

  const startsAs = (node: ts.Node | undefined, ...kinds: Emptiness[]): boolean => {
    const part = partOf(node);
    return (
      part?.member?.kind === 'field' &&
      !part.parameter &&
      kinds.some((kind) => emptinessOf(anatomy, part.value) === kind)
    );
  };

  const isFalse = (expression: ts.Expression): boolean => {
    const node = unwrap(expression);
    const { receiver, name = '' } = asAccess(node) ?? {};
    if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken)) return isFalse(node.left);
    if (partOf(node)?.member?.kind === 'accessor')
      return inside(partOf(node), (code) =>
        [soleResult(code)].every((result) => !!result && isFalse(result)),
      );
    return (
      truthWhileMissing(anatomy.graph, node, undefined, (each) => startsAs(each, 'unset')) ===
        false ||
      startsAs(node, 'false') ||
      (ts.isCallExpression(node) && startsAs(node.expression, 'held')) ||
      (name === 'value' && startsAs(receiver, 'held')) ||
      (['length', 'size'].includes(name) && startsAs(receiver, 'list', 'unset', 'false'))
    );
  };

  /** A hook may give a field a value that is not empty only if no hook asks for that value. */
  const staysIdle = (field: ts.Node, value: ts.Expression | undefined): boolean => {
    const kind = emptinessOf(anatomy, value);
    const hooks = anatomy.parts.filter(({ isHook }) => isHook);
    const isPut = ({ node }: SelfUse): boolean =>
      !!assignmentTo(node) || ['next', 'complete'].includes(methodCallOn(node)?.name ?? '');
    return (
      kind === 'false' ||
      (!!kind && startsAs(field, kind)) ||
      [...closure(hooks, ({ needs }) => needs)].every(({ uses }) =>
        uses.every((use) => use.name !== partOf(field)?.name || isPut(use)),
      )
    );
  };

  const isIdle = (statement: ts.Node): boolean => {
    if (ts.isIfStatement(statement))
      return !statement.elseStatement && isFalse(statement.expression);
    if (ts.isForOfStatement(statement)) return startsAs(statement.expression, 'list');
    const node = expressionOf(statement);
    if (node && isBinary(node, ts.SyntaxKind.EqualsToken))
      return (
        partOf(node.left)?.member?.kind === 'field' &&
        !hasEffect(anatomy.migration, node.right) &&
        staysIdle(node.left, node.right)
      );
    if (
      !node ||
      !ts.isCallExpression(node) ||
      node.arguments.some((argument) => hasEffect(anatomy.migration, argument))
    )
      return false;
    if (partOf(node.expression))
      return inside(partOf(node.expression), ({ body }) => statementsOf(body).every(isIdle));
    const { receiver, name = '' } = asMethodCall(node) ?? {};
    if (!receiver || !partOf(receiver)) {
      const callee = libraryNameOf(anatomy.migration, node.expression);
      return (
        !!callee &&
        rowFor(CALLS, callee)?.effect === 'releases' &&
        startsAs(node.arguments[0], 'unset', 'false')
      );
    }
    if (createsSubject(anatomy.graph, partOf(receiver)?.value))
      return name === 'next'
        ? !startsAs(receiver, 'held') || staysIdle(receiver, node.arguments[0])
        : ['complete', 'unsubscribe'].includes(name);
    return (
      (name === 'unsubscribe' && startsAs(receiver, 'container')) ||
      (ts.isOptionalChain(node) && startsAs(receiver, 'unset', 'false')) ||
      (['forEach', 'clear'].includes(name) && startsAs(receiver, 'list'))
    );
  };
  return ownStatementsOf(hook).every(isIdle);
}

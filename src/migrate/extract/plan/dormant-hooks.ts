/**
 * Does a hook do nothing for a subclass that never uses the rest of its member group? Each
 * statement must be one that is idle while the fields still have their first, empty values. Any
 * other statement counts as work, and every subclass then gets the hook.
 *
 *     ngOnDestroy() { if (this.timer) clearInterval(this.timer); }  // idle until `timer` is set
 */
import ts from 'typescript';
import { selfMemberName } from '../../../classes/self-uses';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { createsSubject } from '../../../model/streams/stream';
import {
  asAccess,
  asMethodCall,
  expressionOf,
  type FunctionWithBody,
  isBinary,
  isNullish,
  soleResult,
  statementsOf,
  unwrap,
} from '../../../syntax/nodes';
import type { Anatomy } from './anatomy';
import { ownStatementsOf, type Part } from './parts';

const EMPTY =
  /^(false|null|undefined|0|''|""|\[\]|new (Map|Set)(<.*>)?\(\)|(signal|new BehaviorSubject)(<.*>)?\((false|null|undefined)\))$/;

function startsEmpty(part: Part | undefined): boolean {
  return (
    part?.member?.kind === 'field' &&
    !part.parameter &&
    (!part.value || EMPTY.test(unwrap(part.value).getText()))
  );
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

  const isFalse = (expression: ts.Expression): boolean => {
    const node = unwrap(expression);
    if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken)) return isFalse(node.left);
    if (isBinary(node, ts.SyntaxKind.ExclamationEqualsToken))
      return isNullish(node.right) && !partOf(node.left)?.value && startsEmpty(partOf(node.left));
    const part = partOf(node);
    const wrapped = partOf(
      ts.isCallExpression(node)
        ? node.expression
        : /^(value|length|size)$/.test(asAccess(node)?.name ?? '')
          ? asAccess(node)?.receiver
          : undefined,
    );
    if (part?.member?.kind === 'accessor')
      return inside(part, (code) =>
        [soleResult(code)].every((result) => !!result && isFalse(result)),
      );
    return part
      ? startsEmpty(part) && !/^(\[|new |signal)/.test(part.value?.getText() ?? '')
      : startsEmpty(wrapped);
  };

  const isIdle = (statement: ts.Node): boolean => {
    if (ts.isIfStatement(statement))
      return !statement.elseStatement && isFalse(statement.expression);
    if (ts.isForOfStatement(statement)) return startsEmpty(partOf(statement.expression));
    const node = expressionOf(statement);
    if (node && isBinary(node, ts.SyntaxKind.EqualsToken))
      return (
        partOf(node.left)?.member?.kind === 'field' && !hasEffect(anatomy.migration, node.right)
      );
    if (
      !node ||
      !ts.isCallExpression(node) ||
      node.arguments.some((argument) => hasEffect(anatomy.migration, argument))
    )
      return false;
    if (
      /^(window\.)?(clear(Timeout|Interval)|cancelAnimationFrame)$/.test(node.expression.getText())
    )
      return startsEmpty(partOf(node.arguments[0]));
    if (partOf(node.expression))
      return inside(partOf(node.expression), ({ body }) => statementsOf(body).every(isIdle));
    const call = asMethodCall(node);
    const receiver = partOf(call?.receiver);
    const isUnheard =
      createsSubject(anatomy.graph, receiver?.value) ||
      /^new (Subscription|SubSink)\(\)$/.test(receiver?.value?.getText() ?? '');
    return (
      isUnheard ||
      (startsEmpty(receiver) &&
        (ts.isOptionalChain(node) || /^(forEach|clear)$/.test(call?.name ?? '')))
    );
  };
  return ownStatementsOf(hook).every(isIdle);
}

import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import {
  asAccess,
  assignmentTo,
  callTaking,
  hasBody,
  isBinary,
  isSuper,
  nameText,
  withWrappers,
} from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import type { Frame } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { runtimeTargetsOf } from '../references/targets';
import type { Action } from './actions';
import {
  accessorNames,
  conversionsOf,
  definedAccessors,
  hiddenCodeOfLiterals,
} from './hidden-code';

// The actions of getters, conversions and iterators, which run with no call in the code.

const { SyntaxKind } = ts;

export function implicitActionsAt(codebase: Codebase, node: ts.Node, frame: Frame): Action[] {
  if (ts.isBindingElement(node)) return destructuring(codebase, node);
  const access = asAccess(node);
  return [
    ...(access?.node === node ? reading(codebase, access.node, access.name, frame) : []),
    ...(ts.isExpression(node) && isTakenAsAWhole(node) ? converting(codebase, node) : []),
  ];
}

/** The action of running the member that an access names. */
export function actionsOfEntering(code: ts.Node, access: ts.Expression): Action[] {
  const receiver = asAccess(access)?.receiver;
  const isElsewhere = !!receiver && !isSelf(receiver) && !isSuper(receiver);
  return hasBody(code) ? [{ kind: 'code', node: code.body, isElsewhere }] : [];
}

function elsewhere(code: ts.Node): Action {
  return hasBody(code)
    ? { kind: 'code', node: code.body, isElsewhere: true }
    : { kind: 'unknown', node: code };
}

function reading(
  codebase: Codebase,
  access: ts.AccessExpression,
  name: string,
  frame: Frame,
): Action[] {
  const inspected = ['observed', 'observers', 'closed'].includes(name)
    ? valuesOf(codebase, access.expression, frame)
    : [];
  const defined = definedAccessors(codebase, isWritten(access) ? 'set' : 'get').get(name) ?? [];
  const mayGet = !assignmentTo(access) && accessorNames(codebase, 'get').has(name);
  return [
    ...inspected.map(({ node }): Action => ({
      kind: 'inspect',
      node: access,
      stream: streamBehind(node),
    })),
    ...defined.map(elsewhere),
    ...(mayGet ? runtimeTargetsOf(codebase, access, frame.self) : []).flatMap((target) =>
      target.kind === 'own' && ts.isGetAccessor(target.node)
        ? actionsOfEntering(target.node, access)
        : [],
    ),
  ];
}

/** Reading `subscriber.closed` in `new Observable(…)` inspects that Observable. */
function streamBehind(node: ts.Node): ts.Node {
  return ts.isParameter(node) ? node.parent.parent : node;
}

/**
 * An object that is passed, spread, looped over or used as an operand may be converted or iterated.
 */
function isTakenAsAWhole(node: ts.Expression): boolean {
  const { parent } = withWrappers(node);
  return (
    !!callTaking(node) ||
    ts.isTemplateSpan(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isForOfStatement(parent) ||
    (ts.isPrefixUnaryExpression(parent) && parent.operator !== SyntaxKind.ExclamationToken) ||
    isBinary(
      parent,
      SyntaxKind.PlusToken,
      SyntaxKind.MinusToken,
      SyntaxKind.LessThanToken,
      SyntaxKind.GreaterThanToken,
    )
  );
}

function converting(codebase: Codebase, node: ts.Expression): Action[] {
  return [
    ...(ts.isIdentifier(node) || asAccess(node) ? conversionsOf(codebase, node) : []),
    ...(hiddenCodeOfLiterals(codebase).get(node) ?? []),
  ].map(elsewhere);
}

function destructuring(codebase: Codebase, element: ts.BindingElement): Action[] {
  const { initializer } = element.parent.parent;
  const name = nameText(element.propertyName ?? element.name) ?? '';
  if (!initializer) return [];
  const classes = accessorNames(codebase, 'get').has(name)
    ? (codebase.resolver.classesOf(initializer) ?? [])
    : [];
  return [
    ...classes.flatMap((info) => {
      const member = codebase.graph.chainOf(info).find(name)?.member;
      return member?.kind === 'accessor' ? actionsOfEntering(member.node, initializer) : [];
    }),
    ...(hiddenCodeOfLiterals(codebase).get(initializer) ?? []).map(elsewhere),
  ];
}

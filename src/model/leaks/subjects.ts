import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { memberAround, memberDeclaredBy, selfMemberName, usesOf } from '../../classes/self-uses';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { isTeardown } from '../../known/hooks';
import { RXJS } from '../../known/packages';
import {
  withWrappers,
  isAssignment,
  enclosingFunction,
  findAll,
  calleeName,
  callTaking,
  methodCallOn,
  asMethodCall,
  unwrap,
} from '../../syntax/nodes';
import { referencesTo, declarationOf } from '../../syntax/scope';
import { fileOf } from '../../workspace/text-file';
import type { Value } from '../flow/frame';
import { packageCall } from '../streams/stream';

// What does the code that creates a subject, or another object, go on to do with it?

/** Whether the class that creates a subject may complete it: `ever`, or `early`, outside its own teardown. */
export function mayBeCompleted(
  codebase: Codebase,
  { node, trail }: Value,
  when: 'early' | 'ever',
): boolean {
  if (packageCall(codebase.graph, node as ts.Expression, RXJS, ['AsyncSubject'])) return true;
  const owner = enclosingClass(node);
  const declaration = trail?.node.parent;
  const field = declaration && memberDeclaredBy(declaration);
  const { parent } = withWrappers(node);
  const isEarly = (use: ts.Node): boolean =>
    when === 'ever' || !isTeardown(memberAround(use)?.name ?? '');
  const isNamed =
    parent === declaration || (isAssignment(parent) && selfMemberName(parent.left) === field?.name);
  // A subject in a list or a map may be completed through any name.
  if (!declaration || !isNamed || (!field && enclosingFunction(node)))
    return findAll(owner?.node ?? fileOf(node).ast, ts.isCallExpression).some(
      (call) => calleeName(call) === 'complete' && isEarly(call),
    );
  const uses = field
    ? usesOf(field.owner, field.name).map((use) => use.node)
    : referencesTo(declaration as ts.NamedDeclaration);
  return uses.some((use) => {
    const taker = callTaking(use);
    return (
      ((taker && calleeName(taker) === 'subscribe') ||
        ['complete', 'unsubscribe'].includes(methodCallOn(use)?.name ?? '')) &&
      isEarly(use)
    );
  });
}

/** Whether a method puts the object that it makes into a field, or into a container in a field. */
export function isCached(made: ts.Node): boolean {
  const { parent } = withWrappers(made);
  const target = isAssignment(parent) && ts.isIdentifier(parent.left) && declarationOf(parent.left);
  const variable = ts.isVariableDeclaration(parent) ? parent : target;
  return [made, ...(variable ? referencesTo(variable as ts.NamedDeclaration) : [])].some((use) => {
    const { parent: taker } = withWrappers(use);
    const adder = callTaking(use) && asMethodCall(taker);
    if (adder) return adder.name in CONTAINER_ADDERS && isInField(adder.receiver);
    return isAssignment(taker) && isInField(taker.left);
  });
}

function isInField(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return (
    selfMemberName(node) !== undefined ||
    (ts.isElementAccessExpression(node) && isInField(node.expression))
  );
}

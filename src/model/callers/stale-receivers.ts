import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import { enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { throughConstants } from '../../classes/scope';
import { isSelf } from '../../classes/self-uses';
import {
  asAccess,
  decoratorsOf,
  enclosingFunction,
  isNullish,
  isSuper,
} from '../../classes/syntax';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import { indexOfWord } from '../../workspace/text';
import { placesOn, type Value } from '../flow/frame';
import { memberDeclaredBy } from '../flow/targets';
import { valuesOf } from '../flow/values';

/** A call on an object that its caller keeps by some unknown means may come after that object's end. */
export function mayBeStale(codebase: Codebase, callee: ts.Node, call: ts.Node): boolean {
  const receiver = asAccess(callee)?.receiver;
  const isAlive = (value: Value): boolean =>
    value.kind === 'injected' ||
    (value.kind === 'bound' && isQuery(value.node)) ||
    (value.kind === 'made' &&
      ((value.node.kind === ts.SyntaxKind.ThisKeyword && !isKeptByService(codebase, value)) ||
        isNullish(value.node as ts.Expression) ||
        !enclosingClass(call) ||
        ts.isObjectLiteralExpression(value.node) ||
        ts.isClassLike(value.node))) ||
    isJustCreated(value.node, call) ||
    // An outlet lets go of its component as it destroys it.
    (value.kind === 'library' && value.name.holder === 'NgComponentOutlet') ||
    isSignalQuery(codebase, value.node);
  return (
    !!receiver &&
    !isSelf(receiver) &&
    !isSuper(receiver) &&
    !valuesOf(codebase, receiver).every(isAlive)
  );
}

/** Whether an object's own function or subject is used where a service has kept it, which may be long after. */
export function isUsedFromService(codebase: Codebase, use: ts.Expression, made: ts.Node): boolean {
  return (
    !codebase.staysNear &&
    enclosingClass(use) !== enclosingClass(made) &&
    valuesOf(codebase, use).some((value) => value.node === made && isKeptByService(codebase, value))
  );
}

/** Whether a value comes by way of a field of a service that its own class does not provide. */
function isKeptByService({ graph }: Codebase, { node, trail }: Value): boolean {
  const home = enclosingClass(node);
  if (!home) return false;
  const provided = angularDecorator(graph, home)?.node.getText() ?? '';
  return placesOn(trail).some(({ parent }) => {
    const keeper = memberDeclaredBy(parent)?.owner;
    return (
      !!keeper &&
      isService(angularDecorator(graph, keeper)) &&
      !graph.relativesOf(home).includes(keeper) &&
      indexOfWord(provided, keeper.name) < 0
    );
  });
}

function isQuery(node: ts.Node): boolean {
  return decoratorsOf(node).some((decorator) => /^@(View|Content)Child/.test(decorator.getText()));
}

function isSignalQuery(codebase: Codebase, node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    valuesOf(codebase, node.expression).every(({ node: maker }) =>
      /^(view|content)Child\b/.test(maker.getText()),
    )
  );
}

/** `ref.instance`, where the same function has made `ref` just before. */
function isJustCreated(value: ts.Node, call: ts.Node): boolean {
  const access = asAccess(value);
  const made = access && throughConstants(access.receiver);
  return (
    !!made &&
    INSTANCE_MEMBERS.includes(access.name) &&
    ts.isCallExpression(made) &&
    enclosingFunction(made) === enclosingFunction(call)
  );
}

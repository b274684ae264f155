import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import { ClassGraph } from '../../classes/class-graph';
import { ClassInfo, enclosingClass, Member, ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { isSelf, selfUses } from '../../classes/self-uses';
import { templatesWithWord } from '../../classes/word-index';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import {
  asAccess,
  decoratorsOf,
  enclosingFunction,
  isAssignment,
  isNullish,
  isSuper,
  propertyValue,
} from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { escapeRegExp, indexOfWord } from '../../workspace/text';
import { placesOn, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { mayOutliveInjected } from '../lifetimes/outlives';
import { memberDeclaredBy, runtimeTargetsOf } from '../references/targets';
import { renders } from '../templates/selectors';

// Can a method be called on an object that is already destroyed? This traces the receiver of the
// call. It is alive if it is `this`, injected, found by a query or just created, unless a
// longer-lived object has stored it on the way. Any other receiver may be stale.
//
//   this.toolbar.page = this;   // in a component, where `toolbar` is a root service
//   this.page.save();           // in that service: the page may be gone

/** A dialog gets such a token from its opener, which it may outlive. */
const DIALOG_DATA = /_DATA$/;

export function mayBeStale(codebase: Codebase, callee: ts.Node, call: ts.Node): boolean {
  const receiver = asAccess(callee)?.receiver;
  const isAlive = (value: Value): boolean =>
    (value.kind === 'injected' &&
      !DIALOG_DATA.test(value.token.getText()) &&
      !mayOutliveInjected(
        codebase,
        enclosingClass(value.node) ?? enclosingClass(call),
        value.token,
      ) &&
      !isKeptByOthers(codebase, value)) ||
    (value.kind === 'bound' && isQuery(value.node)) ||
    (value.kind === 'made' &&
      ((value.node.kind === ts.SyntaxKind.ThisKeyword &&
        !(isKeptByOthers(codebase, value) && mayRun(codebase, callee, value))) ||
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

/**
 * Whether a function, subject or form of an object is used through a longer-lived one that stored
 * it.
 */
export function isUsedByRetainer(
  codebase: Codebase,
  use: ts.Expression,
  ownClass: ClassInfo | undefined,
): boolean {
  const hierarchy = ownClass && !codebase.staysNear ? codebase.graph.hierarchyOf(ownClass) : [];
  const isOwn = (node: ts.Node): boolean => hierarchy.some((info) => info === enclosingClass(node));
  return (
    hierarchy.length > 0 &&
    !isOwn(use) &&
    valuesOf(codebase, use).some((value) => isOwn(value.node) && isKeptByOthers(codebase, value))
  );
}

/** After `toolbar.page = this`, a template with `toolbar.page.save()` may call that at any time. */
export function isCalledWhereRegistered(codebase: Codebase, { owner, name }: Member): boolean {
  const retainers = (codebase.staysNear ? [] : selfUses(owner).handedOut)
    .flatMap(({ parent }) => (isAssignment(parent) ? runtimeTargetsOf(codebase, parent.left) : []))
    .flatMap((target) => (target.kind === 'own' && memberDeclaredBy(target.node)) || [])
    .filter((retainer) => mayOutlive(codebase, retainer.owner, owner));
  return retainers.some((retainer) => {
    const call = new RegExp(`${escapeRegExp(retainer.name)}[?!]?\\.${escapeRegExp(name)}\\b`);
    return templatesWithWord(codebase.graph, name).some(({ text }) => call.test(text));
  });
}

/**
 * Whether `this` can be the method's receiver. An untyped write may bring in an unrelated class.
 */
function mayRun(codebase: Codebase, callee: ts.Node, { node }: Value): boolean {
  const hierarchy = codebase.graph.hierarchyOf(ownerOf(node));
  return runtimeTargetsOf(codebase, callee as ts.Expression).some((target) => {
    const member = target.kind === 'own' ? memberDeclaredBy(target.node) : undefined;
    return !member || hierarchy.includes(member.owner);
  });
}

function isKeptByOthers(codebase: Codebase, { node, trail }: Value): boolean {
  const ownClass = enclosingClass(node);
  return placesOn(trail).some(({ parent }) =>
    mayOutlive(codebase, memberDeclaredBy(parent)?.owner, ownClass),
  );
}

/**
 * Whether `retainer` is a service that `ownClass` does not provide, or a component or directive that it
 * does not render, such as a dialog.
 */
export function mayOutlive(
  { graph }: Codebase,
  retainer: ClassInfo | undefined,
  ownClass: ClassInfo | undefined,
): boolean {
  if (!retainer || !ownClass || graph.hierarchyOf(ownClass).includes(retainer)) return false;
  const retainers = graph
    .chainsWith(retainer)
    .map(({ info }) => info)
    .filter((info) => angularDecorator(graph, info));
  const own = graph.chainsWith(ownClass).map(({ info }) => info);
  const isDestroyedWithIt = (info: ClassInfo): boolean =>
    own.some(
      (host) => indexOfWord(listedBy(graph, host), info.name) >= 0 || renders(graph, host, info),
    );
  return retainers.length > 0 && !retainers.some(isDestroyedWithIt);
}

function listedBy(graph: ClassGraph, info: ClassInfo): string {
  const metadata = angularDecorator(graph, info)?.metadata;
  return ['providers', 'viewProviders', 'hostDirectives']
    .map((key) => propertyValue(metadata, key)?.getText())
    .join();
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

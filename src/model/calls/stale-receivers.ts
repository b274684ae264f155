import ts from 'typescript';
import { angularDecorator, isView, memberToken } from '../../classes/angular';
import { type ClassInfo, enclosingClass, type Member, ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { isSelf, memberBehind, memberDeclaredBy } from '../../classes/self-uses';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import { asAccess, enclosingFunction, hasModifier, isNullish, isSuper } from '../../syntax/nodes';
import { referencesTo, throughConstants } from '../../syntax/scope';
import { placesOn, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { mayOutliveInjected, outlives } from '../lifetimes/outlives';
import { tokenNamedBy } from '../providers/entries';
import { providersFor } from '../providers/provider-index';
import type { BindingUse } from '../references/binding-uses';
import { selfEscapesOf } from '../references/escapes';
import { runtimeTargetsOf } from '../references/targets';
import { runnerOf } from '../streams/callbacks';
import { isQuery } from '../streams/emit-sites';
import { renderingsOf } from '../templates/matching';
import { memberNamedBy } from '../templates/template-facts';

// Can a method be called on an object that is already destroyed? This traces the receiver of the
// call. It is alive if it is `this`, injected, found by a query or just created, and nothing that
// may outlive it has kept it on the way. Any other receiver may be stale.
//
//   this.toolbar.page = this;   // in a component, where `toolbar` is a root service
//   this.page.save();           // in that service: the page may be gone

/** `callee` names a member of `owner`. */
export function mayBeStale(
  codebase: Codebase,
  callee: ts.Node,
  owner: ClassInfo | undefined,
): boolean {
  const receiver = asAccess(callee)?.receiver;
  const isAlive = (value: Value): boolean => {
    const { kind, node } = value;
    if (value.kind === 'injected')
      return (
        isMadeByInjector(codebase, value.token) &&
        !mayOutliveInjected(
          codebase,
          enclosingClass(node) ?? enclosingClass(callee),
          value.token,
        ) &&
        !isKeptByOthers(codebase, value)
      );
    const query = queryBehind(codebase, value);
    if (query)
      return isAlwaysShown(codebase, query.owner, owner)
        ? !isKeptByOthers(codebase, value)
        : keepersOf(codebase, value).every((keeper) => keeper === query.node);
    if (kind === 'made' && node.kind === ts.SyntaxKind.ThisKeyword)
      return !(isKeptByOthers(codebase, value) && mayRun(codebase, callee, value));
    if (kind === 'made')
      return (
        isNullish(node) ||
        !enclosingClass(callee) ||
        ts.isObjectLiteralExpression(node) ||
        ts.isClassLike(node)
      );
    // An outlet lets go of its component as it destroys it.
    return (
      isJustCreated(node, callee) ||
      (value.kind === 'library' && value.name.holder === 'NgComponentOutlet')
    );
  };
  return (
    !!receiver &&
    !isSelf(receiver) &&
    !isSuper(receiver) &&
    !valuesOf(codebase, receiver).every(isAlive)
  );
}

/** The same for a member of `info` that another class's template selects. */
export function mayBeStaleInTemplate(
  codebase: Codebase,
  { use, host }: BindingUse,
  info: ClassInfo,
): boolean {
  const { graph } = codebase;
  const object = typeof use?.receiver === 'object' ? use.receiver : undefined;
  const member = host && object && memberNamedBy(graph, host, object);
  const token = member && memberToken(graph, member);
  if (token) return !isMadeByInjector(codebase, token) || mayOutliveInjected(codebase, host, token);
  if (object?.local?.element || (member && isQuery(codebase, member.node))) return false;
  return isView(angularDecorator(graph, info)) || selfEscapesOf(codebase, info).length > 0;
}

/** An object that is given to an injector as a value, as a dialog's data is, may be destroyed first. */
function isMadeByInjector(codebase: Codebase, name: ts.Node): boolean {
  const token = tokenNamedBy(codebase, name);
  const providers = token ? providersFor(codebase, token) : [];
  return (
    (providers.length > 0 || !!codebase.graph.classNamedBy(name)) &&
    providers.every(
      ({ recipe, classes, aliases }) => recipe === 'class' || classes.length + aliases.length > 0,
    )
  );
}

/** Whether a function, subject or form of an object is used through a longer-lived one that kept it. */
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
    valuesOf(codebase, use).some(
      (value) => (isOwn(value.node) || value.kind === 'bound') && isKeptByOthers(codebase, value),
    )
  );
}

/** Whether `this` can be the method's receiver. An untyped write may bring in an unrelated class. */
function mayRun(codebase: Codebase, callee: ts.Node, { node }: Value): boolean {
  const hierarchy = codebase.graph.hierarchyOf(ownerOf(node));
  return runtimeTargetsOf(codebase, callee as ts.Expression).some((target) => {
    const member = memberBehind(target);
    return !member || hierarchy.includes(member.owner);
  });
}

/** The declarations that hold a value beyond the call in which they get it. */
function keepersOf(codebase: Codebase, { trail }: Value): ts.Node[] {
  return placesOn(trail)
    .map(({ parent }) => parent)
    .filter((declaration) => {
      if (ts.isFunctionLike(declaration)) return false;
      const isVariable =
        ts.isVariableDeclaration(declaration) ||
        ts.isBindingElement(declaration) ||
        ts.isParameter(declaration);
      const runner =
        isVariable && !memberDeclaredBy(declaration) && runnerOf(codebase, declaration);
      return !runner || referencesTo(declaration).some((use) => runnerOf(codebase, use) !== runner);
    });
}

function isKeptByOthers(codebase: Codebase, value: Value): boolean {
  const ownClass = enclosingClass(value.node);
  return keepersOf(codebase, value).some((keeper) =>
    hasModifier(keeper, ts.SyntaxKind.StaticKeyword) ||
    (ts.isVariableDeclaration(keeper) && !enclosingFunction(keeper))
      ? !!ownClass
      : !ts.isObjectLiteralElement(keeper) &&
        mayOutlive(codebase, enclosingClass(keeper), ownClass),
  );
}

/** Whether an object that Angular creates may outlive one of `ownClass` that uses or renders it. */
export function mayOutlive(
  codebase: Codebase,
  retainer: ClassInfo | undefined,
  ownClass: ClassInfo | undefined,
): boolean {
  const { graph } = codebase;
  if (!retainer || !ownClass || graph.hierarchyOf(ownClass).includes(retainer)) return false;
  const classesWith = (info: ClassInfo): ClassInfo[] =>
    graph.chainsWith(info).map((link) => link.info);
  const retainers = classesWith(retainer).filter((info) => angularDecorator(graph, info));
  const diesWithIt = (info: ClassInfo): boolean =>
    classesWith(ownClass).some((host) => outlives(codebase, info, host).is === 'no');
  return retainers.length > 0 && !retainers.some(diesWithIt);
}

/** The query whose result a value is: a decorated field, or the read of a signal. */
export function queryBehind(codebase: Codebase, { node }: Pick<Value, 'node'>): Member | undefined {
  const named = ts.isCallExpression(node) ? node.expression : node;
  const [target] = asAccess(named)
    ? runtimeTargetsOf(codebase, named as ts.Expression)
    : [{ kind: 'own', node: named } as const];
  return target?.kind === 'own' && isQuery(codebase, target.node)
    ? memberDeclaredBy(target.node)
    : undefined;
}

/** Whether a template has a class only outside its blocks, where it lives as long as the component. */
function isAlwaysShown(codebase: Codebase, host: ClassInfo, info: ClassInfo | undefined): boolean {
  const renderings = (info ? codebase.graph.chainsWith(info) : [])
    .flatMap((link) => renderingsOf(codebase, link.info))
    .filter((each) => codebase.graph.chainOf(each.host).includes(host));
  return renderings.length > 0 && renderings.every(({ element }) => element?.view.kind === 'root');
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

import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberAround, selfMemberName, usesOf } from '../../classes/self-uses';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { ON_DESTROY, SET_UP_HOOKS } from '../../known/hooks';
import { DESTROY_OPERATORS } from '../../known/operators';
import { ANGULAR_CORE } from '../../known/packages';
import {
  asAccess,
  asMethodCall,
  callTaking,
  enclosingFunction,
  findAll,
  findImmediate,
  type FunctionWithBody,
  methodCallOn,
  nameText,
  withWrappers,
  isBinary,
  assignmentTo,
} from '../../syntax/nodes';
import { declarationOf, isConstant, isReference, throughConstants } from '../../syntax/scope';
import { isWritten } from '../../syntax/writes';
import { closure, firstResult } from '../../workspace/collections';
import type { CallEdge } from '../calls/call-edge';
import { callersOf, memberWithCode } from '../calls/call-graph';
import { conditionsAt } from '../flow/conditions';
import { ANY_CALL } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { runnerOf, streamCalling } from '../streams/callbacks';
import { neverCompletes } from '../streams/completion';
import { argumentsOf, type Operator, operatorsIn, hasTrait } from '../streams/operators';
import { packageCall, streamOf } from '../streams/stream';
import { stagesOf, type Upstream, upstreamsOf } from '../streams/upstream';
import { fieldBehind, notifierUses } from '../teardown/notifiers';
import { membersBoundBy, renderingsOf } from '../templates/matching';
import { isGuard } from './guard-state';
import { fateOf } from './handles';
import { retentionOf } from './retention';

// Do the subscriptions of one call pile up? They do if an effect, ngOnChanges or a lasting stream's
// handler is sure to come to it again, its source outlives the object, and only destruction ends
// it. A condition that may hold just once, such as a flag, rules that out.
//
//   ngOnChanges() { this.store.item$.pipe(takeUntil(this.destroy$)).subscribe(…); }

interface Rerun {
  readonly node: ts.Node;
  /** As in "on each change of an input". */
  readonly when: string;
}

export function pileUpAt(codebase: Codebase, call: ts.CallExpression): Rerun | undefined {
  const owner = enclosingClass(call);
  const stream = asMethodCall(call)?.receiver;
  if (!owner || !stream) return undefined;
  const self = codebase.graph.chainOf(owner);
  // A shortcut for the commonest case, which saves tracing the streams.
  const last = operatorsIn(codebase, streamOf(stream).operators.slice(-1), ANY_CALL).at(-1);
  if (last && hasTrait(last, 'limits')) return undefined;
  const rerun = firstResult(codeLeadingTo(codebase, call, self), (code) =>
    rerunOf(codebase, self, code),
  );
  if (!rerun) return undefined;
  const { releases, escapes } = fateOf(codebase, call, self);
  if (escapes || !releases.every((release) => isOnlyOnDestroy(self, release))) return undefined;
  const upstreams = whileAlive(codebase, self, stream);
  const mayEnd = stagesOf(upstreams).some(({ operator }) => isGuard(operator));
  return !mayEnd && retentionOf(codebase, upstreams, self).is === 'yes' ? rerun : undefined;
}

/** Whether a call is sure to fill its field again, while only destruction releases what that holds. */
export function isRefilled(codebase: Codebase, call: ts.Node, self: InheritanceChain): boolean {
  const { parent } = withWrappers(call);
  const field = isBinary(parent, ts.SyntaxKind.EqualsToken) && selfMemberName(parent.left);
  if (!field) return false;
  // A shortcut, which saves seeking the callers.
  if (SET_UP_HOOKS.includes(nameText(enclosingFunction(call)?.name) ?? '')) return false;
  const isOtherUse = (use: ts.Node): boolean => !assignmentTo(use) && !isOnlyOnDestroy(self, use);
  return (
    !self.classes.some((info) => usesOf(info, field).some(({ node }) => isOtherUse(node))) &&
    codeLeadingTo(codebase, call, self).some(
      (code) =>
        rerunOf(codebase, self, code) ?? callersOf(codebase, code, self).some(isAlwaysOffered),
    )
  );
}

/** A click or the like, on an element that is neither hidden nor disabled after the first. */
function isAlwaysOffered({ entryPoint, binding }: CallEdge): boolean {
  const { view, element } = binding?.use?.binding ?? {};
  return (
    ['user', 'host-input'].includes(entryPoint?.kind ?? '') &&
    !view?.parent &&
    !element?.bindings.some(({ name }) => name === 'disabled' || name === 'hidden')
  );
}

/** The functions of which each run comes to a place, under no condition that may hold just once. */
function codeLeadingTo(
  codebase: Codebase,
  start: ts.Node,
  self: InheritanceChain,
): FunctionWithBody[] {
  const mayRepeat = (place: ts.Node): boolean =>
    conditionsAt(place).every(({ test }) => !mayHoldOnce(self, test));
  const places = closure<ts.Node>([start].filter(mayRepeat), (place) => {
    const code = enclosingFunction(place);
    if (code !== runnerOf(codebase, place)) return code && mayRepeat(code) ? [code] : [];
    const name = (code && memberWithCode(code)?.name) ?? '';
    const isUsed = self.classes.some((info) => usesOf(info, name).length > 0);
    return (code && isUsed ? callersOf(codebase, code, self) : [])
      .filter(({ entryPoint, isCertain, when }) => !entryPoint && isCertain && when === 'now')
      .flatMap(({ from, frame }) => (!frame.receiver && mayRepeat(from) ? from : []));
  });
  return [...places].flatMap((place) => enclosingFunction(place) ?? []);
}

/** A test of the first change, or of state that the class changes. */
function mayHoldOnce(self: InheritanceChain, test: ts.Expression): boolean {
  return findAll(test, ts.isExpression).some((node) => {
    if (['firstChange', 'isFirstChange', 'previousValue'].includes(asAccess(node)?.name ?? ''))
      return true;
    const variable = ts.isIdentifier(node) && isReference(node) ? declarationOf(node) : undefined;
    if (variable && ts.isVariableDeclaration(variable)) {
      const value = throughConstants(node);
      return !isConstant(variable) || (value !== node && mayHoldOnce(self, value));
    }
    const name = selfMemberName(node) ?? '';
    const changes = (use: ts.Node): boolean =>
      isWritten(use) ||
      isWritten(use.parent) ||
      (methodCallOn(use)?.name ?? '') in CONTAINER_ADDERS;
    return (
      !!self.find(name)?.member.code ||
      self.classes.some((info) => usesOf(info, name).some((use) => changes(use.node)))
    );
  });
}

function rerunOf(
  codebase: Codebase,
  self: InheritanceChain,
  code: FunctionWithBody,
): Rerun | undefined {
  const member = memberWithCode(code);
  if (member?.name === 'ngOnChanges')
    return isRebound(codebase, self)
      ? { node: member.node.name, when: 'on each change of an input' }
      : undefined;
  const taker = callTaking(code);
  if (taker && packageCall(codebase.graph, taker, ANGULAR_CORE, ['effect'])) {
    const readsSignal = findImmediate(code.body, ts.isCallExpression).some(
      ({ expression, arguments: { length } }) =>
        !length &&
        valuesOf(codebase, expression, { self }).some(
          (value) =>
            ts.isCallExpression(value.node) &&
            value.kind === 'library' &&
            value.name.library === ANGULAR_CORE,
        ),
    );
    return readsSignal ? { node: taker.expression, when: 'on each run of the effect' } : undefined;
  }
  const { subscribe, observable } = streamCalling(code) ?? {};
  const isNext = taker
    ? taker === subscribe && taker.arguments[0] === code
    : nameText((code.parent as ts.NamedDeclaration).name) === 'next';
  // A handler whose subscription is kept may end it.
  if (
    !isNext ||
    !subscribe ||
    !observable ||
    !fateOf(codebase, subscribe, self).releases.every((release) => isOnlyOnDestroy(self, release))
  )
    return undefined;
  return neverCompletes(whileAlive(codebase, self, observable))
    ? { node: observable, when: 'for each value of a lasting stream' }
    : undefined;
}

/** Whether a template binds an input of the class to more than a constant. */
function isRebound(codebase: Codebase, { info }: InheritanceChain): boolean {
  return codebase.graph
    .chainsWith(info)
    .flatMap((link) => renderingsOf(codebase, link.info))
    .flatMap(({ element }) => element?.bindings ?? [])
    .some(
      (each) => each.kind === 'input' && each.uses.length && membersBoundBy(codebase, each).length,
    );
}

function isOnlyOnDestroy({ classes }: InheritanceChain, release: ts.Node): boolean {
  const callsHook = classes.some((info) =>
    usesOf(info, ON_DESTROY).some(({ viaSuper }) => !viaSuper),
  );
  return !callsHook && memberAround(release)?.name === ON_DESTROY;
}

/** A stream without the guards that only destruction sets off. */
function whileAlive(codebase: Codebase, self: InheritanceChain, stream: ts.Expression): Upstream[] {
  const waitsForDestruction = (operator: Operator): boolean => {
    const [notifier] = operator.name === 'takeUntil' ? argumentsOf(operator) : [];
    const field = notifier && !operator.frame.receiver && fieldBehind(self, notifier);
    // With no argument, takeUntilDestroyed throws outside construction.
    const code = enclosingFunction(operator.node);
    const works = argumentsOf(operator).length > 0 || !code || ts.isConstructorDeclaration(code);
    if (!field) return works && DESTROY_OPERATORS.includes(operator.name ?? '');
    const uses = notifierUses(codebase.graph, self.classes, field.name).filter(
      ({ role }) => role.kind === 'release' || role.kind === 'other',
    );
    return uses.length > 0 && uses.every(({ use }) => isOnlyOnDestroy(self, use.node));
  };
  const unguarded = (upstream: Upstream): readonly Upstream[] => {
    if (upstream.kind !== 'stage') return [upstream];
    const inputs = upstream.inputs.flatMap(unguarded);
    return waitsForDestruction(upstream.operator) ? inputs : [{ ...upstream, inputs }];
  };
  return upstreamsOf(codebase, stream, { self }).flatMap(unguarded);
}

import ts from 'typescript';
import { enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { enclosingMember, isSelf, memberBehind, selfMemberOf } from '../../classes/self-uses';
import { CALLBACKS } from '../../known/callbacks';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { EMITTER_ENDERS, EMITTER_METHODS, REMOVERS } from '../../known/resources';
import { callersOf, memberWithCode } from '../../model/calls/call-graph';
import { runsOnce } from '../../model/calls/runs-once';
import { type Frame, frameOfCall } from '../../model/flow/frame';
import { valuesOf } from '../../model/flow/values';
import { fateOf } from '../../model/leaks/handles';
import { Retainers } from '../../model/leaks/retainers';
import { retentionOf } from '../../model/leaks/retention';
import { missingReleaseOf, nameOnLeakPath } from '../../model/leaks/subscriptions';
import { usesOfMember } from '../../model/references/member-uses';
import { calleesOf, runtimeTargetsOf } from '../../model/references/targets';
import { runnerOf } from '../../model/streams/callbacks';
import { neverCompletes } from '../../model/streams/completion';
import { upstreamsOf } from '../../model/streams/upstream';
import { isDestroyNotifier } from '../../model/teardown/notifiers';
import { bindingsOf } from '../../model/templates/host-bindings';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callTaking,
  findAll,
  isAssignment,
  isInlineFunction,
  withWrappers,
} from '../../syntax/nodes';
import { referencesTo, throughConstants } from '../../syntax/scope';
import { firstResult } from '../../workspace/collections';
import type { RuleContext } from '../rule';
import type { Call } from './describe';
import { listenerCallOf } from './listeners';
import type { Acquisition } from './unreleased';

// Does a longer-lived object keep `this` or a callback for good? This follows the argument into the
// callee, to a field, a listener or a subscription there. Then it asks who runs the code that takes
// it out again. Where the keeper may do so by itself, or for another class, there is no leak.
//
//   ngOnInit() { this.menus.register(this); }   // leaks, if nothing calls menus.unregister(this)

interface Store {
  /** The code that puts it there. */
  readonly node: ts.Node;
  readonly field?: Member;
  /** It holds one value, which the next replaces. */
  readonly isSlot?: boolean;
  readonly why: string;
}

const MAX_DEPTH = 8;
const TAKE_CALLBACKS = new Set(CALLBACKS.flatMap(({ names = [] }) => names));
const LETS_GO = [...REMOVERS, ...EMITTER_METHODS.remove, ...EMITTER_ENDERS];

export function handOverAt(context: RuleContext, call: Call): Acquisition | undefined {
  const method = asMethodCall(call);
  if (!method || TAKE_CALLBACKS.has(method.name) || ts.isCallExpression(method.receiver))
    return undefined;
  const given = method.call.arguments.filter((argument) => holdsInstance(context, argument));
  if (!given.length) return undefined;
  return {
    subject: 'What this call hands over',
    advice: 'Take it back in ngOnDestroy or a DestroyRef callback.',
    leakIn: (self) => {
      const stores = given.flatMap((node) => storesOf(context, self, node, { self }, 0));
      // A keeper that is given the object's notifier is told when to let go.
      const isTold = (node: ts.Expression): boolean => isDestroyNotifier(context.graph, self, node);
      if (stores.length && method.call.arguments.some(isTold)) return undefined;
      return firstResult(stores, (store) => {
        const { node, field, isSlot, why } = store;
        const releases = (!isSlot || runsOnce(context, call)) && releasesOf(context, self, store);
        if (!releases) return undefined;
        // What the call gives back may release it too.
        const fate = fateOf(context, call, self);
        const lapse = missingReleaseOf(context, call, self, 'taken back', {
          ...fate,
          releases: [...fate.releases, ...releases.filter((release) => release !== call)],
        });
        if (!lapse || lapse.timing === 'on-demand') return undefined;
        const name = field ? nameOnLeakPath(field.node.name) : (enclosingClass(node)?.name ?? '');
        return { ...lapse, name, why, path: [node === call ? call.expression : node] };
      });
    },
  };
}

function holdsInstance(context: RuleContext, argument: ts.Expression): boolean {
  const value = throughConstants(argument);
  if (ts.isObjectLiteralExpression(value))
    return value.properties.some(
      (part) => ts.isPropertyAssignment(part) && holdsInstance(context, part.initializer),
    );
  const member = selfMemberOf(context.graph, value);
  if (member && bindingsOf(context.graph, member).isQuery) return true;
  const code = member?.initializer ?? value;
  return isSelf(value) || isInlineFunction(code) || asMethodCall(code)?.name === 'bind';
}

/** Where the value of `held` is put, for longer than `self` lives. */
function storesOf(
  context: RuleContext,
  self: InheritanceChain,
  held: ts.Node,
  frame: Frame,
  depth: number,
): Store[] {
  const retainers = new Retainers(context, self);
  const onward = (node: ts.Node, at = frame): Store[] =>
    depth < MAX_DEPTH ? storesOf(context, self, node, at, depth + 1) : [];
  // A function that uses a variable holds its value.
  const throughUses = (declaration: ts.NamedDeclaration, at = frame): Store[] =>
    referencesTo(declaration).flatMap((use) => {
      const home = runnerOf(context, declaration);
      const isClosure = (node: ts.Node): boolean =>
        isInlineFunction(node) && runnerOf(context, node) === home && node !== home;
      return onward(
        runnerOf(context, use) === home ? use : (ts.findAncestor(use, isClosure) ?? use),
        at,
      );
    });
  const inField = (target: ts.Expression, node: ts.Node, isSlot: boolean): Store[] => {
    const part = throughConstants(target);
    const access = asAccess(part);
    const field = access && memberBehind(runtimeTargetsOf(context, part, frame.self)[0]);
    if (access && field?.kind === 'field') {
      const { initializer } = field;
      if (
        initializer &&
        ts.isNewExpression(initializer) &&
        calleeName(initializer)?.startsWith('Weak')
      )
        return [];
      const keeper = retainers.ofObject({ node: access.receiver, frame });
      return keeper.is === 'yes' ? [{ node, field, isSlot, why: keeper.why }] : [];
    }
    // As in `this.byName[name]`, `this.byName.get(name)` and `this.all ??= []`.
    if (ts.isBinaryExpression(part)) return inField(part.left, node, isSlot);
    const method = asMethodCall(part);
    if (method?.name === 'get') return inField(method.receiver, node, isSlot);
    return ts.isElementAccessExpression(part) ? inField(part.expression, node, isSlot) : [];
  };

  const outer = withWrappers(held);
  const { parent } = outer;
  if (ts.isArrayLiteralExpression(parent)) return onward(parent);
  if (ts.isObjectLiteralElement(parent)) return onward(parent.parent);
  if (ts.isVariableDeclaration(parent)) return throughUses(parent);
  if (isAssignment(parent) && parent.right === outer) return inField(parent.left, parent, true);
  const call = callTaking(outer);
  if (!call) return [];
  if (calleesOf(context, call)) {
    const [callee, ...others] = valuesOf(context, call.expression, frame);
    if (callee?.kind !== 'function' || others.length) return [];
    const parameter = callee.node.parameters[call.arguments.indexOf(outer as ts.Expression)];
    return parameter ? throughUses(parameter, frameOfCall(callee, call.arguments, frame)) : [];
  }
  const { name = '', receiver = call.expression } = asMethodCall(call) ?? {};
  if (name in CONTAINER_ADDERS) return inField(receiver, call, name === 'set');
  // The listeners and subscriptions in the object's own code have their own rules.
  if (!frame.receiver) return [];
  if (listenerCallOf(call, 'add')) {
    const target = retainers.ofEmitter({ node: receiver, frame });
    return target.is === 'yes' ? [{ node: call, why: target.why }] : [];
  }
  if (name !== 'subscribe') return [];
  const upstreams = upstreamsOf(context, receiver, frame);
  if (!ts.isExpressionStatement(call.parent)) return neverCompletes(upstreams) ? onward(call) : [];
  const retention = retentionOf(context, upstreams, self);
  return retention.is === 'yes' ? [{ node: call, why: retention.why }] : [];
}

/** The places in the code of `self` that take it out again, or `undefined` if other code may. */
function releasesOf(
  { thorough }: RuleContext,
  self: InheritanceChain,
  { node, field, isSlot }: Store,
): ts.Node[] | undefined {
  if (!field && ts.isCallExpression(node) && calleeName(node) === 'subscribe') return [];
  const uses = field ? usesOfMember(thorough, field).inCode : [];
  const scopes = field ? uses.map(enclosingMember) : [enclosingClass(node)?.node];
  const letsGo = (part: ts.Node): part is ts.Node =>
    ts.isDeleteExpression(part) ||
    (ts.isCallExpression(part) && LETS_GO.includes(calleeName(part) ?? ''));
  const removals = [
    ...uses.filter((use) => assignmentTo(use) ?? assignmentTo(use.parent) ?? callTaking(use)),
    ...scopes.flatMap((scope) => (scope ? findAll(scope, letsGo) : [])),
    ...(isSlot ? [node] : []),
  ];
  const isOwn = (place: ts.Node): boolean => self.classes.includes(enclosingClass(place) as never);
  const storing = runnerOf(thorough, node);
  const peers = (storing ? callersOf(thorough, storing) : []).map(({ from }) =>
    enclosingClass(from),
  );
  const found = removals.filter(isOwn);
  for (const removal of removals.filter((place) => !isOwn(place))) {
    const code = runnerOf(thorough, removal);
    if (!code || ts.isConstructorDeclaration(code) || (code === storing && !isSlot)) continue;
    // A function that the callee returns is the result of the call.
    if (ts.isReturnStatement(code.parent) && runnerOf(thorough, code) === storing) continue;
    if (!memberWithCode(code)) return undefined;
    for (const { from, entryPoint } of callersOf(thorough, code)) {
      const caller = enclosingClass(from);
      if (entryPoint?.kind === 'unseen' || entryPoint?.kind === 'teardown') continue;
      // Another class that hands something over takes back only its own.
      const isPeer = caller !== enclosingClass(node) && peers.includes(caller);
      if (isOwn(from)) found.push(from);
      else if (!isPeer && code !== storing) return undefined;
    }
  }
  return found;
}

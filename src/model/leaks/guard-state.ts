import ts from 'typescript';
import { angularDecorator, isView, memberToken } from '../../classes/angular';
import { enclosingClass, Member } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { isSelf, selfMemberName, usesOf } from '../../classes/self-uses';
import { DESTROY_OPERATORS } from '../../known/operators';
import { RXJS } from '../../known/packages';
import { isOnlyTested } from '../../syntax/expressions';
import {
  enclosingFunction,
  isAssignment,
  isInlineFunction,
  negated,
  soleResult,
  callTaking,
  assignmentTo,
  isNullish,
  type InlineFunction,
  asAccess,
  unwrap,
  conjunctsOf,
  isBinary,
  findAll,
  methodCallOn,
} from '../../syntax/nodes';
import {
  declarationOf,
  throughConstants,
  constantNaming,
  referencesTo,
  isReferenceTo,
} from '../../syntax/scope';
import { isUsedUnseen } from '../calls/reachability';
import type { Located } from '../flow/frame';
import { outlives } from '../lifetimes/outlives';
import { argumentsOf, type Operator } from '../streams/operators';
import { createsSubject, packageCall, streamThrough } from '../streams/stream';
import { teardownOf } from '../teardown/hook-run';
import {
  destroyServiceOf,
  emits,
  fieldBehind,
  holdsSubject,
  isDestroyNotifier,
  notifierUses,
  type ClassifiedUse,
  subjectKindsOf,
} from '../teardown/notifiers';
import { startsAfterWait } from './late-starts';
import { ReleaseTimer } from './release-timing';
import { Retainers } from './retainers';
import { followsCompletion, silentNotifier } from './silent-notifiers';

// Does a guard end its stream when the object is destroyed? A guard is `takeUntil`, `takeWhile`,
// `takeUntilDestroyed` or `untilDestroyed`. This finds the notifier or flag, and checks it against
// what ngOnDestroy does. Only `idle` and `silent` lead to a finding, so in doubt the state is
// `unknown` or `works`.
//
//   source.pipe(takeUntil(this.destroy$)).subscribe();
//   ngOnDestroy() { this.destroy$.complete(); }   // 'silent': it never emits

/**
 * `works`: it ends the stream on destruction. `silent`: its notifier never emits at all. `idle`: it
 * does nothing on destruction, and `why` gives the reason.
 */
export type GuardState =
  { readonly is: 'works' | 'silent' | 'unknown' } | { readonly is: 'idle'; readonly why?: string };

const WORKS: GuardState = { is: 'works' };
const UNKNOWN: GuardState = { is: 'unknown' };

export function isGuard({ name }: Operator): boolean {
  return name === 'takeUntil' || name === 'takeWhile' || DESTROY_OPERATORS.includes(name ?? '');
}

/** The state of a guard for an object of the class `instance`. */
export function guardState(
  codebase: Codebase,
  operator: Operator,
  instance: InheritanceChain,
): GuardState {
  const { graph } = codebase;
  const { name, frame, node } = operator;
  const [first, second] = argumentsOf(operator);
  const given = first && throughArguments({ node: first, frame });
  const origin = given?.frame ?? frame;
  const owner = enclosingClass(given?.node ?? node);
  if (origin.receiver || (owner && !instance.includes(owner))) {
    // A guard written in a service ends the stream when that service is destroyed.
    const retainer = new Retainers(codebase, instance).ofFrame(origin);
    const isOwnEnd =
      name === 'takeUntil'
        ? !!owner && !!given && isDestroyNotifier(graph, graph.chainOf(owner), given.node)
        : name !== 'takeWhile' &&
          (!!given ||
            !enclosingFunction(node) ||
            ts.isConstructorDeclaration(enclosingFunction(node) ?? node));
    if (!isOwnEnd || !origin.receiver || retainer.is === 'unknown') return UNKNOWN;
    return retainer.is === 'no' ? WORKS : { is: 'idle' };
  }
  if (name === 'takeUntilDestroyed') return WORKS;
  if (!given) return UNKNOWN;
  if (codebase.skipped && waitsForSkipped(codebase, given.node, instance)) return { is: 'idle' };
  if (name === 'takeUntil') return ofNotifier(codebase, given, operator, instance);
  if (name === 'takeWhile') return ofFlag(codebase, given.node, instance);
  const isDecorated = instance.classes.some(
    (info) => !info.isOwn || untilDestroyDecorator(graph, info) || unknownDecorator(graph, info),
  );
  if (second || !isSelf(given.node) || instance.top.gap) return UNKNOWN;
  return isDecorated
    ? WORKS
    : {
        is: 'idle',
        why: `untilDestroyed(this) does nothing, as ${instance.info.name} has no @UntilDestroy()`,
      };
}

/** Whether only a skipped hook would fire the notifier, or change the flag, on destruction. */
function waitsForSkipped(
  codebase: Codebase,
  given: ts.Expression,
  self: InheritanceChain,
): boolean {
  const timer = new ReleaseTimer(codebase, self, given);
  const triggers = findAll(given, ts.isPropertyAccessExpression)
    .flatMap((read) => fieldBehind(self, read) ?? [])
    .flatMap(({ name }) => self.classes.flatMap((info) => usesOf(info, name)))
    .flatMap(({ node }) => (assignmentTo(node) || methodCallOn(node)?.name === 'next' ? node : []));
  return triggers.some((node) => timer.isSkipped(node)) && timer.of(triggers) !== 'in-time';
}

/** For a parameter of a custom operator, the argument that it was given. */
function throughArguments({ node, frame }: Located): Located {
  const name = throughConstants(node);
  const declaration = ts.isIdentifier(name) ? declarationOf(name) : undefined;
  const given = declaration && frame.arguments?.get(declaration);
  return given ? throughArguments(given) : { node: name, frame };
}

function ofNotifier(
  codebase: Codebase,
  { node }: Located,
  operator: Operator,
  instance: InheritanceChain,
): GuardState {
  const { graph } = codebase;
  if (createsSubject(graph, node)) {
    const name = constantNaming(node);
    const isOnlyAwaited = (name ? referencesTo(name) : [node]).every((use) =>
      packageCall(graph, callTaking(use), RXJS, ['takeUntil']),
    );
    return isOnlyAwaited
      ? { is: 'idle', why: 'takeUntil waits for a subject that nothing can fire' }
      : UNKNOWN;
  }
  const field = fieldBehind(instance, node);
  const service = field && destroyServiceOf(graph, memberToken(graph, field));
  if (service) {
    return isView(angularDecorator(graph, instance.info)) &&
      outlives(codebase, service.info, instance.info).is === 'yes'
      ? { is: 'idle', why: `${instance.info.name} does not provide its own ${service.info.name}` }
      : WORKS;
  }
  if (field && isDestroyNotifier(graph, instance, node)) {
    const { steps } = teardownOf(graph, instance);
    const firings = steps.filter(({ releases }) => emits(releases, field.name));
    if (
      !firings.length ||
      !firings.every((step) => followsCompletion(graph, instance, field.name, step.node))
    )
      return isMissed(codebase, field, operator, instance)
        ? { is: 'idle', why: `\`${field.name}\` may have fired during the wait before it` }
        : WORKS;
    return silentNotifier(codebase, field)
      ? { is: 'silent' }
      : { is: 'idle', why: `\`${field.name}\` is completed before it is fired` };
  }
  if (!field || !ts.isCallExpression(operator.node)) return UNKNOWN;
  const uses = notifierUses(graph, instance.classes, field.name);
  if (!holdsSubject(graph, field) && !uses.some(({ role }) => role.kind === 'create'))
    return UNKNOWN;
  if (silentNotifier(codebase, field)?.instances.some((link) => link.includes(instance.info)))
    return { is: 'silent' };

  const firings = uses.flatMap(({ use, role }) =>
    role.kind === 'release' && emits(role.releases) ? [use.node] : [],
  );
  const mayFire = ({ use, role }: ClassifiedUse): boolean => {
    const value = assignmentTo(use.node)?.right;
    const isInert = value ? isNullish(value) : isOnlyTested(use.node);
    return role.kind === 'alias' || (role.kind === 'other' && !isInert);
  };
  if (uses.some(mayFire) || instance.top.gap) return UNKNOWN;
  const timing = new ReleaseTimer(codebase, instance, operator.node).of(firings);
  if (
    timing === 'in-time' ||
    timing === 'on-demand' ||
    isUsedUnseen(codebase, instance.info, field)
  )
    return UNKNOWN;
  return {
    is: 'idle',
    why: `\`${field.name}\` ${timing === 'never' ? 'is never fired' : 'is fired only to start the stream anew'}`,
  };
}

/** A plain subject says nothing to a stream that starts after it has fired. */
function isMissed(
  codebase: Codebase,
  field: Member,
  { written, frame }: Operator,
  instance: InheritanceChain,
): boolean {
  const call = frame.receiver ? undefined : streamThrough(written)?.subscribe;
  return (
    !!call &&
    subjectKindsOf(codebase.graph, field.initializer).join() === 'plain' &&
    startsAfterWait(codebase, call, instance)
  );
}

/** `(event) => event.room === this.room` picks this object's values, and holds for as long as those come. */
function isFilter({ parameters: [parameter] }: InlineFunction, result: ts.Expression): boolean {
  const rootOf = (node: ts.Expression): ts.Expression => {
    const access = asAccess(node);
    return access ? rootOf(access.receiver) : unwrap(node);
  };
  return conjunctsOf(result).every((test) => {
    const { EqualsEqualsToken, EqualsEqualsEqualsToken } = ts.SyntaxKind;
    const sides = isBinary(test, EqualsEqualsToken, EqualsEqualsEqualsToken)
      ? [test.left, test.right]
      : [];
    return (
      sides.map(rootOf).some(isSelf) && sides.some((side) => isReferenceTo(rootOf(side), parameter))
    );
  });
}

/** `takeWhile(() => this.alive)`. */
function ofFlag(
  codebase: Codebase,
  predicate: ts.Expression,
  instance: InheritanceChain,
): GuardState {
  const result = isInlineFunction(predicate) ? soleResult(predicate) : undefined;
  if (result && isFilter(predicate as InlineFunction, result))
    return { is: 'idle', why: 'takeWhile tests the values, and not whether the instance lives' };
  const flag = result && instance.find(selfMemberName(negated(result) ?? result) ?? '')?.member;
  if (!result || !flag?.initializer || !ts.isPropertyDeclaration(flag.node)) return UNKNOWN;
  const goesOn = negated(result) ? ts.SyntaxKind.FalseKeyword : ts.SyntaxKind.TrueKeyword;
  const changes = instance.classes
    .flatMap((info) => usesOf(info, flag.name))
    .some(
      ({ node }) =>
        isAssignment(node.parent) && node.parent.left === node && node.parent.right.kind !== goesOn,
    );
  if (changes) return UNKNOWN;
  const isFixed = flag.initializer.kind === goesOn && !isUsedUnseen(codebase, instance.info, flag);
  return isFixed ? { is: 'idle', why: `nothing ever changes \`${flag.name}\`` } : UNKNOWN;
}

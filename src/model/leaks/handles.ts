import ts from 'typescript';
import { decoratorArgument } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import {
  computedAccessIn,
  isSelf,
  memberAround,
  selfMemberName,
  selfUses,
  usesOf,
} from '../../classes/self-uses';
import { TIMER_CLEARERS } from '../../known/browser';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { words } from '../../known/rows';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  callTaking,
  contains,
  findAll,
  isAssignment,
  isNullish,
  nameText,
  resultsOf,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { isGlobal, throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { destinationsOf } from '../flow/destinations';
import { valuesOf } from '../flow/values';
import { calleesOf } from '../references/targets';

// What becomes of a handle: a subscription, a timer's id, or the function that removes a listener?
// This follows it through fields and containers, and takes almost any use for a possible release.
// Where it goes to unknown code, it escapes. Both err towards reporting no leak.
//
//   this.timer = setInterval(poll, 1000);
//   clearInterval(this.timer);   // a release

export interface Fate {
  /** The places that release it, or that may. */
  readonly releases: readonly ts.Node[];
  /** It goes to code that cannot be followed, which may release it at any time. */
  readonly escapes: boolean;
  /** The field that it is put in. */
  readonly field: string | undefined;
}

/** A handle with many methods, of which only some release it. */
interface Releasable {
  readonly releasedBy: readonly string[];
  readonly onlyUses: (call: ts.CallExpression | ts.NewExpression) => boolean;
}

/** These do nothing with what their callback returns. */
const DISCARD_RESULT = new Set(
  words(
    'forEach setTimeout requestAnimationFrame queueMicrotask subscribe tap effect afterNextRender',
  ),
);
/** These return what their callback returns. */
const RETURN_RESULT = new Set(words('runOutsideAngular run untracked'));
const ONLY_LOOKS = new Set(
  words('closed length size has includes indexOf sink join toString toFixed'),
);

export function fateOf(
  codebase: Codebase,
  handle: ts.Expression,
  instance: InheritanceChain,
  resource?: Releasable,
): Fate {
  const releases: ts.Node[] = [];
  let escapes = isReturnedToOthers(handle, instance);
  const { parent } = withWrappers(handle);
  let field = ts.isPropertyDeclaration(parent)
    ? nameText(parent.name)
    : isAssignment(parent)
      ? selfMemberName(parent.left)
      : undefined;

  const putInto = (container: ts.Expression): ts.Node[] => {
    field ??= selfMemberName(container);
    const values = valuesOf(codebase, container, { self: instance }).filter(
      ({ node }) => !isNullish(node),
    );
    escapes ||= values.some(
      ({ kind, frame }) => (kind !== 'made' && kind !== 'library') || !!frame.receiver,
    );
    return values.map(({ node }) => node);
  };
  const target = isAssignment(parent) ? unwrap(parent.left) : undefined;
  // An element of a list, or the setter of a SubSink.
  const isSlot =
    target &&
    (ts.isElementAccessExpression(target) || asAccess(target)?.name === 'sink') &&
    selfMemberName(target) === undefined;
  const indexed = isSlot ? (target as ts.AccessExpression).expression : undefined;
  closure<ts.Node>(indexed ? putInto(indexed) : [handle], (value) =>
    destinationsOf(codebase, value, instance).flatMap((destination): ts.Node[] => {
      const { kind, node } = destination;
      if (kind === 'argument' || kind === 'result-of-argument') {
        const name = calleeName(destination.call) ?? '';
        const container = asMethodCall(destination.call)?.receiver;
        if (kind === 'result-of-argument') {
          escapes ||= !DISCARD_RESULT.has(name) && !RETURN_RESULT.has(name);
          return RETURN_RESULT.has(name) ? [destination.call] : [];
        }
        if (container && name in CONTAINER_ADDERS) return putInto(container);
        if ((resource?.releasedBy ?? TIMER_CLEARERS).includes(name))
          releases.push(destination.call);
        else if (!resource?.onlyUses(destination.call))
          escapes ||= !container || !isGlobal(container, 'console');
      } else if (kind === 'member' && resource && value === handle) {
        if (resource.releasedBy.includes(destination.name)) releases.push(node);
      } else if (kind === 'member') {
        if (!ONLY_LOOKS.has(destination.name) && !(destination.name in CONTAINER_ADDERS))
          releases.push(node);
      } else if (kind === 'called' || kind === 'elements') {
        if (!assignmentTo(node)) releases.push(node);
      } else if (kind === 'binding') escapes ||= destination.via !== 'template';
      else escapes ||= !isOnlyPrinted(codebase, node);
      return [];
    }),
  );
  return {
    releases,
    escapes: escapes || (field !== undefined && releasesAnyField(codebase.graph, instance)),
    field,
  };
}

/** Whether it is an argument of a function such as `log(...parts)`, which makes a text of it. */
function isOnlyPrinted(codebase: Codebase, argument: ts.Node): boolean {
  const call = callTaking(argument);
  return !!(call && calleesOf(codebase, call))?.every(({ parameters }) => {
    const rest = parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    return (
      rest &&
      destinationsOf(codebase, rest).every(
        (use) => use.kind === 'member' && ONLY_LOOKS.has(use.name),
      )
    );
  });
}

/** A decorator or a loop over the object's properties may release what no code names. */
function releasesAnyField(graph: ClassGraph, instance: InheritanceChain): boolean {
  return instance.classes.some((info) => {
    if (!info.isOwn) return false;
    const decorator = untilDestroyDecorator(graph, info);
    const hook = info.members.get(ON_DESTROY)?.node;
    return (
      !!unknownDecorator(graph, info) ||
      !!(decorator && decoratorArgument(decorator)) ||
      !!(
        hook &&
        (computedAccessIn(info) ??
          selfUses(info).handedOut.find((self) => contains(hook, self) && isGivenToFunction(self)))
      )
    );
  });
}

/** As in `unsubscribeAll(this)`. Passing `this` to a service is not taken to release its fields. */
function isGivenToFunction(self: ts.Node): boolean {
  const callee = callTaking(self)?.expression;
  return !!callee && !findAll(callee, ts.isExpression).some(isSelf);
}

/**
 * A method that returns the handle, and that its own class never calls, leaves it to the caller.
 */
function isReturnedToOthers(handle: ts.Expression, instance: InheritanceChain): boolean {
  const member = memberAround(handle);
  const isReturned =
    !!member?.code &&
    resultsOf(member.code).some((result) => result && throughConstants(result) === handle);
  return isReturned && !isHook(member.name) && !isUsedBy(instance, member);
}

function isUsedBy(instance: InheritanceChain, { name }: Member): boolean {
  return instance.classes.some((info) => usesOf(info, name).length > 0);
}

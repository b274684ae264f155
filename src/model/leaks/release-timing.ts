import ts from 'typescript';
import { bindingText } from '../../classes/angular';
import { enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { isSelf, memberAround } from '../../classes/self-uses';
import { isHook, isTeardown } from '../../known/hooks';
import {
  asAccess,
  callOf,
  contains,
  enclosingFunction,
  type FunctionWithBody,
  hasBody,
  isInlineFunction,
  isSuper,
  walk,
} from '../../syntax/nodes';
import { declarationOf, isReference, throughConstants } from '../../syntax/scope';
import { cached, closure } from '../../workspace/collections';
import { wordPattern } from '../../workspace/text';
import { LiveCode } from '../calls/live-code';
import { Reachability } from '../calls/reachability';
import { isUnconditional } from '../flow/conditions';
import { timingOf } from '../streams/callbacks';

// Does a release run by the time its object is destroyed? This follows the release's callers to a
// destroy hook, to the code that acquires the resource again, or to the template. A release in
// another class, or in a callback that may run at any time, counts as in time. That errs towards
// reporting no leak.
//
//   load() { this.sub?.unsubscribe(); this.sub = source.subscribe(); }   // 'on-replacement'

/**
 * `in-time`: some release runs on destruction, or may run before it.
 * `on-replacement`: one runs only before the resource is acquired again.
 * `on-demand`: one runs only if something, such as a click, asks for it.
 */
export type ReleaseTiming = 'in-time' | 'on-replacement' | 'on-demand' | 'never';

const ORDER: readonly ReleaseTiming[] = ['in-time', 'on-demand', 'on-replacement', 'never'];

export class ReleaseTimer {
  private readonly live: LiveCode;

  constructor(
    private readonly codebase: Codebase,
    private readonly instance: InheritanceChain,
    private readonly acquisition: ts.CallExpression,
  ) {
    this.live = LiveCode.of(codebase.graph, instance);
  }

  of(releases: readonly ts.Node[]): ReleaseTiming {
    const timings = releases.map((release) => this.ofRelease(release));
    return ORDER.find((timing) => timings.includes(timing)) ?? 'never';
  }

  private ofRelease(release: ts.Node): ReleaseTiming {
    const { acquisition, instance } = this;
    const owner = enclosingClass(release);
    if (!owner || !instance.includes(owner)) return 'in-time';
    // Even an overridden hook counts: a missing super call is reported by its own rule.
    const hooks = instance.classes
      .flatMap(({ members }) => [...members.values()])
      .filter(({ name }) => isHook(name) && isTeardown(name));
    if (
      this.reaches(
        hooks.map(({ node }) => node),
        release,
        true,
      )
    )
      return 'in-time';

    const code = runnerOf(release);
    if (code === runnerOf(acquisition) && release.end <= acquisition.pos) return 'on-replacement';
    const callbacks = acquisition.arguments;
    if (this.reaches(callbacks, release, false)) return 'in-time';
    if (!this.live.includes(release))
      return this.isCalledFromOutside(memberAround(release)) ? 'in-time' : 'never';
    // A poll that stops on one kind of answer goes on until that answer comes.
    if (this.reaches(callbacks, release, true) && !isUnconditional(release)) return 'on-demand';
    return this.ofCallers(release, new Set());
  }

  private ofCallers(place: ts.Node, seen: Set<Member>): ReleaseTiming {
    const member = memberAround(place);
    const code = runnerOf(place);
    const isBefore = (use: ts.Node): boolean =>
      place.end <= use.pos && !!code && contains(code, use);
    const starter = memberAround(this.acquisition);
    const restarts =
      isBefore(this.acquisition) ||
      (!!starter?.code && this.live.usesOf(starter.name).some(({ node }) => isBefore(node)));
    if (restarts) return 'on-replacement';
    // It is in a callback, which may run at the end or after a while.
    if (!member || code !== member.code) return 'in-time';
    if (seen.has(member)) return 'never';
    seen.add(member);
    if (isClosing(member.name)) return 'in-time';
    const uses = this.live.usesOf(member.name);
    const timings = uses.map(({ node }): ReleaseTiming =>
      callOf(node) ? this.ofCallers(node, seen) : 'in-time',
    );
    const reach = new Reachability(this.codebase.graph, this.instance.info);
    const isAsked =
      member.kind === 'accessor' ||
      (!uses.length
        ? !reach.isDead(member)
        : wordPattern([member.name]).test(bindingText(this.codebase.graph, this.instance.info)));
    return (
      ORDER.find((timing) => timings.includes(timing) || (timing === 'on-demand' && isAsked)) ??
      'never'
    );
  }

  private isCalledFromOutside(member: Member | undefined): boolean {
    return (
      !!member &&
      member.visibility === 'public' &&
      new Reachability(this.codebase.graph, this.instance.info).isUsedUnseen(member)
    );
  }

  /**
   * Whether some code reaches a place through the object's members, and with `isLate` through
   * callbacks.
   */
  private reaches(start: readonly ts.Node[], place: ts.Node, isLate: boolean): boolean {
    const reached = closure(start, (code) =>
      mentionsIn(code)
        .filter(({ isInCallback: isDeferred }) => isLate || !isDeferred)
        .flatMap(({ target }) =>
          typeof target === 'string'
            ? this.instance.classes.flatMap((info) => info.members.get(target)?.code ?? [])
            : [target],
        ),
    );
    return !!ts.findAncestor(
      place,
      (code) => reached.has(code) && (isLate || !isInCallback(place, code)),
    );
  }
}

/** A member of the object, by its name, or a local function. */
interface Mention {
  readonly target: string | FunctionWithBody;
  readonly isInCallback: boolean;
}

const mentionsByCode = new WeakMap<ts.Node, Mention[]>();

function mentionsIn(code: ts.Node): readonly Mention[] {
  return cached(mentionsByCode, code, () => {
    const mentions: Mention[] = [];
    walk(code, (node) => {
      const value = ts.isIdentifier(node) && isReference(node) ? throughConstants(node) : undefined;
      const local = value && ts.isIdentifier(value) ? declarationOf(value) : value;
      const access = asAccess(node);
      const isOwn = access?.node === node && (isSelf(access.receiver) || isSuper(access.receiver));
      const target = isOwn ? access.name : local && hasBody(local) ? local : undefined;
      if (target) mentions.push({ target, isInCallback: isInCallback(node, code) });
    });
    return mentions;
  });
}

/** A method whose name says that the object's work is over. `stop` only pauses it. */
function isClosing(name: string): boolean {
  return isTeardown(name.replace(/stop/gi, ''));
}

/** The function that a node runs in. A callback that runs at once is part of its caller. */
function runnerOf(node: ts.Node): FunctionWithBody | undefined {
  const code = enclosingFunction(node);
  const isInline =
    code && isInlineFunction(code) && ['at-once', 'for-each'].includes(timingOf(code).kind);
  return isInline ? runnerOf(code) : code;
}

/** Whether a node is in a function inside `code`. The handlers of an observer are `code` itself. */
function isInCallback(node: ts.Node, code: ts.Node): boolean {
  const runner = runnerOf(node);
  if (!runner || runner === code || !contains(code, runner)) return false;
  const outer = runnerOf(runner);
  return hasBody(code) || (!!outer && contains(code, outer));
}

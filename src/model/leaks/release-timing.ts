import type ts from 'typescript';
import { enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberAround } from '../../classes/self-uses';
import { isHook, isTeardown } from '../../known/hooks';
import { contains, isInlineFunction } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import type { CallEdge } from '../calls/call-edge';
import { callersOf, memberWithCode } from '../calls/call-graph';
import { isDead, isLive, isUsedUnseen, liveUsesOf } from '../calls/reachability';
import { runsOnce } from '../calls/runs-once';
import { isUnconditional } from '../flow/conditions';
import { destinationsOf } from '../flow/destinations';
import { runnerOf, callbackRowOf } from '../streams/callbacks';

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
  constructor(
    private readonly codebase: Codebase,
    private readonly instance: InheritanceChain,
    private readonly acquisition: ts.Node,
  ) {}

  of(releases: readonly ts.Node[]): ReleaseTiming {
    return earliest(releases.map((release) => this.ofRelease(release)));
  }

  /** Even an overridden hook counts: a missing super call is reported by its own rule. */
  isRunByHook(release: ts.Node): boolean {
    const skipped = this.codebase.skipped?.hooks;
    return this.isRunBy(
      release,
      (hook) => isHook(hook.name) && isTeardown(hook.name) && !skipped?.includes(hook),
    );
  }

  isSkipped(release: ts.Node): boolean {
    const skipped = this.codebase.skipped?.hooks;
    return !!skipped && this.isRunBy(release, (hook) => skipped.includes(hook));
  }

  private isRunBy(release: ts.Node, test: (member: Member) => boolean): boolean {
    const isIn = (place: ts.Node): boolean => [memberAround(place) ?? []].flat().some(test);
    return isIn(release) || this.placesLeadingTo(release, () => true).some(isIn);
  }

  private ofRelease(release: ts.Node): ReleaseTiming {
    const { codebase, acquisition, instance } = this;
    const owner = enclosingClass(release);
    if (!owner || !instance.includes(owner) || this.isRunByHook(release)) return 'in-time';
    if (isReturnedInVain(codebase, release)) return 'never';
    if (this.isSkipped(release))
      return isLive(codebase, instance, release) && !runsOnce(codebase, acquisition)
        ? 'on-demand'
        : 'never';

    if (
      runnerOf(this.codebase, release) === runnerOf(this.codebase, acquisition) &&
      release.end <= acquisition.pos
    )
      return 'on-replacement';
    // The acquisition's own callbacks may release it.
    const isOwnCallback = ({ from }: CallEdge): boolean => from === acquisition;
    const isCallback = (place: ts.Node): boolean => this.edgesTo(place).some(isOwnCallback);
    if (this.placesLeadingTo(release, ({ when }) => when === 'now').some(isCallback))
      return 'in-time';
    if (!isLive(codebase, instance, release)) {
      const member = memberAround(release);
      return member?.visibility === 'public' && isUsedUnseen(codebase, instance.info, member)
        ? 'in-time'
        : 'never';
    }
    // A poll that stops on one kind of answer goes on until that answer comes.
    if (this.placesLeadingTo(release, () => true).some(isCallback) && !isUnconditional(release))
      return 'on-demand';
    return this.ofCallers(release, new Set());
  }

  private ofCallers(place: ts.Node, seen: Set<Member>): ReleaseTiming {
    const { codebase, instance, acquisition } = this;
    const code = runnerOf(this.codebase, place);
    const isBefore = (use: ts.Node): boolean =>
      place.end <= use.pos && !!code && contains(code, use);
    const starter = memberAround(acquisition);
    const restarts =
      isBefore(acquisition) ||
      (!!starter?.code &&
        liveUsesOf(codebase, instance, starter.name).some(({ node }) => isBefore(node)));
    if (restarts) return 'on-replacement';
    // It is in a callback, which may run at the end or after a while.
    const member = code && memberWithCode(code);
    if (!member || member.code !== code) return 'in-time';
    if (seen.has(member)) return 'never';
    seen.add(member);
    if (isClosing(member.name)) return 'in-time';
    const edges = this.edgesTo(place);
    const calls = edges.filter(
      ({ entryPoint, from }) => !entryPoint && isLive(codebase, instance, from),
    );
    const isAsked =
      member.kind === 'accessor' ||
      (calls.length
        ? edges.some(({ entryPoint, from, isCertain }) => entryPoint && isCertain && from !== code)
        : !isDead(codebase, instance.info, member));
    return earliest([
      ...calls.map(({ from, frame }) => (frame.arguments ? this.ofCallers(from, seen) : 'in-time')),
      isAsked ? 'on-demand' : 'never',
    ]);
  }

  private placesLeadingTo(place: ts.Node, isFollowed: (edge: CallEdge) => boolean): ts.Node[] {
    const callers = (each: ts.Node): ts.Node[] =>
      this.edgesTo(each).flatMap((edge) => (!edge.entryPoint && isFollowed(edge) ? edge.from : []));
    return [...closure([place], callers)];
  }

  private edgesTo(place: ts.Node): readonly CallEdge[] {
    const code = runnerOf(this.codebase, place);
    return code ? callersOf(this.codebase, code, this.instance) : [];
  }
}

/** Whether code is in a clean-up function that an `effect` returns, which Angular ignores. */
function isReturnedInVain(codebase: Codebase, node: ts.Node): boolean {
  const code = runnerOf(codebase, node);
  const uses = code && isInlineFunction(code) ? destinationsOf(codebase, code) : [];
  return (
    uses.length > 0 &&
    uses.every(
      (use) =>
        use.kind === 'result-of-argument' && callbackRowOf(codebase, use.call)?.when === 'view',
    )
  );
}

function earliest(timings: readonly ReleaseTiming[]): ReleaseTiming {
  return ORDER.find((timing) => timings.includes(timing)) ?? 'never';
}

/** A method whose name says that the object's work is over. `stop` only pauses it. */
function isClosing(name: string): boolean {
  return isTeardown(name.replace(/stop/gi, ''));
}

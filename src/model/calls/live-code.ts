import type ts from 'typescript';
import { bindingText } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { enclosingMember, memberAround, type SelfUse, usesOf } from '../../classes/self-uses';
import { FRAMEWORK_METHODS, isHook } from '../../known/hooks';
import { decoratorsOf } from '../../syntax/nodes';
import { cached } from '../../workspace/collections';

// Which code is shown to run on an instance of one class? It is live if it is reached by
// `this.name` from a constructor, a field, a hook, a decorated member, the template, or a
// non-private member of the class itself. An inherited method with no such caller counts as not
// running. `Reachability` errs to the other side.
//
//   class Base { poll() {} }
//   class Page extends Base {}   // poll() is not live on a Page

const liveByInstance = new WeakMap<InheritanceChain, LiveCode>();

export class LiveCode {
  private readonly classes: readonly ClassInfo[];
  private readonly verdicts: Map<ts.Node, boolean>;

  static of(graph: ClassGraph, instance: InheritanceChain): LiveCode {
    return cached(liveByInstance, instance, () => new LiveCode(graph, instance));
  }

  private constructor(
    graph: ClassGraph,
    private readonly instance: InheritanceChain,
  ) {
    const links = instance.links.filter(({ info }) => info.isOwn);
    const bound = new Set(bindingText(graph, instance.info).match(/[\w$]+/g));
    const isEntry = (member: Member): boolean =>
      isHook(member.name) ||
      FRAMEWORK_METHODS.includes(member.name) ||
      bound.has(member.name) ||
      member.nodes.some((node) => decoratorsOf(node).length > 0) ||
      (member.owner === instance.info && member.visibility !== 'private');
    const entries = links.flatMap(({ info }) => [
      ...(info.constructorNode ? [info.constructorNode] : []),
      ...[...info.members.values()]
        .filter(
          (member) =>
            (member.kind === 'field' && !member.code) ||
            (instance.find(member.name)?.member === member && isEntry(member)),
        )
        .flatMap(({ nodes }) => nodes),
    ]);
    this.classes = links.map(({ info }) => info);
    this.verdicts = new Map(entries.map((entry) => [entry, true]));
  }

  includes(node: ts.Node): boolean {
    const host = enclosingMember(node);
    return !!host && this.isLive(host);
  }

  /** The live uses of one member. */
  usesOf(name: string): SelfUse[] {
    return this.instance.classes
      .filter(({ isOwn }) => isOwn)
      .flatMap((info) => usesOf(info, name))
      .filter(({ host }) => this.isLive(host));
  }

  /**
   * Searching from a member to its callers reads far less code than searching from every entry
   * point.
   */
  private isLive(start: ts.Node): boolean {
    const calleeOf = new Map<ts.Node, ts.Node | undefined>([[start, undefined]]);
    for (const host of calleeOf.keys()) {
      const verdict = this.verdicts.get(host);
      if (verdict) {
        for (let live = calleeOf.get(host); live; live = calleeOf.get(live))
          this.verdicts.set(live, true);
        return true;
      }
      for (const caller of verdict === false ? [] : this.callersOf(host))
        if (!calleeOf.has(caller)) calleeOf.set(caller, host);
    }
    for (const host of calleeOf.keys()) this.verdicts.set(host, false);
    return false;
  }

  private callersOf(host: ts.Node): ts.Node[] {
    const member = memberAround(host);
    if (!member) return [];
    return this.classes
      .flatMap((info) => usesOf(info, member.name))
      .filter((use) => this.memberBehind(use) === member)
      .map((use) => use.host);
  }

  private memberBehind({ name, viaSuper, owner }: SelfUse): Member | undefined {
    if (name.startsWith('#')) return owner.members.get(name);
    const start = viaSuper
      ? this.instance.links.find(({ info }) => info === owner)?.parent
      : this.instance;
    return start?.find(name)?.member;
  }
}

import type ts from 'typescript';
import { bindingText } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { hostOf, type SelfUse, selfUses, usesOf } from '../../classes/self-uses';
import { decoratorsOf } from '../../classes/syntax';
import { FRAMEWORK_METHODS, isHook } from '../../known/hooks';
import { cached, closure, groupBy } from '../../workspace/collections';

const liveByInstance = new WeakMap<Lineage, LiveCode>();

/**
 * The code that an object of one class is shown to run: its own, and what it inherits as far as
 * Angular, its template or other live code calls it. `Reachability` gives the opposite bound.
 */
export class LiveCode {
  private readonly hosts = new Set<ts.Node | undefined>();

  static of(graph: ClassGraph, instance: Lineage): LiveCode {
    return cached(liveByInstance, instance, () => new LiveCode(graph, instance));
  }

  private constructor(
    graph: ClassGraph,
    private readonly instance: Lineage,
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
    const uses = groupBy(
      links.flatMap(({ info }) => selfUses(info).all),
      (use): ts.Node => use.host,
    );
    this.hosts = closure<ts.Node>(entries, (host) =>
      (uses.get(host) ?? []).flatMap((use) => this.memberBehind(use)?.nodes ?? []),
    );
  }

  includes(node: ts.Node): boolean {
    return this.hosts.has(hostOf(node));
  }

  /** The live uses of one member. */
  usesOf(name: string): SelfUse[] {
    return this.instance.classes
      .filter(({ isOwn }) => isOwn)
      .flatMap((info) => usesOf(info, name))
      .filter(({ host }) => this.hosts.has(host));
  }

  private memberBehind({ name, viaSuper, owner }: SelfUse): Member | undefined {
    if (name.startsWith('#')) return owner.members.get(name);
    const start = viaSuper
      ? this.instance.links.find(({ info }) => info === owner)?.parent
      : this.instance;
    return start?.find(name)?.member;
  }
}

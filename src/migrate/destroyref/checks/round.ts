// The verdicts as they stand before one round of judging, and what follows from them: which streams
// end on destruction, and which teardown code goes. Each `Teardown` keeps the answers that it was
// given, so that a later round can tell whether they still hold.

import type ts from 'typescript';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { instancesOf } from '../../../model/injectors/instances';
import { methodCallOn } from '../../../syntax/nodes';
import { append, cached } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Site, Resource } from '../resource';
import { RemainingUses } from './remaining-uses';
import { type SiteGroup, Teardown } from './teardown';
import { TeardownIndex } from './teardown-index';

export class Round {
  private readonly skipped = new Map<Site, SiteGroup>();
  private readonly byOwner = new Map<ClassInfo, SiteGroup[]>();
  private readonly teardowns = new Map<InheritanceChain, Map<Resource, Teardown>>();

  constructor(
    private readonly migration: Migration,
    groups: readonly SiteGroup[],
    private readonly index: TeardownIndex,
    private readonly remainingUses: RemainingUses,
  ) {
    for (const group of groups) {
      append(this.byOwner, group.owner, group);
      for (const site of group.obstacle ? group.sites : []) this.skipped.set(site, group);
    }
  }

  migrates(site: Site): boolean {
    return !this.skipped.has(site);
  }

  teardownOf(instance: InheritanceChain, resource: Resource): Teardown {
    const known = cached(this.teardowns, instance, () => new Map<Resource, Teardown>());
    return cached(known, resource, () => {
      const groups = instance.classes.flatMap((info) => this.byOwner.get(info) ?? []);
      return new Teardown(
        this.migration,
        instance,
        resource,
        groups,
        (question, node) => this[question](node),
        this.index,
      );
    });
  }

  /** Whether all that a teardown of an earlier round took for granted still holds. */
  confirms({ premises }: Teardown): boolean {
    return [...premises].every(([question, answers]) =>
      [...answers].every(([node, answer]) => this[question](node) === answer),
    );
  }

  /** A site ends on destruction if it migrates, or if today's teardown always ends it. */
  endsOnDestroy(node: ts.Node): boolean {
    return this.index.sitesAt(node).some((site) => {
      if (site.kind === 'kept' ? site.inPlace?.mayBeDropped : site.isBorrowed) return false;
      const resource = this.skipped.get(site)?.resource;
      return (
        !resource ||
        (!(site.kind === 'operator' && site.waitsForValue) &&
          !resource.container?.mayDrop &&
          instancesOf(this.migration.graph, site.owner).every(
            (instance) => resource.trigger(instance).kind === 'always',
          ))
      );
    });
  }

  /** Whether a use is in a part that nothing will need, or in a release that moves and gains a `?.`. */
  isRemoved(node: ts.Node): boolean {
    const resource = this.index.resourceAround(node);
    if (!resource?.sites.length) return false;
    const { moved, root, name } = resource;
    const release = methodCallOn(node);
    const becomesOptional = (statement: ts.Node): boolean =>
      release?.name === 'unsubscribe' &&
      release.call.parent === statement &&
      !root.members.get(name)?.initializer;
    return (
      (moved?.some(becomesOptional) ?? true) &&
      resource.sites.every((site) => this.migrates(site)) &&
      this.migration.graph
        .chainsWith(ownerOf(node))
        .every((instance) => !this.remainingUses.whyPartsStay(resource, instance))
    );
  }
}

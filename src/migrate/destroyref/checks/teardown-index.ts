import ts from 'typescript';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { type Effects, NO_EFFECTS } from '../../../model/effects/effects';
import { append, cached, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Resource, Site } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';

/** Look-ups over all resources: which sites end a subscription, and which resource a statement belongs to. */
export class TeardownIndex {
  private readonly resourceOfPart: ReadonlyMap<ts.Node, Resource>;
  private readonly byConsumer = new Map<ts.Node, SiteFacts[]>();
  private readonly nodes = new WeakMap<readonly Site[], Set<ts.Node>>();
  private readonly endings = new WeakMap<readonly Site[], Effects[]>();

  constructor(
    private readonly migration: Migration,
    resources: readonly Resource[],
    private readonly isStillNeeded: (resource: Resource, instance: InheritanceChain) => boolean,
  ) {
    this.resourceOfPart = new Map(
      resources.flatMap((resource) => resource.parts.map((part) => [part, resource])),
    );
    for (const site of resources.flatMap(({ sites }) => sites)) {
      const facts = factsOf(migration, site);
      for (const node of unique(facts.routes.map(({ consumer }) => consumer.node)))
        append(this.byConsumer, node, facts);
    }
  }

  sitesEnding(consumer: ts.Node): readonly SiteFacts[] {
    return this.byConsumer.get(consumer) ?? [];
  }

  nodesOf(sites: readonly Site[]): ReadonlySet<ts.Node> {
    return cached(
      this.nodes,
      sites,
      () => new Set(sites.flatMap((site) => factsOf(this.migration, site).nodes)),
    );
  }

  /** The side effects of ending each of the sites, for those that have any. */
  endingsOf(sites: readonly Site[]): readonly Effects[] {
    return cached(this.endings, sites, () =>
      sites
        .map((site) => factsOf(this.migration, site).ending)
        .filter((effects) => effects !== NO_EFFECTS),
    );
  }

  /** Whether a statement fires a notifier that has subscribers of its own, which may start any stream. */
  tellsListeners(statement: ts.Node): boolean {
    return !!this.resourceOfPart.get(statement)?.hasListeners;
  }

  /** Whether a statement only ends sites. A resource with other uses may have further listeners or subscriptions. */
  onlyEndsSites(statement: ts.Node, instance: InheritanceChain): boolean {
    const resource = this.resourceOfPart.get(statement);
    const isHeard = resource?.sites.some((site) => site.kind === 'operator' && site.isListener);
    return !!resource && !isHeard && !this.isStillNeeded(resource, instance);
  }
}

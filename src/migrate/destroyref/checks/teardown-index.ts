import ts from 'typescript';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { append, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { Resource, Site } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';

/** Look-ups over all resources: which sites end a subscription, and which resource a statement belongs to. */
export class TeardownIndex {
  private readonly resourceOfPart: ReadonlyMap<ts.Node, Resource>;
  private readonly byConsumer = new Map<ts.Node, SiteFacts[]>();
  private readonly byNode = new Map<ts.Node, Site[]>();

  constructor(
    migration: Migration,
    resources: readonly Resource[],
    private readonly isStillNeeded: (resource: Resource, instance: InheritanceChain) => boolean,
  ) {
    this.resourceOfPart = new Map(
      resources.flatMap((resource) => resource.parts.map((part) => [part, resource])),
    );
    for (const site of resources.flatMap(({ sites }) => sites)) {
      const facts = factsOf(migration, site);
      for (const node of facts.nodes) append(this.byNode, node, site);
      for (const node of unique(facts.routes.map(({ consumer }) => consumer.node)))
        append(this.byConsumer, node, facts);
    }
  }

  sitesEnding(consumer: ts.Node): readonly SiteFacts[] {
    return this.byConsumer.get(consumer) ?? [];
  }

  /** The sites that an operator or a `subscribe` call belongs to. */
  sitesAt(node: ts.Node): readonly Site[] {
    return this.byNode.get(node) ?? [];
  }

  resourceAround(node: ts.Node): Resource | undefined {
    return this.resourceOfPart.get(
      ts.findAncestor(node, (part) => this.resourceOfPart.has(part)) ?? node,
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

import type ts from 'typescript';
import type { Lineage } from '../../classes/lineage';
import { selfMemberName } from '../../classes/self-uses';
import { asMethodCall } from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import type { Step } from '../../model/lifetimes/hook-run';
import { packageCall } from '../../model/streams/stream';
import type { Migration } from '../migration';
import { Loudness } from './can-emit';
import { FLUSHING_OPERATORS } from './endings';
import { type Resource, type Site, streamsOf } from './resource';
import { upstreamOf } from './upstream';

/** What the resources of a workspace end, and what else happens during teardown. */
export class Teardown {
  /** The operators and the `subscribe` calls that some resource ends. */
  readonly tied = new Set<ts.Node>();
  private readonly resourceOfPart: ReadonlyMap<ts.Node, Resource>;

  constructor(
    readonly migration: Migration,
    resources: readonly Resource[],
    private readonly hasOtherListeners: (resource: Resource, instance: Lineage) => boolean,
  ) {
    for (const site of resources.flatMap(({ sites }) => sites)) {
      if (site.kind === 'operator') this.tied.add(site.node);
      else streamsOf(site).forEach(({ subscribe }) => subscribe && this.tied.add(subscribe));
    }

    this.resourceOfPart = new Map(
      resources.flatMap((resource) => resource.parts.map((part) => [part, resource])),
    );
  }

  /** The steps that do more than end a resource. A subject with other listeners wakes them. */
  otherSteps(steps: readonly Step[], instance: Lineage): Step[] {
    return steps.filter(({ node }) => {
      const resource = this.resourceOfPart.get(node);
      return !resource || this.hasOtherListeners(resource, instance);
    });
  }

  /** Whether a step could make one of a site's streams emit. */
  wakes(site: Site, instance: Lineage, { node, releases, isOpaque }: Step): boolean {
    if (isOpaque) return true;
    if (!releases || releases.some(({ action }) => action === 'emit' || action === 'dispose'))
      return new Loudness(this.migration, instance).ofStatement(node);
    const completed = releases.find(({ action }) => action === 'complete');
    if (!completed) return false;
    // A completed source flushes operators such as debounceTime, and lets concat go on.
    const parts = upstreamOf(this.migration, site).flatMap(({ source, operators }) => [
      source,
      ...operators,
    ]);
    return (
      parts.some(
        (part) => selfMemberName(asMethodCall(part)?.receiver ?? part) === completed.field,
      ) &&
      parts.some((part) =>
        packageCall(this.migration.graph, part, RXJS, [
          ...FLUSHING_OPERATORS,
          'concat',
          'forkJoin',
          'repeat',
        ]),
      )
    );
  }
}

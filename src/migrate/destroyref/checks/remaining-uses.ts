// Does anything other than its sites rely on a resource, or on the hook that ends it? Other uses of
// its field and manual calls of `ngOnDestroy` block its sites. Code that cannot be edited, such as
// the users of a library's public class, only keeps its parts from being removed.

import type ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { isPublicApi } from '../../../classes/public-api';
import { holdsWord } from '../../../classes/word-index';
import { ON_DESTROY } from '../../../known/hooks';
import { isWithinAny } from '../../../model/teardown/release-on-destroy';
import { cached, firstResult, groupBy } from '../../../workspace/collections';
import type { Unaccepted } from '../../assumptions';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Resource } from '../resource';
import { type ManualHookCalls, manualHookCallsOf } from './manual-hook-calls';

export class RemainingUses {
  private readonly handCalls = new Map<ClassInfo, ManualHookCalls>();
  private readonly obstaclesByScope = new Map<
    Resource | ManualHookCalls,
    Map<ClassInfo, Obstacle[]>
  >();

  /** The calls in `tests` go with the teardown, and so hold nothing back. */
  constructor(
    private readonly migration: Migration,
    private readonly tests: ReadonlySet<ts.Node>,
    private readonly unaccepted: Unaccepted,
  ) {}

  /** The manual calls of the `ngOnDestroy` that a class has or inherits. */
  manualCallsFor(instance: InheritanceChain): ManualHookCalls {
    const top =
      instance.classes.findLast((info) => info.isOwn && info.members.has(ON_DESTROY)) ??
      instance.info;
    return cached(this.handCalls, top, () => manualHookCallsOf(this.migration, top));
  }

  /** What keeps a resource in use for the objects of a class, whether or not it has sites. */
  whyStillNeeded(resource: Resource, instance: InheritanceChain): Obstacle | undefined {
    return firstResult(this.usesOf(resource, instance), this.unaccepted);
  }

  /** All of those uses, whether or not the user accepts them. */
  usesOf(resource: Resource, instance: InheritanceChain): Obstacle[] {
    return [resource, this.manualCallsFor(instance)].flatMap((source) => {
      const byScope = cached(this.obstaclesByScope, source, () =>
        groupBy(
          source.obstacles.filter(({ node }) => !isWithinAny(this.tests, node)),
          ({ scope }) => scope,
        ),
      );
      return instance.classes.flatMap((info) => byScope.get(info) ?? []);
    });
  }

  /** Why the parts of a resource stay for the objects of a class, even where its sites migrate. */
  whyPartsStay(resource: Resource, instance: InheritanceChain): Obstacle | undefined {
    return this.whyStillNeeded(resource, instance) ?? this.uneditableUse(resource, instance.info);
  }

  /** Why code that cannot be edited may rely on the resource in a class. */
  uneditableUse({ name, root, moved }: Resource, info: ClassInfo): Obstacle | undefined {
    const { graph } = this.migration;
    const node = info.nameNode;
    if (!this.migration.mayEdit(info.file)) {
      const mayRely =
        info === root || ['OnDestroy', ON_DESTROY, name].some((word) => holdsWord(info.file, word));
      return mayRely ? { reason: 'outside-scope', node } : undefined;
    }
    // Where only the release moves, the field is left as it is.
    const losesField = !moved && (root.members.get(name)?.visibility ?? 'private') !== 'private';
    const isInheritable = info.isAbstract || graph.descendantsOf(info).length > 0;
    return isPublicApi(graph, info.node) && (losesField || isInheritable)
      ? { reason: 'public-api', node }
      : undefined;
  }
}

// Finds the resources of a workspace. Classes are picked by the words in their files, each field is
// offered to the patterns in turn, and destroy services and `untilDestroyed` are added. Teardown
// that no pattern recognises gives no resource, and so is never edited.

import type ts from 'typescript';
import { classesIn, type ClassInfo, enclosingClass } from '../../../classes/class-info';
import { untilDestroyDecorator } from '../../../classes/decorators';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { enclosingMember } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { classesRunning } from '../../../model/calls/reachability';
import {
  type HierarchyMember,
  hierarchyMemberOf,
} from '../../../model/references/hierarchy-member';
import { destroyServiceOf } from '../../../model/teardown/notifiers';
import { closure, groupBy, unique, firstResult } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import type { Migration } from '../../migration';
import type { Resource, Site } from '../resource';
import { factsOf } from '../site-facts';
import { flagResource } from './alive-flag';
import { destroyServiceResources } from './destroy-service';
import { notifierResource } from './notifier';
import { containerResource } from './subscription-container';
import { withoutTeardownTests } from './teardown-tests';
import { untilDestroyedResources } from './until-destroy';

/** Each recognises its pattern by how a field is used. The first match wins. */
const FIELD_PATTERNS = [notifierResource, flagResource, containerResource];

const TELLTALE_WORDS = ['takeUntil', 'takeWhile', 'unsubscribe', 'UntilDestroy', 'ngOnDestroy'];

/** The classes that may have hand-written teardown. */
export function suspectClasses({ graph }: Migration): ClassInfo[] {
  const suspects = unique(TELLTALE_WORDS.flatMap((word) => sourcesWithWord(graph, word)))
    .filter((file) => !isSpec(file.path) && !file.problem)
    .flatMap(classesIn);
  const withAncestors = closure(suspects, (info) => [graph.chainOf(info).parent?.info ?? info]);
  // `checkProperties` also ends the subscriptions of subclasses that never mention teardown.
  const decorated = suspects
    .filter((info) => untilDestroyDecorator(graph, info))
    .flatMap((info) => graph.descendantsOf(info));
  return unique([...withAncestors, ...decorated]).filter(({ isOwn }) => isOwn);
}

export function findResources(migration: Migration, among: readonly ClassInfo[]): Resource[] {
  const classes = among.filter((info) => info.isOwn && !info.isAmbient);
  return withoutTeardownTests(migration, [
    ...classes.flatMap((info, index) => {
      migration.progress(`Analysing class ${index + 1} of ${classes.length}`);
      return [...fieldResources(migration, info), ...destroyServiceResources(migration, info)];
    }),
    ...untilDestroyedResources(migration),
  ]);
}

function fieldResources(migration: Migration, info: ClassInfo): Resource[] {
  const { graph } = migration;
  if (destroyServiceOf(graph, info.node) && !graph.descendantsOf(info).length) return [];
  const base = graph.chainOf(info).parent;
  return [...info.members.values()]
    .filter(
      ({ kind, code, name }) =>
        kind === 'field' && !code && (name.startsWith('#') || !base?.find(name)),
    )
    .flatMap((member) => {
      const field = hierarchyMemberOf(migration, member);
      const resource = firstResult(FIELD_PATTERNS, (pattern) => pattern(migration, field));
      return resource
        ? splitAtRedeclaration(migration, narrowed(migration, resource, field), field)
        : [];
    });
}

/** An obstacle in a method of a base applies only to the subclasses that can run that method. */
function narrowed(migration: Migration, resource: Resource, field: HierarchyMember): Resource {
  // A use through another reference, such as `other.field`, may reach an instance of any subclass.
  const outside = new Set(field.otherUses().map(({ node }) => node));
  const hosts = new Set<ts.Node | undefined>(field.uses.map(({ host }) => host));
  const obstacles = resource.obstacles.flatMap((obstacle) =>
    !outside.has(obstacle.node) &&
    hosts.has(enclosingMember(obstacle.node)) &&
    enclosingClass(obstacle.node) === obstacle.scope
      ? classesRunning(migration, obstacle.node).map((scope) => ({ ...obstacle, scope }))
      : [obstacle],
  );
  return { ...resource, obstacles };
}

/**
 * A subclass that declares the field again overwrites it after its bases are constructed. Teardown
 * never ends what their constructors tied to the first value, so those sites get their own
 * resource.
 */
function splitAtRedeclaration(
  migration: Migration,
  resource: Resource,
  field: HierarchyMember,
): Resource[] {
  const { graph } = migration;
  const redeclaring = new Set(
    field.declarations.flatMap(({ owner, initializer }) =>
      owner !== field.root && initializer ? [owner] : [],
    ),
  );
  if (!redeclaring.size || !resource.sites.length) return [resource];
  const above = new Set([...redeclaring].flatMap((info) => graph.chainOf(info).classes.slice(1)));
  const constructorsOf = (site: Site): ClassInfo[] =>
    factsOf(migration, site)
      .starts.flatMap(({ kind, node }) =>
        kind === 'construction' ? (enclosingClass(node) ?? []) : [],
      )
      .filter((info) => above.has(info));
  const groups = groupBy(resource.sites, (site) => constructorsOf(site)[0]);
  if (groups.size === 1 && groups.has(undefined)) return [resource];
  return [...groups].map(([builder, sites]): Resource => {
    const isReplacedIn = ({ classes }: InheritanceChain): boolean =>
      !!builder &&
      classes.slice(0, Math.max(0, classes.indexOf(builder))).some((info) => redeclaring.has(info));
    return {
      ...resource,
      sites,
      // A release that moved would still miss the first value.
      container: resource.container && { ...resource.container, releases: [] },
      trigger: (instance) =>
        isReplacedIn(instance) ? { kind: 'never' } : resource.trigger(instance),
    };
  });
}

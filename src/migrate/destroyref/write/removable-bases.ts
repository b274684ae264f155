// A base that holds nothing but teardown may have to stay for some subclasses. Which of the others
// can stop extending it? Those that, with their own subclasses, use none of its members after the
// edits. None can if code outside the specs uses the base as a type or a value.
//   class A extends Base { … }  // all sites migrate: loses `extends Base`
//   class B extends Base { … }  // has a skipped site: keeps it

import ts from 'typescript';
import { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { isSelf, usesOf } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import { ON_DESTROY } from '../../../known/hooks';
import { callersOfRelease } from '../../../model/teardown/release-on-destroy';
import {
  asMethodCall,
  decoratorsOf,
  doesNothing,
  enclosingFunction,
  expressionOf,
  isSuper,
} from '../../../syntax/nodes';
import { cached, groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { excerpt } from '../../../workspace/text';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Decision } from '../checks/decision';
import type { Resource } from '../resource';
import {
  holdsNothingBut,
  removeExtension,
  onlyExtendsItsArgument,
  usesOfBase,
} from './remove-bases';

/** For each class that stops extending a base which stays, the bases that it loses. */
export type RemovedBases = ReadonlyMap<ClassInfo, ReadonlySet<ClassInfo>>;

/** Bases and mixins that hold nothing but teardown. */
export class RemovableBases {
  private readonly parts: ReadonlySet<ts.Node>;
  private readonly byRoot: ReadonlyMap<ClassInfo, Resource[]>;
  private readonly known = new Map<ClassInfo, ClassInfo[] | undefined>();
  /** The bases with a resource of which some site migrates, topmost first. */
  private readonly touched: readonly ClassInfo[];

  constructor(
    private readonly migration: Migration,
    private readonly decision: Decision,
  ) {
    const { graph } = migration;
    const resources = decision.judge.resources.filter(({ moved }) => !moved);
    this.parts = new Set(resources.flatMap(({ parts }) => parts));
    this.byRoot = groupBy(resources, ({ root }) => root);
    const roots = unique(
      decision.verdicts.flatMap(({ obstacle, resource }) => (obstacle ? [] : [resource.root])),
    );
    const candidates = roots
      .filter((root) => this.chainOf(root))
      .flatMap((root) => [root, ...graph.descendantsOf(root)]);
    this.touched = graph
      .basesFirst(unique(candidates))
      .filter((info) => graph.linksBelow(info).length && this.chainOf(info));
  }

  /** Removes `extends` from the subclasses that no longer need such a base. */
  removeFromSubclasses(
    changes: ChangeSet,
    isGone: (use: ts.Node) => boolean,
    failed: ReadonlyMap<ClassInfo, Obstacle>,
  ): RemovedBases {
    const { graph } = this.migration;
    const removedBases = new Map<ClassInfo, Set<ClassInfo>>();
    const gone = new Set<ClassInfo>();
    for (const base of this.touched) {
      const chain = this.chainOf(base) ?? [];
      const resources = chain.flatMap((info) => this.byRoot.get(info) ?? []);
      const isNeeded = resources.some(({ parts }) =>
        parts.some((part) => chain.includes(ownerOf(part)) && !changes.isRemoved(part)),
      );
      const { extensions, others } = usesOfBase(this.migration, changes, base);
      // `instanceof`, or a parameter of its type, needs the subclasses to be of that type.
      if (others.some((node) => !isSpec(fileOf(node).path))) continue;
      if (gone.has(base) || (!isNeeded && !others.length)) continue;
      const names = unique(chain.flatMap(({ members }) => [...members.keys()]));
      const needsBase = (info: ClassInfo): boolean =>
        !this.migration.mayEdit(info.file) ||
        failed.has(info) ||
        isPublicApi(graph, info.node) ||
        resources.some((resource) =>
          this.decision.judge.remainingUses.whyStillNeeded(resource, graph.chainOf(info)),
        ) ||
        names.some((name) => {
          const own = info.members.get(name);
          return name === ON_DESTROY
            ? usesOf(info, name).some(({ viaSuper }) => !viaSuper)
            : (own && !changes.isRemoved(own.node)) ||
                !usesOf(info, name).every(({ node }) => isGone(node));
        });
      for (const extension of extensions) {
        const subtree = [extension.subclass, ...graph.descendantsOf(extension.subclass)];
        if (subtree.some(needsBase) || hidesAHook(graph, base, extension.subclass)) continue;
        removeExtension(changes, extension);
        removedBases.set(extension.subclass, new Set(chain));
        subtree.forEach((info) => gone.add(info));
      }
    }
    return removedBases;
  }

  /** For the report: why each base that is not removed has to stay. */
  whyStillNeeded(changes: ChangeSet): Map<ClassInfo, Obstacle> {
    const { graph, workspace } = this.migration;
    const { judge, verdicts } = this.decision;
    const staying = groupBy(
      verdicts.filter(({ obstacle }) => obstacle),
      ({ resource }) => resource.root,
    );
    const reasonOf = (base: ClassInfo): Obstacle => {
      const chain = this.chainOf(base) ?? [];
      const [verdict] = chain.flatMap((info) => staying.get(info) ?? []);
      if (verdict) {
        const { owner, resource } = verdict;
        return stillNeeded(owner.nameNode, `${owner.name} still uses \`${resource.name}\``);
      }
      const [node] = [
        ...chain
          .flatMap((info) => this.byRoot.get(info) ?? [])
          .flatMap((resource) =>
            graph
              .chainsWith(base)
              .flatMap((link) => judge.remainingUses.whyStillNeeded(resource, link)?.node ?? []),
          ),
        ...usesOfBase(this.migration, changes, base).others,
      ];
      if (node) {
        const code = excerpt(node.parent.getText());
        return stillNeeded(node, `${workspace.placeOf(node).file} uses it in \`${code}\``);
      }
      const outsider = [base, ...graph.descendantsOf(base)].find(
        ({ file }) => !this.migration.mayEdit(file),
      );
      if (outsider)
        return stillNeeded(outsider.nameNode, `${outsider.name} is outside what may be changed`);
      return isPublicApi(graph, enclosingFunction(base.node) ?? base.node)
        ? stillNeeded(base.nameNode, "it is a library's public API")
        : stillNeeded(base.nameNode, 'a subclass still relies on it');
    };
    const remaining = this.touched.filter(({ node }) => !changes.isRemoved(node));
    return new Map(remaining.map((base) => [base, reasonOf(base)]));
  }

  /** The class and its bases, if they hold nothing but teardown. A mixin is taken without what it is applied to. */
  private chainOf(info: ClassInfo): ClassInfo[] | undefined {
    return cached(this.known, info, () => {
      const { graph } = this.migration;
      const isTeardown = (statement: ts.Node): boolean => {
        const call = asMethodCall(expressionOf(statement) ?? statement);
        const isOwnCall =
          !!call &&
          (isSelf(call.receiver) || isSuper(call.receiver)) &&
          !call.call.arguments.length;
        return this.parts.has(statement) || doesNothing(statement) || isOwnCall;
      };
      const isGone = (node: ts.Node): boolean =>
        this.parts.has(node) ||
        (ts.isMethodDeclaration(node) &&
          !!node.body &&
          !decoratorsOf(node).length &&
          callersOfRelease(this.migration, node.body).isTeardown &&
          node.body.statements.every(isTeardown));
      if (!info.isOwn || !holdsNothingBut(this.migration, info, isGone)) return undefined;
      const mixin = enclosingFunction(info.node);
      if (mixin) return onlyExtendsItsArgument(mixin, info) ? [info] : undefined;
      const { parent } = graph.chainOf(info);
      const above = info.extendsClause
        ? parent && !parent.isAppliedMixin && this.chainOf(parent.info)
        : [];
      return above ? [info, ...above] : undefined;
    });
  }
}

function stillNeeded(node: ts.Node, detail: string): Obstacle {
  return { reason: 'base-still-needed', node, detail };
}

/** Whether a mixin overrides its argument's hook without calling super. Removing it would let that hook run. */
function hidesAHook(graph: ClassGraph, mixin: ClassInfo, subclass: ClassInfo): boolean {
  const link = graph.chainOf(subclass).links.find(({ info }) => info === mixin);
  return (
    !!enclosingFunction(mixin.node) &&
    mixin.members.has(ON_DESTROY) &&
    !!link?.parent?.find(ON_DESTROY) &&
    !usesOf(mixin, ON_DESTROY).some(({ viaSuper }) => viaSuper)
  );
}

/** The bases that the first class of a chain still has. */
export function remainingBases(
  removedBases: RemovedBases,
  chain: readonly ClassInfo[],
): ClassInfo[] {
  const left = new Set(chain.flatMap((info) => [...(removedBases.get(info) ?? [])]));
  return chain.slice(1).filter((info) => !left.has(info));
}

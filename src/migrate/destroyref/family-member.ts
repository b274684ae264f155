import ts from 'typescript';
import { bindingText } from '../../classes/angular';
import type { ClassInfo, Member } from '../../classes/class-info';
import { computedAccessIn, type SelfUse, usesOf } from '../../classes/self-uses';
import { decoratorsOf } from '../../classes/syntax';
import { wordPattern } from '../../workspace/text';
import type { Migration } from '../migration';
import type { TypedOutsideUse } from '../outside-uses';
import type { Reason } from '../reasons';
import type { ScopedObstacle } from './resource';

/** A member with its redeclarations: one property at run time. */
export class FamilyMember {
  readonly name: string;
  readonly root: ClassInfo;
  /** The classes that can see it. */
  readonly classes: readonly ClassInfo[];
  readonly declarations: readonly Member[];

  constructor(
    private readonly migration: Migration,
    member: Member,
  ) {
    const { graph } = migration;
    this.name = member.name;
    this.root =
      graph
        .lineageOf(member.owner)
        .classes.findLast(
          (info) => !member.name.startsWith('#') && info.members.has(member.name),
        ) ?? member.owner;
    this.classes = member.name.startsWith('#')
      ? [this.root]
      : [this.root, ...graph.descendantsOf(this.root)];
    this.declarations = this.classes.flatMap((info) => info.members.get(this.name) ?? []);
  }

  get uses(): SelfUse[] {
    return this.classes.flatMap((info) => usesOf(info, this.name));
  }

  get nodes(): ts.Node[] {
    return this.declarations.flatMap(({ nodes }) => nodes);
  }

  /** Every way but `this.name` in which the member may be used. */
  exposures(
    reason: Reason,
    isAccountedFor: (use: TypedOutsideUse) => boolean = () => false,
  ): ScopedObstacle[] {
    const { graph, outsideUses, workspace } = this.migration;
    const { name, root, classes, declarations } = this;
    const decorated = declarations.flatMap(({ node, owner }) =>
      (ts.isParameter(node) ? [] : decoratorsOf(node)).map((decorator) => ({
        reason,
        node: decorator,
        scope: owner,
      })),
    );
    if (name.startsWith('#')) return decorated;

    const word = wordPattern([name]);
    const isPublic = declarations.some(({ visibility }) => visibility === 'public');
    return [
      ...decorated,
      ...classes.flatMap((scope) => {
        const computed = isPublic ? computedAccessIn(scope) : undefined;
        if (computed) return [{ reason, node: computed, scope }];
        const code = bindingText(graph, scope).replace(/(^|>|\}\})[^<{@]*(?=<|\{\{)/g, '$1');
        return word.test(code)
          ? [
              {
                reason,
                node: scope.nameNode,
                scope,
                detail: `the template or host of ${scope.name} uses \`${name}\``,
              },
            ]
          : [];
      }),
      ...outsideUses
        .of(root, name)
        .filter((use) => !isAccountedFor(use))
        .flatMap(({ node, classes: reached }) => reached.map((scope) => ({ reason, node, scope }))),
      ...(isPublic ? outsideUses.inTemplates(root, name) : []).flatMap(
        ({ file, classes: reached }) =>
          reached.map((scope) => ({
            reason,
            node: scope.nameNode,
            scope,
            detail: `${workspace.relative(file.path)} uses \`${name}\``,
          })),
      ),
    ];
  }
}

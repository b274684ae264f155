import ts from 'typescript';
import { wordPattern } from '../workspace/text';
import { bindingText } from './angular';
import type { ClassInfo, Member } from './class-info';
import { outsideUsesIn, type TypedOutsideUse } from './outside-uses';
import type { Codebase } from './resolver';
import { computedAccessIn, type SelfUse, usesOf } from './self-uses';
import { decoratorsOf } from './syntax';

/** A place that may use a member in the objects of `scope` and of its descendants. */
export interface Exposure {
  readonly node: ts.Node;
  readonly scope: ClassInfo;
  /** Says where the use is, if the node cannot, as for a template. */
  readonly detail?: string;
}

/** A member with its redeclarations: one property at run time. */
export class FamilyMember {
  readonly name: string;
  readonly root: ClassInfo;
  /** The classes that can see it. */
  readonly classes: readonly ClassInfo[];
  readonly declarations: readonly Member[];

  constructor(
    private readonly codebase: Codebase,
    member: Member,
  ) {
    const { graph } = codebase;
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
  exposures(isAccountedFor: (use: TypedOutsideUse) => boolean = () => false): Exposure[] {
    const { graph } = this.codebase;
    const { workspace } = graph;
    const outsideUses = outsideUsesIn(this.codebase);
    const { name, root, classes, declarations } = this;
    const decorated = declarations.flatMap(({ node, owner }) =>
      (ts.isParameter(node) ? [] : decoratorsOf(node)).map((decorator) => ({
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
        if (computed) return [{ node: computed, scope }];
        const code = bindingText(graph, scope).replace(/(^|>|\}\})[^<{@]*(?=<|\{\{)/g, '$1');
        return word.test(code)
          ? [
              {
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
        .flatMap(({ node, classes: reached }) => reached.map((scope) => ({ node, scope }))),
      ...(isPublic ? outsideUses.inTemplates(root, name) : []).flatMap(
        ({ file, classes: reached }) =>
          reached.map((scope) => ({
            node: scope.nameNode,
            scope,
            detail: `${workspace.relative(file.path)} uses \`${name}\``,
          })),
      ),
    ];
  }
}

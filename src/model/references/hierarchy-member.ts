import ts from 'typescript';
import { bindingText, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { type SelfUse, usesOf } from '../../classes/self-uses';
import { decoratorsOf, findAll } from '../../syntax/nodes';
import { cached, closure } from '../../workspace/collections';
import { wordPattern } from '../../workspace/text';
import { computedAccessesIn } from './computed-keys';
import { outsideUsesIn, type TypedOutsideUse } from './outside-uses';

// Where is a member used, across its class hierarchy? A member and its redeclarations in subclasses
// are one property at run time, so they are treated as one. `uses` lists each `this.name`, and
// `otherUses` lists the rest: templates, decorators, computed keys, and accesses on another object.
// Templates are searched by word, which errs towards finding a use.
//
//   class Base { protected destroy$ = new Subject<void>(); }
//   class Page extends Base { stop() { this.destroy$.next(); } }  // a use of Base's member

/** A place that may use a member on instances of `scope` and of its subclasses. */
export interface PossibleUse {
  /** `computed`: a key that is not known, and so may name the member. */
  readonly kind: 'code' | 'template' | 'decorator' | 'computed';
  readonly node: ts.Node;
  readonly scope: ClassInfo;
  /** Says where the use is, if the node cannot, as for a template. */
  readonly detail?: string;
}

function rootOf(graph: ClassGraph, { owner, name }: Member): Member {
  let root = owner.members.get(name);
  let above = name.startsWith('#') ? undefined : graph.chainOf(owner).parent?.find(name);
  for (; above; above = above.link.parent?.find(name)) root = above.member;
  return root as Member;
}

const hierarchyMembers = new WeakMap<Codebase, Map<Member, HierarchyMember>>();

/** The one `HierarchyMember` that a member shares with its redeclarations. */
export function hierarchyMemberOf(codebase: Codebase, member: Member): HierarchyMember {
  const known = cached(hierarchyMembers, codebase, () => new Map<Member, HierarchyMember>());
  const root = rootOf(codebase.graph, member);
  return cached(known, root, () => new HierarchyMember(codebase, root));
}

/** A member with its redeclarations: one property at run time. */
export class HierarchyMember {
  readonly name: string;
  readonly root: ClassInfo;
  /** The classes that can see it. */
  readonly classes: readonly ClassInfo[];
  readonly declarations: readonly Member[];
  private knownUses?: SelfUse[];
  private knownOtherUses?: PossibleUse[];

  constructor(
    private readonly codebase: Codebase,
    member: Member,
  ) {
    const { graph } = codebase;
    this.name = member.name;
    this.root = rootOf(graph, member).owner;
    this.classes = member.name.startsWith('#')
      ? [this.root]
      : [this.root, ...graph.descendantsOf(this.root)];
    this.declarations = this.classes.flatMap((info) => info.members.get(this.name) ?? []);
  }

  get uses(): readonly SelfUse[] {
    return (this.knownUses ??= this.classes.flatMap((info) => usesOf(info, this.name)));
  }

  get nodes(): ts.Node[] {
    return this.declarations.flatMap(({ nodes }) => nodes);
  }

  /** Every way but `this.name` in which the member may be used. */
  otherUses(isAccountedFor: (use: TypedOutsideUse) => boolean = () => false): PossibleUse[] {
    const { name, root } = this;
    this.knownOtherUses ??= [...this.decorators(), ...(name.startsWith('#') ? [] : this.unnamed())];
    const outside = name.startsWith('#') ? [] : outsideUsesIn(this.codebase).of(root, name);
    return [
      ...this.knownOtherUses,
      ...outside
        .filter((use) => !isAccountedFor(use))
        .flatMap(({ node, classes }) =>
          classes.map((scope): PossibleUse => ({ kind: 'code', node, scope })),
        ),
    ];
  }

  private decorators(): PossibleUse[] {
    return this.declarations.flatMap(({ node, owner }) =>
      (ts.isParameter(node) ? [] : decoratorsOf(node)).map((decorator): PossibleUse => ({
        kind: 'decorator',
        node: decorator,
        scope: owner,
      })),
    );
  }

  /** The uses that are no access in code: by a template, or by a computed key. */
  private unnamed(): PossibleUse[] {
    const { graph, resolver } = this.codebase;
    const { name, root, classes, declarations } = this;
    const word = wordPattern([name]);
    const visible = declarations.find(({ visibility }) => visibility === 'public');
    const member = visible ?? declarations[0];
    const inTemplate = (scope: ClassInfo, user: string): PossibleUse => ({
      kind: 'template',
      node: scope.nameNode,
      scope,
      detail: `${user} uses \`${name}\``,
    });
    const above = graph.chainOf(root).classes.slice(1);
    return [
      ...[...above, ...classes].flatMap((info) =>
        computedAccessesIn(resolver, info)
          .filter((access) => member && access.mayReach(member))
          .map(({ node }): PossibleUse => ({
            kind: 'computed',
            node,
            scope: above.includes(info) ? root : info,
          })),
      ),
      ...classes
        .filter((scope) => {
          const text = `${constantsInTemplate(this.codebase, scope)}\n${bindingText(graph, scope)}`;
          return word.test(text) && word.test(withoutProse(text));
        })
        .map((scope) => inTemplate(scope, `the template or host of ${scope.name}`)),
      ...(visible ? outsideUsesIn(this.codebase).inTemplates(root, name) : []).flatMap(
        ({ file, classes: reached }) =>
          reached.map((scope) => inTemplate(scope, graph.workspace.relative(file.path))),
      ),
    ];
  }
}

/** The text of the constants that a template is put together from. */
function constantsInTemplate({ graph, resolver }: Codebase, info: ClassInfo): string {
  const template = templateOf(graph, info);
  const partsOf = (node: ts.Node): ts.Node[] =>
    findAll(node, ts.isIdentifier)
      .flatMap((name) => resolver.declarationsOf(name))
      .flatMap((declaration) =>
        declaration.kind === 'own' && ts.isVariableDeclaration(declaration.node)
          ? [declaration.node]
          : [],
      );
  const parts = template?.kind === 'unreadable' ? closure(partsOf(template.node), partsOf) : [];
  return [...parts].map((part) => part.getText()).join('\n');
}

/** A template without the plain text that stands before a tag or an interpolation. */
function withoutProse(template: string): string {
  const comment = String.raw`<!--[^]*?-->`;
  const tag = String.raw`<[\w/](?:"[^"]*"|'[^']*'|[^"'>])*>`;
  const interpolation = String.raw`\{\{[^]*?\}\}`;
  // Text with anything that a block or a declaration is written with is kept.
  return template
    .split(new RegExp(`(${comment}|${tag}|${interpolation})`))
    .filter((part, index, all) =>
      index % 2 ? !part.startsWith('<!--') : index === all.length - 1 || /[@{(;]/.test(part),
    )
    .join(' ');
}

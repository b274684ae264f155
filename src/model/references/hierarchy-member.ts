import type ts from 'typescript';
import type { ClassInfo, Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { type SelfUse, usesOf } from '../../classes/self-uses';
import { classesSharing, referencesToMember, rootMemberOf } from './member-references';
import type { TypedOutsideUse } from './outside-uses';

// A member and its redeclarations in subclasses are one property at run time, so they are treated as
// one. This is a view of the reference index: `uses` lists each `this.name`, and `otherUses` the rest.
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

const withRoot = memoized((codebase, root: Member) => new HierarchyMember(codebase, root));

/** The one `HierarchyMember` that a member shares with its redeclarations. */
export function hierarchyMemberOf(codebase: Codebase, member: Member): HierarchyMember {
  return withRoot(codebase, rootMemberOf(codebase.graph, member));
}

export class HierarchyMember {
  readonly name: string;
  readonly root: ClassInfo;
  /** The classes that can see it. */
  readonly classes: readonly ClassInfo[];
  readonly declarations: readonly Member[];
  private knownUses?: SelfUse[];

  constructor(
    private readonly codebase: Codebase,
    private readonly member: Member,
  ) {
    const { graph } = codebase;
    this.name = member.name;
    this.root = rootMemberOf(graph, member).owner;
    this.classes = classesSharing(graph, member);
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
    return referencesToMember(this.codebase, this.member).flatMap((reference): PossibleUse[] => {
      const { node, scope } = reference;
      if (reference.in === 'code')
        return reference.outside && !isAccountedFor(reference.outside)
          ? [{ kind: 'code', node, scope }]
          : [];
      if (reference.in === 'type') return [{ kind: 'code', node, scope }];
      if (reference.in === 'metadata') return [{ kind: 'decorator', node, scope }];
      if (reference.in === 'unknown' && reference.why === 'computed-key')
        return [{ kind: 'computed', node, scope }];
      const detail =
        'owner' in reference
          ? `the template or host of ${reference.owner.name} uses \`${this.name}\``
          : 'this template cannot be read, so it may use any member';
      return [{ kind: 'template', node, scope, detail }];
    });
  }
}

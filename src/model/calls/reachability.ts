import { bindingText } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { unknownDecorator } from '../../classes/decorators';
import { isPublicApi } from '../../classes/public-api';
import { namesClass } from '../../classes/references';
import { computedAccessIn, memberAround, type SelfUse, usesOf } from '../../classes/self-uses';
import { FRAMEWORK_METHODS, isAngularHook, isHook } from '../../known/hooks';
import { decoratorsOf } from '../../syntax/nodes';
import { wordPattern } from '../../workspace/text';
import { filesReaching } from '../references/mentions';

// Can an inherited method run on an instance of one class? This searches from the method to its
// callers in the class hierarchy. Anything that may call it unseen, such as a template, a decorator
// or another file, counts as a caller. So in doubt it can run. `LiveCode` errs to the other side.
//
//   class Base { private poll() {} }   // dead, if nothing calls it

/**
 * A public method counts as dead only if it is named like a hook. Others may await future callers.
 */
const PASSES_FOR_A_HOOK = /^ng[A-Z]|dest(ro|or)y|dispose|clean_?up|tear_?down/i;

export class Reachability {
  /** The class, its bases and its subclasses. */
  readonly classes: readonly ClassInfo[];
  private readonly ancestors: ReadonlySet<ClassInfo>;

  constructor(
    private readonly graph: ClassGraph,
    private readonly info: ClassInfo,
  ) {
    this.classes = graph.hierarchyOf(info);
    this.ancestors = new Set(graph.chainOf(info).classes.slice(1));
  }

  canRun(use: SelfUse, seen = new Set<Member>()): boolean {
    const member = memberAround(use.node);
    if (!member?.code || !this.ancestors.has(use.owner)) return true;
    if (seen.has(member)) return false;
    seen.add(member);
    return (
      isHook(member.name) ||
      FRAMEWORK_METHODS.includes(member.name) ||
      this.isUsedUnseen(member) ||
      this.classes.some((info) =>
        usesOf(info, member.name).some((caller) => this.canRun(caller, seen)),
      )
    );
  }

  /** Whether nothing calls a method, or only other such methods do. */
  isDead(member: Member, seen = new Set<Member>()): boolean {
    if (seen.has(member)) return true;
    seen.add(member);
    if (!member.code || isHook(member.name) || FRAMEWORK_METHODS.includes(member.name))
      return false;
    const callers = this.classes
      .flatMap((info) => usesOf(info, member.name))
      .map(({ node }) => memberAround(node));
    return (
      (member.visibility !== 'public' ||
        (PASSES_FOR_A_HOOK.test(member.name) && !this.mayBeCalledByLibrary())) &&
      callers.every((caller) => caller && this.isDead(caller, seen)) &&
      !this.isUsedUnseen(member)
    );
  }

  /** A library may call what one of its interfaces declares. */
  private mayBeCalledByLibrary(): boolean {
    return this.classes.some(({ node, extendsClause }) =>
      node.heritageClauses?.some(
        (clause) =>
          clause !== extendsClause &&
          clause.types.some((type) => !isAngularHook(`ng${type.getText()}`)),
      ),
    );
  }

  /** Whether anything but `this.name` in the hierarchy's own code may use a member. */
  isUsedUnseen(member: Member): boolean {
    const { graph, classes } = this;
    if (decoratorsOf(member.node).length > 0) return true;
    if (member.name.startsWith('#')) return false;
    const named = wordPattern([member.name]);
    const isOpenToOthers = (info: ClassInfo): boolean =>
      (!info.isOwn && info.members.has(member.name)) ||
      !!unknownDecorator(graph, info) ||
      !!computedAccessIn(info) ||
      named.test(bindingText(graph, info));
    if (classes.some(isOpenToOthers) || graph.chainOf(this.info).top.gap?.kind === 'unresolved')
      return true;
    if (member.visibility !== 'private' && isPublicApi(graph, this.info.node)) return true;

    const outsiders = filesReaching(graph, member);
    if (member.visibility === 'public') return outsiders.length > 0;
    return outsiders.some((file) =>
      classes.some((info) => file === info.file || namesClass(graph, file, info)),
    );
  }
}

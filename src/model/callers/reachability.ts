import { bindingText } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { unknownDecorator } from '../../classes/decorators';
import { filesReaching } from '../../classes/mentions';
import { isPublicApi } from '../../classes/public-api';
import { namesClass } from '../../classes/references';
import { computedAccessIn, memberAround, type SelfUse, usesOf } from '../../classes/self-uses';
import { decoratorsOf } from '../../classes/syntax';
import { FRAMEWORK_METHODS, isAngularHook, isHook } from '../../known/hooks';
import { wordPattern } from '../../workspace/text';

/** Any other public method may be there for callers that are yet to be written. */
const PASSES_FOR_A_HOOK = /^ng[A-Z]|dest(ro|or)y|dispose|clean_?up|tear_?down/i;

/** Which inherited code can run on an object of one class. In doubt, it can. */
export class Reachability {
  /** The class, its ancestors and its descendants. */
  readonly classes: readonly ClassInfo[];
  private readonly ancestors: ReadonlySet<ClassInfo>;

  constructor(
    private readonly graph: ClassGraph,
    private readonly info: ClassInfo,
  ) {
    this.classes = graph.relativesOf(info);
    this.ancestors = new Set(graph.lineageOf(info).classes.slice(1));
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

  /** Whether anything but `this.name` in the family's own code may touch a member. */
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
    if (classes.some(isOpenToOthers) || graph.lineageOf(this.info).top.gap?.kind === 'unresolved')
      return true;
    if (member.visibility !== 'private' && isPublicApi(graph, this.info.node)) return true;

    const outsiders = filesReaching(graph, member);
    if (member.visibility === 'public') return outsiders.length > 0;
    return outsiders.some((file) =>
      classes.some((info) => file === info.file || namesClass(graph, file, info)),
    );
  }
}

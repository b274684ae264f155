import type ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { memberAround } from '../../classes/self-uses';
import { FRAMEWORK_METHODS, isHook } from '../../known/hooks';
import { cached } from '../../workspace/collections';
import { hierarchyMemberOf } from '../references/hierarchy-member';

// Which classes can run a base's method? This follows its callers through the hierarchy. If they
// are all in subclasses, the answer is those subclasses. If anything else may call it, the answer
// is the base itself, which stands for all its subclasses.
//
//   class Base { protected watch() {} }
//   class Page extends Base { ngOnInit() { this.watch(); } }   // only Page runs watch()

const usersByMember = new WeakMap<Member, ClassInfo[]>();

/** The classes whose instances can run the code at a node, each with its subclasses. */
export function classesRunning(codebase: Codebase, node: ts.Node): readonly ClassInfo[] {
  const { graph } = codebase;
  const owner = ownerOf(node);
  const start = memberAround(node);
  if (!start || !graph.linksBelow(owner).length) return [owner];
  return cached(usersByMember, start, () => {
    const users = new Set<ClassInfo>();
    const helpers = new Set([start]);
    for (const member of helpers) {
      const hierarchy = isOnlyCalledInCode(codebase, member)
        ? hierarchyMemberOf(codebase, member)
        : undefined;
      if (!hierarchy) users.add(member.owner);
      for (const { scope } of hierarchy?.otherUses() ?? []) users.add(scope);
      for (const use of hierarchy?.uses ?? []) {
        const caller = memberAround(use.node);
        if (caller) helpers.add(caller);
        else users.add(use.owner);
      }
    }
    const isBelow = (info: ClassInfo): boolean =>
      info !== owner && graph.chainOf(info).includes(owner);
    return users.size && [...users].every(isBelow) ? [...users] : [owner];
  });
}

/** Whether nothing that is out of sight, such as Angular or a library's user, calls a method. */
function isOnlyCalledInCode(
  { graph, resolver }: Codebase,
  { kind, name, owner, visibility }: Member,
): boolean {
  const implemented = (info: ClassInfo): ts.Node[] =>
    info.node.heritageClauses?.flatMap((clause) =>
      clause === info.extendsClause ? [] : [...clause.types],
    ) ?? [];
  const { classes } = graph.chainOf(owner);
  return (
    kind === 'method' &&
    graph.linksBelow(owner).length > 0 &&
    !isHook(name) &&
    !FRAMEWORK_METHODS.includes(name) &&
    !classes.some((info) => !info.isOwn && info.members.has(name)) &&
    (visibility !== 'public' ||
      !graph
        .hierarchyOf(owner)
        .flatMap(implemented)
        .some((type) => resolver.shapeOf(type).some((shape) => shape.includes(name))))
  );
}

import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { type SelfUse, usesIn } from '../../../classes/self-uses';
import { insertion } from '../../../edit/text-edit';
import { usesReachedFrom } from '../../../model/calls/early-uses';
import { enclosingFunction } from '../../../syntax/nodes';
import { firstFree } from '../../../workspace/text';
import type { Branch } from '../plan/branches';
import type { MemberGroup, TargetKind } from '../plan/member-group';
import type { Part } from '../plan/parts';
import type { Additions } from './additions';
import { parameterBehind } from './constructor-arguments';
import { inherits, usesInBranch } from './holders';
import {
  adapted,
  annotationOf,
  commentOf,
  copyOf,
  fieldText,
  type Hidden,
  modifiersOf,
} from './member-text';
import { partsTakenBy } from './teardown-copy';
import type { Adaptation, Transplant } from './transplant';
import type { Writing } from './writing';

const KEPT_FOR_ITS_EFFECT = '// Not read here, but creating it may have side effects.\n';

/** The root's own parameter for one of the base's, if it still has that. */
export function keptParameter(
  { changes }: Writing,
  branch: Branch,
  parameter: ts.ParameterDeclaration,
): ts.ParameterDeclaration | undefined {
  const passed = parameterBehind(branch.argumentFor(parameter));
  return passed && !changes.isRemoved(passed) ? passed : undefined;
}

/** Declares dependencies and other members of the base in one subclass. */
export class Declarer {
  private readonly graph: ClassGraph;
  private readonly into: Transplant;

  constructor(
    private readonly writing: Writing,
    private readonly branch: Branch,
    private readonly info: ClassInfo,
    private readonly additions: Additions,
  ) {
    this.graph = writing.graph;
    this.into = writing.transplantInto(info, branch);
  }

  /** `isLate`: its values can be had only in the constructor. */
  declare(group: MemberGroup, isLate: boolean): void {
    const { target } = group;
    const { graph, info, additions } = this;
    for (const part of partsTakenBy(this.writing.plan, group, this.branch)) {
      const { member, name } = part;
      if (!member && target === 'inject') this.holdDependency(part);
      if (!member || part.isHook || !inherits(graph, info, part)) continue;
      additions.names.add(name);
      additions.needsDecorator ||= isBinding(graph, member);
      const hidden = this.visibilityOf(target, part);
      if (this.promote(part, hidden)) continue;

      const value = this.valueOf(part);
      const isUnread = target === 'inject' && !this.isRead(part);
      const isRewritten =
        target === 'inject' ||
        (part.parameter ?? part.statement ?? part.lookedUp) ||
        this.injectedAgain(part).length > 0;
      if (value && isLate) this.assignInConstructor(part, hidden, value);
      else if (value && isRewritten)
        additions.fields.push(
          (isUnread ? KEPT_FOR_ITS_EFFECT : commentOf(part)) +
            fieldText(this.writing, this.into, part, hidden, value),
        );
      else if (member.kind === 'field' || member.isAbstract)
        additions.fields.push(...copyOf(this.writing, this.into, part, hidden));
      else additions.methods.push(...copyOf(this.writing, this.into, part, hidden));
    }
  }

  /** For a parameter that was injected only for what its construction does. */
  private holdDependency(part: Part): void {
    const relatives = this.graph.hierarchyOf(this.info);
    const field = firstFree([part.name], (name) =>
      relatives.every(({ members }) => !members.has(name)),
    );
    this.additions.fields.push(
      `${KEPT_FOR_ITS_EFFECT}protected readonly ${field} = ${this.valueOf(part)}${this.into.editor.style.semicolon}`,
    );
  }

  /** A dependency is as hidden as its uses allow. The compiler may refuse a private member that nothing reads. */
  private visibilityOf(target: TargetKind, part: Part): Hidden {
    if (part.name.startsWith('#')) return undefined;
    const { plan } = this.writing;
    const through = plan.groups.flatMap(({ callee, given, parts }) =>
      callee && given.includes(part) ? parts : [],
    );
    const [own, ...others] = [part, ...through].map((each) =>
      usesInBranch(plan, each, this.branch),
    );
    const isExtended = this.graph.descendantsOf(this.info).length > 0;
    if (target !== 'inject')
      return isExtended || (!own && !part.neededBy.size) ? 'protected' : undefined;
    if (
      own?.accessors.size ||
      own?.followed.length ||
      plan.anatomy.isWrittenOutside(part) ||
      plan.anatomy.isWrittenByBase(part) ||
      plan.anatomy.redeclarationsOf(part).some(({ owner }) => this.branch.classes.includes(owner))
    )
      return isExtended ? 'protected' : undefined;
    const isBound = [own, ...others].some((uses) => uses?.inBindings.size);
    return isExtended || isBound || !this.isRead(part) ? 'protected readonly' : 'private readonly';
  }

  /** By the branch's own code, by code that it takes over, or as the argument of a function. */
  private isRead(part: Part): boolean {
    const { plan } = this.writing;
    return (
      !!usesInBranch(plan, part, this.branch) ||
      plan
        .takenBy(this.branch)
        .some(({ isClass, parts, given }) =>
          isClass ? false : given.includes(part) || parts.some(({ needs }) => needs.has(part)),
        )
    );
  }

  private valueOf(part: Part): string | undefined {
    const { writing, branch, into } = this;
    if (part.parameter) return writing.valueOf(part.parameter, branch, into);
    const adapt: Adaptation = (draft) => {
      adapted(writing, into, part)(draft);
      for (const { node, name } of this.injectedAgain(part)) {
        const dependency = writing.plan.anatomy.named(name);
        const text = dependency && this.valueOf(dependency);
        if (text) draft.replace(node, text);
      }
    };
    return part.value && into.text(part.value, adapt);
  }

  /** An initialiser's uses of a dependency that the subclass declares for itself, and so may not have yet. */
  private injectedAgain({ uses, value }: Part): SelfUse[] {
    return uses.filter(({ name, node }) => {
      const own = this.info.members.get(name);
      const isPending = own && (!ts.isParameter(own.node) || this.definesFields());
      return isPending && value && enclosingFunction(node) === enclosingFunction(value);
    });
  }

  /** With this option, fields are initialised before parameter properties are. */
  private definesFields(): boolean {
    const { useDefineForClassFields, target = ts.ScriptTarget.Latest } =
      this.graph.workspace.configOf(this.info.file)?.options ?? {};
    return useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022;
  }

  /** A parameter that the subclass keeps anyway becomes the property. */
  private promote(part: Part, hidden: Hidden): boolean {
    const { graph, writing, branch, info } = this;
    const source = part.parameter ?? parameterBehind(part.value);
    const passed = source && info === branch.root && keptParameter(writing, branch, source);
    if (!passed || passed.name.getText() !== part.name) return false;
    const fields = info.node.members.filter(ts.isPropertyDeclaration);
    const readByFields = usesReachedFrom(
      writing.migration,
      graph.chainOf(info),
      usesIn(info, fields),
    );
    const isReadEarly =
      part.neededBy.size > 0 || readByFields.some(({ name }) => name === part.name);
    if (isReadEarly && this.definesFields()) return false;
    this.into.editor.add(insertion(passed.name.getStart(), modifiersOf(part, hidden) || 'public '));
    return true;
  }

  private assignInConstructor(part: Part, hidden: Hidden, value: string): void {
    const { writing, into, additions } = this;
    const { semicolon } = into.editor.style;
    additions.fields.push(
      `${commentOf(part)}${modifiersOf(part, hidden)}${part.name}${annotationOf(writing, into, part, false)}${semicolon}`,
    );
    additions.statements.push(`this.${part.name} = ${value}${semicolon}`);
  }
}

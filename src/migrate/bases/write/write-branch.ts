import ts from 'typescript';
import { angularDecorator, isBinding, isView } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import type { SelfUse } from '../../../classes/self-uses';
import { enclosingFunction, hasModifier, modifierOf } from '../../../classes/syntax';
import { closeEmptyConstructor, removeIdleConstructor } from '../../../edit/class-edits';
import { insertion } from '../../../edit/text-edit';
import { usesReachedFrom } from '../../../model/callers/early-uses';
import { append, cached } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import { parameterBehind } from '../../homes/constructor-arguments';
import { usesIn } from '../../homes/selection';
import type { Transplant } from '../../homes/transplant';
import { builtLate } from '../plan/branch-obstacles';
import type { Branch } from '../plan/branches';
import type { Concern } from '../plan/concern';
import type { Part } from '../plan/parts';
import type { BasePlan } from '../plan/plan';
import { Additions } from './additions';
import { holdersIn, usesInBranch } from './holders';
import { leaveBase } from './leave-base';
import {
  adapted,
  annotationOf,
  commentOf,
  copyOf,
  fieldText,
  type Hidden,
  modifiersOf,
} from './member-text';
import type { Provisions } from './provisions';
import { rewriteHooks } from './rewrite-hooks';
import { useClass } from './use-class';
import { useFunction } from './use-function';
import type { Writing } from './writing';

/** Gives the classes of one branch what they no longer inherit. */
export class BranchWriter {
  private readonly plan: BasePlan;
  private readonly graph: ClassGraph;
  private readonly additions = new Map<ClassInfo, Additions>();

  constructor(
    private readonly writing: Writing,
    private readonly provisions: Provisions,
    private readonly branch: Branch,
  ) {
    this.plan = writing.plan;
    this.graph = writing.graph;
  }

  write(): void {
    const { writing, plan, branch, graph } = this;
    const additionsOf = (info: ClassInfo): Additions => this.of(info);
    const holders = holdersIn(
      plan,
      branch,
      ({ parameter }) => !!parameter && !!this.keptParameter(parameter),
    );
    const late = builtLate(plan.anatomy, [...holders.keys()], branch);
    // Functions come first, as any initialiser may call the field that stands for one.
    for (const concern of holders.keys())
      if (concern.home === 'function') useFunction(writing, branch, concern, additionsOf);
    for (const [concern, classes] of holders) {
      if (classes.length) append(writing.takers, concern, branch);
      if (concern.isClass)
        useClass(
          writing,
          this.provisions,
          branch,
          { concern, holders: classes, isLate: late.has(concern) },
          additionsOf,
        );
      else if (concern.home !== 'function')
        classes.forEach((info) => this.declare(concern, info, late.has(concern)));
    }
    rewriteHooks(writing, this.provisions, branch, this.of(branch.root));
    if (!plan.staying.has(branch)) leaveBase(writing, branch, this.of(branch.root));

    const kind = branch.instances.some((each) => isView(angularDecorator(graph, each)))
      ? 'Directive'
      : 'Injectable';
    for (const info of branch.classes) {
      const editor = writing.changes.editor(info.file);
      this.removeOverrides(info);
      if (!this.of(info).statements.length) {
        removeIdleConstructor(editor, info, this.needsOwnConstructor(info));
        closeEmptyConstructor(editor, info);
      }
      this.of(info).addTo(graph, editor, branch.outsideAngular ? undefined : kind);
    }
  }

  private of(info: ClassInfo): Additions {
    return cached(this.additions, info, () => new Additions(info));
  }

  /** The root's own parameter for one of the base's, if it still has that. */
  private keptParameter(parameter: ts.ParameterDeclaration): ts.ParameterDeclaration | undefined {
    const passed = parameterBehind(this.branch.argumentFor(parameter));
    return passed && !this.writing.changes.isRemoved(passed) ? passed : undefined;
  }

  private declare(concern: Concern, info: ClassInfo, isLate: boolean): void {
    const { writing, graph, branch } = this;
    const into = writing.transplantInto(info, branch);
    const additions = this.of(info);
    for (const part of concern.parts) {
      const { member, parameter, value, name } = part;
      const isInherited =
        name.startsWith('#') || graph.lineageOf(info).find(name)?.member === member;
      if (part.isHook || (member && !isInherited) || (!member && concern.home !== 'inject'))
        continue;
      const hidden = this.visibilityOf(concern, part, info);
      const given = parameter && writing.valueOf(parameter, branch, into);
      additions.names.add(name);
      additions.needsDecorator ||= !!member && isBinding(graph, member);

      if (!member) {
        const field = firstFree([name], (free) =>
          graph.relativesOf(info).every(({ members }) => !members.has(free)),
        );
        additions.fields.push(
          `protected readonly ${field} = ${given}${into.editor.style.semicolon}`,
        );
      } else if (this.promote(part, info, hidden)) continue;
      else if (isLate && (given ?? value))
        this.assignInConstructor(part, into, additions, hidden, given);
      else if (given ?? part.statement ?? (concern.home === 'inject' ? value : undefined))
        additions.fields.push(
          commentOf(part) +
            fieldText(writing, into, part, hidden, given ?? this.valueIn(info, into, part)),
        );
      else if (member.kind === 'field' && value && this.injectedAgain(info, part).length)
        additions.fields.push(
          commentOf(part) + fieldText(writing, into, part, hidden, this.valueIn(info, into, part)),
        );
      else
        (member.kind === 'field' || member.isAbstract ? additions.fields : additions.methods).push(
          ...copyOf(writing, into, part, hidden),
        );
    }
  }

  /** The compiler may refuse a private member that nothing reads. */
  private visibilityOf({ home }: Concern, part: Part, info: ClassInfo): Hidden {
    const uses = usesInBranch(this.plan, part, this.branch);
    const isRead = !!uses || (home !== 'inject' && part.neededBy.size > 0);
    if (!isRead || this.graph.descendantsOf(info).length) return 'protected';
    const isOnlyInCode =
      uses && !uses.inBindings.size && !uses.accessors.size && !uses.followed.length;
    return home === 'inject' && isOnlyInCode ? 'private' : undefined;
  }

  /** The uses of a dependency that the class declares for itself, and so may not have yet. */
  private injectedAgain(info: ClassInfo, { uses, value }: Part): SelfUse[] {
    const isPending = ({ node }: Member): boolean =>
      !ts.isParameter(node) || this.definesFields(info);
    return uses.filter(
      ({ name, node }) =>
        [info.members.get(name)].some((own) => own && isPending(own)) &&
        value &&
        enclosingFunction(node) === enclosingFunction(value),
    );
  }

  private valueIn(info: ClassInfo, into: Transplant, part: Part): string | undefined {
    const { writing, plan, branch } = this;
    return (
      part.value &&
      into.text(part.value, (draft) => {
        adapted(writing, into, part)(draft);
        for (const { node, name } of this.injectedAgain(info, part)) {
          const dependency = plan.anatomy.named(name);
          const text = dependency?.parameter
            ? writing.valueOf(dependency.parameter, branch, into)
            : dependency && this.valueIn(info, into, dependency);
          if (text) draft.replace(node, text);
        }
      })
    );
  }

  /** With this option, fields are initialised before parameter properties are. */
  private definesFields({ file }: ClassInfo): boolean {
    const { useDefineForClassFields, target = ts.ScriptTarget.Latest } =
      this.graph.workspace.configOf(file)?.options ?? {};
    return useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022;
  }

  /** A parameter that the heir keeps anyway becomes the property. */
  private promote(part: Part, info: ClassInfo, hidden: Hidden): boolean {
    const { graph, branch } = this;
    const source = part.parameter ?? parameterBehind(part.value);
    const passed = source && info === branch.root ? this.keptParameter(source) : undefined;
    if (!passed || passed.name.getText() !== part.name || part.name.startsWith('#')) return false;
    const fields = info.node.members.filter(ts.isPropertyDeclaration);
    const isReadByFields =
      part.neededBy.size > 0 ||
      usesReachedFrom(graph, graph.lineageOf(info), usesIn(info, fields)).some(
        ({ name }) => name === part.name,
      );
    if (this.definesFields(info) && isReadByFields) return false;
    this.writing.changes
      .editor(passed)
      .add(insertion(passed.name.getStart(), modifiersOf(part, hidden) || 'public '));
    return true;
  }

  private assignInConstructor(
    part: Part,
    into: Transplant,
    additions: Additions,
    hidden: Hidden,
    given: string | undefined,
  ): void {
    const { writing } = this;
    const { semicolon } = into.editor.style;
    const value = given ?? (part.value && into.text(part.value, adapted(writing, into, part)));
    const annotation = annotationOf(writing, into, part, false);
    const isOptional =
      annotation &&
      part.member &&
      'questionToken' in part.member.node &&
      part.member.node.questionToken;
    additions.fields.push(
      `${commentOf(part)}${modifiersOf(part, hidden)}${part.name}${isOptional ? '?' : ''}${annotation}${semicolon}`,
    );
    additions.statements.push(`this.${part.name} = ${value}${semicolon}`);
  }

  private removeOverrides(info: ClassInfo): void {
    const { plan, graph, branch } = this;
    const above = graph.lineageOf(info).classes.slice(1);
    for (const { name, nodes } of info.members.values()) {
      const part = plan.anatomy.named(name);
      if (!part || !plan.leaves(plan.concernOf(part), branch)) continue;
      const isStillThere = above.some((other) => {
        const member = other === plan.base ? undefined : other.members.get(name);
        return (
          (member && !this.writing.changes.isRemoved(member.node)) ||
          this.additions.get(other)?.names.has(name)
        );
      });
      for (const node of isStillThere ? [] : nodes)
        this.writing.changes
          .editor(node)
          .removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword));
    }
  }

  /** Whether the constructor that it would inherit takes arguments, or is hidden. */
  private needsOwnConstructor(info: ClassInfo): boolean {
    const { plan, branch, writing } = this;
    const isGone = (node: ts.Node): boolean => writing.changes.isRemoved(node);
    return this.graph
      .lineageOf(info)
      .classes.slice(1)
      .filter((other) => other !== plan.base || plan.staying.has(branch))
      .some(
        ({ isOwn, constructorNode: node }) =>
          !isOwn ||
          (node &&
            !isGone(node) &&
            (node.parameters.some((parameter) => !isGone(parameter)) ||
              hasModifier(node, ts.SyntaxKind.ProtectedKeyword))),
      );
  }
}

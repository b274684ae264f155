import ts from 'typescript';
import { angularDecorator, isView } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { hasModifier, modifierOf } from '../../../classes/syntax';
import { closeEmptyConstructor, removeIdleConstructor } from '../../../edit/class-edits';
import { append, cached } from '../../../workspace/collections';
import type { Branch } from '../plan/branches';
import { builtLate } from '../plan/late-concerns';
import type { BasePlan } from '../plan/plan';
import { Additions } from './additions';
import { Declarer, keptParameter } from './declare-members';
import { holdersIn } from './holders';
import { leaveBase } from './leave-base';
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
      ({ parameter }) => !!parameter && !!keptParameter(writing, branch, parameter),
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
        for (const info of classes)
          new Declarer(writing, branch, info, this.of(info)).declare(concern, late.has(concern));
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

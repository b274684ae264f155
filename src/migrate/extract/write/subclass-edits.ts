import ts from 'typescript';
import { angularDecorator, isView } from '../../../classes/angular';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import {
  closeEmptyConstructor,
  removeIdleConstructor,
  removeInterface,
} from '../../../edit/class-edits';
import { hookInterface } from '../../../known/hooks';
import { hasModifier, modifierOf, statementsOf } from '../../../syntax/nodes';
import { cached } from '../../../workspace/collections';
import type { Branch } from '../plan/branches';
import { statementOf } from '../plan/hooks';
import { Additions } from './additions';
import type { Writing } from './writing';

/** Edits the classes of one branch after members have left its base. */
export class SubclassEdits {
  private readonly additions = new Map<ClassInfo, Additions>();

  constructor(
    private readonly writing: Writing,
    private readonly branch: Branch,
  ) {}

  of(info: ClassInfo): Additions {
    return cached(this.additions, info, () => new Additions(info));
  }

  /** The uses of `super.hook` in a class that reach the base's hook. */
  superUsesOf(info: ClassInfo, hook: Member): SelfUse[] {
    return this.writing.graph.chainOf(info).parent?.find(hook.name)?.member === hook
      ? usesOf(info, hook.name).filter(({ viaSuper }) => viaSuper)
      : [];
  }

  /** For a hook that does nothing for these classes, or that Angular calls on its target. */
  removeSuperCalls(hook: Member): void {
    const { changes, graph, migration } = this.writing;
    const { classes, base } = this.branch;
    for (const info of classes) {
      const editor = changes.editor(info.file);
      for (const use of this.superUsesOf(info, hook)) editor.remove(statementOf(use) ?? use.node);
      const own = info.members.get(hook.name);
      const statements = own?.code ? statementsOf(own.code.body) : [];
      const isReliedOn = (): boolean =>
        [info, ...graph.descendantsOf(info)].some(
          (other) =>
            (other !== info && other.members.has(hook.name)) ||
            usesOf(other, hook.name).some(({ viaSuper }) => !viaSuper),
        ) || migration.outsideUses.of(info, hook.name).length > 0;
      if (
        own &&
        statements.length &&
        statements.every((node) => editor.isRemoved(node)) &&
        !isReliedOn()
      )
        editor.remove(own.node);
    }
    for (const info of classes) {
      const isLeft = graph
        .chainOf(info)
        .classes.some(
          (above) =>
            above !== base &&
            [above.members.get(hook.name)].some((own) => own && !changes.isRemoved(own.node)),
        );
      if (!isLeft) removeInterface(changes.editor(info.file), info, hookInterface(hook.name));
    }
  }

  /** Writes the additions. A class with no decorator needs one if it gains a hook or a query. */
  finish(): void {
    const { graph, changes } = this.writing;
    const { classes, instances, outsideAngular } = this.branch;
    const hasViews = instances.some((each) => isView(angularDecorator(graph, each)));
    const decorator = outsideAngular ? undefined : hasViews ? 'Directive' : 'Injectable';
    for (const info of classes) {
      const editor = changes.editor(info.file);
      this.removeOverrides(info);
      if (!this.of(info).statements.length) {
        removeIdleConstructor(editor, info, this.needsOwnConstructor(info));
        closeEmptyConstructor(editor, info);
      }
      this.of(info).addTo(graph, editor, decorator);
    }
  }

  private removeOverrides(info: ClassInfo): void {
    const { plan, graph, changes } = this.writing;
    const above = graph.chainOf(info).classes.slice(1);
    for (const { name, nodes } of info.members.values()) {
      const part = plan.anatomy.named(name);
      if (!part || !plan.leaves(plan.groupOf(part), this.branch)) continue;
      const isStillThere = above.some((other) => {
        const member = other === plan.base ? undefined : other.members.get(name);
        return (
          (member && !changes.isRemoved(member.node)) || this.additions.get(other)?.names.has(name)
        );
      });
      for (const node of isStillThere ? [] : nodes)
        changes.editor(node).removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword));
    }
  }

  /** Whether the constructor that it would inherit takes arguments, or is protected. */
  private needsOwnConstructor(info: ClassInfo): boolean {
    const { plan, graph, changes } = this.writing;
    const isGone = (node: ts.Node): boolean => changes.isRemoved(node);
    return graph
      .chainOf(info)
      .classes.slice(1)
      .filter((other) => other !== plan.base || plan.staying.has(this.branch))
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

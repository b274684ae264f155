import ts from 'typescript';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import {
  closeEmptyConstructor,
  removeIdleConstructor,
  removeInterface,
} from '../../../edit/class-edits';
import { hookInterface } from '../../../known/hooks';
import { hasModifier, modifierOf, statementsOf } from '../../../syntax/nodes';
import { cached } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { statementOf } from '../plan/hooks';
import { Additions } from './additions';

/** What some classes lose of their base. */
export interface BaseLoss {
  /** They no longer extend it. */
  readonly leavesBase: boolean;
  /** Whether they no longer inherit its member of this name. */
  readonly losesMember: (name: string) => boolean;
}

/** Edits some classes of one hierarchy after members have left its base. */
export class SubclassEdits {
  private readonly additions = new Map<ClassInfo, Additions>();

  constructor(
    readonly migration: Migration,
    readonly changes: ChangeSet,
    private readonly base: ClassInfo,
    private readonly classes: readonly ClassInfo[],
  ) {}

  of(info: ClassInfo): Additions {
    return cached(this.additions, info, () => new Additions(info));
  }

  /** The uses of `super.hook` in a class that reach the base's hook. */
  superUsesOf(info: ClassInfo, hook: Member): SelfUse[] {
    return this.migration.graph.chainOf(info).parent?.find(hook.name)?.member === hook
      ? usesOf(info, hook.name).filter(({ viaSuper }) => viaSuper)
      : [];
  }

  /** For a hook that does nothing for these classes, or that Angular calls on its target. */
  removeSuperCalls(hook: Member): void {
    const { changes, classes, migration } = this;
    const { graph } = migration;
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
            above !== this.base &&
            [above.members.get(hook.name)].some((own) => own && !changes.isRemoved(own.node)),
        );
      if (!isLeft) removeInterface(changes.editor(info.file), info, hookInterface(hook.name));
    }
  }

  /** Writes the additions. `decorator` is for a class that has none and gains a hook or a query. */
  finish(loss: BaseLoss, decorator: string | undefined): void {
    for (const info of this.classes) {
      const editor = this.changes.editor(info.file);
      this.removeOverrides(info, loss);
      if (!this.of(info).statements.length) {
        removeIdleConstructor(editor, info, this.needsOwnConstructor(info, loss));
        closeEmptyConstructor(editor, info);
      }
      this.of(info).addTo(this.migration.graph, editor, decorator);
    }
  }

  private removeOverrides(info: ClassInfo, { losesMember }: BaseLoss): void {
    const { base, changes } = this;
    const above = this.migration.graph.chainOf(info).classes.slice(1);
    for (const { name, nodes } of info.members.values()) {
      if (!losesMember(name)) continue;
      const isStillThere = above.some((other) => {
        const member = other === base ? undefined : other.members.get(name);
        return (
          (member && !changes.isRemoved(member.node)) || this.additions.get(other)?.names.has(name)
        );
      });
      for (const node of isStillThere ? [] : nodes)
        changes.editor(node).removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword));
    }
  }

  /** Whether the constructor that it would inherit takes arguments, or is protected. */
  private needsOwnConstructor(info: ClassInfo, { leavesBase }: BaseLoss): boolean {
    const isGone = (node: ts.Node): boolean => this.changes.isRemoved(node);
    return this.migration.graph
      .chainOf(info)
      .classes.slice(1)
      .filter((other) => other !== this.base || !leavesBase)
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

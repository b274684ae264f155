import ts from 'typescript';
import { type ClassInfo, interfacesOf, type Member } from '../../../classes/class-info';
import { memberAround, usesOf } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import { removeInterface } from '../../../edit/class-edits';
import { insertFirst } from '../../../edit/insert';
import { hookInterface, isAngularHook, ON_DESTROY } from '../../../known/hooks';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { releasesIn } from '../../../model/teardown/releases';
import { importBehind } from '../../../syntax/imports';
import { callOf, doesNothing, expressionOf, modifierOf, statementsOf } from '../../../syntax/nodes';
import { cached, closure } from '../../../workspace/collections';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { remainingBases, type RemovedBases } from './removable-bases';
import { removeParts } from './remove-parts';

/** Removes the hooks and helpers that are left empty, with their calls, `override` and `implements`. */
export class HookRemover {
  private readonly emptied = new Set<Member>();

  constructor(
    private readonly migration: Migration,
    private readonly changes: ChangeSet,
    private readonly removedBases: RemovedBases,
  ) {}

  run(parts: Iterable<ts.Node>): void {
    for (const part of parts) this.noteEditIn(part);
    const hooks = new Map([[ON_DESTROY, new Set(this.removedBases.keys())]]);
    for (const member of this.emptied) {
      if (!isAngularHook(member.name)) this.removeHelper(member);
    }
    for (const member of this.emptied) {
      if (isAngularHook(member.name))
        cached(hooks, member.name, () => new Set<ClassInfo>()).add(member.owner);
    }
    for (const [name, owners] of hooks) this.removeHooks(name, owners);
  }

  private noteEditIn(node: ts.Node): void {
    const member = memberAround(node);
    if (member?.kind !== 'method' || this.changes.isRemoved(member.node)) return;
    // Deleting first moves the member to the end of the set, so that the loop in `run` visits it again.
    this.emptied.delete(member);
    this.emptied.add(member);
  }

  private remaining({ code }: Member): ts.Node[] {
    return (code ? statementsOf(code.body) : []).filter(
      (statement) => !this.changes.isRemoved(statement) && !doesNothing(statement),
    );
  }

  private remove(node: ts.Node): void {
    removeParts(this.migration.graph, this.changes, [node]);
  }

  private removeHelper(member: Member): void {
    if (this.remaining(member).length || this.changes.isRemoved(member.node)) return;
    const hierarchy = hierarchyMemberOf(this.migration, member);
    const calls = hierarchy.uses.map(({ node }) => callOf(node));
    const isPlain = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
      !!call &&
      !call.arguments.length &&
      ts.isExpressionStatement(call.parent) &&
      this.migration.mayEdit(fileOf(call));
    if (hierarchy.nodes.length > 1 || !calls.every(isPlain) || hierarchy.otherUses().length) return;
    if (!this.isPromised(member)) this.remove(member.node);
    for (const call of calls) {
      this.remove(call.parent);
      this.noteEditIn(call);
    }
  }

  /** Bases first, since whether a super call stays depends on what is left above it. */
  private removeHooks(name: string, edited: ReadonlySet<ClassInfo>): void {
    const { graph } = this.migration;
    const classes = closure(edited, (info) => (edited.has(info) ? graph.descendantsOf(info) : []));

    for (const info of graph.basesFirst(classes)) {
      if (!this.migration.mayEdit(info.file)) continue;
      const hook = info.members.get(name);
      // A mixin has another base in each place where it is applied.
      const chains = graph.linksOf(info).map((link) => link.classes);
      const hooksIn = (bases: readonly ClassInfo[]): Member[] =>
        bases.flatMap(({ members }) => members.get(name) ?? []);
      const above = chains.flatMap((chain) => hooksIn(chain.slice(1)));
      const left = chains
        .flatMap((chain) => hooksIn(remainingBases(this.removedBases, chain)))
        .filter(({ node }) => !this.changes.isRemoved(node));
      const isOrphaned = above.length > 0 && !left.length;
      if (hook && (isOrphaned || edited.has(info))) this.tidyHook(hook, left, isOrphaned);
      if (!left.length && (hook ? this.changes.isRemoved(hook.node) : isOrphaned))
        removeInterface(this.changes.editor(info.file), info, hookInterface(name));
    }
  }

  /** Whether an interface other than Angular's asks for a method. */
  private isPromised({ owner, name }: Member): boolean {
    return interfacesOf(owner).some(
      (type) =>
        !importBehind(type.expression)?.specifier.startsWith('@angular/') &&
        this.migration.resolver.hasMember(type, name),
    );
  }

  private tidyHook(hook: Member, inherited: readonly Member[], isOrphaned: boolean): void {
    const { owner, name, node, code } = hook;
    const editor = this.changes.editor(node);
    const superCalls = usesOf(owner, name).flatMap((use) =>
      use.viaSuper ? (callOf(use.node) ?? []) : [],
    );
    if (isOrphaned) {
      editor.removeModifier(modifierOf(node, ts.SyntaxKind.OverrideKeyword));
      for (const call of superCalls) {
        const statement = ts.findAncestor(call, ts.isExpressionStatement);
        if (!statement || expressionOf(statement) !== call) continue;
        const guard = ts.findAncestor(statement, (outer) =>
          outer === node
            ? 'quit'
            : ts.isIfStatement(outer) && outer.expression.getText() === call.expression.getText(),
        );
        this.remove(guard && isAllOf(guard, statement) ? guard : statement);
      }
    }
    const remaining = this.remaining(hook);
    const onlyForwards =
      remaining.length === 1 &&
      superCalls.some((call) => remaining.every((statement) => expressionOf(statement) === call));
    if (!code || (remaining.length && !onlyForwards)) return;
    if (isOrphaned && !superCalls.length && !this.emptied.has(hook)) return;
    // Outside uses of ngOnDestroy were checked earlier, and would have kept its parts.
    if (name !== ON_DESTROY && hierarchyMemberOf(this.migration, hook).otherUses().length) return;

    if (this.isPromised(hook) && !inherited.length) return;
    // The base's hook may start to run if it only releases fields that this hook released.
    const fieldReleasedBy = (statement: ts.Node): string | undefined =>
      releasesIn(this.migration.graph, statement)?.[0]?.field;
    const ended = statementsOf(code.body).map(fieldReleasedBy);
    const matters = (statement: ts.Node): boolean => {
      const field = fieldReleasedBy(statement);
      return !field || field.startsWith('#') || !ended.includes(field);
    };
    const hidden = onlyForwards
      ? undefined
      : inherited.find(
          (member) => member.isAbstract || !member.code || this.remaining(member).some(matters),
        );
    if (!hidden) {
      this.remove(node);
      if (inherited.length) removeInterface(editor, owner, hookInterface(name));
    } else if (!hidden.isAbstract && ts.isBlock(code.body)) {
      const comment = `/* Without this override, ${hidden.owner.name}.${name} would start to run. */`;
      editor.add(insertFirst(code.body, comment));
    }
  }
}

function isAllOf(guard: ts.Node, statement: ts.Node): boolean {
  if (!ts.isIfStatement(guard) || guard.elseStatement) return false;
  return statementsOf(guard.thenStatement).every((each) => each === statement);
}

/**
 * Does other code give a member another value, which moved code would no longer see? It looks for
 * assignments to the member outside the code that moves. An assignment counts even if it never
 * runs.
 *
 *     page.save = () => undefined;
 */
import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import { ClassGraph } from '../../../classes/class-graph';
import { Member } from '../../../classes/class-info';
import { replacesMember, usesOf } from '../../../classes/self-uses';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { assignmentTo, contains } from '../../../syntax/nodes';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { Migration } from '../../migration';
import { isSameToken } from '../write/constructor-arguments';

/** An injected member that is never given another value. */
export function isDependency(graph: ClassGraph, member: Member): boolean {
  const { owner, name, node } = member;
  return (
    (ts.isParameter(node) || !!memberToken(graph, member)) &&
    ![owner, ...graph.descendantsOf(owner)].some((info) =>
      usesOf(info, name).some((use) => assignmentTo(use.node)),
    )
  );
}

/** Whether two members are given the same thing by the injector. */
export function isInjectedAlike(graph: ClassGraph, member: Member, other: Member): boolean {
  return (
    isSameToken(graph, memberToken(graph, member), memberToken(graph, other)) &&
    flagsAskedFor(member.node) === flagsAskedFor(other.node)
  );
}

export function flagsAskedFor(node: ts.Node): string {
  const flags = node
    .getText()
    .matchAll(/@(Optional|Self|SkipSelf|Host)\(|\b(optional|self|skipSelf|host)\s*:\s*true/g);
  return [...flags]
    .map(([, decorator, option]) => (decorator ?? option ?? '').toLowerCase())
    .sort()
    .join();
}

/** Where the application gives a member another value, from outside the code that moves. */
export function replacementOf(
  migration: Migration,
  member: Member,
  moving: readonly ts.Node[],
): ts.Node | undefined {
  const { owner, name } = member;
  return [...hierarchyMemberOf(migration, member).uses, ...migration.outsideUses.of(owner, name)]
    .map(({ node }) => node)
    .find(
      (node) =>
        replacesMember(node, name) &&
        !isSpec(fileOf(node).path) &&
        !moving.some((part) => contains(part, node)),
    );
}

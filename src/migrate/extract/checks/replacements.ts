/**
 * Does other code give a member another value, which moved code would no longer see? It looks for
 * assignments to the member outside the code that moves. An assignment counts even if it never
 * runs.
 *
 *     page.save = () => undefined;
 */
import ts from 'typescript';
import { decoratorCallee, memberToken } from '../../../classes/angular';
import { ClassGraph } from '../../../classes/class-graph';
import { Member } from '../../../classes/class-info';
import { replacesMember, usesOf } from '../../../classes/self-uses';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { importBehind } from '../../../syntax/imports';
import {
  assignmentTo,
  contains,
  decoratorsOf,
  findAll,
  nameText,
  propertyValue,
} from '../../../syntax/nodes';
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

/** An option that is not written out equals no other. */
export function flagsAskedFor(node: ts.Node): string {
  const call = findAll(node, ts.isCallExpression).find(({ parent }) => !ts.isDecorator(parent));
  const flagsIn = (options: ts.Expression): string[] =>
    ts.isObjectLiteralExpression(options)
      ? options.properties.map(
          ({ name, pos }) =>
            (propertyValue(options, nameText(name) ?? '')?.kind === ts.SyntaxKind.TrueKeyword &&
              nameText(name)) ||
            `${pos}`,
        )
      : [`${options.pos}`];
  return [
    ...decoratorsOf(node).map((decorator) => importBehind(decoratorCallee(decorator))?.name ?? ''),
    ...(call?.arguments.slice(1).flatMap(flagsIn) ?? []),
  ]
    .filter((flag) => flag !== 'Inject')
    .map((flag) => flag.toLowerCase())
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

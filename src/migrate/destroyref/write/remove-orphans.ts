import ts from 'typescript';
import { parameterToken } from '../../../classes/angular';
import { type ClassInfo, enclosingClass, type Member, ownerOf } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { classExtending, referencesAcross } from '../../../classes/references';
import { selfMemberName } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import { superArgumentsFor } from '../../../edit/parameters';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { destroyServiceOf } from '../../../model/teardown/notifiers';
import { isWithinAny } from '../../../model/teardown/release-on-destroy';
import { contains, decoratorsOf, findAll, isParameterProperty } from '../../../syntax/nodes';
import { declarationOf, isReference, referencesTo } from '../../../syntax/scope';
import { fileOf } from '../../../workspace/text-file';
import { isOwnSource } from '../../../workspace/workspace';
import type { Migration } from '../../migration';
import { isListing, removeDeclaration, statementDeclaring } from '../../remove-declaration';
import { isListedAsProvider } from '../patterns/destroy-service';
import { removeParts } from './remove-parts';

/**
 * Removes what only the removed code used, until nothing more becomes unused: non-public methods,
 * home-made operators and containers, and destroy services with their constructor parameters. The
 * code in `replaced` counts as removed. That in `moved` does not, as it is written elsewhere.
 */
export function removeOrphans(
  migration: Migration,
  changes: ChangeSet,
  replaced: ReadonlySet<ts.Node>,
  moved: ReadonlySet<ts.Node>,
): ClassInfo[] {
  const { graph } = migration;
  const isGone = (node: ts.Node): boolean =>
    !isWithinAny(moved, node) && (changes.isRemoved(node) || isWithinAny(replaced, node));
  const edited = new Set<ClassInfo>();
  const read = new Set<ts.Node>();

  const removeOwn = (node: ts.Node, member: Member | undefined): void => {
    const hierarchy = member && hierarchyMemberOf(migration, member);
    const uses = [
      ...(ts.isParameter(node) ? referencesTo(node) : []),
      ...(hierarchy?.uses.map((use) => use.node) ?? []),
    ];
    if (isGone(node) || !uses.every(isGone) || !migration.mayEdit(fileOf(node))) return;
    if (hierarchy && (hierarchy.nodes.length > 1 || hierarchy.otherUses().length)) return;
    if (ts.isParameter(node)) {
      const passed = superArgumentsFor(graph, node);
      if (!passed?.every((argument) => migration.mayEdit(fileOf(argument)))) return;
    }
    removeParts(graph, changes, [node]);
    edited.add(ownerOf(node));
  };

  for (let removed = [...replaced, ...changes.removedNodes()]; removed.length;) {
    const names = removed
      .filter((node) => read.add(node))
      .flatMap((node) => findAll(node, ts.isIdentifier));
    const declarations = new Set<ts.Node>();
    for (const name of names) {
      const local = isReference(name) ? declarationOf(name) : undefined;
      const owner = enclosingClass(name);
      const member = owner && graph.chainOf(owner).find(selfMemberName(name.parent) ?? '')?.member;
      if (member?.kind === 'method' && member.visibility !== 'public' && member.owner.isOwn)
        removeOwn(member.node, member);
      else if (local && ts.isParameter(local) && ts.isConstructorDeclaration(local.parent)) {
        // Injecting any other service may be what starts it.
        if (destroyServiceOf(graph, parameterToken(graph, local)))
          removeOwn(local, memberOf(local));
      } else if (local && !classExtending(name)) {
        const declaration = graph.declarationNamedBy(name);
        if (declaration && isOwnSource(fileOf(declaration).path)) declarations.add(declaration);
      }
    }
    for (const declaration of declarations) removeIfUnused(migration, changes, declaration, isGone);
    removed = changes.removedNodes().filter((node) => !read.has(node));
  }
  return [...edited];
}

function memberOf(parameter: ts.ParameterDeclaration): Member | undefined {
  return isParameterProperty(parameter)
    ? ownerOf(parameter).members.get(parameter.name.getText())
    : undefined;
}

function removeIfUnused(
  migration: Migration,
  changes: ChangeSet,
  declaration: ts.Node,
  isGone: (reference: ts.Node) => boolean,
): void {
  const { graph } = migration;
  const statement = statementDeclaring(declaration);
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration);
  if (!statement || !name || changes.isRemoved(statement) || isPublicApi(graph, declaration))
    return;
  const isService = !!destroyServiceOf(graph, name);
  if (ts.isClassLike(declaration) && !isService && decoratorsOf(declaration).length) return;
  const left = referencesAcross(graph, declaration, name.getText()).filter(
    (node) => !isGone(node) && !contains(declaration, node),
  );
  const isOnlyListed = (node: ts.Node): boolean =>
    isListing(graph, node) || (isService && isListedAsProvider(node));
  if ([statement, ...left].some((node) => !migration.mayEdit(fileOf(node)))) return;
  if (!left.every(isOnlyListed)) return;
  const providers = left.filter(isListedAsProvider);
  removeParts(graph, changes, providers);
  const listings = left.filter((node) => !providers.includes(node));
  removeDeclaration(migration, changes, statement, listings);
}

// Gives each class that migrates a DestroyRef field. It takes one that was added to a base, else
// one that the class already has or inherits, else adds one before the other fields.

import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import type { ChangeSet } from '../../../edit/change-set';
import { addFirstField } from '../../../edit/class-edits';
import { destroyRefMembersOf } from '../../../edit/destroy-ref';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { indentAt } from '../../../edit/file-style';
import { dedent, endWithComment, startWithComments } from '../../../edit/insert';
import { ANGULAR_CORE } from '../../../known/packages';
import { entryPointsOf } from '../../../model/calls/entry-points';
import { enclosingFunction, isInstanceField, modifierOf } from '../../../syntax/nodes';
import { groupBy } from '../../../workspace/collections';
import { configuredWidth } from '../../../workspace/line-width';
import { firstFree } from '../../../workspace/text';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import type { SiteVerdict } from '../checks/judge';
import { isInHelper } from '../resource';
import type { RemovedBases } from './removable-bases';

const NAMES = ['destroyRef', 'ownDestroyRef'];

/** Returns the name of the field for each class. */
export function provideDestroyRefs(
  migration: Migration,
  changes: ChangeSet,
  verdicts: readonly SiteVerdict[],
  removedBases: RemovedBases,
): Map<ClassInfo, string> {
  const { graph } = migration;
  const byOwner = groupBy(verdicts, ({ owner }) => owner);
  const losingSubclasses = new Set([...removedBases.values()].flatMap((bases) => [...bases]));
  const added = new Map<ClassInfo, string>();
  const names = new Map<ClassInfo, string>();
  const isFree = (name: string, info: ClassInfo): boolean =>
    graph.hierarchyOf(info).every((other) => added.get(other) !== name && !other.members.has(name));
  const isReadByHelper = (info: ClassInfo): boolean =>
    verdicts.some(
      ({ owner, sites }) =>
        sites.some((site) => isInHelper(site) && !site.handOver) &&
        graph.chainOf(owner).includes(info),
    );
  const add = (info: ClassInfo, name: string, isShared: boolean): string => {
    const editor = changes.editor(info.file);
    const [inject, type] = ['inject', 'DestroyRef'].map((symbol) =>
      editor.importName({ specifier: ANGULAR_CORE, name: symbol }),
    );
    // TypeScript allows no private or protected members in the class that an exported mixin returns.
    const visibility =
      enclosingFunction(info.node) || ts.isClassExpression(info.node) || isReadByHelper(info)
        ? ''
        : isShared
          ? 'protected '
          : 'private ';
    const code = `${visibility}readonly ${name} = ${inject}(${type})${editor.style.semicolon}`;
    const uses = usesInFields(migration, info, byOwner.get(info) ?? []);
    const vacated = info.node.members.find(
      (node) =>
        isInstanceField(node) && editor.isRemoved(node) && uses.every(({ pos }) => pos > node.pos),
    );
    if (vacated) editor.replaceRemoved(vacated, code);
    else addFirstField(editor, info, code);
    added.set(info, name);
    return name;
  };

  // A base that stays holds the one field for all its subclasses.
  for (const [root, group] of groupBy(verdicts, ({ resource }) => resource.root)) {
    const isWorthIt =
      new Set(group.map(({ owner }) => owner)).size > 1 &&
      !changes.isRemoved(root.node) &&
      !losingSubclasses.has(root) &&
      migration.mayEdit(root.file);
    if (
      isWorthIt &&
      isFree('destroyRef', root) &&
      !constructionObstacle(migration, root) &&
      !isPublicApi(graph, root.node)
    )
      add(root, 'destroyRef', true);
  }

  for (const info of graph.basesFirst(byOwner.keys())) {
    changes
      .editor(info.file)
      .keepWidth('onDestroy', configuredWidth(migration.workspace, info.file.path));
    const inherited = graph
      .chainOf(info)
      .classes.map((ancestor) => added.get(ancestor))
      .find((name) => name);
    const addOwn = (): string =>
      add(
        info,
        firstFree(NAMES, (name) => isFree(name, info), 'destroyRef'),
        graph.descendantsOf(info).some((other) => byOwner.has(other)),
      );
    const reused = (): string | undefined => {
      const isHidden = destroyRefMembersOf(graph, info)[0]?.visibility !== 'public';
      return isHidden && isReadByHelper(info)
        ? undefined
        : reuse(migration, changes, info, byOwner.get(info) ?? []);
    };
    names.set(info, inherited ?? reused() ?? addOwn());
  }
  return names;
}

/** A DestroyRef that the class already has, made visible and early enough for its sites. */
function reuse(
  migration: Migration,
  changes: ChangeSet,
  info: ClassInfo,
  verdicts: readonly SiteVerdict[],
): string | undefined {
  const { graph, workspace } = migration;
  const [member] = destroyRefMembersOf(graph, info);
  if (!member) return undefined;
  const { node, owner, name } = member;

  if (owner !== info) {
    const hidden = modifierOf(node, ts.SyntaxKind.PrivateKeyword);
    if (
      hidden &&
      (!migration.mayEdit(owner.file) ||
        graph.descendantsOf(owner).some(({ members }) => members.has(name)))
    )
      return undefined;
    if (hidden) changes.editor(hidden).replace(hidden, 'protected');
    return name;
  }
  const earlyUses = usesInFields(migration, info, verdicts);
  if (ts.isParameter(node)) {
    const { useDefineForClassFields, target = ts.ScriptTarget.Latest } =
      workspace.configOf(info.file)?.options ?? {};
    return earlyUses.length && (useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022)
      ? undefined
      : name;
  }
  if (earlyUses.some(({ pos }) => pos < node.pos)) {
    const editor = changes.editor(node);
    const code = dedent(
      info.file.text.slice(startWithComments(node), endWithComment(node)),
      indentAt(info.file.text, node.getStart()),
    );
    editor.remove(node, ALL_COMMENTS);
    addFirstField(editor, info, code);
  }
  return name;
}

/** The places in a class's field initialisers that lead to its sites. */
function usesInFields(
  migration: Migration,
  info: ClassInfo,
  verdicts: readonly SiteVerdict[],
): ts.Node[] {
  const places = verdicts.flatMap(({ sites }) => sites.map(({ node }) => node));
  return entryPointsOf(migration, places)
    .filter(
      ({ kind, node }) =>
        kind === 'construction' &&
        ts.findAncestor(node, ts.isPropertyDeclaration)?.parent === info.node,
    )
    .map(({ node }) => node);
}

import ts from 'typescript';
import { classesIn, type ClassInfo, type Member } from '../../../classes/class-info';
import { usesIn } from '../../../classes/self-uses';
import { ChangeSet, type FileChange } from '../../../edit/change-set';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { indentAt } from '../../../edit/file-style';
import {
  dedent,
  endWithComment,
  insertAfter,
  insertBefore,
  startWithComments,
} from '../../../edit/insert';
import { isTimeIndependent } from '../../../model/injectors/construction-effects';
import { decoratorsOf } from '../../../syntax/nodes';
import { groupBy } from '../../../workspace/collections';
import { readText } from '../../../workspace/json';
import { directoryOf, isTypeScriptSource, upwardsFrom } from '../../../workspace/paths';
import type { Migration } from '../../migration';

/** Where ESLint has the rule `member-ordering`, moves new members to their place in its default order, as far as that changes nothing. */
export function inLintOrder(migration: Migration, made: readonly FileChange[]): FileChange[] {
  const changes = new ChangeSet();
  for (const { path, before } of made) {
    const file = before && isTypeScriptSource(path) && migration.workspace.file(path);
    for (const info of file && ordersMembers(migration, path) ? classesIn(file) : []) {
      const old = before && classesIn(before).find(({ name }) => name === info.name);
      const all = [...info.members.values()].filter(
        ({ node, nodes }) => nodes.length === 1 && !ts.isParameter(node),
      );
      const kept = all.filter(({ name }) => old?.members.has(name) ?? true);
      const added = all.filter((member) => !kept.includes(member));
      const editor = changes.editor(info.file);
      for (const [anchor, moved] of groupBy(added, (member) =>
        anchorFor(migration, info, member, kept, added),
      )) {
        if (!anchor) continue;
        const code = moved.map(({ node }) =>
          dedent(
            info.file.text.slice(startWithComments(node), endWithComment(node)),
            indentAt(info.file.text, node.getStart()),
          ),
        );
        moved.forEach(({ node }) => editor.remove(node, ALL_COMMENTS));
        editor.add(
          anchor.kind === 'field'
            ? insertAfter(anchor.node, `\n${code.join('\n')}`)
            : insertBefore(anchor.node, `${code.join('\n\n')}\n`),
        );
      }
    }
  }
  return changes.changes();
}

function ordersMembers({ workspace: { fs } }: Migration, path: string): boolean {
  return upwardsFrom(directoryOf(path)).some((folder) =>
    fs
      .list(folder)
      .files.filter((name) => /^(\.eslintrc|eslint\.config)\b/.test(name))
      .some((name) =>
        /member-ordering['"]\s*:[\s[]*(['"](error|warn)|[12])/.test(
          readText(fs, `${folder}/${name}`) ?? '',
        ),
      ),
  );
}

function rankOf({ node, visibility }: Member): number {
  return (
    (decoratorsOf(node).length ? 0 : 3) + ['public', 'protected', 'private'].indexOf(visibility)
  );
}

/** The field that a new field is to follow, or the method that a new method is to precede. */
function anchorFor(
  migration: Migration,
  info: ClassInfo,
  member: Member,
  kept: readonly Member[],
  added: readonly Member[],
): Member | undefined {
  const alike = kept.filter(({ kind }) => kind === member.kind);
  if (member.kind !== 'field')
    return alike.find(
      (other) => other.node.pos < member.node.pos && rankOf(other) > rankOf(member),
    );
  const isTimeless = ({ initializer }: Member): boolean =>
    !initializer || isTimeIndependent(migration, initializer);
  const isIndependent = (other: Member): boolean =>
    !!other.code ||
    (!usesIn(info, other.nodes).length && (isTimeless(member) || isTimeless(other)));
  const last = alike.findLast(
    (other) => other.node.pos > member.node.pos && rankOf(other) < rankOf(member),
  );
  const passed = [...alike, ...added].filter(
    ({ node }) => last && node.pos > member.node.pos && node.pos <= last.node.pos,
  );
  // New fields of one rank move together, and so keep their order.
  return passed.every(
    (other) => isIndependent(other) || (added.includes(other) && rankOf(other) === rankOf(member)),
  )
    ? last
    : undefined;
}

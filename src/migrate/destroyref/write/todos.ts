import ts from 'typescript';
import type { ChangeSet } from '../../../edit/change-set';
import { startsLine } from '../../../edit/file-style';
import { insertBefore } from '../../../edit/insert';
import { cached, firstResult, unique } from '../../../workspace/collections';
import { PACKAGE_NAME } from '../../../workspace/package-info';
import { printable, someOf } from '../../../workspace/text';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { reasonText } from '../../reasons';
import type { Traced } from '../causes';

/** Leaves a comment on the line above each obstacle, unless an earlier run has. */
export function insertTodos(
  migration: Migration,
  changes: ChangeSet,
  obstacles: readonly Obstacle[],
  advice?: string,
): void {
  const written = new Map<ts.Node, Set<string>>();
  for (const { node, reason } of obstacles) {
    const file = fileOf(node);
    const place = placeToComment(migration, changes, node);
    if (!place) continue;
    const { summary, advice: usualAdvice } = reasonText(reason);
    const heading = `// TODO(${PACKAGE_NAME}): ${summary}.`;
    const known = cached(written, place, () => new Set<string>());
    if (known.has(heading) || file.text.slice(place.pos, place.getStart()).includes(heading))
      continue;
    known.add(heading);
    changes.editor(file).add(insertBefore(place, `${heading}\n// ${advice ?? usualAdvice}`));
  }
}

/** Tells whoever edits an assumed line what depends on it. If it cannot have a comment, a class that does gets it. */
export function insertAssumption(
  migration: Migration,
  changes: ChangeSet,
  { cause, node, dependants }: Traced,
): void {
  const { id, assumption = '', code, file } = cause;
  const own = placeToComment(migration, changes, node);
  const place =
    own ?? firstResult(dependants, ({ owner }) => placeToComment(migration, changes, owner.node));
  if (!place || hasAssumption(migration, id)) return;
  const users = someOf(unique(dependants.map(({ owner }) => owner.name)), 2);
  const where = place === own && code.startsWith('`') ? '' : ` That is ${code} in ${file}.`;
  const text = `${markOf(id)} Streams in ${users} end with DestroyRef, assuming that ${assumption}.`;
  const lines = printable(text + where).match(/\S.{0,85}(?= |$)|\S+/g) ?? [];
  changes.editor(place).add(insertBefore(place, lines.map((line) => `// ${line}`).join('\n')));
}

/** Whether an earlier run has left the comment for a cause. */
export function hasAssumption({ workspace }: Migration, name: string): boolean {
  return workspace.sources.some(({ text }) => text.includes(markOf(name)));
}

function markOf(name: string): string {
  return `${PACKAGE_NAME}(${name}):`;
}

function placeToComment(
  migration: Migration,
  changes: ChangeSet,
  node: ts.Node,
): ts.Node | undefined {
  const file = fileOf(node);
  const place = ts.findAncestor(
    node,
    (outer) =>
      (ts.isClassElement(outer) || (ts.isStatement(outer) && 'statements' in outer.parent)) &&
      startsLine(file.text, outer.getStart()),
  );
  return place && migration.mayEdit(file) && !changes.isRemoved(place) ? place : undefined;
}

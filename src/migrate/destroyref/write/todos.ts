import ts from 'typescript';
import type { ChangeSet } from '../../../edit/change-set';
import { startsLine } from '../../../edit/file-style';
import { insertBefore } from '../../../edit/insert';
import { cached } from '../../../workspace/collections';
import { PACKAGE_NAME } from '../../../workspace/package-info';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { reasonText } from '../../reasons';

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
    const place = ts.findAncestor(
      node,
      (outer) =>
        (ts.isClassElement(outer) || (ts.isStatement(outer) && 'statements' in outer.parent)) &&
        startsLine(file.text, outer.getStart()),
    );
    if (!place || !migration.mayEdit(file) || changes.isRemoved(place)) continue;
    const { summary, advice: usualAdvice } = reasonText(reason);
    const heading = `// TODO(${PACKAGE_NAME}): ${summary}.`;
    const known = cached(written, place, () => new Set<string>());
    if (known.has(heading) || file.text.slice(place.pos, place.getStart()).includes(heading))
      continue;
    known.add(heading);
    changes.editor(file).add(insertBefore(place, `${heading}\n// ${advice ?? usualAdvice}`));
  }
}

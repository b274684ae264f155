import type { CheckedFile } from '../audit/auditor';
import type { Notice } from '../audit/finding';
import { replacedSources } from '../classes/replaced-code';
import { applyEdits, distinctEdits } from '../edit/text-edit';
import { encode } from '../workspace/encoding';
import { disk } from '../workspace/file-system';
import { isGenerated } from '../workspace/generated';
import { isWithin } from '../workspace/paths';
import { loadFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';
import { whyNotWritable, writeSafely } from '../workspace/writing';

export interface Fixes {
  count: number;
  readonly written: string[];
  readonly notices: Notice[];
}

/** A file that cannot be written keeps its findings, and does not stop the others. */
export function writeFixes(workspace: Workspace, checked: readonly CheckedFile[]): Fixes {
  const fixes: Fixes = { count: 0, written: [], notices: [] };
  for (const entry of checked) {
    const count = entry.findings.filter(({ fix }) => fix).length;
    if (!count) continue;
    const failure = tryToFix(workspace, entry);
    if (failure) fixes.notices.push({ kind: 'not-fixed', file: entry.name, message: failure });
    else {
      fixes.count += count;
      fixes.written.push(entry.file.path);
    }
  }
  return fixes;
}

function tryToFix(workspace: Workspace, { file, findings }: CheckedFile): string | undefined {
  const replaced = [...replacedSources(workspace)].map(({ path }) => workspace.relative(path));
  const bases = findings.flatMap(({ fix, finding }) => (fix && finding.chain?.slice(1)) ?? []);
  const obstacle =
    (isWithin(workspace.root, file.path) ? undefined : 'it is outside the workspace') ??
    (isGenerated(file) ? 'it is generated' : undefined) ??
    (bases.some((base) => replaced.includes(base.file))
      ? 'a build replaces its base'
      : undefined) ??
    whyNotWritable(file.path) ??
    (loadFile(disk, file.path)?.text === file.text ? undefined : 'it changed during the run');
  if (obstacle) return `The file was not fixed, as ${obstacle}.`;
  const edits = distinctEdits(findings.flatMap(({ fix }) => fix ?? []));
  try {
    writeSafely(file.path, encode(applyEdits(file.text, edits), file.encoding));
    return undefined;
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}

import type { CheckedFile } from '../audit/auditor';
import type { Notice } from '../audit/finding';
import { applyEdits, distinctEdits } from '../edit/text-edit';
import { encode } from '../workspace/encoding';
import { disk } from '../workspace/file-system';
import { loadFile } from '../workspace/text-file';
import { UsageError } from '../workspace/usage-error';
import { whyNotWritable, writeSafely } from '../workspace/writing';

export interface Fixes {
  count: number;
  readonly written: string[];
  readonly notices: Notice[];
}

/** A file that cannot be written keeps its findings, and does not stop the others. */
export function writeFixes(checked: readonly CheckedFile[]): Fixes {
  const fixes: Fixes = { count: 0, written: [], notices: [] };
  for (const entry of checked) {
    const count = entry.findings.filter(({ fix }) => fix).length;
    if (!count) continue;
    const failure = tryToFix(entry);
    if (failure) fixes.notices.push({ kind: 'not-fixed', file: entry.name, message: failure });
    else {
      fixes.count += count;
      fixes.written.push(entry.file.path);
    }
  }
  return fixes;
}

function tryToFix({ file, findings }: CheckedFile): string | undefined {
  const obstacle =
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

import type { AuditResult } from '../audit/finding';
import { relativePath, resolvePath, upwardsFrom } from '../workspace/paths';
import type { Workspace } from '../workspace/workspace';

export interface ReportContext {
  readonly useColor: boolean;
  sourceOf(file: string): string;
  /** Code hosts want paths from the repository's root, which may lie above the workspace. */
  repositoryPath(file: string): string;
}

export type Formatter = (result: AuditResult, context: ReportContext) => string;

export function reportContext(workspace: Workspace, useColor: boolean): ReportContext {
  const { fs, root } = workspace;
  const repository = upwardsFrom(root).find(
    (folder) => fs.isDirectory(`${folder}/.git`) || fs.isFile(`${folder}/.git`),
  );
  return {
    useColor,
    sourceOf: (file) => workspace.file(resolvePath(root, file))?.text ?? '',
    repositoryPath: (file) => relativePath(repository ?? root, resolvePath(root, file)),
  };
}

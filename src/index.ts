import type { AuditResult } from './audit/finding';
import { checkOptionNames } from './audit/option-schema';
import { type AuditOptions, rootOf, RULE_OPTIONS } from './audit/options';
import { toTarget } from './audit/targets';
import { runAudit } from './commands/audit';
import { disk } from './workspace/file-system';
import { readProjects } from './workspace/projects';

export type * from './audit/finding';
export type { AuditOptions };
export { UsageError } from './workspace/usage-error';

const API_OPTIONS = [
  'workspaceRoot',
  'tsConfig',
  'exclude',
  ...RULE_OPTIONS,
  'rules',
  'fix',
  'baseline',
  'updateBaseline',
] satisfies (keyof AuditOptions)[];

/**
 * Audits a workspace, and gives what the builder's `json` format prints.
 * Rejects with a `UsageError` for a bad option, tsconfig or baseline.
 */
export function audit(options: AuditOptions): Promise<AuditResult> {
  return new Promise((resolve) => {
    checkOptionNames(options, API_OPTIONS);
    const { fix, updateBaseline } = options;
    const root = rootOf(options);
    const targets = [toTarget(root, options)];
    resolve(
      runAudit({ root, projects: readProjects(disk, root), targets, fix, updateBaseline }).result,
    );
  });
}

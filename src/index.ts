import type { AuditResult } from './audit/finding';
import type { AuditOptions } from './audit/options';
import { runAudit } from './audit/run-audit';

export type * from './audit/finding';
export type { AuditOptions };
export { UsageError } from './workspace/usage-error';

/**
 * Audits a workspace, and gives what the builder's `json` format prints.
 * Rejects with a `UsageError` for a bad option, tsconfig or baseline.
 */
export function audit(options: AuditOptions): Promise<AuditResult> {
  return new Promise((resolve) => resolve(runAudit(options).result));
}
